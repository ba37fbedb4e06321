"""Conclusions, tables and figures from the saved runs."""
