"""What an experiment's jobs are told about its classifier."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from rhythmlab.features.catalogue import Entry
from rhythmlab.workflow.classifier_origins import classifier_entries, classifier_libraries

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings


def plugged_in_classifier(settings: Settings) -> list[Entry]:
    return classifier_entries(settings.plain("classifier")["classifier"], settings.plugins)


def learner_params(settings: Settings) -> dict[str, Any]:
    """Return no more than the fits depend on, so that no other setting costs a refit."""
    if settings.classifier:
        spec = settings.classifier.plain()
        libraries = classifier_libraries(spec, plugged_in_classifier(settings))
        return {"classifier": spec, "seed": settings.seed, "libraries": libraries}
    return settings.plain("svm", *("inner_folds", "seed") * settings.svm.is_tuned)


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
