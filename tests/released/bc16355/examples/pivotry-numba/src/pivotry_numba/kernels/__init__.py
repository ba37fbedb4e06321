"""The loops, one module for each strategy. Numba keeps what it has compiled on disk."""
