"""The check of a verdict on the original model. It shares no code with the solver."""
