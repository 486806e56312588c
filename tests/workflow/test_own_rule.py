"""A user's Snakefile takes rhythmlab in, and adds a cached rule. .ci/check-install has a wheel."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pandas as pd
import pytest

from workflow_runs import CHECKOUT, Outcome, run_workflow


def test_the_example_runs_as_a_module_and_included_and_follows_its_own_files(tmp_path):
    folder = shutil.copytree(CHECKOUT / "examples/own_rule", tmp_path / "mine")

    def run():
        done = subprocess.run(
            [
                sys.executable,
                "-m",
                "snakemake",
                "-c2",
                "--replace-workflow-config",
                "--configfile",
                "study.yaml",
                "--config",
                "batches=1",
            ],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(CHECKOUT / "src")},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return Outcome(0, done.stderr, folder / "results")

    script = folder / "medians.py"
    extra = "params['decimals'] + int(Path(f'more{1}.txt').read_text())"
    script.write_text(script.read_text().replace('params["decimals"]', extra))
    (folder / "more1.txt").write_text("0")
    assert run().computed["medians"] == 1
    windows = pd.read_parquet(folder / "results/cheng2017/features.parquet")
    medians = windows.groupby("label")["MAV"].median()
    assert (
        pd.read_csv(folder / "results/mine/medians.csv")["MAV"].tolist()
        == medians.round(3).tolist()
    )

    text = (folder / "Snakefile").read_text()
    rule = text[text.index("rule medians") :].replace("lab.", "")
    (folder / "Snakefile").write_text(f"import rhythmlab\ninclude: rhythmlab.snakefile()\n{rule}")
    (folder / "more1.txt").write_text("-2")
    assert run().computed == {"medians": 1}
    assert (
        pd.read_csv(folder / "results/mine/medians.csv")["MAV"].tolist()
        == medians.round(1).tolist()
    )


def test_a_users_plain_rule_runs_though_it_needs_none_of_rhythmlabs(tmp_path):
    rule = "rule plain:\n    output: 'plain.txt'\n    run: Path(output[0]).write_text(RESULTS)\n"
    (tmp_path / "Snakefile").write_text(f"include: {str(CHECKOUT / 'Snakefile')!r}\n{rule}")
    run_workflow(tmp_path, "plain", config={"seed": 0}, checkout=tmp_path)
    assert (tmp_path / "plain.txt").read_text() == "results"


def test_a_run_rule_works_beside_several_modules(tmp_path):
    modules = "".join(
        f"module {name}:\n    snakefile: {str(CHECKOUT / 'Snakefile')!r}\n"
        f"    config: {{'results': '{name}'}}\nuse rule * from {name} as {name}_*\n"
        for name in ("one", "two")
    )
    rule = (
        "rule plain:\n    output: 'plain.txt'\n    run: Path(output[0]).write_text(two.RESULTS)\n"
    )
    (tmp_path / "Snakefile").write_text(modules + rule)
    run_workflow(tmp_path, "plain", config={"seed": 0}, checkout=tmp_path)
    assert (tmp_path / "plain.txt").read_text() == "two"


JOINING_RULE = """
rule joined:
    input: file='number.txt', folder='numbers'
    output: said='said.txt'
    log: 'mine.log'
    params: version=version_of('mine')
    script: 'mine.py'
"""
JOINING_SCRIPT = """
import sys
from rhythmlab import run_cached

def main(input, output, params, cache):
    sys.path.append('far away')
    import distant

    part = cache.cached('part', lambda: distant.word().encode()).decode()
    inside = [file.read_text() for file in sorted(input['folder'].glob('inner/*'))]
    output['said'].write_text(' '.join([input['file'].read_text(), *inside, part]))

run_cached(main)
"""


def test_an_own_rule_follows_the_bytes_of_its_inputs_and_the_helpers_of_its_parts(tmp_path):
    def put(name, text):
        """As `cp -p` of an old file does."""
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
        os.utime(tmp_path / name, (1e9, 1e9))

    def said():
        run_workflow(tmp_path, "joined", config={"seed": 0}, checkout=tmp_path)
        return (tmp_path / "said.txt").read_text()

    put("Snakefile", f"include: {str(CHECKOUT / 'Snakefile')!r}\n{JOINING_RULE}")
    put("mine.py", JOINING_SCRIPT)
    put("number.txt", "1")
    put("numbers/inner/a.txt", "2")
    put("far away/distant.py", "def word(): return 'old'")
    assert said() == "1 2 old"
    put("number.txt", "3")
    assert said() == "3 2 old"
    put("numbers/inner/a.txt", "4")
    assert said() == "3 4 old"
    put("far away/distant.py", "def word(): return 'new'")
    assert said() == "3 4 new"


def other_python():
    folders = [*Path(sys.base_prefix).parent.glob("*/bin"), *map(Path, os.get_exec_path())]
    names = (f"python3.{minor}" for minor in range(11, 20) if minor != sys.version_info.minor)
    found = (folder / name for name in names for folder in folders if (folder / name).is_file())
    return next((p for p in found if not subprocess.run([p, "-V"]).returncode), None)


def test_a_job_runs_under_another_python_and_sees_none_of_snakemakes_packages(tmp_path):
    """Conda changes the job's interpreter as this Snakefile does."""
    python = other_python() or pytest.skip("needs a second version of Python, 3.11 or later")
    (tmp_path / "Snakefile").write_text(
        f"include: {str(CHECKOUT / 'Snakefile')!r}\nsys.executable = {str(python)!r}\n"
        "rule mine:\n    output: said='said.txt'\n    log: 'mine.log'\n"
        "    params: version=version_of('mine')\n    script: 'mine.py'\n"
    )
    (tmp_path / "mine.py").write_text(
        "import sys\nfrom rhythmlab import run_cached\ndef main(input, output, params, cache):\n"
        "    output['said'].write_text(f'{sys.version_info.minor} {sys.path}')\nrun_cached(main)\n"
    )
    for computed in ({"mine": 1}, {}):
        assert (
            run_workflow(tmp_path, "mine", config={"seed": 0}, checkout=tmp_path).computed
            == computed
        )
    said = (tmp_path / "said.txt").read_text()
    assert said.startswith(python.name.removeprefix("python3."))
    assert repr(sysconfig.get_path("purelib")) not in said


def test_a_run_names_the_libraries_of_its_jobs_and_not_its_own(lab):
    """The jobs get a Python of their own, as under conda, which has another wfdb."""
    prefix = lab.root / "env"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", prefix], check=True)
    (site,) = prefix.glob("lib/*/site-packages")
    (site / "wfdb-99.0.dist-info").mkdir()
    (site / "wfdb-99.0.dist-info/METADATA").write_text("Name: wfdb\nVersion: 99.0\n")
    (lab.root / "site-packages").symlink_to(sysconfig.get_path("purelib"))
    (site / "borrowed.pth").write_text(str(lab.root / "site-packages"))
    lab.with_own_rules(f"sys.executable = {str(prefix / 'bin/python')!r}\n")
    study = lab.run("report", "--forcerun", "sweep", workflow="mine").results / "cheng2017"
    assert json.loads((study / "run.json").read_text())["versions"]["wfdb"] == "99.0"
    assert "wfdb 99.0" in (study / "report.html").read_text()


def test_the_manual_shows_the_example_as_it_is():
    page = (CHECKOUT / "docs/own-rule.md").read_text()
    snakefile, script = (
        "".join(block.split("\n", 1)[1].split()) for block in page.split("```")[1::2]
    )
    example = "".join((CHECKOUT / "examples/own_rule/medians.py").read_text().split())
    assert script[script.index("importpandas") :] in example
    example = "".join((CHECKOUT / "examples/own_rule/Snakefile").read_text().split())
    assert snakefile[: snakefile.index("rulemedians")] in example
    assert snakefile[snakefile.index("params:") :] in example
