"""After any history of edits, failures, kills and settings, a successful run equals a cold one.

Each step also runs a user's own rule or a stage, and then `keep` and `compare`.
RHYTHMLAB_TEST_HISTORIES=4x25 asks for four histories of 25 steps, in place of one short one.
"""

import os
import random
import shutil
import signal
import subprocess
from contextlib import suppress

import pytest

from workflow_lab import outputs
from workflow_runs import SMALL_STUDY, command

HISTORIES, STEPS = map(int, os.environ.get("RHYTHMLAB_TEST_HISTORIES", "1x3").split("x"))
PLUGIN = """
from pathlib import Path
from rhythmlab import feature

@feature("Mine")
def mine(windows):
    import helper
    power = float((Path(__file__).parent / ("power" + ".txt")).read_text())
    return helper.summarise(abs(windows.millivolts) ** power)
"""
HELPER = "import os\ndef summarise(x):\n    return {}\n"
LEAKAGE = "checkout/src/rhythmlab/features/leakage.py"
FILTERS = "checkout/src/rhythmlab/dsp/filters.py"
SETTINGS = {
    "splits": [3, 4], "seed": [0, 3, 4], "sizes": [[1, 2], [1]], "shards": [1, 2],
    "batches": [1, 2], "svm": [{"C": 1}, {"C": 4}], "window_s": [8, 6], "nested": [False, True],
}  # fmt: skip
TARGETS = ["report", "means", "sweep", "features"]
WITH_REPORT = ("report", "means")
OWN_RULE = """
rule means:
    input:
        features=f"{RESULTS}/cheng2017/features.parquet",
        report=f"{RESULTS}/cheng2017/report.html",
        digits=f"{workflow.basedir}/digits.txt",
    output: table=f"{RESULTS}/means.csv"
    log: f"{LOGS}/means.log"
    params: version=version_of("means")
    script: "means.py"
"""
OWN_SCRIPT = """
from rhythmlab import run_cached

def main(input, output, params, cache):
    import pandas as pd

    means = pd.read_parquet(input["features"]).mean(numeric_only=True)
    means.round(int(input["digits"].read_text())).to_csv(output["table"])

run_cached(main)
"""


def variants(lab):
    """For each file, its sound forms and then its broken ones. None is a missing file."""
    leakage, filters = ((lab.root / name).read_text() for name in (LEAKAGE, FILTERS))
    return {
        "power.txt": (["1", "2"], [None, "x"]),
        "helper.py": (
            [HELPER.format(body) for body in ("x.max(axis=1)", "x.std(axis=1)")],
            [HELPER.format(body) for body in ("1 / 0", "os.kill(os.getpid(), 9)")],
        ),
        LEAKAGE: (
            [leakage, leakage.replace("[_leakage(x)", "[_leakage(x[::2].copy())")],
            [leakage.replace("[_leakage(x)", "[_leakage(x, x)")],
        ),
        FILTERS: ([filters, filters.replace("30.0", "25.0")], [filters.replace("30.0", "-1.0")]),
    }


def put(path, text):
    path.unlink(missing_ok=True) if text is None else path.write_text(text)


def disturb(lab, config, rng):
    """Do one of the things that come between two ordinary runs, and say which."""
    work = lab.root / "work"
    what = rng.choice(["kill", "kill", "touch", "forget", "lose", "damage", "copy", "nothing"])
    if what == "kill":
        settings = {key: value for key, value in config.items() if key != "workflow"}
        run = command(work, [], SMALL_STUDY | settings, lab.root / "checkout", rng.choice([1, 2]))
        running = subprocess.Popen(run, cwd=work, stderr=subprocess.DEVNULL, start_new_session=True)
        with suppress(subprocess.TimeoutExpired):
            running.wait(rng.uniform(2, 9))
        with suppress(ProcessLookupError):
            os.killpg(running.pid, signal.SIGKILL)
        running.wait()
    elif what == "touch":
        lab.run("--touch", check=False, **config)
    elif what == "damage":
        tables = [*work.glob("results/cheng2017/*.parquet"), *work.glob("results/*/tables/*")]
        rng.choice(sorted(tables)).write_bytes(b"")
    elif what == "copy":
        shutil.copytree(work / "results", work / "copy", copy_function=shutil.copyfile)
        shutil.rmtree(work / "results")
        (work / "copy").rename(work / "results")
    elif what != "nothing":
        lost = ".snakemake" if what == "forget" else "results/cheng2017/work"
        shutil.rmtree(work / lost, ignore_errors=True)
    return what


def assert_equals_a_cold_run(lab, run, target, config):
    shutil.rmtree(lab.root / "cold", ignore_errors=True)
    cold = lab.run(target, folder="cold", **config)
    assert not cold.reused.keys() - {"sweep"}
    assert outputs(cold.results).items() <= outputs(run.results).items()
    if target == "means":
        assert (cold.results / "means.csv").read_text() == (run.results / "means.csv").read_text()
    assert ("Report: " in run.output) == (target in WITH_REPORT)


def assert_keep_and_compare_are_true(lab, config, *, must_answer):
    """They may refuse. If they answer, then from what the present code and settings give."""
    kept = lab.rhythmlab("keep", "last", "--replace")
    compared = lab.rhythmlab("compare", "first", "results")
    if kept.code:
        assert not must_answer and "not whole and current" in kept.output
        assert compared.code and "not whole and current" in compared.output
        return
    if not must_answer:
        shutil.rmtree(lab.root / "cold", ignore_errors=True)
        lab.run("report", folder="cold", **config)
    cold = outputs(lab.root / "cold/results")
    last, first = (outputs(lab.root / "work/results/kept" / name) for name in ("last", "first"))
    common = last.keys() & cold.keys()
    assert "scores.parquet" in common and all(last[name] == cold[name] for name in common)
    if compared.code:
        assert "cannot be paired" in compared.output
    else:
        is_same = cold["scores.parquet"] == first["scores.parquet"]
        assert compared.output.startswith("There is no difference") == is_same


@pytest.mark.parametrize("seed", range(HISTORIES))
def test_a_successful_run_equals_a_cold_one_whatever_came_before(lab, seed):
    rng, forms = random.Random(seed), variants(lab)
    (lab.root / "mine.py").write_text(PLUGIN)
    (lab.with_own_rules(OWN_RULE) / "means.py").write_text(OWN_SCRIPT)
    state = {name: sound[0] for name, (sound, _) in forms.items()}
    config = {"plugins": [str(lab.root / "mine.py")], "workflow": "mine"}
    assert lab.rhythmlab("keep", "first").code == 0
    for step in range(STEPS):
        # The first step fails and the last succeeds, and both ask for the report.
        is_last = step == STEPS - 1
        broken = step == 0 or (step % 2 == 0 and not is_last and rng.random() < 0.8)
        target = "means" if is_last else "report" if step == 0 else rng.choice(TARGETS)
        name, key = rng.choice(list(forms)), rng.choice(list(SETTINGS))
        state[name] = rng.choice(forms[name][0])
        for file, text in state.items():
            put(lab.root / file, text)
        if broken:
            put(lab.root / name, rng.choice(forms[name][1]))
        put(lab.root / "mine/digits.txt", rng.choice("234"))
        os.utime(lab.root / "mine/digits.txt", (1e9, 1e9))
        config[key] = rng.choice(SETTINGS[key])
        cores, flags = rng.choice([1, 2]), rng.choice([[], ["--keep-going"]])
        print(step, name, broken, key, config[key], disturb(lab, config, rng), target)

        run = lab.run(target, *flags, cores=cores, check=False, **config)
        assert bool(run.code) == broken, run.output
        if broken:
            assert "Report: " not in run.output
            assert lab.rhythmlab("keep", "last", "--replace").code == 1
            assert lab.rhythmlab("compare", "first", "results").code == 1
        else:
            assert_equals_a_cold_run(lab, run, target, config)
            assert_keep_and_compare_are_true(lab, config, must_answer=target != "features")
