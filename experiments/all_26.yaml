# All 26 of the paper's features, where the paper sweeps 19.
results: results/experiments/all_26
features: [TCSC, VFleak, MAV, PSR, HILB, SpEn, A2, medianCC, MEA, TCI, aveCC, Count2, A3,
    M, numPeaks, FM, STE, CM, maxRR, devCC, minCC, maxCC, aveRR, devRR, minRR, medianRR]
also_extract: []
