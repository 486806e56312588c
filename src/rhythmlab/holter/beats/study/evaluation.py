"""Testing a beat model on a record, with its first lead alone and with two."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.annotated import AnnotatedRecord, read_leads
from rhythmlab.holter.beats.findings import Findings
from rhythmlab.holter.beats.network import BeatModel
from rhythmlab.holter.beats.scoring import counts_of
from rhythmlab.holter.beats.stream import MOST_LEADS, findings_of


def findings_by_leads(
    millivolts: FloatArray, rate_hz: float, model: BeatModel
) -> Iterator[tuple[int, Findings]]:
    """Yield the findings from at most one lead, and from at most two."""
    for leads in range(1, MOST_LEADS + 1):
        if leads <= millivolts.shape[1]:
            found = findings_of(millivolts[:, :leads], rate_hz, model)
        yield leads, found


def annotated_rows(record: AnnotatedRecord, model: BeatModel) -> list[dict[str, Any]]:
    return [
        {"leads": leads, "leads_used": min(leads, record.millivolts.shape[1])}
        | {name: float(value) for name, value in counts_of(record, found).items()}
        for leads, found in findings_by_leads(record.millivolts, record.rate_hz, model)
    ]


def handheld_rows(path: Path, model: BeatModel) -> list[dict[str, Any]]:
    millivolts, rate_hz = read_leads(path)
    runs = findings_of(millivolts[:, 0], rate_hz, model).runs
    return [{"leads": 1, "hours": len(millivolts) / rate_hz / 3600, "runs": len(runs)}]
