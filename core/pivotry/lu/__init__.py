"""Sparse vectors, LU factors and the kernels on them. Nothing here calls a strategy."""
