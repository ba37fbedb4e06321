"""Two compiled strategies for Pivotry."""
