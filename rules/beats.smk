# The beat model: trained, tested by patient, and tested outside its training databases.

from rhythmlab.holter.beats.study import plan as beats_plan

BEATS = f"{RESULTS}/beats"
BEATS_TESTED = SETTINGS.beats.databases + SETTINGS.beats.unseen

with checked():
    SETTINGS.check_databases("beats.databases", SETTINGS.beats.databases)
    SETTINGS.check_databases("beats.unseen", SETTINGS.beats.unseen)


rule beats_train:
    input:
        records=lambda w: beats_plan.training_records(STAGES, SETTINGS),
    output:
        model=f"{BEATS}/model.json",
    log:
        f"{LOGS}/beats/train.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        without="",
        seed=SETTINGS.beats.seed,
        version=version_of("beats-train"),
    script:
        "../workflow_scripts/beats/train.py"


rule beats_train_half:
    """The model that one half of the patients is tested with."""
    input:
        records=lambda w: beats_plan.training_records(STAGES, SETTINGS),
    output:
        model=f"{BEATS}/work/without_{{half}}.json",
    log:
        f"{LOGS}/beats/train-without-{{half}}.log",
    wildcard_constraints:
        half="first|second",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=800,
        runtime=10,
    params:
        without=lambda w: w.half,
        seed=SETTINGS.beats.seed,
        version=version_of("beats-train"),
    script:
        "../workflow_scripts/beats/train.py"


rule beats_test:
    input:
        records=STAGES.records_of_job,
        trained_on=STAGES.all_records(SETTINGS.beats.databases),
        models=lambda w: beats_plan.models_to_test(SETTINGS, BEATS, w.database),
    output:
        scores=f"{BEATS}/work/scores/{{database}}.parquet",
    log:
        f"{LOGS}/beats/test/{{database}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        hours=lambda w: SETTINGS.beats.unseen_hours if w.database in SETTINGS.beats.unseen else None,
        version=version_of("beats-test"),
    script:
        "../workflow_scripts/beats/score.py"


rule beats_external:
    input:
        records=STAGES.records_of_job,
        labels=STAGES.external_labels,
        model=rules.beats_train.output.model,
    output:
        scores=f"{BEATS}/work/external/{{database}}.parquet",
    log:
        f"{LOGS}/beats/external/{{database}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=15,
    params:
        version=version_of("beats-external"),
    script:
        "../workflow_scripts/beats/external.py"


rule beats_report:
    input:
        records=STAGES.all_records([*BEATS_TESTED, *STAGES.external]),
        scores=expand(rules.beats_test.output.scores, database=BEATS_TESTED),
        external=expand(rules.beats_external.output.scores, database=STAGES.external),
    output:
        report=f"{BEATS}/report.html",
        comparison=f"{BEATS}/comparison.csv",
        summary=f"{BEATS}/summary.csv",
        scores=f"{BEATS}/scores.parquet",
        tables=directory(f"{BEATS}/tables"),
        figures=directory(f"{BEATS}/figures"),
    log:
        f"{LOGS}/beats/report.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    params:
        provenance=provenance(SETTINGS.beats.plain()),
        version=version_of("report"),
    script:
        "../workflow_scripts/beats/report.py"
