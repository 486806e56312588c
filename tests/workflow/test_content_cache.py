"""What each kind of change makes the real workflow compute, and that no result is ever stale."""

import io
import os
import re
import shutil
import subprocess

import pandas as pd
import pytest

from workflow_lab import COMBINATIONS, RECORDS, outputs
from workflow_runs import SMALL_STUDY, command, run_workflow

WITH_ONE = 3
NEW_FEATURE = """
from rhythmlab import feature

@feature("Spread")
def spread(windows):
    return windows.millivolts.std(axis=1)
"""


def test_a_cold_run_ends_with_its_counts_and_the_path_of_the_report(first):
    _, run = first
    per_record = dict.fromkeys(("download", "preprocess", "segment"), RECORDS)
    rest = {"simulate": 1, "features": 3 * RECORDS, "sweep": COMBINATIONS, "report": 4}
    assert run.computed == per_record | rest
    assert run.output.splitlines()[-1] == f"Report: {run.results / 'cheng2017' / 'report.html'}"


def test_touched_files_and_edited_comments_start_no_job(lab, cold):
    for file in (lab.root / "checkout").rglob("*"):
        if (
            "workflow_scripts" not in file.parts
        ):  # Snakemake itself starts a job for a newer script.
            os.utime(file)
    leakage = lab.source("features/leakage.py")
    leakage.write_text(f'# A comment.\n"""Another docstring."""\n{leakage.read_text()}')
    run = lab.run()
    assert "jobs done" not in run.output
    assert "Nothing computed" in run.output and "Report: " in run.output
    assert outputs(run.results) == cold


def test_an_edited_feature_refits_only_its_combinations_and_reverting_refits_none(lab, cold):
    original = lab.source("features/amplitude.py").read_text()
    squared = "windows = Windows(windows.signal**2, windows.rate_hz, windows.window_s)"
    lab.insert("features/amplitude.py", "MAV", squared)
    run = lab.run("sweep")
    assert run.computed == {"features": RECORDS, "sweep": WITH_ONE}
    assert outputs(run.results)["scores.parquet"] != cold["scores.parquet"]
    lab.assert_as_if_cold("sweep")

    lab.source("features/amplitude.py").write_text(original)
    assert lab.run().computed == {}
    assert outputs(run.results) == cold


def test_an_indirect_helper_reruns_later_stages_only_if_the_output_changes(lab, cold):
    lab.insert("dsp/filters.py", "zero_phase", "unused = 1")
    run = lab.run("sweep")
    assert run.computed == {"preprocess": RECORDS}
    changed = {name for name, content in outputs(run.results).items() if content != cold[name]}
    assert changed == {"run.json"}, "only the record of the code that ran"

    lab.insert("dsp/filters.py", "zero_phase", "x = x + x**2")
    changed = {"preprocess": RECORDS, "features": 3 * RECORDS, "sweep": COMBINATIONS}
    assert lab.run("sweep").computed == changed
    lab.assert_as_if_cold("sweep")


@pytest.mark.parametrize("where", ["tree", "plug-in"])
def test_a_new_feature_costs_itself_and_its_combinations(lab, cold, where):
    file = lab.source("features/spread.py") if where == "tree" else lab.root / "spread.py"
    file.write_text(NEW_FEATURE)
    in_tree = {"features": [*SMALL_STUDY["features"], "Spread"]}
    config = in_tree if where == "tree" else {"plugins": [str(file)]}
    assert lab.run("sweep", **config).computed == {"features": RECORDS, "sweep": 4}
    scores = pd.read_parquet(lab.root / "work/results/cheng2017/scores.parquet")
    earlier = scores[~scores["features"].str.contains("Spread")].reset_index(drop=True)
    pd.testing.assert_frame_equal(earlier, pd.read_parquet(io.BytesIO(cold["scores.parquet"])))
    lab.assert_as_if_cold("sweep", **config)


def test_an_svm_setting_reruns_the_sweep_and_the_report(lab, cold):
    run = lab.run(svm={"C": 8})
    assert run.computed == {"sweep": COMBINATIONS, "report": 3}
    assert outputs(run.results)["scores.parquet"] != cold["scores.parquet"]
    lab.assert_as_if_cold("report", svm={"C": 8})


def test_the_template_reruns_only_the_page(lab, cold):
    template = lab.source("reports/templates/report.html")
    template.write_text(template.read_text().replace("<main>", "<main>Edited."))
    run = lab.run()
    assert run.computed == {"report": 1}
    page = cold["report.html"].replace(b"<main>", b"<main>Edited.")
    assert outputs(run.results) == cold | {"report.html": page}


def test_deleted_results_come_back_from_the_cache(lab, cold):
    shutil.rmtree(lab.root / "work" / "results")
    run = lab.run()
    assert run.computed == {} and run.reused["sweep"] == COMBINATIONS
    assert outputs(run.results) == cold


def test_another_checkout_that_shares_the_cache_computes_nothing(lab, cold):
    cache = str(lab.root / "work" / ".rhythmlab-cache")
    run = run_workflow(lab.root / "other", config=SMALL_STUDY | {"cache": cache})
    assert run.computed == {} and run.reused["report"] == 4
    assert outputs(run.results) == cold


def test_cores_shards_and_batches_change_nothing(lab, cold):
    run = lab.run(cores=1, shards=2, batches=2)
    assert run.computed == {} and run.reused["sweep"] == COMBINATIONS
    assert outputs(run.results) == cold


def test_the_work_is_cut_for_the_cores_of_this_run_and_not_of_an_earlier_one(lab):
    def batches(cores):
        run = lab.run("segment", cores=cores, batches=0)
        return int(re.findall(r"segment: \d+ of (\d+) jobs", run.output)[-1])

    assert batches(cores=6) == 3
    planned = lab.run("segment", "--dry-run", cores=1, batches=0)
    assert "Nothing to be done" in planned.output, "a dry run needs no --cores"
    assert batches(cores=2) == 2


def test_two_cold_runs_share_one_cache_at_once_and_agree_whatever_their_shards(lab, cold):
    shared = SMALL_STUDY | {"cache": str(lab.root / "shared")}
    folders = [lab.root / "one", lab.root / "two"]
    runs = [
        subprocess.Popen(command(folder, ["sweep"], shared | {"shards": shards}), cwd=folder)
        for folder, shards in zip(folders, (2, 3), strict=True)
    ]
    assert [run.wait(600) for run in runs] == [0, 0]
    for folder in folders:
        assert outputs(folder / "results").items() <= cold.items()


def test_forcerun_goes_through_the_cache_and_recompute_goes_round_it(lab, cold):
    forced = lab.run("sweep", "--forcerun", "sweep")
    assert (forced.computed, forced.reused) == ({}, {"sweep": COMBINATIONS})
    afresh = lab.run("sweep", recompute="sweep")
    assert afresh.computed == {"sweep": COMBINATIONS}
    assert outputs(afresh.results) == cold
    assert "Nothing computed" in lab.run("sweep").output
    assert lab.run(recompute="report").computed == {"report": 4}


def test_damaged_entries_are_noticed_and_made_again(lab, cold):
    cache = lab.root / "work" / ".rhythmlab-cache"
    for entry in cache.glob("*/entries/sweep/*/*"):
        entry.write_bytes(entry.read_bytes()[:-1] + b"?")
    run = lab.run("sweep", "--forcerun", "sweep")
    assert run.computed == {"sweep": COMBINATIONS}
    assert "Damaged cache files" in run.output
    assert outputs(run.results) == cold


def test_losing_snakemakes_notes_does_not_pass_old_results_for_current(lab):
    shutil.rmtree(lab.root / "work" / ".snakemake")
    assert lab.run("sweep", svm={"C": 8}).computed == {"sweep": COMBINATIONS}


def test_code_edited_while_it_runs_is_not_cached(lab):
    plugin = lab.root / "restless.py"
    edit = "open(__file__, 'a').write('print()\\n')\n    return"
    plugin.write_text(NEW_FEATURE.replace("return", edit))
    run = lab.run("features", plugins=[str(plugin)], check=False)
    assert run.code and "edited during the run" in run.output


def test_a_mistyped_setting_stops_the_run_before_any_job(lab):
    run = lab.run(folder="empty", features=["VFleek", "MAV"], check=False)
    assert run.code and "Did you mean 'VFleak'?" in run.output
    assert "Traceback" not in run.output and not (run.results / "logs").exists()
