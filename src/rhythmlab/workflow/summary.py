"""The lines that end a run."""

from collections.abc import Iterable, Sequence

from rhythmlab.workflow.declaration import GATHER
from rhythmlab.workflow.order import Receipt

_UNITS = {
    "simulate": "databases",
    "download": "records",
    "preprocess": "records",
    "segment": "records",
    "features": "features of a record",
    "sweep": "combinations",
}


def summary(receipts: Iterable[Receipt], stages: Sequence[str]) -> list[str]:
    """Count what each stage computed and what it took from the cache."""
    receipts = list(receipts)
    lines = []
    shared = [stage for stage in _UNITS if stage in stages]
    for stage in sorted(dict.fromkeys([*shared, *stages]), key=lambda stage: stage == "report"):
        own = [receipt for receipt in receipts if receipt.stage == stage]
        if own and stage != GATHER:
            computed = sum(receipt.computed for receipt in own)
            reused = sum(receipt.reused for receipt in own)
            unit = _UNITS.get(stage, "")
            lines.append(f"{stage:<20} {computed:>6} computed {reused:>6} reused  {unit}".rstrip())
    if damaged := sum(receipt.damaged for receipt in receipts):
        lines.append(f"Damaged cache files, dropped and made again: {damaged}")
    return lines or ["Nothing computed: all is up to date."]


def failures(receipts: Iterable[Receipt]) -> list[str]:
    """Give each distinct error once."""
    return list(dict.fromkeys(f"Error: {receipt.error}" for receipt in receipts if receipt.error))
