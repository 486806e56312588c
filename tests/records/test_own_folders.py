import shutil
from pathlib import Path

from rhythmlab.records.folder_walk import folders_in
from rhythmlab.store.content import Store

TESTS = Path(__file__).parents[1]


def test_no_folder_that_rhythmlab_wrote_is_walked_and_every_other_is(tmp_path):
    released = TESTS / "cli/first_release"
    Store(tmp_path / "store").put("stage", "key", b"")
    shutil.copytree(released / "cheng2017", tmp_path / "monday")
    for name in ("looked at", "ward"):
        shutil.copytree(released / "scan", tmp_path / name)
    for name in ("out/.owner", "out/x/y", "ward/p0.edf", "site/manifest.json", "logs/p1.edf"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("{}")
    (tmp_path / "links").mkdir()
    shutil.copy(TESTS / "first_release/manifest.json", tmp_path / "links")
    assert [path.name for path in folders_in(tmp_path)][1:] == ["logs", "site", "ward"]


def test_a_results_folder_may_itself_hold_the_cohort(tmp_path):
    for name in ("site", "demo/simulated", "logs/receipts", "anything/work"):
        (tmp_path / name).mkdir(parents=True)
    assert list(folders_in(tmp_path)) == [tmp_path, tmp_path / "site"]
