"""The linear program, its bases and its results, as immutable data."""
