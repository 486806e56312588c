"""Encoding WFDB annotations in the MIT format, as the manual page annot(5) defines it.

The wfdb package writes the same bytes, but takes over 200 MB for the beats of a week.
"""

import struct
from collections.abc import Iterable

# The numbers that the format gives to symbols, and to the words that are no annotations.
_CODES = {"N": 1, "V": 5, "S": 9, "Q": 13, "~": 14, "[": 32, "]": 33}
_COMMENT, _SKIP, _SUBTYPE, _NOTE = 22, 59, 61, 63
# An annotation has 10 bits for the time since the last, and a skip has 32 with a sign.
_LONGEST_STEP, _LONGEST_SKIP = 2**10 - 1, 2**31 - 1


def encoded(annotations: Iterable[tuple[int, str, int]], rate_hz: float, comment: str) -> bytes:
    """Encode each sample, symbol and subtype, in time order, after a `comment` at sample 0."""
    resolution = int(rate_hz) if round(rate_hz, 8) == int(rate_hz) else rate_hz
    content = bytearray(_comment(f"## time resolution: {resolution}"))
    # A step back and forth ends the comments that describe the file.
    content += _skip(-1) + _word(0, 1) + _comment(comment)
    now = 0
    for sample, symbol, subtype in annotations:
        step, now = int(sample) - now, int(sample)
        while step > _LONGEST_STEP:
            content += _skip(min(step, _LONGEST_SKIP))
            step -= min(step, _LONGEST_SKIP)
        content += _word(_CODES[symbol], step)
        if subtype:
            content += _word(_SUBTYPE, int(subtype) % 256)
    return bytes(content + _word(0, 0))


def _word(code: int, value: int) -> bytes:
    return struct.pack("<H", code << 10 | value)


def _skip(samples: int) -> bytes:
    return _word(_SKIP, 0) + struct.pack("<hH", *divmod(samples, 2**16))


def _comment(text: str) -> bytes:
    return _word(_COMMENT, 0) + _word(_NOTE, len(text)) + text.encode() + bytes(len(text) % 2)
