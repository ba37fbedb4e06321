"""Built-in searches for the next pivot of the LU factorization."""
