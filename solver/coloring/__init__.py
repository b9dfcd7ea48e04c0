"""Cliques, colorings and reductions: all that needs no LP."""
