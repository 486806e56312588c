"""The tracks and findings in one scan's CSV files. A table that it lacks counts as empty."""

from pathlib import Path

import pandas as pd

from rhythmlab.errors import InputError
from rhythmlab.holter.scan_origin import ScanOrigin
from rhythmlab.reports.clock import clock
from rhythmlab.viewer.sources.annotations import beat_tone
from rhythmlab.viewer.tracks import Style, Tone, Track, items_of, rate_track

# These are the stored formats of every release. `holter.scan_files`, which writes the present
# one, would bring in the models, and take seconds to import.
EPISODES, WINDOWS, BEATS = "episodes.csv", "windows.csv", "beats.csv"
RUNS, RHYTHMS = "runs.csv", "rhythms.csv"
_SPAN = {"start_s": float, "end_s": float}
TABLES: dict[str, dict[str, type]] = {
    EPISODES: {**_SPAN, "peak_score": float},
    WINDOWS: {**_SPAN, "score": float, "verdict": str, "reason": str},
    BEATS: {"time_s": float, "label": str},
    RUNS: {**_SPAN, "beats": int, "rate_bpm": float},
    RHYTHMS: {**_SPAN, "rhythm": str},
}
_UNREADABLE, _DOUBTFUL_MARK = "unreadable", "?"
_VERDICT_TONES = {"VA": Tone.VENTRICULAR, "non-VA": Tone.USUAL, _UNREADABLE: Tone.DOUBTFUL}


def read_scan_table(scan: Path, name: str) -> pd.DataFrame:
    columns, path = TABLES[name], scan / name
    if not path.is_file():
        return pd.DataFrame(columns=list(columns)).astype(columns)
    try:
        table = pd.read_csv(path, usecols=list(columns), dtype=columns)
    except ValueError as error:
        raise InputError(f"{path}: not as a scan writes it ({error}). Scan again.") from error
    return table.fillna({column: "" for column, kind in columns.items() if kind is str})


def scan_findings(scan: Path) -> pd.DataFrame:
    """Return the episodes, runs, rhythms and unreadable parts. The longest weigh most."""
    kinds = [_episodes(scan), _runs(scan), _rhythms(scan), _unreadable_parts(scan)]
    findings = pd.concat(kinds, ignore_index=True).sort_values("start_s", kind="stable")
    return findings.assign(weight=findings["end_s"] - findings["start_s"])


def scan_tracks(scan: Path, origin: ScanOrigin | None) -> list[Track]:
    beats = read_scan_table(scan, BEATS)
    time_s, labels = beats["time_s"], beats["label"]
    beat_tones = labels.map({label: beat_tone(label) for label in labels.unique()})
    scored = read_scan_table(scan, WINDOWS).dropna(subset="score")
    tones = scored["verdict"].map(_VERDICT_TONES).fillna(Tone.DOUBTFUL)
    scores = items_of(scored["start_s"], scored["end_s"], tones, scored["verdict"], scored["score"])
    tracks = [
        _span_track("Episodes", pd.concat([_episodes(scan), _unreadable_parts(scan)])),
        _span_track("AF and pauses", _rhythms(scan)),
        _span_track("Runs", _runs(scan)),
        Track("Found beats", Style.MARKS, items_of(time_s, time_s, beat_tones, labels)),
        Track("Score", Style.SCORES, scores, origin.threshold if origin else None),
        rate_track(time_s, labels != _DOUBTFUL_MARK),
    ]
    return [track for track in tracks if len(track.items)]


def _span_track(name: str, found: pd.DataFrame) -> Track:
    texts = [f"{kind} {text}" for kind, text in zip(found["kind"], found["text"], strict=True)]
    found = found.reset_index(drop=True)
    items = items_of(found["start_s"], found["end_s"], found["tone"], texts)
    return Track(name, Style.SPANS, items)


def _episodes(scan: Path) -> pd.DataFrame:
    table = read_scan_table(scan, EPISODES)
    texts = [
        f"{_length(row.end_s - row.start_s)}, peak score {row.peak_score:z.1f}"
        for row in table.itertuples()
    ]
    return table[[*_SPAN]].assign(kind="VA", tone=Tone.VENTRICULAR, text=texts)


def _runs(scan: Path) -> pd.DataFrame:
    table = read_scan_table(scan, RUNS)
    texts = [f"of {row.beats} V beats at {row.rate_bpm:.0f} a minute" for row in table.itertuples()]
    return table[[*_SPAN]].assign(kind="run", tone=Tone.VENTRICULAR, text=texts)


def _rhythms(scan: Path) -> pd.DataFrame:
    table = read_scan_table(scan, RHYTHMS)
    texts = [_length(row.end_s - row.start_s) for row in table.itertuples()]
    return table[[*_SPAN]].assign(kind=table["rhythm"], tone=Tone.UNUSUAL, text=texts)


def _unreadable_parts(scan: Path) -> pd.DataFrame:
    """Join the windows in a row that are unreadable for the same reason."""
    windows = read_scan_table(scan, WINDOWS)
    keys = windows[["verdict", "reason"]]
    part = keys.ne(keys.shift()).any(axis=1).cumsum()
    parts = (
        windows[windows["verdict"] == _UNREADABLE]
        .groupby(part)
        .agg({"start_s": "first", "end_s": "last", "reason": "first"})
    )
    texts = [f"{_length(row.end_s - row.start_s)}: {row.reason}" for row in parts.itertuples()]
    return parts[[*_SPAN]].assign(kind=_UNREADABLE, tone=Tone.DOUBTFUL, text=texts)


def _length(seconds: float) -> str:
    return f"for {round(seconds, 1):g} s" if seconds < 60 else f"for {clock(seconds)}"
