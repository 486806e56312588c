"""The settings of a model, which is an estimator of a window's filtered samples."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from rhythmlab.schema.classifier import ClassifierSpec
from rhythmlab.schema.section import Name

LOWEST_RATE_HZ, HIGHEST_RATE_HZ = 1, 10_000


class ModelSpec(ClassifierSpec):
    rate_hz: Annotated[float, Field(ge=LOWEST_RATE_HZ, le=HIGHEST_RATE_HZ)] | None = None
    """Every window is resampled to this rate. null: the lowest among the records."""
    splits: Annotated[int, Field(ge=1)] | None = None
    """Train on at most this many of the splits by patient, from the first. null: on all."""
    threads: Annotated[int, Field(ge=1)] = 1
    """The threads of each fit."""
    mem_mb: Annotated[int, Field(ge=1)] | None = None
    """The memory of each fit. null: 2,000 and room for the samples."""
    runtime: Annotated[int, Field(ge=1)] = 60
    """The minutes that a cluster allows each fit."""
    gpus: Annotated[int, Field(ge=0)] = 0
    """The GPUs of each fit."""


def _without_nulls(given: Any) -> Any:
    """With null, an experiment drops one model that it would inherit, or all."""
    if not isinstance(given, dict):
        return {} if given is None else given
    return {name: spec for name, spec in given.items() if spec not in (None, "null")}


Models = Annotated[dict[Name, ModelSpec], BeforeValidator(_without_nulls)]
