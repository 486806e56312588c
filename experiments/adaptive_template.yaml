# A template that follows slow change, and holds still during fast or unlike beats.
results: results/experiments/adaptive_template
template:
  adaptive: true
