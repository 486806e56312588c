# Equation 4 as printed: the template is scaled to [0, 1], and the beats are not.
results: results/experiments/reading_literal
template:
  reading: literal
