import pytest

from rhythmlab.errors import InputError
from rhythmlab.records.database import Database, open_database
from rhythmlab.records.local_folder import link_folder
from rhythmlab.records.simulation.database import write_database


@pytest.fixture
def folder(tmp_path):
    write_database(tmp_path / "own", "cudb", 2, 30, 0)
    return tmp_path / "own"


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda folder: (folder / "sim02.atr").unlink(), r"sim02\.atr: no such annotation"),
        (lambda folder: (folder / "sim02.dat").unlink(), r"sim02\.dat: no such file"),
        (lambda folder: (folder / "RECORDS").write_text("../own/sim01"), "outside this folder"),
        (lambda folder: (folder / "RECORDS").write_text(""), "no WFDB record"),
    ],
)
def test_an_unusable_folder_is_refused_with_the_file_and_cause(folder, tmp_path, damage, message):
    damage(folder)
    with pytest.raises(InputError, match=message):
        link_folder(folder, tmp_path / "linked", ["atr"], None)


def test_a_file_changed_after_it_was_listed_is_not_read(folder, tmp_path):
    linked = tmp_path / "linked"
    files = link_folder(folder, linked, ["atr"], ["sim02"])
    Database(linked, "own", files, False, "", None, "atr", {}, {}).write_manifest()
    database = open_database(linked)
    assert database.records == ["sim02"] and database.path("sim02") == linked / "sim02"
    (folder / "sim02.dat").write_bytes(b"other")
    with pytest.raises(InputError, match=r"sim02\.dat: changed or removed"):
        database.path("sim02")
