"""Time `rhythmlab detect` on 3 and 24 hours of ECG, in each format, start-up and report included.

    python benchmarks/detect.py RECORDING... [--formats wfdb edf csv] [--hours 3 24]

The recordings, which must share a sampling rate, are joined and repeated to fill the time. Exits
with 1 if a day takes over 1/2000 of its length in CPU time or 500 MB, or if memory is not flat.
"""

import argparse
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

LEAST_SPEED = 2000
MOST_MB = 500
MOST_GROWTH = 1.2
SUFFIXES = {"wfdb": ".hea", "edf": ".edf", "csv": ".csv"}
COUNTS_PER_MV = 1000


def write_recording(sources: list[Path], hours: float, path: Path) -> None:
    # Imported in a worker, because a child's peak memory starts from its parent's.
    import edfio
    import numpy as np
    import pyarrow as pa
    import pyarrow.csv

    from rhythmlab.records.user_files import open_recording

    recordings = [open_recording(source).read() for source in sources]
    (rate_hz,) = {recording.rate_hz for recording in recordings}
    joined = np.nan_to_num(np.concatenate([recording.millivolts for recording in recordings]))
    millivolts = np.resize(joined.clip(-30, 30).round(3), round(round(hours * 3600) * rate_hz))
    if path.suffix == ".hea":
        np.round(millivolts * COUNTS_PER_MV).astype("<i2").tofile(path.with_suffix(".dat"))
        signal = f"{path.stem}.dat 16 {COUNTS_PER_MV}/mV 16 0 0 0 0 ECG"
        path.write_text(f"{path.stem} 1 {rate_hz:g} {len(millivolts)}\n{signal}\n")
    elif path.suffix == ".edf":
        lead = edfio.EdfSignal(millivolts, rate_hz, label="ECG", physical_dimension="mV")
        edfio.Edf([lead]).write(path)
    else:
        seconds = np.round(np.arange(len(millivolts)) / rate_hz, 4)
        pyarrow.csv.write_csv(pa.table({"time (s)": seconds, "ECG (mV)": millivolts}), path)


def measure(sources: list[Path], hours: float, kind: str) -> tuple[float, float]:
    """Return the command's CPU seconds and peak megabytes."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, f"holter{SUFFIXES[kind]}")
        with ProcessPoolExecutor(1) as worker:
            worker.submit(write_recording, sources, hours, path).result()
        command = [sys.executable, "-m", "rhythmlab", "detect", str(path), "-q", "--out", scratch]
        one_thread = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ | one_thread), 0)
    if status:
        sys.exit("rhythmlab detect failed.")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * bytes_per_unit / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("recordings", nargs="+", type=Path)
    parser.add_argument("--formats", nargs="+", choices=SUFFIXES, default=list(SUFFIXES))
    parser.add_argument("--hours", nargs="+", type=float, default=[3, 24])
    arguments = parser.parse_args()
    measure(arguments.recordings, 0.1, "wfdb")  # Compiles the kernels, if no earlier run has.
    missed = []
    print("format  hours  CPU (s)  times real time  peak (MB)")
    for kind in arguments.formats:
        peaks_mb = []
        for hours in sorted(arguments.hours):
            cpu_s, peak_mb = measure(arguments.recordings, hours, kind)
            speed = hours * 3600 / cpu_s
            print(f"{kind:6} {hours:6g} {cpu_s:8.1f} {speed:16,.0f} {peak_mb:10.0f}", flush=True)
            peaks_mb.append(peak_mb)
            if hours >= 24 and speed < LEAST_SPEED:
                missed.append(f"{kind} is under {LEAST_SPEED} times real time")
        if max(peaks_mb) > min(MOST_MB, MOST_GROWTH * peaks_mb[0]):
            missed.append(f"{kind} takes over {MOST_MB} MB, or its memory grows with the length")
    sys.exit("Missed: " + "; ".join(missed) if missed else 0)


if __name__ == "__main__":
    main()
