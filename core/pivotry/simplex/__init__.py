"""The dual and the primal simplex method."""
