"""Reading and writing models, bases and results."""
