# The models of an experiment: estimators of the filtered samples, with a job for each fit.

from rhythmlab.experiment.grid import label_of
from rhythmlab.experiment.models.plan import (
    plugged_in_model,
    samples_file,
    split_counts,
    training_params,
)


rule model_samples:
    input:
        segments=f"{EXPERIMENT_DIR}/segments.parquet",
        signals=lambda w: STAGES.batches(w.experiment, "signals"),
    output:
        samples=f"{EXPERIMENT_DIR}/work/samples/{{rate}}.npy",
    log:
        f"{LOGS}/{{experiment}}/samples/{{rate}}.log",
    wildcard_constraints:
        experiment=one_of(VARIANTS),
        rate=rf"[\d.]+|{LOWEST_RATE}",
    priority: 1
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=lambda w: memory_for_samples(w, rate_of_samples(w)),
        runtime=15,
    params:
        rate_hz=rate_of_samples,
        version=version_of(GATHER),
    script:
        "../workflow_scripts/models/samples.py"


rule model_fit:
    """No feature is among its inputs. It goes first, so that a fault in a model shows early."""
    input:
        samples=lambda w: f"{RESULTS}/{w.experiment}/{of_model(samples_file)(w)}",
        segments=f"{EXPERIMENT_DIR}/segments.parquet",
        splits=f"{EXPERIMENT_DIR}/splits.parquet",
    output:
        decisions=f"{EXPERIMENT_DIR}/work/models/{{model}}/{{protocol}}/{{split}}.npy",
    log:
        f"{LOGS}/{{experiment}}/models/{{model}}/{{protocol}}-{{split}}.log",
    wildcard_constraints:
        experiment=one_of(VARIANTS),
        model=r"[\w-]+",
        protocol=r"[\w-]+",
        split=r"\d+",
    priority: 1
    conda:
        ENV
    threads: declared("threads")
    resources:
        mem_mb=memory_of_fit,
        runtime=declared("runtime"),
        gpu=lambda w: declared("gpus")(w) or None,
    params:
        model="{model}",
        protocol="{protocol}",
        split=lambda w: int(w.split),
        training=of_model(training_params),
        # Snakemake gives fewer than are declared if the run has fewer cores.
        threads=lambda w, threads: threads,
        version=version_of("models", of_model(plugged_in_model)),
    script:
        "../workflow_scripts/models/fit.py"


rule model_differences:
    input:
        segments=f"{EXPERIMENT_DIR}/segments.parquet",
        splits=f"{EXPERIMENT_DIR}/splits.parquet",
        errors=f"{EXPERIMENT_DIR}/record_errors.parquet",
        predictions=f"{EXPERIMENT_DIR}/predictions.parquet",
    output:
        differences=f"{EXPERIMENT_DIR}/work/model_differences.parquet",
    log:
        f"{LOGS}/{{experiment}}/model_differences.log",
    wildcard_constraints:
        experiment=one_of(VARIANTS),
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=memory_for_predictions,
        runtime=10,
    params:
        splits=of_variant(lambda settings: list(split_counts(settings).items())),
        variant=lambda w: label_of(VARIANTS[w.experiment].point),
        seed=setting("seed"),
        version=version_of("report"),
    script:
        "../workflow_scripts/models/differences.py"
