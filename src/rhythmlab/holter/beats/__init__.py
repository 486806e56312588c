"""Finding beats, labelling them against the recording's own templates, and runs of them.

A trained model depends on every filter and measure here, so none is shared with the studies.
"""
