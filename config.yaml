# Every setting, at its default. Edit it here, or override some with --configfile FILE or with
# --config window_s=4 'svm={C: 10}'. All are checked before any job starts.

# The version of this file's format.
config_version: 1
# A folder or URL laid out like PhysioNet's files. Else RHYTHMLAB_MIRROR, else PhysioNet.
mirror: null
# A folder whose nsrdb, fantasia and challenge-2015 stand in for those databases.
excerpts: null
# Where outputs go.
results: results
# The content cache, which runs can share. Else RHYTHMLAB_CACHE, else .rhythmlab-cache.
cache: null
# Stages to compute afresh whatever the cache holds, or all.
recompute: []
# The most jobs that a sweep is cut into. Results do not depend on it.
shards: 32
# Jobs per database in each stage that works on records. Results do not depend on it.
batches: 2
# Python files that define further features.
plugins: []
# Further databases, and changes to the built-in ones: see docs/cohorts.md.
sources: {}
# The databases of the main study: built-in ones, or any defined under sources.
databases: [mitdb, vfdb, cudb]
# Each of these that is among the databases is also tested on after training on the others.
held_out: [cudb, vfdb]
# The lead, by 0-based number or by name.
channel: 0
# The length of a window.
window_s: 8.0
# A window is labelled VA if at least this share of it is.
min_va_share: 0.5
# The features that are swept. Those of plug-ins join them.
features: [TCSC, VFleak, MAV, PSR, HILB, SpEn, A2, medianCC, MEA, TCI, aveCC, Count2, A3,
    M, numPeaks, FM, STE, CM, maxRR]
# Features that go into features.parquet without being swept.
also_extract: [devCC, minCC, maxCC, aveRR, devRR, minRR, medianRR]
# How many features a combination has. The splits by database use the largest size.
sizes: [1, 2, 3]
# The number of random splits by patient.
splits: 50
# The share of patients that each one tests on.
test_share: 0.3
# Seeds the splits and the bootstrap.
seed: 0

svm:
  # The cost of a margin violation, before the classes are balanced.
  C: 1.0
  # The kernel is exp(-gamma |x - y|²) on z-scores. 1/d is one over the number of features.
  gamma: 0.01
  # fast, or sklearn for the reference implementation.
  engine: fast

template:
  # How equation 4 treats a beat: literal, scaled (to [0, 1], like the template) or pearson.
  reading: scaled
  # The R peak is the maximum, or the largest absolute value.
  peak: maximum
  # Let the template follow slow change.
  adaptive: false
  # Name a record's template window, as in {cudb/cu01: 16}. The others are chosen unlabelled.
  start_s: {}

# Add the nested estimate, which costs about three times the sweep.
nested: false
# The folds by patient with which the nested estimate chooses inside each training set.
inner_folds: 3

demo:
  # Simulated records in each of three databases.
  records: 8
  # The length of each.
  duration_s: 240.0
  # Random splits by patient.
  splits: 10
