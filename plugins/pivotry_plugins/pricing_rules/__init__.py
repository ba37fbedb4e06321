"""The built-in pricing rules. Each serves both simplex methods."""
