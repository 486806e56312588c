"""Heart-rate and morphological variability: one value of each metric per stretch of beats."""
