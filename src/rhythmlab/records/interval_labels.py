"""What a column beside a list of RR intervals says of the beat that ends each."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from rhythmlab.records.units import words

# WFDB's symbols for beats, for an artefact and for noise. Their case matters.
_SYMBOL = re.compile(r"[NLRBAaJSVrFejnE/fQ?|~]")
# As in NV: the beats at the start and at the end of the interval.
_PAIR = re.compile(r"[NSVAFQ]-?([NSVAFQ])")
_NORMAL = re.compile(r"(normal|sinus|normal sinus)( beat| rhythm)?|nsr|sr|norm|ok|good|valid|clean")
_OTHER = re.compile(
    r"p[vaj]c|[va]p[bc]|s?ve[bs]?|svpb|[lr]bbb|(premature|supraventricular|ventricular|atrial|"
    r"junctional|ectop|abnormal|arte?i?fa[ck]t|nois|paced|fusion|escape|unknown|unclassif|miss|"
    r"extra|outlier|invalid|interpolated|corrected).*|bad|long|short"
)
_LABEL_HEADING = re.compile(r"labels?|types?|class(ification)?|annot\w*|ann|symbols?|codes?|beats?")
_YES = frozenset({"1", "1.0", "true", "yes", "y", "x"})
_NO = frozenset({"0", "0.0", "false", "no", "n"})
_FILLERS = frozenset({"is", "beat", "rr", "ibi", "interval", "flag"})


@dataclass(frozen=True)
class Meaning:
    """The cells that stand for a normal beat, and those that are not understood."""

    normal: list[str]
    unknown: list[str]


def meaning_of(heading: str, counts: Mapping[str, int]) -> Meaning | None:
    """Read a column from how often each cell occurs in it. None if it is no column of labels."""
    return _of_flags(heading, counts) or _of_labels(heading, counts)


def names_flag(heading: str) -> bool:
    return _is_normal(_flagged(heading)) is not None


def _flagged(heading: str) -> str:
    parts = words(re.sub(r"^is(?=[A-Z])", "", heading))
    name = " ".join(word for word in parts if word not in _FILLERS)
    return "normal" if name == "nn" else name


def _of_flags(heading: str, counts: Mapping[str, int]) -> Meaning | None:
    """A column such as ``ectopic`` or ``is_valid`` says yes or no."""
    flags_normal = _is_normal(_flagged(heading))
    if flags_normal is None or not {cell.casefold() for cell in counts} <= {"", *_YES, *_NO}:
        return None
    return Meaning([cell for cell in counts if (cell.casefold() in _YES) == flags_normal], [])


def _of_labels(heading: str, counts: Mapping[str, int]) -> Meaning | None:
    filled = [cell for cell in counts if cell]
    if {"y", "n"} <= {cell.casefold() for cell in filled}:
        return None  # Its N is a no.
    # To WFDB, n is an escape beat, but not in a column that has no capitals.
    is_lower = "n" in filled and all(cell == cell.lower() for cell in filled)
    verdicts = {cell: _is_normal(cell.upper() if is_lower else cell) for cell in filled}
    normal = [cell for cell in filled if verdicts[cell]]
    unknown = [cell for cell in filled if verdicts[cell] is None]
    if len(unknown) == len(filled):
        return None
    is_headed = not heading or any(map(_LABEL_HEADING.fullmatch, words(heading)))
    if normal:
        is_mostly_known = 2 * sum(counts[cell] for cell in unknown) <= sum(
            map(counts.__getitem__, filled)
        )
        return Meaning(normal, unknown) if is_headed or is_mostly_known else None
    if counts.get("", 0) > sum(counts.values()) / 2:
        return Meaning([""], unknown)  # Only the exceptions are marked.
    # With no normal beat, F may be a sex and L a side, and an unknown word may mean normal.
    return Meaning([], []) if is_headed and not unknown else None


def _is_normal(label: str) -> bool | None:
    if pair := _PAIR.fullmatch(label):
        return pair[1] == "N"
    if _SYMBOL.fullmatch(label):
        return label == "N"
    spelt = " ".join(words(label))
    if _NORMAL.fullmatch(spelt):
        return True
    return False if _OTHER.fullmatch(spelt) else None
