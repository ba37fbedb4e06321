"""`pivotry.LU`: the factorization by itself, for any square matrix."""
