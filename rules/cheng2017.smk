# Cheng and Dong 2017. The demo is a second instance of these rules, on simulated records.

from rhythmlab.studies.cheng2017 import plan as cheng

CHENG = {"cheng2017": SETTINGS, "demo/cheng2017": cheng.demo_settings(SETTINGS)}
CHENG_DIR = f"{RESULTS}/{{cheng}}"

with checked():
    for name, settings in CHENG.items():
        cheng.plan_study(STAGES, name, settings)
    CLASSIFIER = cheng.plugged_in_classifier(SETTINGS)
    if workflow.is_main_process:
        cheng.check_classifier(SETTINGS)

TERMINAL.hints[f"{RESULTS}/demo/cheng2017/report.html"] = cheng.demo_hint(
    STAGES, CHENG["demo/cheng2017"]
)


wildcard_constraints:
    cheng=one_of(CHENG),


rule cheng2017_splits:
    input:
        segments=f"{CHENG_DIR}/segments.parquet",
    output:
        splits=f"{CHENG_DIR}/splits.parquet",
    log:
        f"{LOGS}/{{cheng}}/splits.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        splitting=lambda w: cheng.split_params(CHENG[w.cheng]),
        version=version_of(GATHER),
    script:
        "../workflow_scripts/cheng2017/splits.py"


rule cheng2017_features:
    input:
        windows=f"{CHENG_DIR}/work/windows.parquet",
    output:
        features=f"{CHENG_DIR}/features.parquet",
    log:
        f"{LOGS}/{{cheng}}/features.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(400, per_window=1000),
        runtime=5,
    params:
        features=lambda w: STAGES.plans[w.cheng].features,
        version=version_of(GATHER),
    script:
        "../workflow_scripts/cheng2017/features.py"


rule cheng2017_nested_splits:
    input:
        segments=f"{CHENG_DIR}/segments.parquet",
        splits=rules.cheng2017_splits.output.splits,
    output:
        splits=f"{CHENG_DIR}/nested/splits.parquet",
    log:
        f"{LOGS}/{{cheng}}/nested_splits.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        inner_folds=SETTINGS.inner_folds,
        seed=SETTINGS.seed,
        version=version_of(GATHER),
    script:
        "../workflow_scripts/cheng2017/nested_splits.py"


rule cheng2017_nested_picks:
    input:
        scores=f"{CHENG_DIR}/scores.parquet",
        inner=f"{CHENG_DIR}/nested/scores.parquet",
    output:
        picks=f"{CHENG_DIR}/nested/picks.parquet",
    log:
        f"{LOGS}/{{cheng}}/nested_picks.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=800,
        runtime=5,
    params:
        inner_folds=SETTINGS.inner_folds,
        version=version_of(GATHER),
    script:
        "../workflow_scripts/cheng2017/nested_picks.py"


rule cheng2017_run_record:
    input:
        segments=f"{CHENG_DIR}/segments.parquet",
        scores=f"{CHENG_DIR}/scores.parquet",
        shards=lambda w: STAGES.shards_of(w.cheng),
        records=lambda w: STAGES.all_records(CHENG[w.cheng].databases),
    output:
        errors=f"{CHENG_DIR}/record_errors.parquet",
        run=f"{CHENG_DIR}/run.json",
    log:
        f"{LOGS}/{{cheng}}/run_record.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(800, per_window=3000),
        runtime=5,
    params:
        provenance=lambda w: cheng.study_provenance(CHENG[w.cheng], ROOT),
        version=version_of(GATHER),
    script:
        "../workflow_scripts/cheng2017/run_record.py"


rule cheng2017_rank:
    input:
        segments=f"{CHENG_DIR}/segments.parquet",
        arrays=f"{CHENG_DIR}/work/sweep.npz",
        scores=f"{CHENG_DIR}/scores.parquet",
    output:
        ranking=f"{CHENG_DIR}/ranking.parquet",
        roc=f"{CHENG_DIR}/work/roc.parquet",
        failures=f"{CHENG_DIR}/work/failures.parquet",
        matched=f"{CHENG_DIR}/work/matched.parquet",
    log:
        f"{LOGS}/{{cheng}}/rank.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(800, per_window=3000),
        runtime=cheng.minutes(SETTINGS, 5),
    params:
        learner=cheng.learner_params(SETTINGS),
        version=version_of("report", lambda w: CLASSIFIER),
    script:
        "../workflow_scripts/cheng2017/rank.py"


rule cheng2017_gain:
    input:
        segments=f"{CHENG_DIR}/segments.parquet",
        arrays=f"{CHENG_DIR}/work/sweep.npz",
    output:
        gains=f"{CHENG_DIR}/work/gains.parquet",
    log:
        f"{LOGS}/{{cheng}}/gain.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(700, per_window=3000),
        runtime=cheng.minutes(SETTINGS, 10),
    params:
        learner=cheng.learner_params(SETTINGS),
        seed=SETTINGS.seed,
        version=version_of("report", lambda w: CLASSIFIER),
    script:
        "../workflow_scripts/cheng2017/gain.py"


rule cheng2017_pictures:
    input:
        windows=f"{CHENG_DIR}/work/windows.parquet",
        signals=lambda w: STAGES.batches(w.cheng, "signals"),
        beats=lambda w: STAGES.batches(w.cheng, "beats"),
    output:
        pictures=directory(f"{CHENG_DIR}/work/pictures"),
    log:
        f"{LOGS}/{{cheng}}/pictures.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(900, per_sample=100, per_window=1000),
        runtime=5,
    params:
        settings=lambda w: STAGES.plans[w.cheng].feature_settings,
        record_settings=lambda w: STAGES.plans[w.cheng].record_settings,
        hop_s=lambda w: STAGES.plans[w.cheng].hop_s,
        simulated=lambda w: cheng.is_simulated(CHENG[w.cheng]),
        version=version_of("report"),
    script:
        "../workflow_scripts/cheng2017/pictures.py"


rule cheng2017_report:
    input:
        **rules.cheng2017_rank.output,
        **rules.cheng2017_gain.output,
        **rules.cheng2017_pictures.output,
        segments=f"{CHENG_DIR}/segments.parquet",
        splits=rules.cheng2017_splits.output.splits,
        scores=f"{CHENG_DIR}/scores.parquet",
        errors=rules.cheng2017_run_record.output.errors,
        picks=[rules.cheng2017_nested_picks.output.picks] if SETTINGS.nested else [],
        records=lambda w: STAGES.all_records(CHENG[w.cheng].databases),
    output:
        report=f"{CHENG_DIR}/report.html",
        comparison=f"{CHENG_DIR}/comparison.csv",
        tables=directory(f"{CHENG_DIR}/tables"),
        figures=directory(f"{CHENG_DIR}/figures"),
    log:
        f"{LOGS}/{{cheng}}/report.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(900, per_window=3000),
        runtime=5,
    params:
        provenance=lambda w: cheng.study_provenance(CHENG[w.cheng], ROOT),
        changed=lambda w: cheng.changed_settings(CHENG[w.cheng]),
        plugin_features=cheng.plugin_features(SETTINGS),
        version=version_of("report"),
    script:
        "../workflow_scripts/cheng2017/report.py"
