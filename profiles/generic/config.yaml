# snakemake --profile profiles/generic --cluster-generic-submit-cmd "...". See docs/cluster.md.
executor: cluster-generic
jobs: 50
# The most cores that one group of jobs asks for. Every rule itself runs on one thread.
cores: 2
# Downloads run on the submitting host, since compute nodes often have no network.
local-cores: 1
# Outputs can take this long to appear on a network disk.
latency-wait: 120

# At least twice the memory, and eight times the minutes, that the real studies take.
set-resources:
  simulate_database: {mem_mb: 500, runtime: 5}
  preprocess_batch: {mem_mb: 500, runtime: 10}
  segment_batch: {mem_mb: 500, runtime: 10}
  features_batch: {mem_mb: 800, runtime: 10}
  gather_segments: {mem_mb: 500, runtime: 5}
  gather_windows: {mem_mb: 600, runtime: 5}
  sweep_arrays: {mem_mb: 500, runtime: 5}
  sweep_shard: {mem_mb: 600, runtime: 15}
  gather_scores: {mem_mb: 800, runtime: 5}
  cheng2017_splits: {mem_mb: 500, runtime: 5}
  cheng2017_features: {mem_mb: 500, runtime: 5}
  cheng2017_nested_splits: {mem_mb: 500, runtime: 5}
  cheng2017_nested_picks: {mem_mb: 800, runtime: 5}
  cheng2017_rank: {mem_mb: 800, runtime: 5}
  cheng2017_gain: {mem_mb: 800, runtime: 10}
  cheng2017_pictures: {mem_mb: 900, runtime: 5}
  cheng2017_report: {mem_mb: 900, runtime: 5}
  li2014_splits: {mem_mb: 500, runtime: 5}
  li2014_features: {mem_mb: 800, runtime: 5}
  li2014_selection: {mem_mb: 600, runtime: 10}
  li2014_sweep: {mem_mb: 700, runtime: 10}
  li2014_finalists: {mem_mb: 500, runtime: 5}
  li2014_validation: {mem_mb: 800, runtime: 60}
  li2014_scores: {mem_mb: 600, runtime: 5}
  li2014_roc: {mem_mb: 700, runtime: 5}
  li2014_gap: {mem_mb: 1000, runtime: 10}
  li2014_report: {mem_mb: 900, runtime: 5}
  liu2013_run: {mem_mb: 2100, runtime: 15}
  liu2013_report: {mem_mb: 1500, runtime: 5}
  hoang2016_variability: {mem_mb: 700, runtime: 10}
  hoang2016_features: {mem_mb: 500, runtime: 5}
  hoang2016_paper: {mem_mb: 700, runtime: 10}
  hoang2016_controlled: {mem_mb: 700, runtime: 10}
  hoang2016_report: {mem_mb: 900, runtime: 5}
  detector_measure: {mem_mb: 700, runtime: 10}
  detector_gather: {mem_mb: 800, runtime: 5}
  detector_train: {mem_mb: 1500, runtime: 5}
  detector_test: {mem_mb: 1500, runtime: 10}
  detector_evaluate: {mem_mb: 1500, runtime: 5}
  detector_report: {mem_mb: 1100, runtime: 5}
  detector_export: {mem_mb: 1000, runtime: 15}

# Jobs of a few seconds are submitted together.
groups:
  simulate_database: simulate
  preprocess_batch: records
  segment_batch: records
  features_batch: records
  gather_segments: tables
  gather_windows: tables
  sweep_arrays: tables
  cheng2017_splits: tables
  cheng2017_features: tables
  cheng2017_nested_splits: tables
  li2014_splits: tables
  li2014_features: tables
  sweep_shard: sweep
  gather_scores: ranking
  cheng2017_nested_picks: ranking
  cheng2017_rank: ranking
  cheng2017_report: ranking
group-components: {simulate: 10, records: 4, sweep: 4}
