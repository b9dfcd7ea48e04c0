"""Compiling kernels with numba, and keeping them. It knows nothing of graphs or of the search."""
