"""The factorized basis: it calls the pivot search, the updater and the policies."""
