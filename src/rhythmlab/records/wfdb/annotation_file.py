"""A WFDB annotation file in the MIT format, as the manual page annot(5) defines it.

The wfdb package's reader never returns from a file with a ``##`` note that it does not know.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rhythmlab.errors import InputError

MAX_BYTES = 2**24
# By code. A space is a code with no standard meaning.
_SYMBOLS = ' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r'
_COMMENT, _SKIP, _SUBTYPE, _NOTE = 22, 59, 61, 63
_RESOLUTION = re.compile(r"## time resolution: *([0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?)")
_DEFINITION = re.compile(r"([0-9]{1,2}) (\S+)")


@dataclass(frozen=True)
class AnnotationFile:
    """The annotations in file order. `ticks` count at `resolution_hz`, if the file states one."""

    ticks: list[int]
    symbols: list[str]
    subtypes: list[int]
    notes: list[str]
    resolution_hz: float | None


def read_annotation_file(path: Path) -> AnnotationFile:
    if not path.is_file():
        raise InputError(f"{path}: no such annotation file. Supply it, or set `annotator`.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"{path}: over the limit of {MAX_BYTES:,} bytes for annotations. Split it."
        )
    ticks, codes, subtypes, notes = _entries(path)
    symbols = {code: symbol for code, symbol in enumerate(_SYMBOLS) if symbol != " "}
    resolution_hz, defining, kept = None, False, []
    for i, code in enumerate(codes):
        if code == _COMMENT and ticks[i] == 0:  # Such comments describe the file.
            if found := _RESOLUTION.match(notes[i]):
                resolution_hz = resolution_hz or float(found[1])
            elif notes[i].startswith("## "):
                defining = notes[i] == "## annotation type definitions"
            elif defining and (found := _DEFINITION.match(notes[i])):
                symbols[int(found[1])] = found[2]
            elif notes[i].startswith("("):  # But this one names the first rhythm.
                kept.append(i)
        elif code:
            kept.append(i)
    if resolution_hz and not 1e-3 <= resolution_hz <= 1e9:
        raise InputError(f"{path}: its time resolution of {resolution_hz:g} Hz cannot be right.")
    return AnnotationFile(
        [ticks[i] for i in kept],
        [symbols.get(codes[i]) or f"[{codes[i]}]" for i in kept],
        [subtypes[i] for i in kept],
        [notes[i] for i in kept],
        resolution_hz or None,
    )


def _entries(path: Path) -> tuple[list[int], list[int], list[int], list[str]]:
    content = path.read_bytes()
    words = np.frombuffer(content, "<u2", len(content) // 2).tolist()
    ticks: list[int] = []
    codes: list[int] = []
    subtypes: list[int] = []
    notes: list[str] = []
    at = now = 0
    while at < len(words) and words[at]:
        code, value = divmod(words[at], 1024)
        at += 1
        if code < _SKIP:
            now += value
            ticks.append(now)
            codes.append(code)
            subtypes.append(0)
            notes.append("")
        elif code == _SKIP:
            high_first = content[2 * at + 2 : 2 * at + 4] + content[2 * at : 2 * at + 2]
            now += int.from_bytes(high_first, "little", signed=True)
            at += 2
        elif code == _SUBTYPE and codes:
            subtypes[-1] = (value + 128) % 256 - 128
        elif code == _NOTE:
            size = value % 256
            if codes:
                notes[-1] = (
                    content[2 * at : 2 * at + size].split(b"\0")[0].decode("latin-1").strip()
                )
            at += (size + 1) // 2
    # A zero word ends the file. What follows it would be dropped without a word.
    if at >= len(words) or content[2 * at :].strip(b"\0\x1a"):
        raise InputError(f"{path}: truncated, or not a WFDB annotation file. Copy it again.")
    return ticks, codes, subtypes, notes
