"""The built-in strategies. They use only what a third party may use."""
