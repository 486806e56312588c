"""``methods.md``: a paragraph for a paper, written from a run's own settings and counts."""
