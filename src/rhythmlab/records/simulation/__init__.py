"""Seeded, simulated ECG databases for the demo and the tests. They say nothing about patients."""
