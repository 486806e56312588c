"""Series of intervals with a known onset, for the tests of the prediction study."""

import numpy as np
import wfdb

VT_S = 0.3


def sinus(rng, count, mean_s=0.8):
    """Intervals in steps of 10 ms, as a defibrillator stores them, with a few early beats."""
    intervals_s = mean_s + 0.03 * np.sin(np.arange(count) / 3) + rng.normal(0, 0.015, count)
    for early in rng.integers(0, count - 30, 8):
        intervals_s[early : early + 2] += -0.25, 0.25
    return intervals_s.round(2)


def write_cohort(folder, people, faster_s):
    """Two episodes and two controls each. Episodes are longer, and end in 20 to 80 beats of VT.

    `faster_s` is all that tells the classes apart before the onset.
    """
    rng, series = np.random.default_rng(0), {}
    for person in range(people):
        for number in (1, 2):
            before = sinus(rng, 500, rng.uniform(0.75, 0.95) - faster_s)
            series[f"p{person:02}_vt{number}"] = np.r_[before, np.full(rng.integers(20, 80), VT_S)]
            series[f"p{person:02}_mr{number}"] = sinus(rng, 430, rng.uniform(0.75, 0.95))
    series["p00_mr3"] = series["p00_mr1"]
    series["p02_mr3"] = series["p01_mr1"][20:]
    series["p03_vt3"] = sinus(rng, 500)
    series["p04_mr3"] = sinus(rng, 100)
    folder.mkdir(parents=True)
    for record, intervals_s in series.items():
        samples = np.rint(1000 * np.cumsum([1, *intervals_s])).astype(int)
        wfdb.wrann(record, "qrs", samples, ["N"] * len(samples), write_dir=str(folder))
        (folder / f"{record}.hea").write_text(f"{record} 0 1000 0\n")
    (folder / "RECORDS").write_text("\n".join(series))
    return series
