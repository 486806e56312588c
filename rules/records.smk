# The stages that every study shares, from a database to its table of windows.

WORK = f"{RESULTS}/{{study}}/work"


wildcard_constraints:
    study=one_of(STAGES.plans),
    database=r"[\w-]+",
    batch=r"\d+",


rule simulate_database:
    input:
        owner=CLAIM.token,
    output:
        folder=directory(f"{RESULTS}/demo/simulated/{{database}}/1.0.0"),
    log:
        f"{LOGS}/simulate/{{database}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.simulation_mb,
        runtime=5,
    params:
        simulation=lambda w: STAGES.sources[w.database].plain()["simulated"],
        version=version_of("simulate"),
    script:
        "../workflow_scripts/records/simulate.py"


rule download_database:
    input:
        owner=CLAIM.token,
        simulated=STAGES.simulated,
    output:
        folder=directory(f"{RESULTS}/{{place}}/{{database}}"),
    log:
        f"{LOGS}/{{place}}/{{database}}.log",
    wildcard_constraints:
        place="records|demo/records",
    localrule: True
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=500,
        runtime=240,
        downloads=1,
    params:
        origin=STAGES.origin,
        # Snakemake does not watch a param that takes `input`, so another mirror reruns nothing.
        mirror=lambda w, input: SETTINGS.mirror_in_use,
        version=version_of("download"),
    script:
        "../workflow_scripts/records/download.py"


rule preprocess_batch:
    input:
        records=STAGES.records_of_job,
    output:
        signals=directory(f"{WORK}/signals/{{database}}/{{batch}}"),
    log:
        f"{LOGS}/{{study}}/preprocess/{{database}}-{{batch}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(400, per_sample=80),
        runtime=10,
    params:
        part=STAGES.batch,
        channel=STAGES.planned("channel"),
        filter=STAGES.planned("filter"),
        settings=STAGES.planned("filter_settings"),
        version=version_of("preprocess", loads=STAGES.entries("signal_filter", "filter")),
    script:
        "../workflow_scripts/records/preprocess.py"


rule segment_batch:
    input:
        records=STAGES.records_of_job,
    output:
        labels=directory(f"{WORK}/labels/{{database}}/{{batch}}"),
    log:
        f"{LOGS}/{{study}}/segment/{{database}}-{{batch}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(400, per_sample=30),
        runtime=10,
    params:
        part=STAGES.batch,
        channel=STAGES.planned("channel"),
        windows_s=STAGES.planned("windows_s"),
        hop_s=STAGES.planned("hop_s"),
        min_va_share=STAGES.planned("min_va_share"),
        task=lambda wildcards: STAGES.plans[wildcards.study].task.rule(),
        version=version_of("segment", loads=STAGES.entries("labeller", "labellers")),
    script:
        "../workflow_scripts/records/segment.py"


rule beats_batch:
    """Only for a beat detector other than the paper's, which the features call themselves."""
    input:
        signals=STAGES.signals,
    output:
        beats=directory(f"{WORK}/beats/{{database}}/{{batch}}"),
    log:
        f"{LOGS}/{{study}}/beats/{{database}}-{{batch}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(700, per_sample=100),
        runtime=10,
    params:
        database="{database}",
        detector=STAGES.planned("beat_detector"),
        version=version_of("beat-detection", loads=STAGES.entries("beat_detector", "beat_detector")),
    script:
        "../workflow_scripts/records/beats.py"


rule features_batch:
    """No label is among its inputs."""
    input:
        signals=STAGES.signals,
        beats=STAGES.beats,
        after=STAGES.earlier_columns,
    output:
        columns=directory(f"{WORK}/columns/{{database}}/{{batch}}"),
    log:
        f"{LOGS}/{{study}}/features/{{database}}-{{batch}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(700, per_sample=100),
        runtime=10,
    params:
        database="{database}",
        features=STAGES.planned("features"),
        windows_s=STAGES.planned("windows_s"),
        hop_s=STAGES.planned("hop_s"),
        settings=STAGES.planned("feature_settings"),
        record_settings=STAGES.planned("record_settings"),
        feature_params=STAGES.planned("feature_params"),
        version=version_of("features", loads=STAGES.entries("feature", "features")),
    script:
        "../workflow_scripts/records/features.py"


rule gather_segments:
    input:
        records=lambda wildcards: STAGES.all_records(STAGES.plans[wildcards.study].databases),
        labels=lambda wildcards: STAGES.batches(wildcards.study, "labels"),
    output:
        segments=f"{RESULTS}/{{study}}/segments.parquet",
        rhythms=f"{WORK}/rhythms.parquet",
    log:
        f"{LOGS}/{{study}}/gather_segments.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(400, per_window=1000),
        runtime=5,
    params:
        task=lambda wildcards: STAGES.plans[wildcards.study].task.rule(),
        is_default=lambda wildcards: STAGES.plans[wildcards.study].task.is_default,
        version=version_of(GATHER),
    script:
        "../workflow_scripts/records/gather_segments.py"


rule gather_windows:
    input:
        segments=rules.gather_segments.output.segments,
        columns=lambda wildcards: STAGES.batches(wildcards.study, "columns"),
    output:
        windows=f"{WORK}/windows.parquet",
    log:
        f"{LOGS}/{{study}}/gather_windows.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(500, per_window=1500),
        runtime=5,
    params:
        hop_s=STAGES.planned("hop_s"),
        version=version_of(GATHER),
    script:
        "../workflow_scripts/records/gather_windows.py"
