# VF against VT. Flutter and all other rhythms are left out. The target is vf_or_vt.
experiments:
  vf_or_vt:
    title: Telling VF from VT
    databases: [vfdb, cudb]
    task: {name: ventricular fibrillation, positive: [VF], negative: [VT]}
    also_extract: []
    sizes: [1, 2]
    held_out: []
