"""Faults met by the whole workflow. Each ends in a plain message, and the next run recovers."""

import os
import shlex
import shutil
import signal
import subprocess
import time
from contextlib import suppress

import pytest

from loopback import refusing, serving
from rhythmlab.parquet import read_table
from rhythmlab.records.simulation.database import write_database
from rhythmlab.store.content import files_under
from workflow_runs import CHECKOUT, SMALL_STUDY, Outcome, command, run_workflow

RECORDS = 6
COMBINATIONS = 6
SCORES = "cheng2017/scores.parquet"
SIGNALS = "cheng2017/work/signals"
STUDY = SMALL_STUDY | {"sources": {"ward": {"physionet": "ward/1.0.0"}}}
CACHE = "кэш here"
PRIVATE_MOUNTS = ["unshare", "--map-root-user", "--mount"]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("faults") / "Zoë's études 心電図"


@pytest.fixture(scope="module")
def mirror(home):
    write_database(home / "my mïrror/ward/1.0.0", "vfdb", RECORDS, 120, seed=0)
    return home / "my mïrror"


@pytest.fixture(scope="module")
def undisturbed(home, mirror):
    """The one cold run. Its checkout, folder, mirror, results and cache all have awkward names."""
    checkout = home / "rhythm lab"
    for part in ("src", "rules", "workflow_scripts", "profiles", "envs"):
        shutil.copytree(CHECKOUT / part, checkout / part)
    for part in ("Snakefile", "config.yaml", "pyproject.toml"):
        shutil.copy(CHECKOUT / part, checkout)
    places = {"mirror": str(mirror), "results": "mes résultats", "cache": str(home / CACHE)}
    return run_workflow(home / "wörk dir", "sweep", config=STUDY | places, checkout=checkout)


@pytest.fixture
def warm_cache(undisturbed, home, tmp_path):
    return shutil.copytree(home / CACHE, tmp_path / "cache")


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def assert_fails_plainly(outcome, *phrases):
    assert outcome.code != 0
    assert "Traceback" not in outcome.output
    last = outcome.output.strip().splitlines()[-1]
    assert last.startswith("Error: "), outcome.output
    assert all(phrase in last for phrase in phrases), last
    assert not (outcome.results / SCORES).exists()


def assert_same(path, outcome, undisturbed):
    ours, theirs = (
        {name: file.read_bytes() for name, file in files_under(run.results / path).items()}
        for run in (outcome, undisturbed)
    )
    assert ours
    assert ours == theirs
    assert not list(outcome.results.rglob(".partial-*"))


def test_every_path_may_hold_spaces_and_other_alphabets(undisturbed):
    assert undisturbed.computed["sweep"] == COMBINATIONS
    assert read_table(undisturbed.results / SCORES).AUC.max() > 80


def test_an_unreachable_mirror_fails_once_for_all_databases(tmp_path):
    with refusing() as url:
        outcome = run_workflow(tmp_path, "sweep", config={"mirror": url}, check=False)
    assert_fails_plainly(outcome, url, "`mirror`", "`make demo`")
    assert outcome.output.count("make demo") == 1
    assert len(list(outcome.results.glob("logs/records/*.log"))) == 1


def test_a_truncated_download_is_refused_and_only_the_rest_is_fetched(tmp_path, mirror):
    served = shutil.copytree(mirror, tmp_path / "served")
    name = f"sim{RECORDS:02d}.dat"
    last = f"ward/1.0.0/{name}"
    os.truncate(served / last, 1000)
    with serving(served) as server:
        config = STUDY | {"mirror": server.url}
        outcome = run_workflow(tmp_path, "download", config=config, check=False)
        assert_fails_plainly(outcome, last, "truncated")
        assert not list(outcome.results.rglob("*.dat"))

        shutil.copy(mirror / last, served / last)
        server.requests.clear()
        run_workflow(tmp_path, "download", config=config)
    assert {asked for asked, _ in server.requests} == {"SHA256SUMS.txt", name}
    assert len(list(outcome.results.rglob("*.dat"))) == RECORDS


def test_a_cohort_with_a_missing_and_a_truncated_file_runs_once_mended(
    tmp_path, mirror, undisturbed, warm_cache
):
    whole = mirror / "ward/1.0.0"
    cohort = shutil.copytree(whole, tmp_path / "cohort")
    config = STUDY | {"sources": {"ward": {"folder": str(cohort)}}, "cache": str(warm_cache)}
    (cohort / "sim02.atr").unlink()
    os.truncate(cohort / "sim05.dat", 50_000)

    for name, cause in (("sim02.atr", "no such annotation file"), ("sim05.dat", "truncated")):
        outcome = run_workflow(tmp_path / "work", "sweep", config=config, check=False)
        assert_fails_plainly(outcome, name, cause)
        shutil.copy(whole / name, cohort / name)
    assert_same(SCORES, run_workflow(tmp_path / "work", "sweep", config=config), undisturbed)


@pytest.mark.parametrize("place", ["results", "cache"])
def test_a_full_disk_is_named_and_the_run_resumes_once_there_is_room(
    tmp_path, mirror, undisturbed, place
):
    disk = tmp_path / "disk"
    disk.mkdir()
    # Room for the records, and not for their filtered signals as well.
    mount = ["mount", "-t", "tmpfs", "-o", "size=1500k", "tmpfs", str(disk)]
    if not shutil.which("unshare") or subprocess.run([*PRIVATE_MOUNTS, *mount]).returncode:
        pytest.skip("needs Linux user namespaces, to mount a small disk")
    config = STUDY | {"mirror": str(mirror), place: f"disk/{place}"}
    snakemake = shlex.join(command(tmp_path, ["preprocess"], config))
    script = f"""
        {shlex.join(mount)}
        {snakemake} >first.log 2>&1; echo $?
        cp -r {config.get("results", "results")} first
        mount -t tmpfs -o remount,size=100m tmpfs disk
        {snakemake} >second.log 2>&1; echo $?
        cp -r {config.get("results", "results")} second
    """
    codes = subprocess.check_output([*PRIVATE_MOUNTS, "sh", "-c", script], cwd=tmp_path).split()
    first, second = (
        Outcome(int(code), (tmp_path / f"{name}.log").read_text(), tmp_path / name)
        for code, name in zip(codes, ("first", "second"), strict=True)
    )
    assert_fails_plainly(first, f"disk/{place}", "No space left on device")
    assert not any(file.is_file() for file in (first.results / SIGNALS).rglob("*"))
    assert second.code == 0, second.output
    assert "download" not in second.computed
    assert_same(SIGNALS, second, undisturbed)


def test_after_kill_9_in_the_sweep_the_next_run_computes_only_the_rest(
    tmp_path, mirror, undisturbed, warm_cache
):
    shutil.rmtree(warm_cache / "v1/entries/sweep")
    config = STUDY | {"mirror": str(mirror), "cache": str(warm_cache), "shards": 3}
    running = subprocess.Popen(
        command(tmp_path, ["sweep"], config, cores=1),
        cwd=tmp_path,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    shards = tmp_path / "results/cheng2017/work/shards"
    try:
        # One shard is done, the second is ending, and the third has yet to start.
        while not (any(shards.glob("[0-9].npy")) and len(scored(warm_cache)) > 3):
            assert running.poll() is None, "the run ended before it could be killed"
            time.sleep(0.002)
        os.killpg(running.pid, signal.SIGSTOP)
        rival = run_workflow(tmp_path, "sweep", config=config, check=False)
        same_results = config | {"results": str(tmp_path / "results")}
        stranger = run_workflow(tmp_path / "elsewhere", "sweep", config=same_results, check=False)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(running.pid, signal.SIGKILL)
        running.wait()
    for second in (rival, stranger):
        assert_fails_plainly(second, "cannot be locked", "another run", f"process {running.pid}")

    resumed = run_workflow(tmp_path, "sweep", config=config)
    assert list(resumed.computed) == ["sweep"]
    assert resumed.computed["sweep"] < COMBINATIONS - 2
    assert_same(SCORES, resumed, undisturbed)


def scored(cache):
    return list(cache.glob("v1/entries/sweep/*/[!.]*"))
