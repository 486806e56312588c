"""Telling the folders that rhythmlab wrote from a user's, wherever they lie and by any name."""

from contextlib import suppress
from pathlib import Path

from rhythmlab.records.database import MANIFEST
from rhythmlab.store.content import LAYOUT

# The first bytes of a file, by which a folder is known: linked records, a scan, a comparison.
_FIRST_BYTES = {
    MANIFEST: b'{\n "format": ',
    "windows.csv": b"start_s,end_s,score,verdict,",
    "summary.csv": b"recording,folder,lead,rate_hz,",
    "differences.csv": b"features,metric,before,after,",
}
# A scan or a comparison may be written among recordings. Alone, it has no files but these.
_OUTPUT_SUFFIXES = {".html", ".va", ".beats"}
_OUTPUT_TABLES = {"episodes", "windows", "beats", "runs", "rhythms", "summary", "differences"}
_IN_RESULTS = ("logs", "demo", "kept")


def is_ours(folder: Path) -> bool:
    """Tell results, a study or a kept run of one, linked records, a cache, or a scan."""
    with suppress(OSError):
        in_results = _is_results(folder.parent) and (
            folder.name in _IN_RESULTS or (folder / "work").is_dir()
        )
        is_study = all((folder / f"{name}.parquet").is_file() for name in ("scores", "splits"))
        is_cache = any((folder / LAYOUT / part).is_dir() for part in ("entries", "blobs"))
        return in_results or is_study or is_cache or _is_results(folder) or _is_output(folder)
    return False


def _is_results(folder: Path) -> bool:
    # A copy made with `cp -r results/* elsewhere` lacks the hidden file.
    return (folder / ".owner").is_file() or (folder / "logs" / "receipts").is_dir()


def _is_output(folder: Path) -> bool:
    marks = [name for name, first in _FIRST_BYTES.items() if _begins(folder / name, first)]
    if MANIFEST in marks:
        return b'\n "files": {' in _head(folder / MANIFEST)
    return bool(marks) and all(
        path.suffix in _OUTPUT_SUFFIXES or (path.suffix == ".csv" and path.stem in _OUTPUT_TABLES)
        for path in folder.iterdir()
        if not path.name.startswith(".")
    )


def _begins(path: Path, first: bytes) -> bool:
    return path.is_file() and _head(path).startswith(first)


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(1024)
