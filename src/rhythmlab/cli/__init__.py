"""The `rhythmlab` command."""
