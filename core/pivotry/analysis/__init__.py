"""What a result means: ranging, and why a model is infeasible or unbounded."""
