"""Splits, classifiers, metrics, and the sweep over feature combinations."""
