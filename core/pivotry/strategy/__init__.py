"""The kinds of strategy, and how they are found and chosen."""
