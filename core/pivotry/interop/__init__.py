"""Ways in from SciPy, PuLP and CVXPY."""
