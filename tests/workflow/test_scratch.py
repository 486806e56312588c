"""A job waits for its run's files on a slow network disk, for as long as `latency-wait` says."""

import subprocess
import sys
import threading

import pytest

from rhythmlab.errors import InputError
from rhythmlab.workflow.scratch import (
    living_holder,
    new_run_name,
    open_scratch,
    require_in_scratch,
    scratch_of,
)
from workflow_runs import CHECKOUT, run_workflow

LATE_SCRIPT = """
import threading
from rhythmlab import run_cached
from pathlib import Path

(alive,) = Path("results/.runs").glob("*/alive")
threading.Timer(1, alive.rename(alive.with_name("late")).rename, [alive]).start()

def main(input, output, params, cache):
    output["said"].write_text("done")

run_cached(main)
"""


def test_a_job_outwaits_a_file_that_shows_late(tmp_path):
    (tmp_path / "mine.py").write_text(LATE_SCRIPT)
    (tmp_path / "Snakefile").write_text(
        f"include: {str(CHECKOUT / 'Snakefile')!r}\nrule mine:\n    output: said='said.txt'\n"
        "    log: 'mine.log'\n    params: version=version_of('mine')\n    script: 'mine.py'\n"
    )
    run_workflow(tmp_path, "mine", "--latency-wait", "60", config={"seed": 0}, checkout=tmp_path)
    assert (tmp_path / "said.txt").read_text() == "done"


def test_the_whole_folder_may_show_late_but_not_never(tmp_path):
    scratch = scratch_of(tmp_path, new_run_name())
    with pytest.raises(InputError, match="raise --latency-wait"):
        require_in_scratch(scratch, wait_s=0.1)
    threading.Timer(0.3, lambda: open_scratch(scratch).close()).start()
    assert require_in_scratch(scratch, wait_s=60).is_file()


def test_a_folder_is_held_only_while_its_process_lives(tmp_path):
    ours, theirs = (scratch_of(tmp_path, new_run_name()) for _ in range(2))
    code = f"from rhythmlab.workflow.scratch import *; open_scratch(Path({str(theirs)!r}))"
    subprocess.run([sys.executable, "-c", code], cwd=CHECKOUT / "src", check=True)
    with open_scratch(ours):
        assert living_holder(ours) and not living_holder(theirs)
