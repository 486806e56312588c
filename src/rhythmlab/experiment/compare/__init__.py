"""Comparing two runs of an experiment."""
