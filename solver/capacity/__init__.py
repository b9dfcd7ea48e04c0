"""Coloring with a capacity for each color: its LP, its dives and its tree."""
