"""`rhythmlab detect --jobs`."""

import multiprocessing
import shutil

import numpy as np

from drawn_af import RATE_HZ, drawn_lead, sinus_intervals


def test_two_jobs_print_and_write_what_one_does(command, tmp_path):
    np.save(tmp_path / "strip.npy", drawn_lead(sinus_intervals(12), True)[0])
    # The second fails long before the first is done.
    files, out = (tmp_path / "strip.npy", tmp_path / "absent.edf"), tmp_path / "out"
    outcomes = []
    for jobs in 1, 2:
        done = command(
            "detect", *files, "--rate", RATE_HZ, "--units", "mV", "--out", out, "--jobs", jobs
        )
        written = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
        errors = [line for line in done.err.splitlines() if line.startswith("Error")]
        outcomes.append((done.code, done.out, errors, written))
        shutil.rmtree(out)
    assert outcomes[0] == outcomes[1]
    assert done.code == 1 and len(errors) == 2 and out / "strip" / "report.html" in written
    assert not multiprocessing.active_children()
