"""`Solver`: edits to a model, the warm state that follows them, and the tableau."""
