# Windows of 2 s. TCI and TCSC need 3 s, so they are left out.
results: results/experiments/window_2s
window_s: 2
features: [VFleak, MAV, PSR, HILB, SpEn, A2, medianCC, MEA, aveCC, Count2, A3,
    M, numPeaks, FM, STE, CM, maxRR]
