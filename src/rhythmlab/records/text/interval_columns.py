"""The columns beside a list of RR intervals. Each is used, or is named as not understood."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.interval_labels import meaning_of, names_flag
from rhythmlab.records.interval_times import TimeStamps
from rhythmlab.records.intervals import names_intervals
from rhythmlab.records.leads import names_ecg, names_time
from rhythmlab.records.text.blocks import Block
from rhythmlab.records.text.layout import Layout
from rhythmlab.records.text.table import Column
from rhythmlab.records.text.times import TimeColumn, read_times, time_columns
from rhythmlab.records.units import words

# Columns are held whole, so only so many of each kind are looked at. The others are named.
_MOST_TIMES, _MOST_TEXTS = 3, 8
_MOST_LABELS = 100
_MOST_NAMED = 10
# These measure something else of each beat, and say nothing of whether or when it counts.
_MEASURE = re.compile(r"hr|bpm|pulse|heart|heartrate|amp|amplitude")


@dataclass
class OtherColumns:
    """Gathers, block by block, the columns that may hold times or labels."""

    layout: Layout
    times: dict[TimeColumn, list[FloatArray]]
    texts: dict[int, list[pa.Array]]
    unread: list[int]
    spellings: dict[int, set[str]] = field(default_factory=dict)

    @classmethod
    def beside(cls, layout: Layout, intervals: Column, time: TimeColumn | None) -> "OtherColumns":
        found = {each.index: each for each in [*time_columns(layout), *([time] if time else [])]}
        found.pop(intervals.index, None)
        taken = {intervals.index, *found, *(intervals.rows or ())[:1]}
        others = [i for i in range(len(layout.names)) if i not in taken]
        numeric = [
            i for i in others if i in layout.value_columns and not names_flag(layout.names[i])
        ]
        texts = [i for i in others if i not in numeric]
        unknown = [i for i in numeric if not _is_measure(layout.names[i])]
        # Under any heading, a column that keeps pace with the intervals holds their times.
        times = [*found.values(), *(TimeColumn(i, False, False, None) for i in unknown)]
        return cls(
            layout,
            {each: [] for each in times[:_MOST_TIMES]},
            {index: [] for index in texts[:_MOST_TEXTS]},
            [each.index for each in times[_MOST_TIMES:]] + texts[_MOST_TEXTS:],
        )

    @property
    def indices(self) -> list[int]:
        return [*(time.index for time in self.times), *self.texts]

    def add(self, block: Block) -> None:
        for time in list(self.times):
            try:
                self.times[time].append(read_times(block, time))
            except InputError:
                if time.unit_s or names_time(self.layout.names[time.index]):
                    raise
                del self.times[time]
                self.unread.append(time.index)
        for index in list(self.texts):
            cells = pc.dictionary_encode(block.cells[index])
            self.texts[index].append(cells)
            spellings = self.spellings.setdefault(index, set())
            spellings.update(cells.dictionary[: _MOST_LABELS + 1].to_pylist())
            if len(spellings) > _MOST_LABELS:
                del self.texts[index]
                self.unread.append(index)

    def stamps(self) -> list[TimeStamps]:
        return [
            TimeStamps(
                self._name(time.index),
                np.concatenate(parts),
                time.unit_s,
                may_count_rows=not (time.unit_s or names_time(self.layout.names[time.index])),
            )
            for time, parts in self.times.items()
        ]

    def labels(self, source: Path) -> tuple[BoolArray | None, list[str], list[str]]:
        """Return which intervals lie between normal beats, warnings, and the columns not used."""
        columns, warnings, unused = [], [], list(self.unread)
        for index, parts in self.texts.items():
            cells = pa.chunked_array(parts).cast(pa.string())
            counts = {each["values"]: each["counts"] for each in pc.value_counts(cells).to_pylist()}
            meaning = meaning_of(self.layout.names[index], counts)
            if meaning is None:
                unused += [index] if any(counts) else []
                continue
            columns.append(pc.is_in(cells, pa.array(meaning.normal, pa.string())).to_numpy())
            if meaning.unknown:
                shown = ", ".join(repr(label[:40]) for label in meaning.unknown[:_MOST_NAMED])
                warnings.append(
                    f"{source}: in column {self._name(index)}, these labels are not understood, "
                    f"and their beats do not count as normal: {shown}."
                )
        return _between_normal_beats(columns), warnings, [self._name(i) for i in sorted(unused)]

    def _name(self, index: int) -> str:
        name = self.layout.names[index]
        return repr(name[:60]) if name else str(index + 1)


def _is_measure(name: str) -> bool:
    parts = words(name)
    is_rate = any(map(_MEASURE.fullmatch, parts)) and not {"label", "type", "quality"} & set(parts)
    return is_rate or names_ecg(name) or names_intervals(name)


def _between_normal_beats(columns: list[BoolArray]) -> BoolArray | None:
    """A label is of the beat that ends the interval, unless it repeats another column's last."""
    if not columns:
        return None
    nn = np.ones(len(columns[0]), dtype=bool)
    for normal in columns:
        nn &= normal
        # ann2rr can write the labels of both beats.
        if not any(
            other is not normal and np.array_equal(normal[1:], other[:-1]) for other in columns
        ):
            nn[1:] &= normal[:-1]
    return nn
