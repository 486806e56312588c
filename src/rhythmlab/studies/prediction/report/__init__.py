"""The report of the prediction study."""
