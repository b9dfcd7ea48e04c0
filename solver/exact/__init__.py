"""Methods that close the gap between ⌈χ_f⌉ and χ."""
