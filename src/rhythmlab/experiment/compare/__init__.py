"""Comparing two runs of the main study."""
