"""Episode statistics as PhysioNet's `epicmp` counts them for ANSI/AAMI EC57.

Any overlap is a match. The scope `VF_LEARNT` is nearest to EC57's own test, and there an alarm on
VT is false. But `epicmp` reads VF only from ``[`` and ``]``, and here rhythm notes count too.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.decisions import Decision, episodes
from rhythmlab.holter.windows.mask_runs import runs_of
from rhythmlab.holter.windows.scoring import VA
from rhythmlab.records.rhythm_names import BRACKETED
from rhythmlab.records.rhythms import Rhythms

# EC57 gives a device five minutes to learn, and tests it on flutter and fibrillation.
LEARNING_S = 300.0
FIBRILLATION = (BRACKETED, "VF", "VFIB", "VFL")
ALL_VA, SUSTAINED = "All VA", f"VA of {WINDOW_S:g} s or more"
VF, VF_LEARNT = "VF and flutter", "VF and flutter, after the first 5 min (EC57)"
_PLACE = ["protocol", "split", "database", "record"]


@dataclass(frozen=True)
class Reference:
    """A record's annotated episodes in each scope, as rows of start and end in seconds."""

    duration_s: float
    scopes: Mapping[str, FloatArray]


def reference_episodes(rhythms: Rhythms, rate_hz: float) -> Reference:
    fibrillating = rhythms.va & np.isin(rhythms.names, FIBRILLATION)[rhythms.codes]
    va, vf = runs_of(rhythms.va) / rate_hz, runs_of(fibrillating) / rate_hz
    sustained = va[np.diff(va).ravel() >= WINDOW_S]
    scopes = {ALL_VA: va, SUSTAINED: sustained, VF: vf, VF_LEARNT: vf}
    return Reference(len(rhythms.va) / rate_hz, scopes)


def compare(reference: FloatArray, all_va: FloatArray, detected: FloatArray) -> dict[str, float]:
    """Count episodes and seconds. An alarm is `true` if it overlaps an episode of `reference`."""
    found, on_va = _overlaps_s(reference, detected), _overlaps_s(detected, all_va)
    return {
        "reference": len(reference),
        "found": np.count_nonzero(found.any(axis=1)),
        "detected": len(detected),
        "true": np.count_nonzero(found.any(axis=0)),
        "on_va": np.count_nonzero(on_va.any(axis=1)),
        "reference_s": np.diff(reference).sum(),
        "found_s": found.sum(),
        "detected_s": np.diff(detected).sum(),
        "on_va_s": on_va.sum(),
    }


def delays_s(reference: FloatArray, detected: FloatArray) -> list[float]:
    """For each episode that is found, time its onset to the end of its first VA window."""
    delays = []
    for (onset_s, _), hit in zip(reference, _overlaps_s(reference, detected) > 0, strict=True):
        if hit.any():
            alarm_from_s, _ = detected[hit.argmax()]
            window_from_s = max(alarm_from_s, onset_s // WINDOW_S * WINDOW_S)
            delays.append(window_from_s + WINDOW_S - onset_s)
    return delays


def episode_counts(
    predicted: pd.DataFrame, references: Mapping[tuple[str, str], Reference]
) -> pd.DataFrame:
    """Return a row for each scope of each record in each split that tests it."""
    rows = []
    scores = predicted["score"].to_numpy()
    alarming = (predicted["verdict"] == VA).to_numpy()
    for place, windows in predicted.groupby(_PLACE).indices.items():
        starts = np.flatnonzero(alarming[windows]) * WINDOW_S
        alarms = zip(starts.tolist(), scores[windows][alarming[windows]].tolist(), strict=True)
        joined = episodes(Decision(s, s + WINDOW_S, score, VA) for s, score in alarms)
        detected = np.array([(each.start_s, each.end_s) for each in joined]).reshape(-1, 2)
        _protocol, _split, database, record = place
        annotated = references[database, record]
        scopes, end_s = annotated.scopes, annotated.duration_s
        for scope, spans in scopes.items():
            from_s = min(LEARNING_S, end_s) if scope == VF_LEARNT else 0.0
            reference, all_va, raised = (
                _within(each, from_s, end_s) for each in (spans, scopes[ALL_VA], detected)
            )
            rows.append(
                dict(zip(_PLACE, place, strict=True))
                | {"scope": scope, "hours": (end_s - from_s) / 3600}
                | compare(reference, all_va, raised)
                | {"delays_s": delays_s(reference, raised) if scope == SUSTAINED else []}
            )
    return pd.DataFrame(rows)


def per_record(counts: pd.DataFrame) -> pd.DataFrame:
    """Average each record's counts over the splits that test it, so that it counts once."""
    numbers = counts.drop(columns=["protocol", "split", "delays_s"])
    return numbers.groupby(["scope", "database", "record"], sort=False).mean()


def episode_statistics(counts: pd.DataFrame, by: str) -> pd.DataFrame:
    """Pool counts into gross statistics, for each scope or each database."""
    total = per_record(counts).groupby(by, sort=False).sum()
    table = episode_rates(total)
    table.insert(0, "episodes", total["reference"].round().astype(int))
    table.insert(0, "hours", total["hours"])
    table.insert(table.shape[1] - 1, "false_alarms", total["detected"] - total["on_va"])
    return table.reset_index()


def episode_rates(total: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "episode_se": 100 * total["found"] / total["reference"],
            "episode_pp": 100 * total["true"] / total["detected"],
            "duration_se": 100 * total["found_s"] / total["reference_s"],
            "duration_pp": 100 * total["found_s"] / total["detected_s"],
            "episode_pp_any_va": 100 * total["on_va"] / total["detected"],
            "duration_pp_any_va": 100 * total["on_va_s"] / total["detected_s"],
            "false_alarms_per_hour": (total["detected"] - total["on_va"]) / total["hours"],
        }
    )


def _overlaps_s(first: FloatArray, second: FloatArray) -> FloatArray:
    (first_starts, first_ends), (second_starts, second_ends) = first.T, second.T
    ends = np.minimum.outer(first_ends, second_ends)
    return np.maximum(ends - np.maximum.outer(first_starts, second_starts), 0)


def _within(spans: FloatArray, from_s: float, to_s: float) -> FloatArray:
    cut = spans.clip(from_s, to_s)
    starts, ends = cut.T
    return cut[ends > starts]
