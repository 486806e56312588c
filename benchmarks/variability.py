"""Time and memory of the variability metrics, on a record repeated to fill a day.

Usage: python benchmarks/variability.py RECORD

It uses one lead. It fails unless a day's HRV takes under 10 s, the whole command stays under 1 GB,
and MV runs at least 500 times faster than real time.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from rhythmlab.features.variability import metrics
from rhythmlab.features.variability.user_beats import Span, UserBeats, unlabelled_beats
from rhythmlab.holter.beats.shipped import shipped_beat_model
from rhythmlab.holter.labelled_beats import labelled_beats
from rhythmlab.holter.rhythms.shipped import shipped_af_model
from rhythmlab.records.recording import Recording
from rhythmlab.records.user_files import open_recording

DAY_S = 86_400
UNITS_PER_MILLIVOLT = 1000


def write_day(recording: Recording, folder: Path) -> Path:
    length = round(DAY_S * recording.rate_hz)
    units = np.rint(np.nan_to_num(recording.millivolts) * UNITS_PER_MILLIVOLT).astype("<i2")
    np.resize(units, length).tofile(folder / "day.dat")
    (folder / "day.hea").write_text(
        f"day 1 {recording.rate_hz:g} {length}\n"
        f"day.dat 16 {UNITS_PER_MILLIVOLT}/mV 16 0 0 0 0 ECG\n"
    )
    return folder / "day"


def command_cost(path: Path | str) -> tuple[float, float]:
    """Return the CPU seconds and peak megabytes of the command."""
    command = [sys.executable, "-m", "rhythmlab", "variability", str(path)]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit("The command failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def hrv_cost(path: Path | str, labelled: bool) -> tuple[float, UserBeats]:
    """Return the CPU seconds from the file to its HRV, and the beats."""
    started, stream = time.process_time(), open_recording(path)
    if labelled:
        found = labelled_beats([stream], Span(), shipped_beat_model(), shipped_af_model())
    else:
        found = unlabelled_beats(stream, Span(), "pan_tompkins")
    metrics.interval_variability(found.intervals)
    return time.process_time() - started, found


def main(path: str) -> None:
    command_cost(path)  # Compiles the kernels, if no earlier run has.
    with tempfile.TemporaryDirectory() as folder:
        day = write_day(open_recording(path).read(), Path(folder))
        command_s, peak_mb = command_cost(day)
        for labelled in (True, False):  # Loads the kernels.
            hrv_cost(path, labelled)
        plain_s = hrv_cost(day, labelled=False)[0]
        labelled_s, found = hrv_cost(day, labelled=True)
    assert found.recording is not None
    started = time.process_time()
    metrics.shape_variability(found.recording, found.beats, found.unbroken)
    mv_s = time.process_time() - started

    print(f"24 hours at {found.beats.rate_hz:g} Hz, {found.count:,} beats")
    print(f"HRV, labelled      {labelled_s:6.1f} s")
    print(f"HRV, pan_tompkins  {plain_s:6.1f} s")
    print(f"MV                 {mv_s:6.1f} s, {DAY_S / mv_s:,.0f} times real time")
    print(f"Command            {command_s:6.1f} s, {peak_mb:,.0f} MB")
    if max(labelled_s, plain_s) > 10 or peak_mb > 1000 or DAY_S / mv_s < 500:
        sys.exit("A target is missed.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
