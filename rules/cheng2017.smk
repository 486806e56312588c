# What Cheng and Dong 2017 add to an experiment: published figures, and personalisation.

from rhythmlab.experiment.description import is_simulated
from rhythmlab.studies.cheng2017.demo import demo_hint
from rhythmlab.studies.cheng2017.plan import changed_settings

TERMINAL.hints[f"{RESULTS}/{DEMO}/report.html"] = demo_hint(STAGES, EXPERIMENTS[DEMO].settings)


rule cheng2017_gain:
    input:
        segments=f"{EXPERIMENT_DIR}/segments.parquet",
        arrays=f"{EXPERIMENT_DIR}/work/sweep.npz",
    output:
        gains=f"{EXPERIMENT_DIR}/work/gains.parquet",
        matched=f"{EXPERIMENT_DIR}/work/matched.parquet",
        cited=f"{EXPERIMENT_DIR}/work/cited_roc.parquet",
    log:
        f"{LOGS}/{{experiment}}/gain.log",
    wildcard_constraints:
        experiment=one_of(BESIDE_THE_PAPER),
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(700, per_window=3000),
        runtime=of_variant(minutes, 10),
    params:
        learner=of_variant(learner_params),
        features=setting("features"),
        largest=of_variant(lambda settings: max(settings.sizes)),
        seed=setting("seed"),
        version=version_of("report", of_variant(plugged_in_classifier)),
    script:
        "../workflow_scripts/cheng2017/gain.py"


rule cheng2017_pictures:
    input:
        windows=f"{EXPERIMENT_DIR}/work/windows.parquet",
        signals=lambda w: STAGES.batches(w.experiment, "signals"),
        beats=lambda w: STAGES.batches(w.experiment, "beats"),
    output:
        pictures=directory(f"{EXPERIMENT_DIR}/work/pictures"),
    log:
        f"{LOGS}/{{experiment}}/pictures.log",
    wildcard_constraints:
        experiment=one_of(BESIDE_THE_PAPER),
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(900, per_sample=100, per_window=1000),
        runtime=5,
    params:
        settings=lambda w: STAGES.plans[w.experiment].feature_settings,
        record_settings=lambda w: STAGES.plans[w.experiment].record_settings,
        hop_s=setting("hop_s"),
        simulated=of_variant(is_simulated),
        version=version_of("report"),
    script:
        "../workflow_scripts/cheng2017/pictures.py"


rule cheng2017_report:
    input:
        unpack(report_inputs),
        **rules.cheng2017_gain.output,
        **rules.cheng2017_pictures.output,
    output:
        report=f"{EXPERIMENT_DIR}/report.html",
        comparison=f"{EXPERIMENT_DIR}/comparison.csv",
        methods=f"{EXPERIMENT_DIR}/methods.md",
        tables=directory(f"{EXPERIMENT_DIR}/tables"),
        figures=directory(f"{EXPERIMENT_DIR}/figures"),
    log:
        f"{LOGS}/{{experiment}}/report.log",
    wildcard_constraints:
        experiment=one_of(BESIDE_THE_PAPER),
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=STAGES.memory_mb(900, per_window=3000),
        runtime=5,
    params:
        changed=of_variant(changed_settings),
        described=of_variant(report_params, ROOT),
        version=version_of("report"),
    script:
        "../workflow_scripts/cheng2017/report.py"
