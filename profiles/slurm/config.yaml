executor: slurm
jobs: 50
cores: 2
local-cores: 2
latency-wait: 120
slurm-status-command: squeue
slurm-no-account: true
slurm-init-seconds-before-status-checks: 10
default-resources: {mem_mb: 1500, runtime: 60}
groups:
  simulate_database: simulate
  preprocess_batch: records
  segment_batch: records
  features_batch: records
  gather_segments: tables
  gather_windows: tables
  cheng2017_splits: tables
  cheng2017_features: tables
  sweep_arrays: tables
  sweep_shard: sweep
group-components: {simulate: 10, records: 4, sweep: 4}
