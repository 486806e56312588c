# Shockable against non-shockable rhythm, on signal free of noise. The target is shockable.
plugins: [examples/shockable.py]
experiments:
  shockable:
    title: Telling shockable from non-shockable rhythm
    task: {name: shockable rhythm, labeller: shockable, max_noise_share: 0}
    also_extract: []
    held_out: []
