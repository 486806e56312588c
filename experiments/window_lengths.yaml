# The paper's windows of 8 s against shorter and longer ones. The target is window_lengths.
experiments:
  window_lengths:
    title: How long a window does detecting ventricular arrhythmia need?
    # Those of shortlist.yaml, but for TCSC, which needs 3 s.
    features: [VFleak, SpEn, medianCC, MEA, aveCC, Count2]
    also_extract: []
    held_out: []
    vary: {window_s: [8, 2, 4, 16]}
