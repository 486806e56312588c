# An experiment, from its windows to its report. The main study and the demo are two of them.

from rhythmlab.experiment.classifier import learner_params, minutes, plugged_in_classifier
from rhythmlab.experiment.description import (
    plugins_in_use,
    report_params,
    study_provenance,
    variant_params,
)
from rhythmlab.experiment.plan import split_params

# The main study's rules have names of their own, so that options such as --set-resources can too.
FOLDERS_BY_PREFIX = {
    "cheng2017": [MAIN, DEMO],
    "experiment": [folder for folder in VARIANTS if folder not in (MAIN, DEMO)],
}

for prefix, folders in FOLDERS_BY_PREFIX.items():

    rule:
        name:
            f"{prefix}_splits"
        input:
            segments=f"{EXPERIMENT_DIR}/segments.parquet",
        output:
            splits=f"{EXPERIMENT_DIR}/splits.parquet",
        log:
            f"{LOGS}/{{experiment}}/splits.log",
        wildcard_constraints:
            experiment=one_of(folders),
        conda:
            ENV
        threads: 1
        resources:
            mem_mb=500,
            runtime=5,
        params:
            splitting=of_variant(split_params),
            place=lambda w: VARIANTS[w.experiment].place,
            version=version_of(GATHER),
        script:
            "../workflow_scripts/experiment/splits.py"

    rule:
        name:
            f"{prefix}_features"
        input:
            windows=f"{EXPERIMENT_DIR}/work/windows.parquet",
        output:
            features=f"{EXPERIMENT_DIR}/features.parquet",
        log:
            f"{LOGS}/{{experiment}}/features.log",
        wildcard_constraints:
            experiment=one_of(folders),
        conda:
            ENV
        threads: 1
        resources:
            mem_mb=STAGES.memory_mb(400, per_window=1000),
            runtime=5,
        params:
            features=lambda w: STAGES.plans[w.experiment].features,
            version=version_of(GATHER),
        script:
            "../workflow_scripts/experiment/features.py"

    rule:
        name:
            f"{prefix}_nested_splits"
        input:
            segments=f"{EXPERIMENT_DIR}/segments.parquet",
            splits=f"{EXPERIMENT_DIR}/splits.parquet",
        output:
            splits=f"{EXPERIMENT_DIR}/nested/splits.parquet",
        log:
            f"{LOGS}/{{experiment}}/nested_splits.log",
        wildcard_constraints:
            experiment=one_of(folders),
        conda:
            ENV
        threads: 1
        resources:
            mem_mb=500,
            runtime=5,
        params:
            inner_folds=setting("inner_folds"),
            seed=setting("seed"),
            version=version_of(GATHER),
        script:
            "../workflow_scripts/experiment/nested_splits.py"

    rule:
        name:
            f"{prefix}_nested_picks"
        input:
            scores=f"{EXPERIMENT_DIR}/scores.parquet",
            inner=f"{EXPERIMENT_DIR}/nested/scores.parquet",
        output:
            picks=f"{EXPERIMENT_DIR}/nested/picks.parquet",
        log:
            f"{LOGS}/{{experiment}}/nested_picks.log",
        wildcard_constraints:
            experiment=one_of(folders),
        conda:
            ENV
        threads: 1
        resources:
            mem_mb=800,
            runtime=5,
        params:
            inner_folds=setting("inner_folds"),
            version=version_of(GATHER),
        script:
            "../workflow_scripts/experiment/nested_picks.py"

    rule:
        name:
            f"{prefix}_run_record"
        input:
            segments=f"{EXPERIMENT_DIR}/segments.parquet",
            scores=f"{EXPERIMENT_DIR}/scores.parquet",
            shards=lambda w: STAGES.shards_of(w.experiment),
            records=records_of_variant,
        output:
            errors=f"{EXPERIMENT_DIR}/record_errors.parquet",
            run=f"{EXPERIMENT_DIR}/run.json",
        log:
            f"{LOGS}/{{experiment}}/run_record.log",
        wildcard_constraints:
            experiment=one_of(folders),
        conda:
            ENV
        threads: 1
        resources:
            mem_mb=STAGES.memory_mb(800, per_window=3000),
            runtime=5,
        params:
            provenance=of_variant(study_provenance, ROOT),
            plugins=of_variant(plugins_in_use),
            version=version_of(GATHER),
        script:
            "../workflow_scripts/experiment/run_record.py"

    rule:
        name:
            f"{prefix}_rank"
        input:
            segments=f"{EXPERIMENT_DIR}/segments.parquet",
            arrays=f"{EXPERIMENT_DIR}/work/sweep.npz",
            scores=f"{EXPERIMENT_DIR}/scores.parquet",
            models=lambda w: STAGES.sweeps[w.experiment].model_files,
        output:
            ranking=f"{EXPERIMENT_DIR}/ranking.parquet",
            predictions=f"{EXPERIMENT_DIR}/predictions.parquet",
            roc=f"{EXPERIMENT_DIR}/work/roc.parquet",
            tested=f"{EXPERIMENT_DIR}/work/tested.parquet",
        log:
            f"{LOGS}/{{experiment}}/rank.log",
        wildcard_constraints:
            experiment=one_of(folders),
        conda:
            ENV
        threads: 1
        resources:
            mem_mb=memory_for_predictions,
            runtime=of_variant(minutes, 5),
        params:
            learner=of_variant(learner_params),
            models=lambda w: STAGES.sweeps[w.experiment].models_of_files,
            version=version_of("report", of_variant(plugged_in_classifier)),
        script:
            "../workflow_scripts/experiment/rank.py"


rule experiment_variants:
    input:
        segments=of_each_variant("segments.parquet"),
        splits=of_each_variant("splits.parquet"),
        rhythms=of_each_variant("work/rhythms.parquet"),
        errors=of_each_variant("record_errors.parquet"),
    output:
        variants=f"{EXPERIMENT_DIR}/variants.csv",
        contrasts=directory(f"{EXPERIMENT_DIR}/work/contrasts"),
    log:
        f"{LOGS}/{{experiment}}/variants.log",
    wildcard_constraints:
        experiment=one_of(VARIED),
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(1500, per_window=3000),
        runtime=15,
    params:
        variants=lambda w: variant_params(EXPERIMENTS[w.experiment]),
        seed=setting("seed"),
        version=version_of("report"),
    script:
        "../workflow_scripts/experiment/variants.py"


rule experiment_report:
    input:
        unpack(report_inputs),
        contrasts=contrasts_of_variants,
    output:
        report=f"{EXPERIMENT_DIR}/report.html",
        comparison=f"{EXPERIMENT_DIR}/comparison.csv",
        methods=f"{EXPERIMENT_DIR}/methods.md",
        tables=directory(f"{EXPERIMENT_DIR}/tables"),
        figures=directory(f"{EXPERIMENT_DIR}/figures"),
    log:
        f"{LOGS}/{{experiment}}/report.log",
    wildcard_constraints:
        experiment=one_of(folder for folder in VARIANTS if folder not in BESIDE_THE_PAPER),
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(900, per_window=3000),
        runtime=5,
    params:
        described=of_variant(report_params, ROOT),
        version=version_of("report"),
    script:
        "../workflow_scripts/experiment/report.py"
