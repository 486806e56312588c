# The paper's 26 features, and eight from Figuera et al. 2016.
results: results/experiments/all_34
features: [TCSC, VFleak, MAV, PSR, HILB, SpEn, A2, medianCC, MEA, TCI, aveCC, Count2, A3,
    M, numPeaks, FM, STE, CM, maxRR, devCC, minCC, maxCC, aveRR, devRR, minRR, medianRR,
    bCP, bWT, bW, x1, x2, x3, x4, x5]
also_extract: []
