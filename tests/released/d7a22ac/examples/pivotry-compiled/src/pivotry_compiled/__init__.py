"""A compiled strategy for Pivotry."""
