"""Reductions that shrink a problem before the simplex method, each with its postsolve."""
