"""What `snakemake_internals` relies on. If a new Snakemake fails here, mend that one module."""

import json
import os
import re
import subprocess
import sys
from importlib.metadata import version

import pytest

from workflow_runs import CHECKOUT

SNAKEFILE = """
import atexit, json
from contextlib import contextmanager
from pathlib import Path
from rhythmlab.workflow import snakemake_internals as internals

snake, seen, order = internals.Invocation(workflow), {}, []
atexit.register(lambda: Path("seen.json").write_text(json.dumps(seen | {"surround": order})))

def see(name, probe):
    try:
        seen[name] = probe()
    except Exception as error:
        seen[name] = repr(error)

class Hidden:
    def __repr__(self):
        return config["stamp"]

class Listener:
    def counted(self, jobs):
        seen["counted"] = jobs["make"]
        seen["locks_in"] = bool(internals.locks_in(Path()))
        see("is_locked_out", lambda: snake.is_locked_out)
    def finished(self, rule):
        order.append(rule)
    def failed(self, message):
        seen["failed"] = True
    def shows(self, level):
        return False

@contextmanager
def running():
    order.append("begin")
    internals.listen(Listener())
    for name in ("latency_wait_s", "notices_changes", "allows_every_rule", "is_dry_run"):
        see(name, lambda: getattr(snake, name))
    see("rule_names", lambda: snake.rule_names)
    see("forced", lambda: sorted(snake.forced))
    try:
        yield
    finally:
        order.append("end")

def planned():
    order.append("planned")
    see("graph", lambda: [[repr(j.version), j.inputs, j.outputs, j.is_due] for j in snake.graph()])
    see("rule_with", lambda: [(r := snake.rule_with(stamp)).name, r.script.name, r.folders])
    see("rule_named", lambda: snake.rule_named("make").outputs)

for name in ("is_main", "is_verbose", "cores", "nodes"):
    see(name, lambda: getattr(snake, name))
see("main_folder", lambda: snake.main_folder == Path.cwd())
see("config_files", lambda: [file.name for file in snake.config_files])
see("wildcards_from", lambda: internals.wildcards_from({"name": "a"}).name)
snake.surround(running, planned)
stamp = lambda wildcards: internals.watched(Hidden())

rule make:
    input: "make.sh"
    output: folder=directory("made")
    params: version=stamp
    script: "make.sh"
"""
EXPECTED = {
    "is_main": True,
    "is_verbose": False,
    "is_dry_run": False,
    "cores": 3,
    "nodes": 3,
    "main_folder": True,
    "config_files": ["mine.yaml"],
    "wildcards_from": "a",
    "latency_wait_s": 7,
    "notices_changes": True,
    "allows_every_rule": True,
    "rule_names": ["make"],
    "forced": [],
    "graph": [["(one,)", ["make.sh"], ["made"], True]],
    "rule_with": ["make", "make.sh", ["folder"]],
    "rule_named": ["made"],
    "counted": 1,
    "locks_in": True,
    "is_locked_out": True,
    "surround": ["begin", "planned", "make", "end"],
}


def changed(part):
    return f"Snakemake {version('snakemake')} has changed `{part}` of snakemake_internals.py"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("internals")
    (folder / "Snakefile").write_text(SNAKEFILE)
    (folder / "make.sh").write_text("mkdir made; test ! -e fail")

    def run(stamp):
        (folder / "mine.yaml").write_text(f"stamp: {stamp}")
        arguments = ["-c3", "-j3", "--latency-wait", "7", "--configfile", "mine.yaml"]
        done = subprocess.run(
            [sys.executable, "-m", "snakemake", *arguments],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(CHECKOUT / "src")},
            capture_output=True,
            text=True,
        )
        assert (folder / "seen.json").exists(), done.stderr
        return json.loads((folder / "seen.json").read_text()), done.stderr

    first = run("one")
    (folder / "fail").touch()
    return first, run("two")


@pytest.mark.parametrize("part", EXPECTED)
def test_each_part_answers_as_it_did(runs, part):
    (seen, output), _ = runs
    assert seen.get(part) == EXPECTED[part], f"{changed(part)}\n{output}"


def test_a_changed_repr_runs_a_job_again_and_its_failure_is_heard_but_not_shown(runs):
    _, (seen, output) = runs
    assert seen["graph"][0][-1], changed("watched")
    assert seen["surround"] == ["begin", "planned", "end"], changed("surround")
    assert seen.get("failed") and "Error in rule" not in output, changed("listen")


def test_nothing_else_touches_snakemakes_internals():
    files = [*CHECKOUT.glob("src/**/*.py"), *CHECKOUT.glob("rules/*.smk"), CHECKOUT / "Snakefile"]
    # `current_basedir` and `min_version` are documented.
    use = r"(?<![\w.])_?workflow\.(?!current_basedir)[a-z_]|(from|import) snakemake\b(?!\.utils)"
    users = {
        file.name for file in files if re.search(use, re.sub(r"\S+\.md", "", file.read_text()))
    }
    assert users == {"snakemake_internals.py"}
