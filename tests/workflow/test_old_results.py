"""`keep` and `compare` know whether a results folder is whole and current."""

import shutil

import pytest

from workflow_lab import AMPLITUDE, SQUARED


def assert_refused(lab, results="results"):
    for arguments in (["compare", "baseline", results], ["keep", "new", "--results", results]):
        done = lab.rhythmlab(*arguments)
        assert done.code == 1 and "not whole and current" in done.output, done.output
    assert not (lab.root / "work" / results / "kept/new").exists()


@pytest.fixture
def kept(lab):
    lab.run("--forcerun", "download")  # So that the results speak of this copy of the checkout.
    assert lab.rhythmlab("keep", "baseline").output == "Kept in results/kept/baseline\n"
    return lab


def test_a_run_that_stopped_or_failed_is_refused_and_so_are_its_copies(kept):
    lab, work = kept, kept.root / "work"
    original = lab.source(AMPLITUDE).read_text()
    shutil.copytree(work / "results", work / "before", copy_function=shutil.copyfile)

    lab.source(AMPLITUDE).write_text(f"# A comment.\n{original}")
    assert lab.rhythmlab("compare", "baseline", "results").output.startswith("There is no diff")
    lab.insert(AMPLITUDE, "MAV", SQUARED)
    unrun = lab.rhythmlab("compare", "baseline", "results")
    assert unrun.code == 1 and "before the last edit to" in unrun.output
    assert "amplitude.py" in lab.rhythmlab("keep", "late").output

    lab.run("features")
    assert_refused(lab)
    for source, name in (("results", "copy"), ("results/cheng2017", "study")):
        shutil.copytree(work / source, work / name, copy_function=shutil.copyfile)
        assert_refused(lab, name)

    lab.run("sweep")
    assert "feature MAV" in lab.rhythmlab("compare", "before", "results").output
    assert lab.rhythmlab("keep", "swept").code == 0
    names = {path.name for path in (work / "results/kept/swept/cheng2017").iterdir()}
    assert "scores.parquet" in names and not names & {"report.html", "tables", "ranking.parquet"}

    lab.insert(AMPLITUDE, "MAV", "1 / 0")
    assert lab.run(check=False).code
    assert_refused(lab)


def test_a_run_that_never_reached_its_tables_is_refused_until_they_are_confirmed(kept):
    lab = kept
    assert "Nothing computed" in lab.run("features", svm={"C": 8}).output
    assert_refused(lab)
    assert "Nothing computed" in lab.run("features").output
    assert lab.rhythmlab("keep", "again").code == 0
    assert (lab.root / "work/results/kept/again/cheng2017/report.html").exists()

    original = lab.source(AMPLITUDE).read_text()
    lab.source(AMPLITUDE).write_text(f"{original}\ndef unfinished(")
    assert lab.run(check=False).code
    lab.source(AMPLITUDE).write_text(original)
    assert_refused(lab)

    lab.run()
    (lab.root / "work/results/cheng2017/features.parquet").write_bytes(b"")
    assert_refused(lab)


def test_a_users_rule_can_keep_what_its_run_has_made_and_nothing_older(lab):
    lab.with_own_rules(
        "KEEP = [sys.executable, '-m', 'rhythmlab', 'keep']\n"
        "rule early:\n    input: rules.features.input\n    output: touch('early')\n"
        "    priority: 1\n    shell: '! {KEEP:q} early'\n"
        "rule late:\n    input: 'early', rules.sweep.input\n    shell: '{KEEP:q} late'\n"
    )
    results = lab.run("late", workflow="mine", cores=1, svm={"C": 8}).results
    assert [path.name for path in results.glob("kept/*")] == ["late"]
    scores = "cheng2017/scores.parquet"
    assert (results / "kept/late" / scores).read_bytes() == (results / scores).read_bytes()
