# Atrial fibrillation against every other rhythm, from the intervals alone. The target is af.
plugins: [examples/irregularity.py]
experiments:
  af:
    title: Finding atrial fibrillation from the intervals between beats
    databases: [mitdb]
    task: {name: atrial fibrillation, positive: [AFIB]}
    window_s: 30
    hop_s: 10
    beat_detector: gqrs
    features: [RRspread, RRstep, RRpatternless, RRunmatched]
    also_extract: []
    held_out: []
