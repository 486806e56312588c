import os
import subprocess
import sys

import pytest

from workflow_runs import CHECKOUT


@pytest.fixture
def handed_over(command, monkeypatch, tmp_path):
    """Return the end of the command line that Snakemake would be started with."""
    monkeypatch.chdir(tmp_path)
    calls = []
    monkeypatch.setattr(os, "execv", lambda _, arguments: calls.append(arguments))

    def run(*arguments):
        command("run", *arguments)
        return calls[-1][-len(arguments) :]

    return run


def test_arguments_reach_snakemake_as_typed(handed_over):
    arguments = ["-np", "-c2", "--version", "--help", "--config", "results=a b", "--", "demo"]
    assert handed_over(*arguments) == arguments


def test_a_shipped_profile_is_found_unless_the_folder_has_its_own(handed_over, tmp_path):
    shipped = CHECKOUT / "profiles" / "slurm"
    assert handed_over("--profile", "profiles/slurm") == ["--profile", str(shipped)]
    assert handed_over("--profile=profiles/slurm") == [f"--profile={shipped}"]
    assert handed_over("--profile", "site", "profiles") == ["--profile", "site", "profiles"]
    (tmp_path / "profiles" / "slurm").mkdir(parents=True)
    assert handed_over("--profile", "profiles/slurm") == ["--profile", "profiles/slurm"]


def test_a_snakefile_in_the_folder_is_not_passed_over_in_silence(command, handed_over, tmp_path):
    assert not command("run", "-c2").err
    (tmp_path / "Snakefile").touch()
    assert "add --snakefile Snakefile" in command("run", "-c2").err
    assert not command("run", "-c2", "--snakefile", "Snakefile").err


def test_help_alone_is_the_commands_own(command):
    assert "rhythmlab run demo" in command("run", "--help").out


def test_the_workflow_runs_in_any_folder_and_its_failure_is_the_commands(tmp_path):
    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-P", "-m", "rhythmlab", "run", "--cores", "1", *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(CHECKOUT / "src")},
            capture_output=True,
            text=True,
        )

    (tmp_path / "yaml.py").write_text("raise SystemExit('a file of the user stood in for PyYAML')")
    planned = run("--dry-run", "results/demo/cheng2017/scores.parquet")
    assert planned.returncode == 0, planned.stderr
    assert "sweep_shard" in planned.stdout + planned.stderr
    refused = run("--config", "windows_s=4")
    assert refused.returncode == 1
    assert "Did you mean 'window_s'" in refused.stderr
