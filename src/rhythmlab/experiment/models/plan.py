"""Checking an experiment's models, and what their jobs are told."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from rhythmlab.errors import InputError
from rhythmlab.experiment.entries import Experiment, Variant
from rhythmlab.experiment.settings import MainStudy
from rhythmlab.features.catalogue import Entry
from rhythmlab.store.code import code_of
from rhythmlab.workflow.classifier_origins import classifier_entries, classifier_libraries
from rhythmlab.workflow.plans import ModelFit

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings

LOWEST_RATE = "lowest"
"""Names the file of samples for models that give no rate."""
_LONGEST_NAME = 100
# No model's samples, labels or splits depend on these.
_OF_THE_SWEEP_ALONE = {
    "features", "also_extract", "feature_params", "beat_detector", "template", "sizes",
    "classifier", "svm", "nested", "inner_folds",
}  # fmt: skip
_SPARE_MB = 2000  # PyTorch alone takes 600.
# A sample's 4 bytes as it is read, 4 in the training rows, and two copies of 8 in the estimator.
_BYTES_PER_SAMPLE = 24
_USUAL_HIGHEST_RATE_HZ = 500


def plugged_in_model(settings: Settings, model: str) -> list[Entry]:
    return classifier_entries(_spec(settings, model), settings.plugins, f"models.{model}")


def model_libraries(settings: Settings, model: str) -> dict[str, str]:
    """Return the versions of the packages that a model comes from, or that its files import."""
    entries = plugged_in_model(settings, model)
    imported = {name for each in entries for name in code_of(each.path, each.function).libraries}
    return classifier_libraries(_spec(settings, model), entries, imported)


def training_params(settings: Settings, model: str) -> dict[str, Any]:
    """Return no more than a fit depends on. Threads and GPUs change the order of its sums."""
    return {
        "spec": _spec(settings, model),
        "seed": settings.seed,
        "libraries": model_libraries(settings, model),
        **settings.models[model].plain("threads", "gpus"),
    }


def samples_file(settings: Settings, model: str) -> str:
    return f"work/samples/{settings.models[model].rate_hz or LOWEST_RATE}.npy"


def memory_needs(settings: Settings, rate_hz: float | None) -> dict[str, int]:
    """Return the arguments of `Stages.memory_mb` for a job that holds all windows at this rate."""
    width = settings.window_s * (rate_hz or _USUAL_HIGHEST_RATE_HZ)
    return {"least": _SPARE_MB, "per_window": round(_BYTES_PER_SAMPLE * width)}


def split_counts(settings: Settings) -> dict[str, int]:
    """Say on how many of the splits by patient each model is trained."""
    most = settings.splits
    return {model: min(spec.splits or most, most) for model, spec in settings.models.items()}


def model_fits(variant: Variant, experiment: Experiment, held_out: Sequence[str]) -> list[ModelFit]:
    """List a variant's fits. It takes them from the first variant with its windows and splits."""
    settings, keys = variant.settings, MainStudy.model_fields.keys() - _OF_THE_SWEEP_ALONE
    maker = next(
        each for each in experiment.variants if each.settings.plain(*keys) == settings.plain(*keys)
    )
    folder, fits = (settings.results / maker.folder / "work" / "models").as_posix(), []
    for model, count in split_counts(settings).items():
        splits = [("records", split) for split in range(count)]
        splits += [(f"test_{database}", 0) for database in held_out]
        fits += [
            ModelFit(model, protocol, split, f"{folder}/{model}/{protocol}/{split}.npy")
            for protocol, split in splits
        ]
    return fits


def check_model_names(settings: Settings) -> None:
    seen = set()
    for model in settings.models:
        if model in settings.catalogue:
            raise _refusal(model, "a feature has this name, and both would be in scores.parquet")
        if model.lower() in seen:  # Some file systems do not tell letter cases apart.
            raise _refusal(model, "apart from letter case, another model has this name")
        if len(model) > _LONGEST_NAME:
            raise _refusal(model, f"a name has at most {_LONGEST_NAME} characters")
        seen.add(model.lower())


def check_models(settings: Settings) -> None:
    """Build the models of installed packages. A user's file may need a GPU, so its job runs it."""
    for model in settings.models:
        if not plugged_in_model(settings, model):
            # Imported here so that planning a run with no such model loads no numerical library.
            from rhythmlab.experiment.models.training import check_buildable

            check_buildable(_spec(settings, model), f"models.{model}")


def _spec(settings: Settings, model: str) -> dict[str, Any]:
    return settings.models[model].plain("estimator", "params")


def _refusal(model: str, cause: str) -> InputError:
    return InputError(f"models.{model}: {cause}. Give the model another name.")
