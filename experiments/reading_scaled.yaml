# Equation 4 with each beat scaled to [0, 1] like the template. This is the default.
results: results/experiments/reading_scaled
template:
  reading: scaled
