"""Predicting VT and VF from the beats before it, in people who also have control series."""
