"""What the paper's sections of the report are written from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from rhythmlab.experiment.report.outcome import Outcome
from rhythmlab.reports.pictures import Picture

_STEPS = ("classifier", "filter", "beat_detector")
_METHOD = (
    *_STEPS,
    "svm",
    "template",
    "window_s",
    "min_va_share",
    "channel",
    "hop_s",
    "feature_params",
)


@dataclass(frozen=True, eq=False)
class PaperOutcome(Outcome):
    """`changed` names the settings that are not the paper's.

    `cited` has the ROC curves of the combinations that the paper cites from earlier ones.
    """

    gains: pd.DataFrame
    matched: pd.DataFrame
    cited: pd.DataFrame
    pictures: Mapping[str, Picture]
    changed: Sequence[str]

    @property
    def other_method(self) -> list[str]:
        """The changed settings that make this another method, and not only another trial of it."""
        return [key for key in self.changed if key in _METHOD]

    @property
    def replaced_steps(self) -> list[str]:
        return [key for key in self.changed if key in _STEPS]
