# snakemake --profile profiles/slurm. See docs/cluster.md.
executor: slurm
jobs: 50
# With this no accounting daemon is needed. Where there is one, sacct is safer: see docs/cluster.md.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10
# The most cores that one group of jobs asks for. Raise it for a model with more threads.
cores: 2
# Downloads run on the submitting host, since compute nodes often have no network.
local-cores: 1
# Outputs can take this long to appear on a network disk.
latency-wait: 120

# Jobs of a few seconds are submitted together.
groups:
  simulate_database: simulate
  preprocess_batch: records
  segment_batch: records
  beats_batch: records
  features_batch: records
  gather_segments: tables
  gather_windows: tables
  sweep_arrays: tables
  cheng2017_splits: tables
  cheng2017_features: tables
  cheng2017_nested_splits: tables
  experiment_splits: tables
  experiment_features: tables
  experiment_nested_splits: tables
  li2014_splits: tables
  li2014_features: tables
  sweep_shard: sweep
  gather_scores: ranking
  cheng2017_nested_picks: ranking
  cheng2017_run_record: ranking
  cheng2017_rank: ranking
  cheng2017_report: ranking
  experiment_nested_picks: ranking
  experiment_run_record: ranking
  experiment_rank: ranking
  model_differences: ranking
  experiment_variants: ranking
  experiment_report: ranking
group-components: {simulate: 10, records: 4, sweep: 4}
