"""Counting what was found in one record against its reference beats."""

import math
from collections.abc import Sequence

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.dsp.beat_matching import MATCH_WINDOW_S, match_beats
from rhythmlab.holter.beats.annotated import FLUTTER_WAVE, AnnotatedRecord
from rhythmlab.holter.beats.findings import DOUBTFUL, NORMAL, SUPRAVENTRICULAR, Findings, Run
from rhythmlab.holter.beats.runs import RunFinder
from rhythmlab.holter.beats.variability_scoring import variability_scores

_UNSCORED = ("F", "Q")
# WFDB's bxb, the comparator of ANSI/AAMI EC57, gives a device five minutes to learn. It counts
# the escape beats e and j as S, and paced beats and their fusions as unclassified.
_BXB_LEARNING_S = 300.0
_BXB_CLASSES = {"e": "S", "j": "S", "/": "Q", "f": "Q"}


def counts_of(record: AnnotatedRecord, found: Findings) -> dict[str, float]:
    """Return one row of ``scores.parquet``. docs/beats.md defines its columns."""
    is_beat = record.classes != FLUTTER_WAVE
    time_s, classes = record.time_s[is_beat], record.classes[is_beat]
    match = match_beats(time_s, found.time_s, 1.0)
    extra = match.extra[~record.in_flutter(found.time_s[match.extra])]
    counts: dict[str, float] = {
        "hours": record.duration_s / 3600,
        "beat_TP": len(match.reference),
        "beat_FN": len(match.missed),
        "beat_FP": len(extra),
        "marks_in_flutter": len(match.extra) - len(extra),
        "doubtful": int(np.count_nonzero(found.labels == DOUBTFUL)),
        "unreadable_s": float(sum(span.end_s - span.start_s for span in found.unreadable)),
    }
    reference, given = classes[match.reference], found.labels[match.detected]
    for label in "VS":
        right = int(np.count_nonzero((reference == label) & (given == label)))
        wrong = (given == label) & ~np.isin(reference, [label, *_UNSCORED])
        counts[f"{label}_TP"] = right
        counts[f"{label}_FN"] = int(np.count_nonzero(classes == label)) - right
        counts[f"{label}_FP"] = wrong.sum() + np.count_nonzero(found.labels[extra] == label)
    normal_in_af = (reference == NORMAL) & record.in_af(time_s[match.reference])
    counts["N_in_AF"] = int(normal_in_af.sum())
    counts["S_FP_in_AF"] = int(np.count_nonzero(given[normal_in_af] == SUPRAVENTRICULAR))
    counts |= _bxb_counts(record, found) | _run_counts(record, found.runs)
    return counts | variability_scores(record, time_s, classes, found)


def _bxb_counts(record: AnnotatedRecord, found: Findings) -> dict[str, float]:
    """Count S beats by the rules of bxb, where a fusion beat that is called S is false too."""
    classes = record.classes.copy()
    if record.symbols is not None:
        for symbol, name in _BXB_CLASSES.items():
            classes[record.symbols == symbol] = name
    tested = (record.time_s >= _BXB_LEARNING_S) & ~record.in_flutter(record.time_s)
    marked = (found.time_s >= _BXB_LEARNING_S) & ~record.in_flutter(found.time_s)
    classes, called = classes[tested], found.labels[marked] == SUPRAVENTRICULAR
    match = match_beats(record.time_s[tested], found.time_s[marked], 1.0)
    of_called = classes[match.reference][called[match.detected]]
    right = int(np.count_nonzero(of_called == SUPRAVENTRICULAR))
    return {
        "bxb_S_TP": right,
        "bxb_S_FN": int(np.count_nonzero(classes == SUPRAVENTRICULAR)) - right,
        "bxb_S_FP": int(called.sum() - np.count_nonzero(of_called == "Q")) - right,
    }


def _run_counts(record: AnnotatedRecord, runs: Sequence[Run]) -> dict[str, float]:
    is_beat = record.classes != FLUTTER_WAVE
    time_s = record.time_s[is_beat]
    reference = RunFinder().push(time_s, record.classes[is_beat], np.ones(len(time_s)), math.inf)
    annotated_s = _spans_s(reference)
    found_s = _spans_s(runs)
    found_s = found_s[~_overlap(found_s, record.flutter_s) | _overlap(found_s, annotated_s)]
    return {
        "runs_annotated": len(annotated_s),
        "runs_found": _overlap(annotated_s, found_s).sum(),
        "runs_true": _overlap(found_s, annotated_s).sum(),
        "runs_false": (~_overlap(found_s, annotated_s)).sum(),
    }


def _spans_s(runs: Sequence[Run]) -> FloatArray:
    return np.reshape([(run.start_s, run.end_s) for run in runs], (-1, 2))


def _overlap(spans_s: FloatArray, others_s: FloatArray) -> BoolArray:
    starts_s, ends_s = spans_s[:, :1] - MATCH_WINDOW_S, spans_s[:, 1:] + MATCH_WINDOW_S
    return np.any((starts_s <= others_s[:, 1]) & (others_s[:, 0] <= ends_s), axis=1)
