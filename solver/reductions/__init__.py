"""Ways to replace a graph by smaller ones that keep its χ and χ_f."""
