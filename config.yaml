# Every setting, at its default. Edit it here, or override some with --configfile FILE or with
# --config window_s=4 'svm={C: 10}'. All are checked before any job starts.

# The version of this file's format.
config_version: 1
# A folder or URL laid out like PhysioNet's files. Else RHYTHMLAB_MIRROR, else PhysioNet.
mirror: null
# A folder whose nsrdb, fantasia and challenge-2015 stand in for those databases.
excerpts: null
# A folder whose challenge-2015 and challenge-2017 test the trained models. The second is trained on
# too: see docs/install.md.
external: null
# Where outputs go.
results: results
# The content cache, which runs can share. Else RHYTHMLAB_CACHE, else .rhythmlab-cache.
cache: null
# Stages to compute afresh whatever the cache holds, or all.
recompute: []
# The most jobs that a sweep is cut into. 0 follows --cores. Results do not depend on it.
shards: 0
# Jobs per database in each stage that works on records, likewise.
batches: 0
# Python files that define further features, filters, beat detectors or classifiers.
plugins: []
# Further databases, and changes to the built-in ones: see docs/cohorts.md.
sources: {}
# Settings for rules of your own. rhythmlab does not read them.
custom: {}
# The heading of the report. An experiment does not inherit it.
title: null
# The databases of the main study: built-in ones, or any defined under sources.
databases: [mitdb, vfdb, cudb]
# Each of these that is among the databases is also tested on after training on the others.
held_out: [cudb, vfdb]
# The lead, by 0-based number or by name.
channel: 0
# The filter: cheng2017, li2014, none, or a plug-in's @signal_filter.
filter: cheng2017
# What finds the beats for the personalised features: pan_tompkins, gqrs, or a plug-in's.
beat_detector: pan_tompkins
# The length of a window.
window_s: 8.0
# The time from one window's start to the next. null: each begins where the last ends.
hop_s: null
# A window is positive if positive rhythms fill at least this share of it.
min_va_share: 0.5

# The question, which by default is the paper's: see docs/questions.md.
task:
  # What the positive windows are, as the report calls it.
  name: ventricular arrhythmia
  # The rhythms to detect, in any letter case and any usual spelling.
  positive: [VF, VFIB, VFL, VT]
  # The rhythms to tell them from. The rest are then left out. null: every other rhythm.
  negative: null
  # Rhythms to leave out.
  exclude: []
  # A window is left out if more than this share of it is marked as noise or as unreadable.
  max_noise_share: 1.0
  # A plug-in's @labeller, which then labels the windows that the keys above keep.
  labeller: null

# The features that are swept. Those of plug-ins join them.
features: [TCSC, VFleak, MAV, PSR, HILB, SpEn, A2, medianCC, MEA, TCI, aveCC, Count2, A3,
    M, numPeaks, FM, STE, CM, maxRR]
# Features that go into features.parquet without being swept.
also_extract: [devCC, minCC, maxCC, aveRR, devRR, minRR, medianRR]
# Keyword parameters of features, as in {Above: {threshold: 0.4}}.
feature_params: {}
# How many features a combination has. The splits by database use the largest size.
sizes: [1, 2, 3]
# The number of random splits by patient.
splits: 50
# The share of patients that each one tests on.
test_share: 0.3
# Seeds the splits, the bootstrap, the classifier and the models.
seed: 0
# A scikit-learn classifier in place of the SVM, as in {estimator:
# sklearn.linear_model.LogisticRegression, params: {class_weight: balanced}}.
classifier: null
# Estimators of the filtered samples, by name, to set beside the features: docs/models.md.
models: {}

svm:
  # The cost of a margin violation, before class weights. Given a list, each split chooses from it
  # by inner_folds folds of its training patients.
  C: 1.0
  # The kernel is exp(-gamma |x - y|²) on z-scores. 1/d is one over the number of features. It can
  # be a list too.
  gamma: 0.01
  # balanced gives both classes the same total cost. A number is the factor on C for VA.
  class_weight: balanced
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

# Add the nested estimate, which costs about twice the sweep.
nested: false
# The folds by patient that choose C and gamma, or the nested estimate's combination.
inner_folds: 3

demo:
  # Simulated records in each of three databases.
  records: 8
  # The length of each.
  duration_s: 240.0
  # Random splits by patient.
  splits: 10

# Named entries that override or vary the main study's settings: see docs/experiments.md.
experiments: {}

# Li, Rajagopalan and Clifford 2014: see docs/li2014.md.
li2014:
  # If you own AHADB, define ahadb under sources and add it here.
  databases: [cudb, vfdb]
  # The lead, by 0-based number or by name, or all.
  channel: 0
  # The frequency of the notch filter.
  mains_hz: 60.0
  # The length of window on which features and combinations are chosen.
  window_s: 5.0
  # The lengths at which they are validated, besides window_s.
  windows_s: [1.0, 2.0, 3.0, 4.0, 5.0, 8.0, 10.0]
  exclude:
    # Leave out windows of which half or more is annotated as noise or unreadable.
    noise: true
    # Leave out asystole that spans no more than this, peak to peak.
    asystole_mv: 0.15
    # Leave out windows that are 20 to 80 % VF.
    transitions: false
  # The candidates: the paper's metrics under its names, or any other features.
  features: [Complexity, Leakage, FSMN, A1, A2, A3, Timedelay, Count1, Count2, Count3, CovarBin,
      FreqBin, AreaBin, Kurtosis]
  genetic:
    chromosomes: 50
    generations: 50
    runs: 150
    # The chance that each gene of a child flips.
    mutation_rate: 0.05
    # The share of each generation that survives and breeds.
    cloning_rate: 0.05
  # Every combination of this many top-ranked features goes through the SVM.
  selected: 9
  # Folds by patient.
  folds: 5
  # How many times the folds are drawn.
  repeats: 50
  # Seeds the folds and the genetic algorithm.
  seed: 0
  svm:
    # The cost of a margin violation, before the classes are balanced.
    C: 1.0
    # The kernel is exp(-gamma |x - y|²) on z-scores. 1/d is one over the number of features.
    gamma: 0.01
    # fast, or sklearn for the reference implementation.
    engine: fast
    # Turn the features into z-scores. The paper's released model does not.
    scale: true

liu2013:
  # Two-lead records at 360 Hz, with annotated beats.
  database: mitdb
  # Beats are marked in the first, and classed from both.
  leads: [MLII, V1]
  # The start of each record's test segment, as in {"106": 275}. null is the paper's 33 records.
  start_s: null
  # The length of a test segment.
  stretch_s: 300.0
  # The split by patient trains on these. null is de Chazal's, where they have both leads.
  train_records: null
  # And it tests on these, whole.
  test_records: null
  # How often the training beats are drawn.
  draws: 10
  # Seeds the draws.
  seed: 0
  # Further runs of the paper's protocol, which undo the departures from its text.
  variants: [random_beats, as_written]
  method:
    # Scale to [-1, 1] by the typical beat nearby, or by a segment's extremes as the paper does.
    scaling: typical
    # The marking SVM's cost of a margin violation.
    marker_C: 200.0
    # Its kernel is exp(-gamma |x - y|²), on the scaled signal and derivative.
    marker_gamma: 2.5
    # The factor on that cost for samples inside a QRS complex.
    qrs_weight: 2.0
    # Markers that start closer together than this are one beat.
    refractory_s: 0.2
    # The classifiers' training beats.
    beats_per_class: 26
    # They are representative (nearest to seeded k-means centres) or random.
    selection: representative
    # SoNFIN's H: a beat on which no rule fires this strongly gets a rule of its own.
    coverage: 0.1
    # The initial width of its Gaussian premises.
    width: 0.6
    # The step of their gradient descent.
    learning_rate: 0.05
    # The most epochs of training.
    epochs: 1000
    # A marker whose winning output is higher is called no beat.
    reject_above: 2.5

hoang2016:
  # The databases of class 0.
  healthy: [fantasia, nsrdb]
  # The databases of class 1. challenge-2015 takes part only if it is supplied.
  at_risk: [cudb, vfdb, svdb, challenge-2015]
  # Their segments hold arrhythmias. Classifiers 6 to 9 and the controlled protocol do not test on
  # them.
  diagnosed: [vfdb, svdb]
  # A segment of these that holds an annotated VA is set aside, for classifiers 1 and 2 only.
  episode_free: [cudb]
  # The paper's protocol takes the beats of these from their annotations.
  reference_beats: [fantasia]
  stretches:
    # Where the segments of a database's records start, if not once at 0.
    starts_s: {nsrdb: [0.0, 1800.0]}
    # How long they last, if not to the end of the record.
    duration_s: {nsrdb: 1800.0, cudb: 180.0, challenge-2015: 280.0}
    # Their lead, if not the first channel.
    channel: {fantasia: ECG}
  # What finds all other beats: gqrs or pan_tompkins.
  detector: gqrs
  # Apply the HRV toolkit's filter, which drops most ectopic beats and detection errors.
  filter_outliers: false
  # The linear SVM's cost of an error.
  C: 1.0
  # Give the SVM the logarithm of every feature but AVNN and pNN50.
  log_scale: true
  # The folds with which forward selection counts errors.
  selection_folds: 10
  # How many times the paper's protocol splits each database in half at random.
  splits: 10
  # Seeds the splits, the folds and the bootstrap.
  seed: 0
  controlled:
    # Every segment is resampled to this rate.
    rate_hz: 128
    # Only this much of each segment's end is used. Shorter segments are left out.
    duration_s: 180.0
    # Folds by person.
    folds: 5
    # How many times the folds are drawn.
    repeats: 5
    # Bootstrap samples of people for each 95 % interval.
    draws: 1000

# Predicting VT and VF from the beats before it: see docs/prediction.md.
prediction:
  # Its records are series of beats. Only their times are read.
  database: mvtdb
  # A regular expression, found in the names of the records that end in an episode.
  episodes: '_v[tf]\w+$'
  # The same for the control series.
  controls: _mr\w+$
  # The part of a record's name that names the person. The source's patients can join more.
  person: '^[^_]+'
  # How long before the onset the scored windows end.
  ahead_s: [10, 30, 60, 120]
  # The length of every window. LF needs two minutes of whole intervals.
  window_s: 240.0
  # Plug-ins' @interval_feature functions, to try beside the built-in features.
  extra_features: []
  # The sizes of the combinations that are swept, beside the whole families of features.
  sizes: [1, 2]
  # The SVM's cost of a margin violation, before the classes are balanced.
  C: 1.0
  # Its kernel is exp(-gamma |x - y|²) on z-scores.
  gamma: 0.02
  # Folds by person.
  folds: 5
  # How many times the folds are drawn.
  repeats: 5
  # The folds of each split's training people, on which its features are chosen.
  inner_folds: 3
  # Seeds the folds and the bootstrap.
  seed: 0

# The detector that rhythmlab ships, and your own: see docs/detector.md.
detector:
  # What the detector is trained and tested on.
  databases: [mitdb, vfdb, cudb]
  # Each of these that is among the databases is also tested on after training on the others.
  held_out: [cudb, vfdb]
  # Databases that stay out of training, on which false alarms are counted.
  unseen: [svdb, nsrdb]
  # How much of the start of each of their records is scanned.
  unseen_hours: 1.0
  # The lead, by 0-based number or by name.
  channel: 0
  # Also train on other leads, speeds and filters, simulated artefacts and starts within VA.
  augment: true
  # The threshold is the lowest that gives this specificity on the training patients.
  specificity: 97.5
  # The same on their clean windows, for the protocol records_clean.
  clean_specificity: 98.9
  # The number of splits by patient. Each five are folds, which test every patient once.
  splits: 5
  # If given, each split is drawn at random in place of that, and tests this share of them.
  test_share: null
  # Seeds the splits, the artefacts and the training.
  seed: 0
  # Combinations of the sweep, such as VFleak+MEA+aveCC, to write as models too.
  export: []

# The beat model that rhythmlab ships, and your own: see docs/beats.md.
beats:
  # What the beat model is trained and tested on. Every beat must be annotated.
  databases: [mitdb, svdb]
  # Databases with annotated beats that stay out of training, and are only tested on.
  unseen: [nsrdb]
  # How much of the start of each of their records is tested.
  unseen_hours: 1.0
  # Seeds the altered copies of the training records, and the training.
  seed: 0

# The model of atrial fibrillation that rhythmlab ships, and your own: see docs/rhythms.md.
rhythms:
  # What the trees are trained on. They need annotated beats and rhythms, and no signal.
  interval_databases: [ltafdb]
  # What the weights of the waves are trained on, and tested on by folds of patients.
  signal_databases: [mitdb]
  # Treat the handheld records under external in the same way. If false, they are only tested.
  handheld: true
  # Databases with annotated rhythms that stay out of training, and are only tested on.
  unseen: [afdb, vfdb]
  # For a database with no signal whose annotations have no beats, the source that has them.
  beats_from: {afdb: afdb-qrs}
  folds: 5
  # Each seeds a training and its folds. The first gives the model; the others, the spread.
  seeds: [0, 1, 2]
