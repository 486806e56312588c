"""The scanner: its models of windows, beats and rhythms, and the scan of a whole recording."""
