"""How a run describes itself, in its report and in ``run.json``."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from rhythmlab.experiment.classifier import learner_params, plugged_in_classifier
from rhythmlab.experiment.entries import Experiment, plugin_features
from rhythmlab.experiment.grid import label_of, value_text
from rhythmlab.experiment.models.plan import model_libraries, plugged_in_model
from rhythmlab.experiment.parameters import feature_params
from rhythmlab.experiment.settings import MainStudy
from rhythmlab.features.catalogue import Entry
from rhythmlab.store.code import PACKAGE, code_of
from rhythmlab.workflow.provenance import provenance

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings


def is_simulated(settings: Settings) -> bool:
    return any(settings.sources[name].simulated for name in settings.databases)


def study_config(settings: Settings) -> dict[str, Any]:
    """Return the settings that bear on the results, with no location among them."""
    config = settings.plain(*MainStudy.model_fields.keys() - {"demo", "title"})
    read = ("physionet", "simulated", "records", "channel", "annotator", "rhythms", "patients")
    sources = {
        name: source.plain(*read) | {key: path.name for key, path in source.sheets.items()}
        for name, source in ((name, settings.sources[name]) for name in settings.databases)
    }
    sources = {
        name: {key: value for key, value in source.items() if value not in (None, {})}
        for name, source in sources.items()
    }
    for name, source in sources.items():
        source |= {key: sheet.name for key, sheet in settings.sources[name].sheets.items()}
    if settings.classifier:
        config["svm"] = MainStudy().svm.plain()  # It has no effect then.
    return config | {"feature_params": feature_params(settings), "sources": sources}


def chosen_functions(settings: Settings) -> dict[str, Entry]:
    """Return each function or class that the scores depend on, under a label for its role."""
    chosen = {f"feature {name}": settings.catalogue[name] for name in settings.features}
    chosen["filter"] = settings.functions("signal_filter")[settings.filter]
    chosen["beat_detector"] = settings.functions("beat_detector")[settings.beat_detector]
    if settings.task.labeller:
        chosen["labeller"] = settings.functions("labeller")[settings.task.labeller]
    for model in settings.models:
        chosen |= {f"model {each.name}": each for each in plugged_in_model(settings, model)}
    return chosen | {f"classifier {entry.name}": entry for entry in plugged_in_classifier(settings)}


def plugins_in_use(settings: Settings) -> list[str]:
    """List the user's files that the run takes anything from."""
    extracted = (settings.catalogue[name] for name in settings.also_extract)
    files = (entry.path for entry in (*chosen_functions(settings).values(), *extracted))
    return list(dict.fromkeys(str(file) for file in files if not file.is_relative_to(PACKAGE)))


def study_provenance(settings: Settings, root: Path) -> dict[str, Any]:
    """Add, for `rhythmlab compare`, a digest of the code of each stage and chosen function."""
    scripts = {"segment": "records/segment.py", "sweep": "sweep/shard.py"}
    if settings.models:
        scripts |= {"samples": "models/samples.py", "models": "models/fit.py"}
    code = {stage: code_of(root / "workflow_scripts" / s).digest for stage, s in scripts.items()}
    for label, entry in chosen_functions(settings).items():
        code[label] = code_of(entry.path, entry.function).digest
    made = provenance(study_config(settings))
    versions = made["versions"] | learner_params(settings).get("libraries", {})
    for model in settings.models:
        versions |= model_libraries(settings, model)
    return made | {"code": code, "versions": versions}


def report_params(settings: Settings, root: Path) -> dict[str, Any]:
    return {
        "title": settings.title,
        "provenance": study_provenance(settings, root),
        "plugin_features": [
            name for name in plugin_features(settings) if name in settings.features
        ],
        "feature_sources": {name: settings.catalogue[name].source for name in settings.features},
    }


def variant_params(experiment: Experiment) -> list[dict[str, Any]]:
    """Describe each variant, in the grid's order."""
    return [
        {
            "label": label_of(variant.point),
            "values": [[key, value_text(value)] for key, value in variant.point.items()],
            "is_simulated": is_simulated(variant.settings),
            "folder": Path(variant.folder).relative_to(experiment.name).as_posix(),
        }
        for variant in experiment.variants
    ]
