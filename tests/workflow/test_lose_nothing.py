"""rhythmlab removes only files that it can show it wrote."""

import shutil

import pytest

from rhythmlab.records.simulation.database import write_database
from workflow_lab import outputs


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.mark.parametrize("cohort", ["records", "elsewhere"])
def test_recordings_where_a_run_would_put_its_own_are_left_alone(lab, cohort):
    originals = lab.root / "clinic/records/ward"
    for folder in (originals, lab.root / "clinic/elsewhere"):
        write_database(folder, "vfdb", 2, 60, seed=0)
    before = contents(originals)
    config = {"results": ".", "sources": {"ward": {"folder": cohort}}}
    run = lab.run("download", folder="clinic", check=False, **config)
    assert run.code and "would empty records/ward" in run.output.splitlines()[-1]
    assert contents(originals) == before


def test_a_users_files_among_the_results_outlive_the_removal_of_leftovers(lab, cold):
    study = lab.run("segment", batches=2).results / "cheng2017"
    # A link may lead to a folder that holds other things as well.
    (study / "work").rename(lab.root / "disk")
    (study / "work").symlink_to(lab.root / "disk")
    mine = ["runs/monday/notes.txt", "work/notes.txt", "work/labels/ward/1/notes.txt", "nested/a"]
    for name in mine:
        (study / name).parent.mkdir(parents=True, exist_ok=True)
        (study / name).write_text("mine")
    assert outputs(lab.run().results) == cold
    assert all((study / name).read_text() == "mine" for name in mine)
    assert [file.name for file in (study / "work/labels/ward/1").iterdir()] == ["notes.txt"]


def test_a_users_file_in_an_output_is_refused_and_an_edited_output_is_set_aside(lab, cold):
    study = lab.root / "work/results/cheng2017"
    sketch, comparison = study / "figures/sketch.svg", study / "comparison.csv"
    sketch.write_text("mine")
    assert "all is up to date" in lab.run().output

    comparison.write_text("my remarks")
    run = lab.run(check=False)
    assert run.code and run.output.splitlines()[-1].startswith(
        "Error: results/cheng2017/figures/sk"
    )
    assert (sketch.read_text(), comparison.read_text()) == ("mine", "my remarks")

    sketch.unlink()
    run = lab.run()
    (copy,) = run.results.glob("set-aside/*/cheng2017/comparison.csv")
    assert copy.read_text() == "my remarks" and copy.parts[-3] in run.output
    assert outputs(run.results) == cold


def test_a_run_in_a_copy_or_without_receipts_touches_only_its_own_files(lab, cold):
    original = lab.run("segment", batches=2).results
    before = contents(original)
    copy = shutil.copytree(original, original.with_name("copy"), copy_function=shutil.copyfile)
    assert outputs(lab.run(results="copy").results) == cold
    assert not (copy / "cheng2017/work/labels/ward/1").exists()
    assert contents(original) == before

    shutil.rmtree(copy / "logs")
    assert outputs(lab.run(results="copy").results) == cold
    assert not (copy / "set-aside").exists()


def test_replacing_a_kept_run_takes_nothing_else_with_it(lab):
    for _ in range(2):
        assert lab.rhythmlab("keep", "first", "--replace").code == 0
    for name in ("notes.txt", "cheng2017/tables/notes.txt"):
        notes = lab.root / "work/results/kept/first" / name
        notes.touch()
        assert "not ours to replace" in lab.rhythmlab("keep", "first", "--replace").output
        notes.unlink()
