import re

import pytest
import yaml

from workflow_runs import CHECKOUT, run_workflow


def profile(name):
    return yaml.safe_load((CHECKOUT / "profiles" / name / "config.yaml").read_text())


def rules_with_jobs():
    text = "\n".join(path.read_text() for path in CHECKOUT.glob("rules/*.smk"))
    rules = re.findall(r"^rule (\w+):\n((?: .*\n)+)", text, re.MULTILINE)
    for name, body in re.findall(r'^ +f"{prefix}_(\w+)"\n((?: .*\n)+)', text, re.MULTILINE):
        rules += [(f"{prefix}_{name}", body) for prefix in ("cheng2017", "experiment")]
    return {name: body for name, body in rules if "output:" in body}


def test_the_cluster_profiles_differ_only_in_their_executor():
    slurm, generic = (
        {key: value for key, value in profile(name).items() if not re.match("executor|slurm", key)}
        for name in ("slurm", "generic")
    )
    assert slurm == generic


def test_every_rule_has_its_own_script_version_and_resources():
    rules = rules_with_jobs()
    assert rules.keys() >= profile("slurm")["groups"].keys()
    for name, body in rules.items():
        needed = ("script:", "log:", "threads:", "mem_mb=", "runtime=", "version=version_of(")
        assert all(part in body for part in needed), name


def test_the_default_profile_leaves_the_executor_and_the_cores_to_the_user():
    assert not profile("default").keys() & {"executor", "cores", "jobs"}


def test_the_groups_of_all_five_studies_can_be_scheduled(tmp_path):
    pytest.importorskip("snakemake_executor_plugin_cluster_generic")
    arguments = "--dry-run", "--quiet", "host", "--profile", str(CHECKOUT / "profiles/generic")
    submit = "--cluster-generic-submit-cmd", "false"
    memory = "--set-resources", "features_batch:mem_mb=4321"
    varied = {"vary": {"window_s": [4, 8], "template.reading": ["scaled", "pearson"]}}
    declared = {"threads": 2, "mem_mb": 7654, "runtime": 77, "gpus": 3}
    varied["models"] = {
        "net": {"estimator": f"{CHECKOUT}/examples/convnet.py:ConvNet", "splits": 1}
    }
    varied["models"]["net"] |= declared
    config = {"nested": True, "experiments": {"varied": varied, "plain": {}}}
    targets = "everything", "experiments"
    run = run_workflow(tmp_path, *targets, *arguments, *submit, *memory, config=config)
    assert "Group job tables" in run.output
    assert "mem_mb=4321" in run.output and "runtime=10" in run.output
    fit = re.search(r"^ *rule model_fit:.*?resources:.*?$", run.output, re.MULTILINE | re.DOTALL)[0]
    assert all(part in fit for part in ("threads: 2", "mem_mb=7654", "runtime=77", "gpu=3"))
    assert not (tmp_path / "results").exists(), "a dry run wrote"
    papers = "cheng2017", "li2014", "liu2013", "hoang2016"
    for study in (*papers, "prediction", "detector", "rhythms", "experiment"):
        assert f"{study}_report" in run.output
