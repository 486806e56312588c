"""Speed and accuracy of `find_beats` on all of MITDB, beside other beat detectors.

    pip install sleepecg neurokit2
    python benchmarks/beats.py MITDB_FOLDER

Whole records, the first lead and one core. Beats match one to one within 150 ms. The others only
find beats, where `find_beats` labels them too. Its shipped model was trained on these records, so
its accuracy on new people is in the report of the target `beats`. A detector that is not installed
is left out. Exits with 1 if `find_beats` runs under 8,000 times real time.
"""

import sys
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import rhythmlab
from rhythmlab.arrays import FloatArray
from rhythmlab.dsp.beat_matching import match_beats
from rhythmlab.dsp.pan_tompkins import detect_beats
from rhythmlab.holter.beats.annotated import FLUTTER_WAVE, read_annotated

LEAST_SPEED = 8_000
OURS = "rhythmlab.find_beats"
TimesOf = Callable[[FloatArray, float], FloatArray]


def detectors() -> dict[str, TimesOf]:
    found: dict[str, TimesOf] = {
        OURS: lambda x, hz: rhythmlab.find_beats(x, hz)["time_s"].to_numpy(),
        "Pan–Tompkins": lambda x, hz: detect_beats(x, hz) / hz,
    }
    if find_spec("sleepecg"):
        import sleepecg

        found[f"SleepECG {sleepecg.__version__}"] = lambda x, hz: (
            sleepecg.detect_heartbeats(x, hz) / hz
        )
    if find_spec("neurokit2"):
        import neurokit2

        def cleaned_peaks(x: FloatArray, hz: float) -> FloatArray:
            cleaned = neurokit2.ecg_clean(x, round(hz))
            return np.asarray(neurokit2.ecg_findpeaks(cleaned, round(hz))["ECG_R_Peaks"]) / hz

        found[f"NeuroKit2 {neurokit2.__version__}"] = cleaned_peaks
    return found


def measure(path: Path, methods: dict[str, TimesOf]) -> pd.DataFrame:
    record = read_annotated(path)
    lead = np.ascontiguousarray(record.millivolts[:, 0])
    rows = {}
    for name, times_of in methods.items():
        times_of(lead[: round(20 * record.rate_hz)], record.rate_hz)  # Loads or compiles its code.
        began = time.process_time()
        found_s = times_of(lead, record.rate_hz)
        cpu_s = time.process_time() - began
        match = match_beats(record.time_s[record.classes != FLUTTER_WAVE], found_s, 1.0)
        in_flutter = record.in_flutter(found_s[match.extra]).sum()
        counts = len(match.reference), len(match.missed), len(match.extra), in_flutter
        rows[name] = (*counts, record.duration_s, cpu_s)
    columns = ["TP", "FN", "FP", "in_flutter", "signal_s", "cpu_s"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns)


def main(folder: Path) -> bool:
    methods = detectors()
    with threadpool_limits(1):
        total: pd.DataFrame = sum(
            measure(folder / name, methods) for name in (folder / "RECORDS").read_text().split()
        )
    table = pd.DataFrame(
        {
            "SE": 100 * total.TP / (total.TP + total.FN),
            "PP": 100 * total.TP / (total.TP + total.FP),
            "PP outside flutter": 100 * total.TP / (total.TP + total.FP - total.in_flutter),
            "Times real time": (total.signal_s / total.cpu_s).round(-2).astype(int),
        }
    )
    print(table.round(2).to_string())
    return table.loc[OURS, "Times real time"] >= LEAST_SPEED


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(not main(Path(sys.argv[1])))
