"""Sparse LU factors of a basis: elimination, storage and triangular solves."""
