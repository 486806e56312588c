"""How many times faster than real time Cheng and Dong's 26 features run, on one core.

Usage: python benchmarks/feature_speed.py MIRROR

MIRROR is a folder laid out like PhysioNet's files. Timed, on the filtered first channel of every
record of MITDB, VFDB and CUDB in 8 s windows: the features, with QRS detection and the template.
Shared work counts towards the first feature that needs it. Set NUMBA_CACHE_DIR to an empty folder
to see the compile time in the first call.
"""

import sys
import time
from collections import defaultdict
from pathlib import Path

from threadpoolctl import threadpool_limits

from rhythmlab.dsp.filters import preprocess
from rhythmlab.experiment.settings import NOT_IN_TABLE_3, TABLE_3
from rhythmlab.features.catalogue import Entry, catalogue
from rhythmlab.features.extraction import extract
from rhythmlab.features.windows import Windows
from rhythmlab.records.study_records import read_lead

TARGET = 10_000


def cpu_s_of(entries: list[Entry], windows: Windows) -> dict[str, float]:
    spent = {}
    for entry in entries:
        began = time.process_time()
        extract(entry, windows)
        spent[entry.name] = time.process_time() - began
    return spent


def measure(mirror: Path) -> float:
    known = catalogue()
    entries = [known[name] for name in TABLE_3 + NOT_IN_TABLE_3]
    by_feature: dict[str, float] = defaultdict(float)
    signal_s: dict[str, float] = defaultdict(float)
    cpu_s: dict[str, float] = defaultdict(float)
    for database in ("mitdb", "vfdb", "cudb"):
        folder = mirror / database / "1.0.0"
        for name in (folder / "RECORDS").read_text().split():
            recording = read_lead(folder / name)
            filtered = preprocess(recording.millivolts, recording.rate_hz)
            if not by_feature:
                first = cpu_s_of(entries, Windows(filtered[:10_000], recording.rate_hz, 8))
                print(f"First call, which loads or compiles the code: {sum(first.values()):.1f} s")
            windows = Windows(filtered, recording.rate_hz, 8)
            for feature, spent_s in cpu_s_of(entries, windows).items():
                by_feature[feature] += spent_s
                cpu_s[database] += spent_s
            signal_s[database] += len(windows) * windows.window_s
        print(f"{database}: {signal_s[database] / cpu_s[database]:,.0f} times real time")
    print(", ".join(f"{feature} {spent_s:.2f} s" for feature, spent_s in by_feature.items()))
    print(f"{sum(signal_s.values()) / 3600:.1f} h in {sum(cpu_s.values()):.1f} s of CPU")
    return sum(signal_s.values()) / sum(cpu_s.values())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with threadpool_limits(1):
        speed = measure(Path(sys.argv[1]))
    print(f"{speed:,.0f} times real time (target: {TARGET:,})")
    sys.exit(speed < TARGET)
