"""The simplex method in rational arithmetic, from a floating-point basis."""
