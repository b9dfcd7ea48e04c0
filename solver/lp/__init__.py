"""Column generation: the loop, its masters and its first columns."""
