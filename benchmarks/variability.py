"""Time and memory of the variability metrics, on a record repeated to fill a day.

Usage: python benchmarks/variability.py RECORD

It fails unless a day's HRV takes under 10 s, the whole command stays under 1 GB, and MV runs at
least 500 times faster than real time.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from rhythmlab.features.variability import heart_rate, metrics, morphology
from rhythmlab.features.variability.beats import detected_beats
from rhythmlab.records.recording import Recording
from rhythmlab.records.user_files import open_recording

DAY_S = 86_400
UNITS_PER_MILLIVOLT = 1000


def command_cost(recording: Recording, length: int) -> tuple[float, float]:
    """Return the CPU seconds and peak megabytes of the command on `length` samples."""
    units = np.rint(np.nan_to_num(recording.millivolts) * UNITS_PER_MILLIVOLT).astype("<i2")
    with tempfile.TemporaryDirectory() as folder:
        np.resize(units, length).tofile(Path(folder, "day.dat"))
        Path(folder, "day.hea").write_text(
            f"day 1 {recording.rate_hz:g} {length}\n"
            f"day.dat 16 {UNITS_PER_MILLIVOLT}/mV 16 0 0 0 0 ECG\n"
        )
        command = [sys.executable, "-m", "rhythmlab", "variability", str(Path(folder, "day"))]
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit("The command failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main(path: str) -> None:
    recording = open_recording(path).read()
    metrics.variability(detected_beats(recording, "pan_tompkins"), recording)  # Compiles.
    length = round(DAY_S * recording.rate_hz)
    command_s, peak_mb = command_cost(recording, length)

    day = Recording(np.resize(recording.millivolts, length), recording.rate_hz)
    started = time.process_time()
    beats = detected_beats(day, "pan_tompkins")
    detected = time.process_time()
    unbroken = metrics.unbroken_intervals(day, beats)
    heart_rate.heart_rate_variability(heart_rate.rr_intervals(beats, unbroken))
    measured = time.process_time()
    morphology.morphological_variability(*morphology.shape_distances(day, beats, unbroken))
    mv_s = time.process_time() - measured

    print(f"24 hours at {day.rate_hz:g} Hz, {len(beats.samples):,} beats")
    print(f"Beats    {detected - started:6.1f} s")
    print(f"HRV      {measured - detected:6.1f} s")
    print(f"MV       {mv_s:6.1f} s, {DAY_S / mv_s:,.0f} times real time")
    print(f"Command  {command_s:6.1f} s, {peak_mb:,.0f} MB")
    if measured - started > 10 or peak_mb > 1000 or DAY_S / mv_s < 500:
        sys.exit("A target is missed.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
