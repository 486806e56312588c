# Li, Rajagopalan and Clifford 2014.

from rhythmlab.studies.li2014 import plan as li

LI = SETTINGS.li2014
LI_DIR = f"{RESULTS}/li2014"

with checked():
    li.plan_study(STAGES, SETTINGS)


rule li2014_splits:
    input:
        segments=f"{LI_DIR}/segments.parquet",
    output:
        splits=f"{LI_DIR}/splits.parquet",
    log:
        f"{LOGS}/li2014/splits.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        folds=LI.folds,
        repeats=LI.repeats,
        seed=LI.seed,
        version=version_of(GATHER),
    script:
        "../workflow_scripts/li2014/splits.py"


rule li2014_features:
    input:
        windows=f"{LI_DIR}/work/windows.parquet",
        splits=rules.li2014_splits.output.splits,
    output:
        features=f"{LI_DIR}/features.parquet",
        counts=f"{LI_DIR}/work/counts.parquet",
    log:
        f"{LOGS}/li2014/features.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=800,
        runtime=5,
    params:
        features=LI.features,
        exclude=LI.exclude.plain(),
        version=version_of(GATHER),
    script:
        "../workflow_scripts/li2014/features.py"


rule li2014_selection:
    input:
        features=rules.li2014_features.output.features,
        splits=rules.li2014_splits.output.splits,
    output:
        ranking=f"{LI_DIR}/work/ranking.parquet",
        subsets=f"{LI_DIR}/subsets.parquet",
    log:
        f"{LOGS}/li2014/selection.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=600,
        runtime=10,
    params:
        window_s=LI.window_s,
        features=LI.features,
        genetic=LI.genetic.plain(),
        selected=LI.selected,
        seed=LI.seed,
        version=version_of("li2014-selection"),
    script:
        "../workflow_scripts/li2014/selection.py"


rule li2014_sweep:
    input:
        features=rules.li2014_features.output.features,
        splits=rules.li2014_splits.output.splits,
        ranking=rules.li2014_selection.output.ranking,
    output:
        scores=f"{LI_DIR}/work/shards/{{shard}}.parquet",
    log:
        f"{LOGS}/li2014/sweep/{{shard}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        part=lambda w: [int(w.shard), li.shards(SETTINGS)],
        window_s=LI.window_s,
        svm=li.svm_of(LI),
        version=version_of("li2014-sweep"),
    script:
        "../workflow_scripts/li2014/sweep.py"


rule li2014_finalists:
    input:
        shards=expand(rules.li2014_sweep.output.scores, shard=range(li.shards(SETTINGS))),
        ranking=rules.li2014_selection.output.ranking,
    output:
        finalists=f"{LI_DIR}/work/finalists.parquet",
    log:
        f"{LOGS}/li2014/finalists.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        version=version_of(GATHER),
    script:
        "../workflow_scripts/li2014/finalists.py"


rule li2014_validation:
    input:
        features=rules.li2014_features.output.features,
        splits=rules.li2014_splits.output.splits,
        finalists=rules.li2014_finalists.output.finalists,
    output:
        scores=f"{LI_DIR}/work/folds/{{length}}s-{{shard}}.parquet",
    log:
        f"{LOGS}/li2014/validation/{{length}}s-{{shard}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=800,
        runtime=60,
    params:
        part=lambda w: [int(w.shard), li.fold_shards(SETTINGS, float(w.length))],
        window_s=lambda w: float(w.length),
        svm=li.svm_of(LI),
        version=version_of("li2014-validation"),
    script:
        "../workflow_scripts/li2014/validation.py"


rule li2014_scores:
    input:
        shards=rules.li2014_finalists.input.shards,
        folds=[
            rules.li2014_validation.output.scores.format(length=length, shard=shard)
            for length in li.lengths_s(LI)
            for shard in range(li.fold_shards(SETTINGS, length))
        ],
    output:
        scores=f"{LI_DIR}/scores.parquet",
    log:
        f"{LOGS}/li2014/scores.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        version=version_of(GATHER),
    script:
        "../workflow_scripts/li2014/scores.py"


rule li2014_roc:
    input:
        features=rules.li2014_features.output.features,
        splits=rules.li2014_splits.output.splits,
    output:
        curves=f"{LI_DIR}/work/roc.parquet",
    log:
        f"{LOGS}/li2014/roc.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    params:
        window_s=LI.window_s,
        svm=li.svm_of(LI),
        version=version_of("li2014-roc"),
    script:
        "../workflow_scripts/li2014/roc.py"


rule li2014_intervals:
    input:
        features=rules.li2014_features.output.features,
        segments=f"{LI_DIR}/segments.parquet",
        splits=rules.li2014_splits.output.splits,
    output:
        intervals=f"{LI_DIR}/work/intervals.parquet",
    log:
        f"{LOGS}/li2014/intervals.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=800,
        runtime=10,
    params:
        window_s=LI.window_s,
        svm=li.svm_of(LI),
        seed=LI.seed,
        version=version_of("li2014-validation"),
    script:
        "../workflow_scripts/li2014/intervals.py"


rule li2014_gap:
    input:
        windows=f"{LI_DIR}/work/windows.parquet",
        every_channel=f"{LI_DIR}/every_channel/work/windows.parquet",
    output:
        variants=f"{LI_DIR}/work/gap.parquet",
        errors=f"{LI_DIR}/work/errors.parquet",
    log:
        f"{LOGS}/li2014/gap.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        window_s=LI.window_s,
        svm=li.svm_of(LI),
        exclude=LI.exclude.plain(),
        folding=LI.plain("folds", "repeats", "seed"),
        estimate_ahadb=li.can_estimate_ahadb(SETTINGS),
        version=version_of("li2014-gap"),
    script:
        "../workflow_scripts/li2014/gap.py"


rule li2014_report:
    input:
        records=STAGES.all_records(LI.databases),
        features=rules.li2014_features.output.features,
        counts=rules.li2014_features.output.counts,
        ranking=rules.li2014_selection.output.ranking,
        subsets=rules.li2014_selection.output.subsets,
        finalists=rules.li2014_finalists.output.finalists,
        scores=rules.li2014_scores.output.scores,
        curves=rules.li2014_roc.output.curves,
        intervals=rules.li2014_intervals.output.intervals,
        variants=rules.li2014_gap.output.variants,
        errors=rules.li2014_gap.output.errors,
    output:
        report=f"{LI_DIR}/report.html",
        comparison=f"{LI_DIR}/comparison.csv",
        tables=directory(f"{LI_DIR}/tables"),
        figures=directory(f"{LI_DIR}/figures"),
    log:
        f"{LOGS}/li2014/report.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=900,
        runtime=5,
    params:
        provenance=provenance(LI.plain()),
        version=version_of("report"),
    script:
        "../workflow_scripts/li2014/report.py"
