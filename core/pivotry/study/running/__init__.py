"""Handing runs to workers, and saving each as it ends."""
