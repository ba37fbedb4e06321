"""Grades a claim, and applies remedies until it is sure or stays in doubt."""
