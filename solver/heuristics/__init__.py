"""Searches for cliques and colorings. Finding none proves nothing."""
