import re

import pytest
import yaml

from workflow_runs import CHECKOUT, run_workflow


def profile(name):
    return yaml.safe_load((CHECKOUT / "profiles" / name / "config.yaml").read_text())


def submitted_rules():
    text = "\n".join(path.read_text() for path in CHECKOUT.glob("rules/*.smk"))
    rules = re.findall(r"^rule (\w+):\n((?: .*\n)+)", text, re.MULTILINE)
    return {name for name, body in rules if "shell:" in body and "localrule" not in body}


def test_the_cluster_profiles_differ_only_in_their_executor():
    slurm, generic = (
        {key: value for key, value in profile(name).items() if not re.match("executor|slurm", key)}
        for name in ("slurm", "generic")
    )
    assert slurm == generic


def test_every_rule_that_is_submitted_has_memory_and_a_run_time():
    slurm, rules = profile("slurm"), submitted_rules()
    assert "download_database" not in rules
    assert slurm["set-resources"].keys() == rules >= slurm["groups"].keys()
    assert all(own.keys() == {"mem_mb", "runtime"} for own in slurm["set-resources"].values())


def test_the_default_profile_leaves_the_executor_and_the_cores_to_the_user():
    assert not profile("default").keys() & {"executor", "cores", "jobs"}


def test_the_groups_of_all_five_studies_can_be_scheduled(tmp_path):
    pytest.importorskip("snakemake_executor_plugin_cluster_generic")
    arguments = "--dry-run", "--quiet", "host", "--profile", str(CHECKOUT / "profiles/generic")
    submit = "--cluster-generic-submit-cmd", "false"
    run = run_workflow(tmp_path, "everything", *arguments, *submit, config={"nested": True})
    assert "Group job tables" in run.output
    for study in ("cheng2017", "li2014", "liu2013", "hoang2016", "detector"):
        assert f"{study}_report" in run.output
