# Three ways to read the paper's equation 4, the default first. The target is template_readings.
experiments:
  template_readings:
    title: Which reading of the template correlation works best?
    # Those of shortlist.yaml.
    features: [TCSC, VFleak, SpEn, medianCC, MEA, aveCC, Count2]
    also_extract: []
    held_out: []
    vary: {template.reading: [scaled, literal, pearson]}
