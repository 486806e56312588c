"""Checking an experiment, and filing the plans of its variants with the shared stages."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from rhythmlab.errors import InputError, prefixed
from rhythmlab.experiment.classifier import (
    check_classifier,
    learner_params,
    minutes,
    plugged_in_classifier,
)
from rhythmlab.experiment.description import study_config
from rhythmlab.experiment.entries import Experiment, Variant, experiment_of, main_study
from rhythmlab.experiment.grid import label_of
from rhythmlab.experiment.models.plan import check_model_names, check_models, model_fits
from rhythmlab.experiment.names import check_folders
from rhythmlab.experiment.parameters import (
    check_params_are_used,
    extracted_features,
    feature_params,
)
from rhythmlab.workflow.plans import MOST_COMBINATIONS, RecordPlan, SweepPlan
from rhythmlab.workflow.stages import Stages

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings


def plan_experiments(stages: Stages, mains: Mapping[str, Settings]) -> dict[str, Experiment]:
    """Plan the main study under each name of `mains`, and the entries of the first's config."""
    settings = next(iter(mains.values()))
    check_folders(settings)
    experiments = {name: main_study(name, each) for name, each in mains.items()}
    experiments |= {name: experiment_of(name, settings) for name in settings.experiments}
    for experiment in experiments.values():
        for variant in experiment.variants:
            with prefixed(variant.place):
                _plan_variant(stages, variant, experiment)
        if experiment.is_varied:
            with prefixed(f"experiments.{experiment.name}"):
                _check_grid(stages, experiment)
            stages.share([variant.folder for variant in experiment.variants])
    check_params_are_used(settings, experiments.values())
    return experiments


def check_classifiers(experiments: Iterable[Experiment]) -> None:
    """Try each distinct classifier and model. No other check loads numerical libraries."""
    tried = []
    for variant in (variant for experiment in experiments for variant in experiment.variants):
        trial = variant.settings.plain("classifier", "sizes", "models")
        if trial not in tried:
            tried.append(trial)
            with prefixed(variant.place):
                check_classifier(variant.settings)
                check_models(variant.settings)


def tested_databases(settings: Settings) -> list[str]:
    among = [name for name in settings.held_out if name in settings.databases]
    return among if len(settings.databases) > 1 else []


def split_params(settings: Settings) -> dict[str, Any]:
    drawn = settings.plain("test_share", "seed")
    return drawn | {"count": settings.splits, "held_out": tested_databases(settings)}


def template_settings(settings: Settings) -> dict[str, Any]:
    chosen = settings.template.plain("reading", "peak", "adaptive")
    return {f"template_{key}": value for key, value in chosen.items()}


def _plan_variant(stages: Stages, variant: Variant, experiment: Experiment) -> None:
    study, settings = variant.folder, variant.settings
    _check(settings)
    features = list(settings.features)
    stages.sources |= settings.sources
    stages.plans[study] = RecordPlan(
        settings.databases,
        extracted_features(settings),
        [settings.window_s],
        settings.channel,
        settings.min_va_share,
        settings.filter,
        settings.beat_detector,
        feature_settings=template_settings(settings),
        record_settings={
            record: {"template_start_s": start_s}
            for record, start_s in settings.template.start_s.items()
        },
        feature_params=feature_params(settings),
        batches=settings.batches,
        task=settings.task,
        hop_s=settings.hop_s,
    )
    folder = (settings.results / study).as_posix()
    largest = [max(settings.sizes)]
    by_database = {f"test_{name}": largest for name in tested_databases(settings)}
    fits = model_fits(variant, experiment, tested_databases(settings))
    for name, splits, sizes, models in (
        (study, "splits.parquet", {"records": sorted(settings.sizes), **by_database}, fits),
        (f"{study}/nested", "nested/splits.parquet", {"inner": largest}, []),
    ):
        stages.sweeps[name] = SweepPlan(
            f"{folder}/features.parquet",
            f"{folder}/segments.parquet",
            f"{folder}/{splits}",
            features,
            sizes,
            learner_params(settings),
            settings.shards,
            plugged_in_classifier(settings),
            minutes(settings, 15),
            models,
        )


def _check_grid(stages: Stages, experiment: Experiment) -> None:
    variants = experiment.variants
    total = sum(stages.sweeps[variant.folder].combinations for variant in variants)
    if total > MOST_COMBINATIONS:
        raise InputError(
            f"vary: {len(variants)} variants make {total:,} combinations in all, and the limit is "
            f"{MOST_COMBINATIONS:,}. Choose fewer values, fewer features or smaller sizes."
        )
    configs = [study_config(variant.settings) for variant in variants]
    for variant, config in zip(variants, configs, strict=True):
        if (twin := variants[configs.index(config)]) is not variant:
            raise InputError(
                f"vary: {label_of(variant.point)} is the same run as {label_of(twin.point)}. "
                "Take out a value that is repeated, or a setting that has no effect there."
            )


def _check(settings: Settings) -> None:
    """Check what depends on several settings at once."""
    settings.check_databases("databases", settings.databases, annotated=True)
    settings.check_function("filter", "signal_filter", settings.filter)
    settings.check_function("beat_detector", "beat_detector", settings.beat_detector)
    if settings.task.labeller:
        settings.check_function("task.labeller", "labeller", settings.task.labeller)
    settings.check_databases("held_out", settings.held_out)
    settings.check_features("features", settings.features)
    settings.check_features("also_extract", settings.also_extract)
    for name in extracted_features(settings):
        settings.catalogue[name].check_window(settings.window_s)
    check_model_names(settings)
    count = len(settings.features)
    if max(settings.sizes) > count:
        raise InputError(
            f"sizes: no combination of {max(settings.sizes)} can be made from {count} features. "
            "Lower sizes, or name more features."
        )
    if "all" in (settings.channel, *(settings.sources[n].channel for n in settings.databases)):
        raise InputError("channel: an experiment reads one lead. Give its number or name.")
    for record in settings.template.start_s:
        if record.partition("/")[0] not in settings.databases:
            raise InputError(f"template.start_s: {record!r} is in none of the databases.")
