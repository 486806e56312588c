# Equation 4 as Pearson's correlation: the template and the beats are centred.
results: results/experiments/reading_pearson
template:
  reading: pearson
