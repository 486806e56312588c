"""The plans of the main study, and of the demo, which is that study on simulated records."""

from __future__ import annotations

import os
import shlex
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rhythmlab.errors import InputError, checked
from rhythmlab.experiment.settings import MainStudy
from rhythmlab.features.catalogue import Entry
from rhythmlab.schema.sources import Simulated, Source
from rhythmlab.store.code import PACKAGE, code_of
from rhythmlab.workflow.classifier_origins import classifier_entries, classifier_libraries
from rhythmlab.workflow.plans import RecordPlan, SweepPlan
from rhythmlab.workflow.provenance import provenance
from rhythmlab.workflow.stages import Stages

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings

_DEMO_SHARDS = 4
_DEMO_KINDS = ("mitdb", "vfdb", "cudb")
_BESIDE_THE_PAPER = ("demo", "also_extract", "nested", "inner_folds")


def demo_settings(settings: Settings) -> Settings:
    """Keep the features and the classifier as configured, and swap in simulated databases."""
    size = settings.demo.plain("records", "duration_s")
    prefix = "simulated_"
    while any(f"{prefix}{kind}" in settings.sources for kind in _DEMO_KINDS):
        prefix += "demo_"  # A database of the user's keeps its name.
    sources = {
        f"{prefix}{kind}": Source(simulated=Simulated(kind=kind, seed=seed, **size))
        for seed, kind in enumerate(_DEMO_KINDS)
    }
    return settings.model_copy(
        update={
            "sources": settings.sources | sources,
            "databases": tuple(sources),
            "held_out": (f"{prefix}cudb", f"{prefix}vfdb"),
            "channel": 0,
            "splits": settings.demo.splits,
            "template": settings.template.model_copy(update={"start_s": {}}),
            "shards": min(settings.shards, _DEMO_SHARDS),
            "batches": 1,
        }
    )


def demo_hint(stages: Stages, demo: Settings) -> str:
    """Give a command to try on one of the demo's records."""
    # After `make demo` the environment is not active, so the bare name would not be found.
    beside = Path(sys.prefix, "bin", "rhythmlab")
    program = "rhythmlab" if shutil.which("rhythmlab") else os.path.relpath(beside)
    record = f"{stages.records(demo.databases[1])}/sim01"
    command = shlex.join([program, "detect", record, "--out", f"{demo.results}/demo/detect"])
    return f"Now try the detector on a simulated record: {command}"


def plugin_features(settings: Settings) -> list[str]:
    return [n for n, e in settings.catalogue.items() if not e.path.is_relative_to(PACKAGE)]


def swept_features(settings: Settings) -> list[str]:
    return list(dict.fromkeys([*settings.features, *plugin_features(settings)]))


def plugged_in_classifier(settings: Settings) -> list[Entry]:
    return classifier_entries(settings.plain("classifier")["classifier"], settings.plugins)


def learner_params(settings: Settings) -> dict[str, Any]:
    """Return no more than the fits depend on, so that no other setting costs a refit."""
    if settings.classifier:
        spec = settings.classifier.plain()
        libraries = classifier_libraries(spec, plugged_in_classifier(settings))
        return {"classifier": spec, "seed": settings.seed, "libraries": libraries}
    return settings.plain("svm", *("inner_folds", "seed") * settings.svm.is_tuned)


def exported_svm(settings: Settings) -> dict[str, Any]:
    with checked():
        if settings.classifier or settings.svm.is_tuned:
            raise InputError(
                "detector.export: a model holds one SVM. Remove `classifier`, and give svm.C and "
                "svm.gamma one value each."
            )
    return settings.svm.plain()


def minutes(settings: Settings, with_one_svm: int) -> int:
    """Allow a job that fits more time with a grid or another classifier."""
    return with_one_svm * (16 if settings.classifier or settings.svm.is_tuned else 1)


def check_classifier(settings: Settings) -> None:
    """Fit another classifier once at each size, on made-up rows."""
    if settings.classifier:
        # Imported here so that planning a run of the SVM loads no numerical library.
        from rhythmlab.learning.learners import classifier_of

        files = {entry.name: {"file": str(entry.path)} for entry in plugged_in_classifier(settings)}
        classifier_of(learner_params(settings), files).check(settings.sizes)


def tested_databases(settings: Settings) -> list[str]:
    among = [name for name in settings.held_out if name in settings.databases]
    return among if len(settings.databases) > 1 else []


def split_params(settings: Settings) -> dict[str, Any]:
    drawn = settings.plain("test_share", "seed")
    return drawn | {"count": settings.splits, "held_out": tested_databases(settings)}


def template_settings(settings: Settings) -> dict[str, Any]:
    chosen = settings.template.plain("reading", "peak", "adaptive")
    return {f"template_{key}": value for key, value in chosen.items()}


def is_simulated(settings: Settings) -> bool:
    return any(settings.sources[name].simulated for name in settings.databases)


def study_config(settings: Settings) -> dict[str, Any]:
    """Return the settings that bear on the results, with no location among them."""
    config = settings.plain(*MainStudy.model_fields.keys() - {"demo"})
    read = ("physionet", "simulated", "records", "channel", "annotator", "rhythms", "patients")
    sources = {name: settings.sources[name].plain(*read) for name in settings.databases}
    sources = {
        name: {key: value for key, value in source.items() if value not in (None, {})}
        for name, source in sources.items()
    }
    if settings.classifier:
        config["svm"] = MainStudy().svm.plain()  # It has no effect then.
    return config | {"features": swept_features(settings), "sources": sources}


def changed_settings(settings: Settings) -> list[str]:
    config, defaults = study_config(settings), MainStudy().plain()
    return [k for k in defaults if k not in _BESIDE_THE_PAPER and config[k] != defaults[k]]


def study_provenance(settings: Settings, root: Path) -> dict[str, Any]:
    """Add, for `rhythmlab compare`, a digest of the code of each stage and chosen function."""
    scripts = {"segment": "records/segment.py", "sweep": "sweep/shard.py"}
    code = {stage: code_of(root / "workflow_scripts" / s).digest for stage, s in scripts.items()}
    chosen = {f"feature {name}": settings.catalogue[name] for name in swept_features(settings)}
    chosen["filter"] = settings.functions("signal_filter")[settings.filter]
    chosen["beat_detector"] = settings.functions("beat_detector")[settings.beat_detector]
    chosen |= {f"classifier {entry.name}": entry for entry in plugged_in_classifier(settings)}
    code |= {label: code_of(entry.path, entry.function).digest for label, entry in chosen.items()}
    made = provenance(study_config(settings))
    return made | {
        "code": code,
        "versions": made["versions"] | learner_params(settings).get("libraries", {}),
    }


def plan_study(stages: Stages, study: str, settings: Settings) -> None:
    """Check what depends on several settings at once, and file the plans under `study`."""
    _check(settings)
    features = swept_features(settings)
    stages.sources |= settings.sources
    stages.plans[study] = RecordPlan(
        settings.databases,
        list(dict.fromkeys([*features, *settings.also_extract])),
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
        batches=settings.batches,
        task=settings.task,
        hop_s=settings.hop_s,
    )
    folder = (settings.results / study).as_posix()
    largest = [max(settings.sizes)]
    by_database = {f"test_{name}": largest for name in tested_databases(settings)}
    for name, splits, sizes in (
        (study, "splits.parquet", {"records": sorted(settings.sizes), **by_database}),
        (f"{study}/nested", "nested/splits.parquet", {"inner": largest}),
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
        )


def _check(settings: Settings) -> None:
    settings.check_databases("databases", settings.databases, annotated=True)
    settings.check_function("filter", "signal_filter", settings.filter)
    settings.check_function("beat_detector", "beat_detector", settings.beat_detector)
    if settings.task.labeller:
        settings.check_function("task.labeller", "labeller", settings.task.labeller)
    settings.check_databases("held_out", settings.held_out)
    settings.check_features("features", settings.features)
    settings.check_features("also_extract", settings.also_extract)
    for name in (*swept_features(settings), *settings.also_extract):
        settings.catalogue[name].check_window(settings.window_s)
    count = len(swept_features(settings))
    if max(settings.sizes) > count:
        raise InputError(
            f"sizes: no combination of {max(settings.sizes)} can be made from {count} features. "
            "Lower sizes, or name more features."
        )
    if "all" in (settings.channel, *(settings.sources[n].channel for n in settings.databases)):
        raise InputError("channel: the main study reads one lead. Give its number or name.")
    for record in settings.template.start_s:
        if record.partition("/")[0] not in settings.databases:
            raise InputError(f"template.start_s: {record!r} is in none of the databases.")
