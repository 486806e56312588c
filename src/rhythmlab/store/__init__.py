"""The content cache."""
