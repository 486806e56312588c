"""The held-out scores of a study's windows, and the errors among them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from rhythmlab.parquet import read_table
from rhythmlab.records.rhythm_names import BRACKETED
from rhythmlab.viewer.collection import ModelOutput
from rhythmlab.viewer.tracks import Style, Tone, Track, items_of

PREDICTIONS, SEGMENTS = "predictions.parquet", "segments.parquet"
_WINDOW = ["database", "record", "start_s"]
_BY_PATIENT = "records"
MISS, FALSE_ALARM = "miss", "false alarm"


def window_models(study: Path) -> dict[str, Callable[[], ModelOutput]]:
    """Name each model under each protocol, in the table's order, the splits by patient first."""
    path = study / PREDICTIONS
    if not path.is_file():
        return {}
    read_table(path, [])  # Refuses a damaged or newer file.
    columns = pq.read_schema(path).names
    if not {*_WINDOW, "protocol", "label", "score"} <= set(columns):
        return {}  # They are of whole series, not of windows.
    keys = [key for key in ("model", "protocol") if key in columns]
    table = pq.read_table(path, columns=keys, read_dictionary=keys)
    tests = table.to_pandas().drop_duplicates().to_dict("records")
    tests.sort(key=lambda test: test["protocol"] != _BY_PATIENT)
    return {", ".join(test.values()): partial(_output, study, test) for test in tests}


def _output(study: Path, test: dict[str, str]) -> ModelOutput:
    filters = [(column, "==", value) for column, value in test.items()]
    tested = pq.read_table(study / PREDICTIONS, filters=filters).to_pandas()
    windows = _by_window(tested, study)
    # The detector's threshold differs from split to split, so its scores are shown less that.
    score_name = "Score − threshold" if "threshold" in tested else "Score"
    errors = windows[windows["wrong"] > 0]
    findings = errors.assign(
        text=_details(errors), weight=errors["score"].where(errors["label"] == 0, -errors["score"])
    )

    def tracks(record: str) -> list[Track]:
        own = windows[windows["record"] == record]
        texts = own["kind"] + ": " + pd.Series(_details(own), own.index, dtype="str")
        items = items_of(own["start_s"], own["end_s"], own["tone"], texts, own["score"])
        return [
            Track("Tested windows", Style.SPANS, items),
            Track(score_name, Style.SCORES, items.dropna(subset="value"), threshold=0),
        ]

    return ModelOutput("Errors on held-out windows", findings, tracks, worst_first=True)


def _by_window(tested: pd.DataFrame, study: Path) -> pd.DataFrame:
    """Return each window once, with its mean score over the splits that tested it."""
    score = tested["score"] - tested.get("threshold", 0)
    is_positive = tested["verdict"] == "VA" if "verdict" in tested else score > 0
    windows = (
        tested.assign(score=score, wrong=is_positive != (tested["label"] == 1))
        .groupby(_WINDOW, as_index=False)
        .agg(
            label=("label", "first"),
            score=("score", "mean"),
            wrong=("wrong", "sum"),
            splits=("wrong", "size"),
        )
    )
    windows = windows.merge(_described(study, tested), how="left", on=_WINDOW)
    is_wrong, is_labelled = 2 * windows["wrong"] >= windows["splits"], windows["label"] == 1
    error = np.where(is_labelled, MISS, FALSE_ALARM)
    right = np.where(is_labelled, "true positive", "true negative")
    cases = [is_wrong, windows["wrong"] > 0]
    right_tone = np.where(is_labelled, Tone.VENTRICULAR, Tone.USUAL)
    return windows.assign(
        record=windows["database"] + "/" + windows["record"],
        end_s=windows["start_s"] + windows["window_s"],
        kind=np.select(cases, [error, np.char.add("occasional ", error)], right),
        tone=np.select(cases, [Tone.ERROR.value, Tone.UNUSUAL.value], right_tone),
    )


def _described(study: Path, tested: pd.DataFrame) -> pd.DataFrame:
    """Return each window's length and rhythm."""
    if (study / SEGMENTS).is_file():
        described = read_table(study / SEGMENTS, [*_WINDOW, "window_s", "rhythm"])
    else:
        from rhythmlab.holter.windows.conditioning import WINDOW_S  # It is slow to import.

        described = tested.filter([*_WINDOW, "rhythm"]).assign(window_s=WINDOW_S)
    return described.drop_duplicates(_WINDOW).reindex(columns=[*_WINDOW, "window_s", "rhythm"])


def _details(windows: pd.DataFrame) -> list[str]:
    details = []
    for window in windows.itertuples():
        parts = (
            []
            if pd.isna(window.rhythm)
            else ["VF" if window.rhythm == BRACKETED else window.rhythm]
        )
        parts.append("no score" if pd.isna(window.score) else f"score {window.score:z.2f}")
        if window.wrong and window.splits > 1:
            parts.append(f"wrong in {window.wrong} of {window.splits} splits")
        details.append(", ".join(parts))
    return details
