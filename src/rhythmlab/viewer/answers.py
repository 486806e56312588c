"""What the page is told, as JSON: the contents, a list of findings, and a stretch of a record."""

import base64
import json
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.records.units import COUNTS
from rhythmlab.viewer.collection import FINDING_COLUMNS, Collection, ModelOutput, Record
from rhythmlab.viewer.signals import Lead
from rhythmlab.viewer.tracks import Style, Tone, Track

Json = dict[str, Any]


def contents(collections: Iterable[Collection]) -> list[Json]:
    return [
        {
            "name": collection.name,
            "records": list(collection.records),
            "models": list(collection.models),
            "warnings": list(collection.warnings),
        }
        for collection in collections
    ]


def model_findings(output: ModelOutput) -> Json:
    rows = _rows(output.findings[FINDING_COLUMNS].fillna({"weight": 0}))
    return {"title": output.title, "worst_first": output.worst_first, "findings": rows}


def annotated_findings(name: str, record: Record) -> Json:
    """Where no model has found anything, list what the record's annotations single out."""
    findings: list[Json] = []
    for track in record.annotations:
        if track.style == Style.SPANS:
            spans = track.items[track.items["tone"] != Tone.USUAL]
            length_s = spans["end_s"] - spans["start_s"]
            listed = spans.assign(record=name, kind=spans["text"], text="", weight=length_s)
            findings += _rows(listed[FINDING_COLUMNS])
    return {"title": "Annotated in this record", "worst_first": False, "findings": findings}


def stretch(
    record: Record, tracks: Sequence[Track], start_s: float, end_s: float, bins: int
) -> Json:
    """`is_whole` is False while the reading of the record has yet to reach the stretch's end."""
    signals = record.signals
    is_whole = all(lead.holds(start_s, end_s) for lead in signals.leads)
    return {
        "is_whole": is_whole,
        "is_read": signals.is_read,
        "passed_s": signals.passed_s,
        "duration_s": record.duration_s,
        "warnings": record.warnings,
        "simulated": any(lead.stream.simulated for lead in signals.leads),
        "scored_lead": record.scored_lead,
        "leads": [_lead(lead, start_s, end_s, bins) for lead in signals.leads],
        "tracks": [_track(track, start_s, end_s, bins) for track in tracks],
    }


def _lead(lead: Lead, start_s: float, end_s: float, bins: int) -> Json:
    trace = lead.trace(start_s, end_s, bins)
    return {
        "name": lead.stream.lead,
        "unit": COUNTS if lead.stream.units == COUNTS else "mV",
        "rate_hz": lead.stream.rate_hz,
        "start_s": trace.start_s,
        "step_s": trace.step_s,
        # JSON has no NaN, which stands for a gap.
        "float32": base64.b64encode(trace.values.astype("<f4").tobytes()).decode(),
    }


def _track(track: Track, start_s: float, end_s: float, bins: int) -> Json:
    values = track.items["value"].to_numpy()
    values = values[np.isfinite(values)]
    return {
        "name": track.name,
        "style": track.style,
        "threshold": track.threshold,
        "range": [values.min(), values.max()] if len(values) else None,
        "items": _rows(track.within(start_s, end_s, bins)),
    }


def _rows(table: pd.DataFrame) -> list[Json]:
    return json.loads(table.to_json(orient="records", double_precision=4))
