# The exhaustive sweep, in shards, cached per combination.


wildcard_constraints:
    sweep=one_of(STAGES.sweeps),
    shard=r"\d+",


rule sweep_arrays:
    input:
        table=STAGES.swept("table"),
        segments=STAGES.swept("segments"),
        splits=STAGES.swept("splits"),
        after=STAGES.splits_of_variants,
    output:
        arrays=f"{RESULTS}/{{sweep}}/work/sweep.npz",
    log:
        f"{LOGS}/{{sweep}}/sweep_arrays.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(500, per_window=1000),
        runtime=5,
    params:
        features=STAGES.swept("features"),
        sizes=STAGES.sizes,
        version=version_of(GATHER),
    script:
        "../workflow_scripts/sweep/arrays.py"


rule sweep_shard:
    input:
        arrays=rules.sweep_arrays.output.arrays,
        after=STAGES.earlier_shards,
    output:
        scores=f"{RESULTS}/{{sweep}}/work/shards/{{shard}}.npy",
    log:
        f"{LOGS}/{{sweep}}/sweep/{{shard}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(600, per_window=1000),
        runtime=STAGES.swept("minutes_per_shard"),
    params:
        part=STAGES.shard,
        features=STAGES.swept("features"),
        sizes=STAGES.sizes,
        learner=STAGES.swept("learner"),
        version=version_of("sweep", STAGES.swept("plugged_in")),
    script:
        "../workflow_scripts/sweep/shard.py"


rule gather_scores:
    input:
        arrays=rules.sweep_arrays.output.arrays,
        shards=STAGES.shards,
        models=STAGES.swept("model_files"),
    output:
        scores=f"{RESULTS}/{{sweep}}/scores.parquet",
    log:
        f"{LOGS}/{{sweep}}/gather_scores.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(800, per_window=1000),
        runtime=5,
    params:
        features=STAGES.swept("features"),
        sizes=STAGES.sizes,
        svm=lambda wildcards: STAGES.sweeps[wildcards.sweep].learner.get("svm"),
        models=STAGES.swept("models_of_files"),
        version=version_of(GATHER),
    script:
        "../workflow_scripts/sweep/gather.py"
