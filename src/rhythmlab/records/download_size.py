"""How much a download will fetch, known beforehand or worked out from the records' headers."""

import re
from collections import Counter
from collections.abc import Mapping

# Headers, annotations and, where a study reads them, signals. The last two are estimates from the
# recordings' lengths.
_KNOWN_MB = {
    "mitdb/1.0.0": 94, "vfdb/1.0.0": 35, "cudb/1.0.0": 7, "svdb/1.0.0": 54, "mvtdb/1.0": 1,
    "ltafdb/1.0.0": 19, "afdb/1.0.0": 3, "nsrdb/1.0.0": 600, "fantasia/1.0.0": 300,
}  # fmt: skip
# Bytes per sample of WFDB's formats. The FLAC ones, from 508 up, take this at most.
_BYTES = {
    8: 1, 16: 2, 24: 3, 32: 4, 61: 2, 80: 1, 160: 2, 212: 3 / 2, 310: 4 / 3, 311: 4 / 3,
    508: 1, 516: 2, 524: 3,
}  # fmt: skip
_FORMAT = re.compile(r"(\d{1,3})(?:x(\d{1,9}))?")


def signal_bytes(header: str) -> dict[str, float]:
    """Return the size of each signal file that a WFDB header names, if it states a length."""
    lines = [line.split() for line in header.splitlines()]
    record, *signals = [f for f in lines if f and not f[0].startswith("#")] or [[]]
    sizes: Counter[str] = Counter()
    if len(record) > 3 and re.fullmatch(r"\d{1,15}", record[3]) and "/" not in record[0]:
        for fields in signals:
            if stated := _FORMAT.match("".join(fields[1:2])):
                frame_bytes = _BYTES.get(int(stated[1]), 0) * int(stated[2] or 1)
                sizes[fields[0]] += round(frame_bytes * int(record[3]))
    return dict(+sizes)


def in_words(size_bytes: float) -> str:
    if size_bytes < 1e6:
        return "under 1 MB"
    return (
        f"about {size_bytes / 1e6:.0f} MB"
        if size_bytes < 1e9
        else f"about {size_bytes / 1e9:.1f} GB"
    )


def plan_in_words(whole: Mapping[str, bool]) -> str:
    """Say how large some databases are. `whole` tells, for each path, if all records are wanted."""
    sizes = {path.split("/")[0]: _KNOWN_MB.get(path, 0) * whole[path] for path in sorted(whole)}
    listed = ", ".join(
        f"{name} {f'{mb} MB' if mb else 'of unknown size'}" for name, mb in sizes.items()
    )
    total_bytes = 1e6 * sum(sizes.values())
    total = f" That is {in_words(total_bytes)} in all." if all(sizes.values()) else ""
    return f"To download, unless the cache has it: {listed}.{total}"
