"""How well the detector does: by window, by episode and by rhythm."""
