# Hoang 2016: variability metrics, under the protocol of the paper and a controlled one.

from rhythmlab.studies.hoang2016 import plan as hoang

HOANG = SETTINGS.hoang2016
HOANG_DIR = f"{RESULTS}/hoang2016"

with checked():
    HOANG_COHORT = hoang.cohort(SETTINGS)


rule hoang2016_variability:
    input:
        records=STAGES.records_of_job,
    output:
        rows=f"{HOANG_DIR}/work/{{database}}/{{batch}}.json",
    log:
        f"{LOGS}/hoang2016/variability/{{database}}-{{batch}}.log",
    wildcard_constraints:
        database=one_of(HOANG_COHORT),
        batch=r"\d+",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        part=lambda w: [int(w.batch), SETTINGS.batches],
        member=lambda w: HOANG_COHORT[w.database],
        measuring=HOANG.plain("detector", "filter_outliers"),
        standard=HOANG.controlled.plain("rate_hz", "duration_s"),
        version=version_of("hoang2016-variability"),
    script:
        "../workflow_scripts/hoang2016/variability.py"


rule hoang2016_features:
    input:
        records=STAGES.all_records(HOANG_COHORT),
        rows=expand(
            rules.hoang2016_variability.output.rows,
            database=list(HOANG_COHORT),
            batch=range(SETTINGS.batches),
        ),
    output:
        features=f"{HOANG_DIR}/features.parquet",
        set_aside=f"{HOANG_DIR}/set_aside.parquet",
        controlled=f"{HOANG_DIR}/controlled/features.parquet",
    log:
        f"{LOGS}/hoang2016/features.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        version=version_of(GATHER),
    script:
        "../workflow_scripts/hoang2016/features.py"


rule hoang2016_paper:
    input:
        features=rules.hoang2016_features.output.features,
        set_aside=rules.hoang2016_features.output.set_aside,
    output:
        decisions=f"{HOANG_DIR}/decisions.parquet",
        scores=f"{HOANG_DIR}/scores.parquet",
    log:
        f"{LOGS}/hoang2016/paper.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        learner=hoang.learner_of(SETTINGS),
        splits=HOANG.splits,
        version=version_of("hoang2016-paper"),
    script:
        "../workflow_scripts/hoang2016/paper.py"


rule hoang2016_controlled:
    input:
        features=rules.hoang2016_features.output.controlled,
    output:
        decisions=f"{HOANG_DIR}/controlled/decisions.parquet",
        scores=f"{HOANG_DIR}/controlled/scores.parquet",
    log:
        f"{LOGS}/hoang2016/controlled.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        learner=hoang.learner_of(SETTINGS),
        folds=HOANG.controlled.folds,
        repeats=HOANG.controlled.repeats,
        draws=HOANG.controlled.draws,
        version=version_of("hoang2016-controlled"),
    script:
        "../workflow_scripts/hoang2016/controlled.py"


rule hoang2016_report:
    input:
        records=STAGES.all_records(HOANG_COHORT),
        features=rules.hoang2016_features.output.features,
        set_aside=rules.hoang2016_features.output.set_aside,
        decisions=rules.hoang2016_paper.output.decisions,
        scores=rules.hoang2016_paper.output.scores,
        controlled_features=rules.hoang2016_features.output.controlled,
        controlled_decisions=rules.hoang2016_controlled.output.decisions,
        controlled_scores=rules.hoang2016_controlled.output.scores,
    output:
        report=f"{HOANG_DIR}/report.html",
        comparison=f"{HOANG_DIR}/comparison.csv",
        tables=directory(f"{HOANG_DIR}/tables"),
        figures=directory(f"{HOANG_DIR}/figures"),
    log:
        f"{LOGS}/hoang2016/report.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=900,
        runtime=5,
    params:
        cohort=HOANG_COHORT,
        provenance=provenance(HOANG.plain()),
        version=version_of("report"),
    script:
        "../workflow_scripts/hoang2016/report.py"
