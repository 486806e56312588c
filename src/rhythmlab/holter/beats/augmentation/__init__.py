"""Parts of real records, altered to show what the databases have little of.

Two Holter databases hold few runs of VT, few fast or paced hearts, and little of the artefact of
intensive care or of a handheld recorder. These are simulated here, for training only. No test
record is ever altered. Each range of a random draw is meant to be wider than real signals need.
"""
