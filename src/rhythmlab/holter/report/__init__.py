"""The report of `rhythmlab detect` on one recording."""
