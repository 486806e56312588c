"""Choosing windows to show, by their annotations alone and not by how they look or score."""

import pandas as pd

from rhythmlab.learning.split_tables import RECORD
from rhythmlab.records.rhythm_names import BRACKETED

KINDS = {
    "N": "Sinus rhythm",
    "NSR": "Sinus rhythm",
    "VT": "Ventricular tachycardia",
    "VF": "Ventricular fibrillation",
    "VFIB": "Ventricular fibrillation",
    BRACKETED: "Ventricular flutter or fibrillation",
}
_SHOWN = 3


def example_windows(segments: pd.DataFrame) -> pd.DataFrame:
    """Return a clean, unmixed window of each kind, with its ``kind``.

    They come from the record that has the most kinds, so that they share a template if they can.
    """
    windows = segments.assign(kind=segments["rhythm"].map(KINDS))
    flaws = windows[["noise_share", "asystole_share", "invalid_share"]].sum(axis=1)
    clean = windows[(windows["va_share"] == windows["label"]) & (flaws == 0)].dropna(subset="kind")
    kinds = [kind for kind in dict.fromkeys(KINDS.values()) if kind in set(clean["kind"])][:_SHOWN]
    clean = clean[clean["kind"].isin(kinds)]
    variety = clean.groupby(RECORD)["kind"].transform("nunique")
    chosen = []
    for kind in kinds:
        best = variety[clean["kind"] == kind].idxmax()
        same = clean[(clean[[*RECORD, "kind"]] == clean.loc[best, [*RECORD, "kind"]]).all(axis=1)]
        chosen.append(same.index[len(same) // 2])
    return windows.loc[chosen]
