"""Built-in rules for when to factorize again."""
