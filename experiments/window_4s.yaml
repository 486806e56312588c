# Windows of 4 s, where the paper has 8 s.
results: results/experiments/window_4s
window_s: 4
