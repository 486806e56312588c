"""A record as the AF model meets it, and the table that keeps it between jobs."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.holter.rhythms.annotated import Reference
from rhythmlab.holter.rhythms.irregularity import AtrialIntervals
from rhythmlab.holter.rhythms.waves import WAVE_MEASURES, Waves
from rhythmlab.holter.spans import Spans
from rhythmlab.parquet import read_table, write_table

_PLAIN = ("database", "record", "patient", "leads", "duration_s", "label")


@dataclass(frozen=True, eq=False)
class Case:
    """One record, read with so many `leads`. With none, its beats are the annotated ones.

    Attributes
    ----------
    label
        The label of a handheld strip.
    pauses, annotated_pauses
        Those that were found, and those between the annotated beats, if there are such.
    """

    database: str
    record: str
    patient: str
    leads: int
    duration_s: float
    intervals: AtrialIntervals
    waves: Waves | None
    reference: Reference
    label: str = ""
    pauses: Spans = ()
    annotated_pauses: Spans | None = None


def write_cases(cases: Iterable[Case], path: Path) -> None:
    write_table(pd.DataFrame(map(_row_of, cases)), path)


def read_cases(path: Path) -> list[Case]:
    return [_case_of(row) for row in read_table(path).to_dict("records")]


def _row_of(case: Case) -> dict[str, Any]:
    arrays = {
        "start_s": case.intervals.start_s,
        "end_s": case.intervals.end_s,
        "wave_time_s": case.waves.time_s if case.waves else [],
        "wave_measures": case.waves.measures if case.waves else [],
        "af": case.reference.af,
        "flutter": case.reference.flutter,
        "pauses": case.pauses,
        "annotated_pauses": case.annotated_pauses or [],
    }
    return {
        **{name: getattr(case, name) for name in _PLAIN},
        "has_beats": case.annotated_pauses is not None,
        **{name: np.asarray(values, np.float64).ravel() for name, values in arrays.items()},
    }


def _case_of(row: dict[Any, Any]) -> Case:
    def spans(name: str) -> Spans:
        return list(map(tuple, row[name].reshape(-1, 2).tolist()))

    shape = row["leads"], len(row["wave_time_s"]), len(WAVE_MEASURES)
    waves = Waves(row["wave_time_s"], row["wave_measures"].reshape(shape))
    return Case(
        **{name: row[name] for name in _PLAIN},
        intervals=AtrialIntervals(row["start_s"], row["end_s"]),
        waves=waves if row["leads"] else None,
        reference=Reference(spans("af"), spans("flutter")),
        pauses=spans("pauses"),
        annotated_pauses=spans("annotated_pauses") if row["has_beats"] else None,
    )
