# Windows of 16 s, where the paper has 8 s.
results: results/experiments/window_16s
window_s: 16
