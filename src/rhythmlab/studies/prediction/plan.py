"""What the prediction study checks in the config before any job starts."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from rhythmlab.errors import InputError
from rhythmlab.features.catalogue import Entry
from rhythmlab.studies.prediction.candidates import BUILT_IN
from rhythmlab.workflow.plans import MOST_COMBINATIONS

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings

KIND = "interval_feature"


def checked_extras(settings: Settings) -> list[Entry]:
    """Check the study's settings, and return the plug-ins' features that they name."""
    study = settings.prediction
    settings.check_databases("prediction.database", (study.database,), annotated=True)
    for name in study.extra_features:
        if name in (*BUILT_IN, "ahead_s"):
            raise InputError(f"prediction.extra_features: {name!r} is built in. Rename yours.")
        settings.check_function("prediction.extra_features", KIND, name)
    count = len(BUILT_IN) + len(study.extra_features)
    if sum(math.comb(count, size) for size in study.sizes) > MOST_COMBINATIONS:
        raise InputError(
            f"prediction.sizes: over the limit of {MOST_COMBINATIONS:,} combinations. Choose fewer "
            "features or smaller sizes."
        )
    return [settings.functions(KIND)[name] for name in study.extra_features]
