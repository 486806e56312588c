"""The report of the target `detector`."""
