# Predicting VT and VF from the beats before it, against the same people's control series.

from rhythmlab.studies.prediction.plan import checked_extras

PREDICTION = SETTINGS.prediction
PREDICTION_DIR = f"{RESULTS}/prediction"
LEADS_S = sorted(PREDICTION.ahead_s)

with checked():
    INTERVAL_FEATURES = checked_extras(SETTINGS)


rule prediction_series:
    input:
        records=STAGES.records(PREDICTION.database),
    output:
        series=f"{PREDICTION_DIR}/series.parquet",
        intervals=f"{PREDICTION_DIR}/work/intervals.parquet",
        splits=f"{PREDICTION_DIR}/splits.parquet",
    log:
        f"{LOGS}/prediction/series.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    params:
        naming=PREDICTION.plain("episodes", "controls", "person"),
        needed_s=PREDICTION.window_s + max(LEADS_S),
        folding=PREDICTION.plain("folds", "repeats", "inner_folds", "seed"),
        version=version_of("prediction-series"),
    script:
        "../workflow_scripts/prediction/series.py"


rule prediction_features:
    input:
        series=rules.prediction_series.output.series,
        intervals=rules.prediction_series.output.intervals,
    output:
        features=f"{PREDICTION_DIR}/features.parquet",
        leaky=f"{PREDICTION_DIR}/work/leaky_features.parquet",
        control_starts=f"{PREDICTION_DIR}/work/control_starts.parquet",
    log:
        f"{LOGS}/prediction/features.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    params:
        ahead_s=LEADS_S,
        window_s=PREDICTION.window_s,
        extra=list(PREDICTION.extra_features),
        version=version_of("prediction-features", loads=lambda wildcards: INTERVAL_FEATURES),
    script:
        "../workflow_scripts/prediction/features.py"


rule prediction_sweep:
    input:
        features=rules.prediction_features.output.features,
        splits=rules.prediction_series.output.splits,
    output:
        scores=f"{PREDICTION_DIR}/work/{{ahead_s}}/scores.parquet",
        picks=f"{PREDICTION_DIR}/work/{{ahead_s}}/picks.parquet",
        predictions=f"{PREDICTION_DIR}/work/{{ahead_s}}/predictions.parquet",
    log:
        f"{LOGS}/prediction/sweep/{{ahead_s}}.log",
    wildcard_constraints:
        ahead_s=r"\d+",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=30,
    params:
        ahead_s=lambda w: int(w.ahead_s),
        extra=list(PREDICTION.extra_features),
        sizes=list(PREDICTION.sizes),
        svm=PREDICTION.plain("C", "gamma"),
        version=version_of("prediction-sweep"),
    script:
        "../workflow_scripts/prediction/sweep.py"


rule prediction_checks:
    input:
        features=rules.prediction_features.output.features,
        leaky=rules.prediction_features.output.leaky,
        control_starts=rules.prediction_features.output.control_starts,
        splits=rules.prediction_series.output.splits,
    output:
        leakage=f"{PREDICTION_DIR}/work/leakage.parquet",
        start_estimates=f"{PREDICTION_DIR}/work/start_estimates.parquet",
        start_answers=f"{PREDICTION_DIR}/work/start_answers.parquet",
    log:
        f"{LOGS}/prediction/checks.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    params:
        extra=list(PREDICTION.extra_features),
        svm=PREDICTION.plain("C", "gamma"),
        resampling=PREDICTION.plain("folds", "seed"),
        version=version_of("prediction-checks"),
    script:
        "../workflow_scripts/prediction/checks.py"


rule prediction_summary:
    input:
        scores=expand(rules.prediction_sweep.output.scores, ahead_s=LEADS_S),
        picks=expand(rules.prediction_sweep.output.picks, ahead_s=LEADS_S),
        predictions=expand(rules.prediction_sweep.output.predictions, ahead_s=LEADS_S),
    output:
        summary=f"{PREDICTION_DIR}/summary.csv",
        scores=f"{PREDICTION_DIR}/scores.parquet",
        predictions=f"{PREDICTION_DIR}/predictions.parquet",
        picks=f"{PREDICTION_DIR}/work/picks.parquet",
        estimates=f"{PREDICTION_DIR}/work/estimates.parquet",
        answers=f"{PREDICTION_DIR}/work/answers.parquet",
    log:
        f"{LOGS}/prediction/summary.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    params:
        resampling=PREDICTION.plain("folds", "seed"),
        version=version_of("prediction-summary"),
    script:
        "../workflow_scripts/prediction/summary.py"


rule prediction_report:
    input:
        records=STAGES.records(PREDICTION.database),
        series=rules.prediction_series.output.series,
        intervals=rules.prediction_series.output.intervals,
        scores=rules.prediction_summary.output.scores,
        picks=rules.prediction_summary.output.picks,
        estimates=rules.prediction_summary.output.estimates,
        answers=rules.prediction_summary.output.answers,
        leakage=rules.prediction_checks.output.leakage,
        start_estimates=rules.prediction_checks.output.start_estimates,
        start_answers=rules.prediction_checks.output.start_answers,
        features=rules.prediction_features.output.features,
    output:
        report=f"{PREDICTION_DIR}/report.html",
        comparison=f"{PREDICTION_DIR}/comparison.csv",
        tables=directory(f"{PREDICTION_DIR}/tables"),
        figures=directory(f"{PREDICTION_DIR}/figures"),
    log:
        f"{LOGS}/prediction/report.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=900,
        runtime=5,
    params:
        provenance=provenance(PREDICTION.plain()),
        version=version_of("report"),
    script:
        "../workflow_scripts/prediction/report.py"
