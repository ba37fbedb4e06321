"""Results for people: the facts of a solve, and its tables in a notebook, a file or a page."""
