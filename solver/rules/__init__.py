"""Coloring under rules. The solvers for plain graphs and for capacities answer its questions."""
