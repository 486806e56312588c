"""What the networks are told of a candidate and of a beat, in a module for each family.

A model's file names its measures. A released measure therefore never changes: a better one gets a
new name. Lengths without a unit are samples at 250 Hz. Constants that merely centre or scale a
measure bring it to about 0 and 1 in a normal beat.
"""
