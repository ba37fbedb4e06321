"""The built-in ratio tests. Each serves both simplex methods."""
