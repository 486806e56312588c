"""Counting beats and taking the heart rate, as a Holter summary does."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.findings import DOUBTFUL, LABELS, VENTRICULAR, Findings
from rhythmlab.holter.beats.intervals import are_unbroken

# A rate is given for a period only if its intervals cover this share of it, so that a few beats
# between faults do not stand for the whole.
_LEAST_COVERAGE = 0.5


@dataclass(frozen=True, eq=False)
class Ectopy:
    """What a recording's labelled beats add up to.

    Attributes
    ----------
    marks
        The number of marks of each label.
    streak_start_s, streak_beats
        Each group of V beats in a row: when it starts, and how many it has. One is a single V beat,
        and two are a couplet.
    rr_end_s, rr_s
        The intervals between beats that hold no doubtful mark and no unreadable time.
    """

    marks: dict[str, int]
    streak_start_s: FloatArray
    streak_beats: np.ndarray
    rr_end_s: FloatArray
    rr_s: FloatArray

    @property
    def beats(self) -> int:
        return sum(self.marks.values()) - self.marks[DOUBTFUL]

    @property
    def couplet_start_s(self) -> FloatArray:
        return self.streak_start_s[self.streak_beats == 2]

    @property
    def mean_rate_bpm(self) -> float:
        return 60 / float(self.rr_s.mean()) if len(self.rr_s) else np.nan

    def percent(self, label: str) -> float:
        return 100 * self.marks[label] / self.beats if self.beats else np.nan

    def rates_bpm(self, edges_s: FloatArray, least_coverage: float = _LEAST_COVERAGE) -> FloatArray:
        """Return the mean rate between each two edges, or NaN where too little is readable."""
        counts = np.histogram(self.rr_end_s, edges_s)[0]
        covered_s = np.histogram(self.rr_end_s, edges_s, weights=self.rr_s)[0]
        known = (counts > 0) & (covered_s >= least_coverage * np.diff(edges_s))
        return 60 * counts / np.where(known, covered_s, np.nan)


def ectopy_of(found: Findings) -> Ectopy:
    unbroken = are_unbroken(found)
    sure, ventricular = found.labels != DOUBTFUL, found.labels == VENTRICULAR
    continues = np.zeros(len(ventricular), dtype=bool)
    continues[1:] = ventricular[:-1] & ventricular[1:] & unbroken
    starts = ventricular & ~continues
    timed = unbroken & sure[:-1] & sure[1:]
    return Ectopy(
        {label: int(np.sum(found.labels == label)) for label in LABELS},
        found.time_s[starts],
        np.bincount(np.cumsum(starts)[ventricular])[1:],
        found.time_s[1:][timed],
        np.diff(found.time_s)[timed],
    )


def counts_by_period(found: Findings, ectopy: Ectopy, edges_s: FloatArray) -> pd.DataFrame:
    """Count between each two edges: ``beats``, each label, ``couplets`` and ``runs``."""
    times_s = {
        "beats": found.time_s[found.labels != DOUBTFUL],
        **{label: found.time_s[found.labels == label] for label in LABELS},
        "couplets": ectopy.couplet_start_s,
        "runs": np.array([run.start_s for run in found.runs]),
    }
    return pd.DataFrame({name: np.histogram(at_s, edges_s)[0] for name, at_s in times_s.items()})
