# The model of atrial fibrillation: trained, and tested by patient and on other databases.

from rhythmlab.holter.rhythms.study import plan as rhythms_plan

RHYTHMS = f"{RESULTS}/rhythms"
RHYTHMS_FOLDED = rhythms_plan.folded(STAGES, SETTINGS)
RHYTHMS_TESTED = rhythms_plan.tested(STAGES, SETTINGS)
RHYTHMS_TREES_FROM = list(SETTINGS.rhythms.interval_databases)

with checked():
    rhythms_plan.check_names(SETTINGS)


rule rhythms_trees:
    input:
        records=lambda w: rhythms_plan.interval_records(STAGES, SETTINGS),
        beats=rhythms_plan.beat_records(STAGES, SETTINGS, RHYTHMS_TREES_FROM),
    output:
        trees=f"{RHYTHMS}/work/trees/{{seed}}.json",
    log:
        f"{LOGS}/rhythms/trees/{{seed}}.log",
    wildcard_constraints:
        seed=r"\d+",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=800,
        runtime=10,
    params:
        seed=lambda w: int(w.seed),
        version=version_of("rhythms-trees"),
    script:
        "../workflow_scripts/rhythms/trees.py"


rule rhythms_measure:
    input:
        records=STAGES.records_of_job,
        beats=lambda w: rhythms_plan.beat_records(STAGES, SETTINGS, [w.database]),
        labels=STAGES.external_labels,
    output:
        cases=f"{RHYTHMS}/work/cases/{{database}}.parquet",
    log:
        f"{LOGS}/rhythms/measure/{{database}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(700, per_sample=50),
        runtime=30,
    params:
        signal=lambda w: SETTINGS.sources[w.database].signal,
        version=version_of("rhythms-measure"),
    script:
        "../workflow_scripts/rhythms/measure.py"


rule rhythms_fit:
    input:
        records=STAGES.all_records([*RHYTHMS_TREES_FROM, *RHYTHMS_TESTED]),
        trees=expand(rules.rhythms_trees.output.trees, seed=SETTINGS.rhythms.seeds),
        cases=expand(rules.rhythms_measure.output.cases, database=RHYTHMS_TESTED),
    output:
        model=f"{RHYTHMS}/model.json",
        scores=f"{RHYTHMS}/scores.parquet",
    log:
        f"{LOGS}/rhythms/fit.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=800,
        runtime=15,
    params:
        trees_from=RHYTHMS_TREES_FROM,
        folded=RHYTHMS_FOLDED,
        folds=SETTINGS.rhythms.folds,
        seeds=list(SETTINGS.rhythms.seeds),
        version=version_of("rhythms-fit"),
    script:
        "../workflow_scripts/rhythms/fit.py"


rule rhythms_report:
    input:
        records=rules.rhythms_fit.input.records,
        scores=rules.rhythms_fit.output.scores,
    output:
        report=f"{RHYTHMS}/report.html",
        summary=f"{RHYTHMS}/summary.csv",
        tables=directory(f"{RHYTHMS}/tables"),
        figures=directory(f"{RHYTHMS}/figures"),
    log:
        f"{LOGS}/rhythms/report.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    params:
        folded=RHYTHMS_FOLDED,
        provenance=provenance(SETTINGS.rhythms.plain()),
        version=version_of("report"),
    script:
        "../workflow_scripts/rhythms/report.py"
