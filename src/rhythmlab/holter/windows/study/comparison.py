"""The detector's figures, lined up with the best published ones."""

import pandas as pd

from rhythmlab.holter.windows.study.protocols import BY_PATIENT, CLEAN

RATES = ["SE", "SP", "PP", "ACC", "BER", "AUC"]
CHENG = "Cheng and Dong 2017"
# The triple with the highest AUC in each of their Tables 5, 6 and 7.
_CHENGS_BEST = {
    BY_PATIENT: {"SE": 93.87, "SP": 95.56, "PP": 63.81, "ACC": 95.46, "BER": 5.28, "AUC": 98.98},
    "test_cudb": {"SE": 89.66, "SP": 89.47, "PP": 69.8, "ACC": 89.51, "BER": 10.44, "AUC": 96.17},
    "test_vfdb": {"SE": 97.47, "SP": 90.63, "PP": 69.27, "ACC": 91.85, "BER": 5.95, "AUC": 98.46},
}
# Both were measured on public data from which slow VT and fine VF were left out as well as noise.
_ON_CLEAN_DATA = {
    "Figuera et al. 2016": {"SE": 96.6, "SP": 98.8},
    "Picon et al. 2019": {"SE": 99.7, "SP": 98.9},
}


def summary(scores: pd.DataFrame) -> pd.DataFrame:
    """Return each protocol's mean and standard deviation over its splits."""
    return scores.groupby("protocol")[RATES].agg(["mean", "std"])


def beside_published(scores: pd.DataFrame) -> pd.DataFrame:
    """Return ``protocol, source, metric, published, measured``. The paper's is its best triple."""
    means = scores.groupby("protocol")[RATES].mean()
    sources = [(CLEAN, source, figures) for source, figures in _ON_CLEAN_DATA.items()]
    sources += [(protocol, CHENG, figures) for protocol, figures in _CHENGS_BEST.items()]
    rows = [
        (protocol, source, metric, value, means[metric].get(protocol, float("nan")))
        for protocol, source, figures in sorted(sources, key=lambda each: each[0])
        for metric, value in figures.items()
    ]
    return pd.DataFrame(rows, columns=["protocol", "source", "metric", "published", "measured"])


def comparison_rows(scores: pd.DataFrame) -> list[tuple[str, float, float]]:
    return [
        (f"{row.protocol} {row.metric} ({row.source})", row.published, row.measured)
        for row in beside_published(scores).itertuples()
    ]
