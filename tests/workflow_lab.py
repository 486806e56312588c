"""A private copy of the checkout, which a test may edit between runs."""

import ast
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from workflow_runs import SMALL_STUDY, Outcome, run_workflow

RECORDS = 6
COMBINATIONS = 6  # Three features, alone and in pairs.
AMPLITUDE = "features/amplitude.py"
SQUARED = "windows = Windows(windows.signal**2, windows.rate_hz, windows.window_s)"


@dataclass
class Lab:
    """A private checkout, and a folder in which the workflow has run."""

    root: Path

    def run(self, *arguments, folder="work", check=True, cores=2, workflow="checkout", **config):
        return run_workflow(
            self.root / folder,
            *arguments,
            config=SMALL_STUDY | config,
            checkout=self.root / workflow,
            cores=cores,
            check=check,
        )

    def rhythmlab(self, *arguments, folder="work"):
        done = subprocess.run(
            [sys.executable, "-P", "-m", "rhythmlab", *arguments],
            cwd=self.root / folder,
            env=os.environ | {"PYTHONPATH": str(self.root / "checkout/src")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert "Traceback" not in done.stdout
        return Outcome(done.returncode, done.stdout, self.root / folder / "results")

    def with_own_rules(self, text):
        """Write a user's Snakefile that takes the checkout's in, for `workflow="mine"`."""
        (self.root / "mine").mkdir(exist_ok=True)
        included = f"include: {str(self.root / 'checkout/Snakefile')!r}\n"
        (self.root / "mine/Snakefile").write_text(included + text)
        return self.root / "mine"

    def source(self, name):
        return self.root / "checkout" / "src" / "rhythmlab" / name

    def insert(self, name, function, statement):
        """Put a statement at the start of a function, found by its own or its feature's name."""
        tree = ast.parse(self.source(name).read_text())
        (found,) = (
            node
            for node in tree.body
            if isinstance(node, ast.FunctionDef)
            and (node.name == function or f"feature('{function}'" in ast.unparse(node))
        )
        found.body.insert(0, ast.parse(statement).body[0])
        self.source(name).write_text(ast.unparse(tree))

    def assert_as_if_cold(self, target, **config):
        shutil.rmtree(self.root / "cold", ignore_errors=True)
        cold = self.run(target, folder="cold", **config)
        assert not cold.reused
        assert outputs(cold.results).items() <= outputs(self.root / "work" / "results").items()


def outputs(results):
    study = results / "cheng2017"
    files = [*study.glob("*.*"), *study.glob("tables/*"), *study.glob("figures/*")]
    assert study / "features.parquet" in files
    return {str(f.relative_to(study)): f.read_bytes() for f in files if f.name[0] != "."}
