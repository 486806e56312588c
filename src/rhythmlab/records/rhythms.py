"""From annotations to the rhythm at every sample."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import BoolArray
from rhythmlab.errors import InputError
from rhythmlab.records.annotations import Annotations
from rhythmlab.records.rhythm_names import (
    ASYSTOLE_RHYTHM,
    BRACKETED,
    NOISE_RHYTHM,
    UNLABELLED,
    as_written,
    code_of_note,
    is_known,
)
from rhythmlab.records.roles import POSITIVE, Roles

MOST_RHYTHMS = 1000


@dataclass(frozen=True)
class Rhythms:
    """Per sample: the rhythm, as an index into `names`, and three masks."""

    names: tuple[str, ...]
    codes: NDArray[np.int16]
    va: BoolArray
    noise: BoolArray
    asystole: BoolArray

    @property
    def held(self) -> list[str]:
        """The rhythms that at least one sample has."""
        starts = np.flatnonzero(self.codes[1:] != self.codes[:-1]) + 1
        return [self.names[code] for code in np.union1d(self.codes[:1], self.codes[starts])]


def rhythms_of(
    annotations: Annotations, length: int, labels: Mapping[str, int] | None = None
) -> Rhythms:
    """Expand annotations over a record of `length` samples.

    A ``+`` starts the rhythm in its note, which is named here by its code. Everything from ``[`` to
    ``]``, or to the end, is VF and is named ``[``, unless the note in force names a kind of VA.
    Noise is the rhythm ``NOISE``, or an unreadable stretch: from a ``~`` of subtype -1 to the next
    ``~``. `labels` maps rhythms to 1 (VA) or 0, over the defaults.
    """
    roles = Roles(counted_as_va=labels or {})
    ruled_on = set(map(as_written, roles.counted_as_va))
    code_by_name = {UNLABELLED: 0, BRACKETED: 1}
    rhythm, bracket, unreadable = [(0, 0)], [(0, 0)], [(0, 0)]
    for sample, symbol, subtype, note in zip(
        annotations.samples.tolist(),
        annotations.symbols,
        annotations.subtypes,
        annotations.notes,
        strict=True,
    ):
        if symbol in ("[", "]"):
            bracket.append((sample, symbol == "["))
        elif symbol == "~":
            unreadable.append((sample, subtype == -1))
        elif starts_rhythm(symbol, note):
            name = as_written(note) if as_written(note) in ruled_on else code_of_note(note)
            rhythm.append((sample, code_by_name.setdefault(name, len(code_by_name))))
    names = list(code_by_name)
    if len(names) > MOST_RHYTHMS:
        raise InputError(
            f"{annotations.source}: it names over {MOST_RHYTHMS:,} rhythms, such as {names[-1]!r}. "
            "Keep remarks out of the rhythms' names."
        )

    stated = _held(rhythm, length)
    is_va = np.array([roles.of(name) == POSITIVE for name in names])
    # A database's ruling makes no known rhythm ventricular, and takes that from none.
    is_ventricular = np.where(
        list(map(is_known, names)), [Roles().of(name) == POSITIVE for name in names], is_va
    )
    codes = stated.copy()
    codes[(_held(bracket, length) == 1) & ~is_ventricular[stated]] = code_by_name[BRACKETED]
    onset = annotations.vf_onset
    if onset is not None and onset < length and not is_ventricular[codes[onset:]].any():
        raise InputError(
            f"{annotations.source}: the record's header gives an onset of VF (#vfon), which these "
            "annotations do not mark, so that VF would be labelled as not VA. Annotate its start "
            "and end with [ and ], or leave the record out."
        )
    codes_of_names = np.array(list(map(code_of_note, names)))
    return Rhythms(
        tuple(names),
        codes,
        va=is_va[codes],
        noise=(codes_of_names == NOISE_RHYTHM)[stated] | (_held(unreadable, length) == 1),
        asystole=(codes_of_names == ASYSTOLE_RHYTHM)[stated],
    )


def starts_rhythm(symbol: str, note: str) -> bool:
    """Some programs put a note such as ``(VF`` on a comment or a beat, where WFDB has a ``+``."""
    if symbol == "+":
        return bool(as_written(note))
    return note.startswith("(") and (is_known(note) or (")" not in note and bool(as_written(note))))


def _held(changes: list[tuple[int, int]], length: int) -> NDArray[np.int16]:
    """Hold each value from its sample until the next change."""
    samples, values = np.array(sorted(changes, key=lambda change: max(change[0], 0))).T
    return np.repeat(values.astype(np.int16), np.diff(np.clip(samples, 0, length), append=length))
