"""Built-in basis updates."""
