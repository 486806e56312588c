# Snakemake lays this over any --profile, so it names no executor and no number of cores.
rerun-incomplete: true
# The content cache decides what is current. Snakemake's own checksums would only slow it down.
max-checksum-file-size: 0
scheduler: greedy
# One download at a time spares PhysioNet, and an unreachable source then fails only once.
resources:
  downloads: 1
quiet: [rules, host, reason]
