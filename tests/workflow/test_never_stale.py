"""Failures, kills and Snakemake's own short cuts must never leave an old result as current."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from rhythmlab.records.simulation.database import write_database
from workflow_lab import AMPLITUDE, COMBINATIONS, RECORDS, SQUARED, outputs
from workflow_runs import SMALL_STUDY, command


def last_line(run):
    return run.output.strip().splitlines()[-1]


def assert_not_offered(run):
    assert run.code != 0
    assert "Report: " not in run.output and "all is up to date" not in run.output
    assert "Not confirmed as up to date: " in run.output


@pytest.mark.parametrize(("cores", "flags"), [(1, []), (2, ["--keep-going"])])
def test_a_failing_feature_fails_every_run_until_it_is_mended(lab, cold, cores, flags):
    original = lab.source(AMPLITUDE).read_text()
    lab.insert(AMPLITUDE, "MAV", "1 / 0")
    line = 1 + lab.source(AMPLITUDE).read_text().splitlines().index("    1 / 0")
    for _ in range(2):
        run = lab.run(*flags, cores=cores, check=False)
        assert_not_offered(run)
        assert last_line(run) == (
            f"Error: ward/sim01: {lab.source(AMPLITUDE)}, line {line}: MAV raised "
            "ZeroDivisionError: division by zero"
        )
        assert "Traceback" not in run.output and len(run.output.splitlines()) < 15
    assert "Traceback" in next(run.results.glob("logs/cheng2017/features/*.log")).read_text()
    lab.source(AMPLITUDE).write_text(original)
    assert outputs(lab.run(*flags, cores=cores).results) == cold


def test_a_killed_job_ends_in_one_line_and_its_edit_is_not_forgotten(lab, cold):
    flag = lab.root / "kill"
    flag.touch()
    lab.insert(AMPLITUDE, "MAV", SQUARED)
    suicide = f"(os := __import__('os')).path.exists({str(flag)!r}) and os.kill(os.getpid(), 9)"
    lab.insert(AMPLITUDE, "MAV", suicide)
    run = lab.run(check=False)
    assert_not_offered(run)
    assert last_line(run).startswith("Error: a job of features_batch was killed")
    flag.unlink()
    assert outputs(lab.run("sweep").results)["scores.parquet"] != cold["scores.parquet"]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_job_that_outlives_its_run_publishes_nothing(lab, cold, how):
    """Ctrl-C reaches every process. kill -9 of Snakemake alone leaves the job running."""
    plugin, started, go = (lab.root / name for name in ("slow.py", "started", "go"))
    plugin.write_text(
        "import os, time\nfrom rhythmlab import feature\n@feature('Slow')\ndef slow(windows):\n"
        f"    with open({str(started)!r}, 'w') as file: file.write(str(os.getpid()))\n"
        f"    while not os.access({str(go)!r}, os.F_OK): time.sleep(0.01)\n"
        "    return windows.millivolts.max(axis=1)\n"
    )
    work, config = lab.root / "work", SMALL_STUDY | {"plugins": [str(plugin)]}
    with (lab.root / "log").open("w") as log:
        running = subprocess.Popen(
            command(work, [], config, lab.root / "checkout"),
            cwd=work,
            stderr=log,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    try:
        while not (started.exists() and started.read_text()):
            assert running.poll() is None
            time.sleep(0.02)
        job, (name,) = int(started.read_text()), [p.name for p in work.glob("results/.runs/*")]
        os.killpg(running.pid, how) if how == signal.SIGINT else running.kill()
        assert running.wait(120) != 0
        if how == signal.SIGINT:
            said = (lab.root / "log").read_text()
            assert said.splitlines()[-1] == "Interrupted. Run again: finished work is kept."
            assert "Traceback" not in said
            return
        columns = lab.run().results / "cheng2017/work/columns/ward/0/features.parquet"
    finally:
        go.touch()
    while is_running(job):
        time.sleep(0.05)
    assert "Slow" not in pd.read_parquet(columns)
    assert outputs(work / "results") == cold

    # A job that a cluster had queued for the dead run reads the Snakefile only now.
    queued = subprocess.run(
        command(
            work,
            ["features", "--force", "--mode", "remote", "--latency-wait", "1"],
            config,
            lab.root / "checkout",
        ),
        cwd=work,
        env=os.environ | {"RHYTHMLAB_RUN": f"{name} 2 0"},
        capture_output=True,
        text=True,
    )
    assert queued.returncode and "has ended" in queued.stderr
    assert outputs(work / "results") == cold


def is_running(pid):
    status = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return status.stdout.strip()[:1] not in ("", "Z")


def test_touch_hides_neither_an_edit_nor_a_newer_input(lab, cold):
    lab.insert(AMPLITUDE, "MAV", SQUARED)
    assert "Report: " not in lab.run("--touch").output
    assert lab.run("features").computed == {"features": RECORDS}
    lab.run("--touch")
    assert outputs(lab.run("sweep").results)["scores.parquet"] != cold["scores.parquet"]


def test_a_table_that_was_changed_by_hand_is_not_passed_off_and_comes_back(lab, cold):
    table = lab.root / "work/results/cheng2017/splits.parquet"
    pd.read_parquet(table).query("split < 2").to_parquet(table)
    assert "Report: " not in lab.run("--until", "sweep_arrays").output
    elsewhere = lab.run("--directory", str(lab.root / "work"), folder="elsewhere")
    assert last_line(elsewhere) == f"Report: {table.with_name('report.html')}"
    assert outputs(lab.root / "work/results") == cold


def test_a_deleted_or_emptied_table_comes_back(lab, cold):
    study = lab.root / "work/results/cheng2017"
    next(study.glob("tables/*.csv")).unlink()
    (study / "record_errors.parquet").write_bytes(b"")
    run = lab.run()
    assert "all is up to date" not in run.output and "Report: " in run.output
    assert outputs(run.results) == cold


def test_a_report_whose_inputs_were_not_checked_is_not_offered_and_costs_no_files(lab):
    work = lab.root / "work/results/cheng2017/work"
    before = sorted(work.rglob("*"))
    lab.insert(AMPLITUDE, "MAV", SQUARED)
    run = lab.run("results/cheng2017/report.html", "--allowed-rules", "cheng2017_report")
    assert "Report: " not in run.output and "all is up to date" not in run.output
    assert "Not confirmed as up to date" in run.output and "was not checked" in run.output
    assert sorted(work.rglob("*")) == before


def test_what_was_recomputed_never_comes_back_from_an_older_entry(lab):
    gain = lab.root / "gain"
    # What another process reads cannot be seen, which is what `recompute` is for.
    (lab.root / "unseen.py").write_text(
        "import os\nfrom rhythmlab import feature\n@feature('Unseen')\ndef unseen(windows):\n"
        f"    return 0 * windows.millivolts[:, 0] + float(os.popen('cat {gain}').read())\n"
    )

    def values(**config):
        run = lab.run("features", plugins=[str(lab.root / "unseen.py")], **config)
        return set(pd.read_parquet(run.results / "cheng2017/features.parquet")["Unseen"])

    gain.write_text("1")
    assert values() == {1}
    gain.write_text("2")
    assert values(also_extract=["FM"], recompute="features") == {2}
    assert values() == {2}


def test_a_plug_in_follows_a_parquet_folder_and_what_a_distant_helper_imports(lab):
    table, library = lab.root / "gains", lab.root / "library"
    for folder in (table, library, lab.root / "plug"):
        folder.mkdir()
    lab.source("dsp/offset.py").write_text("OFFSET = 10")
    (library / "distant.py").write_text("from rhythmlab.dsp.offset import OFFSET")
    (lab.root / "plug/mine.py").write_text(
        f"import sys\nsys.path.append({str(library)!r})\nimport distant, pandas as pd\n"
        "from rhythmlab import feature\n@feature('Mine')\ndef mine(windows):\n"
        f"    gain = pd.read_parquet({str(table)!r})['gain'].sum()\n"
        "    return 0 * windows.millivolts[:, 0] + gain + distant.OFFSET\n"
    )

    def values():
        run = lab.run("features", plugins=[str(lab.root / "plug/mine.py")])
        return set(pd.read_parquet(run.results / "cheng2017/features.parquet")["Mine"])

    pd.DataFrame({"gain": [1]}).to_parquet(table / "a.parquet")
    assert values() == {11}
    pd.DataFrame({"gain": [2]}).to_parquet(table / "a.parquet")
    assert values() == {12}
    lab.source("dsp/offset.py").write_text("OFFSET = 200")
    assert values() == {202}


def test_snakemakes_triggers_can_be_switched_off_without_harm(lab):
    run = lab.run("sweep", "--rerun-triggers", "mtime", svm={"C": 8})
    assert run.computed == {"sweep": COMBINATIONS}


def test_what_an_earlier_config_left_is_removed(lab, cold):
    nested = lab.run("results/cheng2017/nested/splits.parquet").results / "cheng2017/nested"
    assert nested.is_dir()
    assert outputs(lab.run().results) == cold
    assert not nested.exists()


def test_a_change_behind_a_symlinked_folder_is_seen(lab):
    for seed in (0, 1):
        write_database(lab.root / f"disk{seed}", "vfdb", 2, 60, seed=seed)
    cohort = lab.root / "cohort"
    cohort.mkdir()
    (cohort / "ward").symlink_to(lab.root / "disk0")
    (cohort / "RECORDS").write_text("ward/sim01\nward/sim02\n")
    config = {"sources": {"ward": {"folder": str(cohort)}}, "folder": "linked"}
    lab.run("preprocess", **config)
    for file in (lab.root / "disk1").glob("sim02.*"):
        shutil.copy(file, lab.root / "disk0")
    assert lab.run("preprocess", **config).computed == {"download": 1, "preprocess": 1}


def test_an_edit_that_python_would_miss_in_its_bytecode_is_run(lab, cold):
    source = lab.source("dsp/filters.py")
    subprocess.run([sys.executable, "-m", "py_compile", source], check=True)
    before = source.stat()
    source.write_text(source.read_text().replace("(2, 30.0,", "(2, 20.0,"))
    os.utime(source, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert outputs(lab.run("features").results)["features.parquet"] != cold["features.parquet"]


def test_a_log_begins_with_the_command_that_repeats_its_job_alone(lab):
    work = lab.root / "work"
    first = (work / "results/logs/cheng2017/splits.log").read_text().splitlines()[0]
    python, *_, script, receipt = shlex.split(first.removeprefix("To debug this job: "))
    said = subprocess.check_output(
        [python, script, receipt],
        cwd=work,
        env=os.environ | {"PYTHONPATH": str(lab.root / "checkout/src"), "TMPDIR": str(lab.root)},
        text=True,
    )
    (again,) = lab.root.glob("rhythmlab-job-*/splits/splits.parquet")
    assert str(again.parents[1]) in said
    made = json.loads((work / receipt).read_text())["output"]["splits"]
    assert again.read_bytes() == (work / made).read_bytes()
