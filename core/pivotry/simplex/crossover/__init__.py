"""Crossover: from any point to a basis that is about as good."""
