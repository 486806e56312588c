"""The feature registry, and one module per family of features."""
