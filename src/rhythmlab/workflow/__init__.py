"""What the Snakemake rules need to describe and run their jobs."""
