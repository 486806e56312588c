"""Hoang 2016: arrhythmia risk from heart-rate and morphological variability."""
