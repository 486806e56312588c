"""Figures over all records, each with an interval from resampling the patients."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rhythmlab.learning.bootstrap import patient_weights, percentile_interval

DE_CHAZAL = "de Chazal's test set"
VT_ALARMS, VF_ALARMS, HANDHELD = "VT alarms", "VF alarms", "handheld"
COLUMNS = ["set", "leads", "figure", "value", "low", "high", "count", "of"]
# Enough for the ends of an interval to hold to about its last digit.
_REPLICATES = 2000
# A figure is one sum over another, times a factor. Both are expressions in the rows' columns.
_Ratios = dict[str, tuple[str, str, float]]
_ANNOTATED: _Ratios = {
    **{
        f"{name} {score}": (f"{kind}_TP", f"{kind}_TP + {kind}_{error}", 100)
        for kind, name in (("beat", "Beats"), ("V", "V"), ("S", "S"), ("bxb_S", "bxb S"))
        for score, error in (("SE", "FN"), ("PP", "FP"))
    },
    "Beats PP, flutter included": ("beat_TP", "beat_TP + beat_FP + marks_in_flutter", 100),
    "AF beats called S": ("S_FP_in_AF", "N_in_AF", 100),
    "Runs SE": ("runs_found", "runs_annotated", 100),
    "Runs PP": ("runs_true", "runs_true + runs_false", 100),
    "False runs per hour": ("runs_false", "hours", 1),
    "SDNN and rMSSD close": ("variability_close", "variability_known", 100),
    "SDNN and rMSSD close, retimed": ("variability_close_retimed", "variability_known", 100),
}
_ALARMS: _Ratios = {
    f"{name} {score}": ratio
    for name, found in (("Either", "either"), ("Run", "run"), ("Episode", "episode"))
    for score, ratio in (
        ("SE", (f"real * {found}", "real", 100)),
        ("SP", (f"(1 - real) * (1 - {found})", "1 - real", 100)),
    )
}
_HANDHELD: _Ratios = {
    "Recordings with a run": ("with_run", "recordings", 100),
    "False runs per hour": ("runs", "hours", 1),
}
# De Chazal, O'Dwyer and Reilly 2004; and Plesinger et al. 2015, on the Challenge's hidden set.
PUBLISHED = (
    (DE_CHAZAL, "V SE", "de Chazal et al. 2004", 77.7),
    (DE_CHAZAL, "V PP", "de Chazal et al. 2004", 81.9),
    (VT_ALARMS, "Either SE", "Plesinger et al. 2015", 85.0),
    (VT_ALARMS, "Either SP", "Plesinger et al. 2015", 84.0),
)


def summary_of(scores: pd.DataFrame, external: pd.DataFrame) -> pd.DataFrame:
    """Return `COLUMNS`. ``low`` and ``high`` bound the middle 95 % of the replicates."""
    rows = [
        (name, leads, *figure)
        for name, records, ratios in _sets(scores, external)
        for leads, tested in records.groupby("leads")
        for figure in _figures(tested, ratios)
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def comparison_rows(summary: pd.DataFrame) -> list[tuple[str, float, float]]:
    measured = summary[summary["leads"] == 2].set_index(["set", "figure"])["value"]
    return [
        (
            f"{name}: {figure.removeprefix('Either ')} ({source})",
            value,
            measured.get((name, figure), np.nan),
        )
        for name, figure, source, value in PUBLISHED
    ]


def _sets(
    scores: pd.DataFrame, external: pd.DataFrame
) -> Iterator[tuple[str, pd.DataFrame, _Ratios]]:
    yield DE_CHAZAL, scores[scores["de_chazal_test"]], _ANNOTATED
    for name, records in scores.groupby("database", sort=False):
        yield name, records, _ANNOTATED
    if "alarm" in external:
        for name, kind in ((VT_ALARMS, "VT"), (VF_ALARMS, "VF")):
            alarms = external[external["alarm"] == kind]
            flags = {column: alarms[column].astype(int) for column in ("real", "run", "episode")}
            yield name, alarms.assign(**flags, either=flags["run"] | flags["episode"]), _ALARMS
    if "noisy" in external:
        held = external[external["noisy"].notna()]
        held = held.assign(with_run=(held["runs"] > 0).astype(int), recordings=1)
        noisy = held["noisy"].astype(bool)
        yield f"{HANDHELD}, noisy", held[noisy], _HANDHELD
        yield f"{HANDHELD}, others", held[~noisy], _HANDHELD


def _figures(records: pd.DataFrame, ratios: _Ratios) -> Iterator[tuple[str | float, ...]]:
    weights = patient_weights(records["patient"].nunique(), _REPLICATES, seed=0)
    for name, (above, below, factor) in ratios.items():
        count, total = (
            weights @ records.eval(terms).astype(float).groupby(records["patient"]).sum().to_numpy()
            for terms in (above, below)
        )
        values = factor * count[total > 0] / total[total > 0]
        # The first replicate is the patients as they are.
        if total[0]:
            yield name, values[0], *percentile_interval(values), count[0], total[0]
