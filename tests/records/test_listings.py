"""The forms that PhysioNet's RECORDS files take, on a server and in a user's folder alike."""

import hashlib

import pytest

from loopback import serving
from rhythmlab.config.loading import load_settings
from rhythmlab.errors import InputError
from rhythmlab.records.challenge_folders import handheld_reference
from rhythmlab.records.download import download_database
from rhythmlab.records.local_folder import link_folder


def wfdb(*records):
    files = {}
    for record in records:
        name = record.rpartition("/")[2]
        files[f"{record}.hea"] = f"{name} 1 250 10\n{name}.dat 16\n"
        files |= {f"{record}.{suffix}": f"{suffix} of {record}" for suffix in ("dat", "qrs")}
    return files


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    sums = (f"{hashlib.sha256(text.encode()).hexdigest()} {name}\n" for name, text in files.items())
    (folder / "SHA256SUMS.txt").write_text("".join(sums))
    return folder


@pytest.fixture
def download(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def run(files, chosen=None, **more):
        written(tmp_path / "mirror/db/1.0", files)
        with serving(tmp_path / "mirror") as server:
            return download_database(
                server.url, "db", "1.0", tmp_path / "out", ["qrs"], chosen, **more
            )

    return run


@pytest.fixture(params=["server", "folder"])
def gather(request, download, tmp_path):
    def link(files, chosen=None, **more):
        return link_folder(
            written(tmp_path / "own", files), tmp_path / "out", ["qrs"], chosen, **more
        )

    return download if request.param == "server" else link


@pytest.mark.parametrize(
    ("lists", "expected"),
    [
        ({"p/RECORDS": "b\na\nq/c\n"}, ["p/b", "p/a", "p/q/c"]),
        ({"RECORDS": "p/\n", "p/RECORDS": "b\nq/\n", "p/q/RECORDS": "c\n"}, ["p/b", "p/q/c"]),
        ({"RECORDS": "p/q\np/a.hea\n"}, ["p/q/c", "p/a"]),
    ],
)
def test_records_may_be_listed_in_subfolders_and_by_folder(gather, tmp_path, lists, expected):
    assert list(gather(wfdb("p/a", "p/b", "p/q/c") | lists)) == expected
    assert (tmp_path / "out" / f"{expected[1]}.dat").read_text() == f"dat of {expected[1]}"


def test_a_record_is_chosen_by_its_bare_name_if_no_other_has_it(gather):
    files = wfdb("p/a", "p/b", "q/b") | {"RECORDS": "p/\nq/\n"}
    assert list(gather(files, ["a", "q/b"])) == ["p/a", "q/b"]
    with pytest.raises(InputError, match="could be p/b or q/b"):
        gather(files, ["b"])


def test_beats_come_without_their_signal(gather):
    files = wfdb("a") | {"b.hea": "b 0 1000 0\n", "b.qrs": "beats", "RECORDS": "a\nb\n"}
    del files["a.dat"]
    found = gather(files, signal=False)
    assert [set(names) for names in found.values()] == [{"a.hea", "a.qrs"}, {"b.hea", "b.qrs"}]
    with pytest.raises(InputError, match=r"a\.dat"):
        gather(files)


def test_a_line_may_name_an_edf_file(download, tmp_path):
    files = {"r1.edf": "1", "r1.edf.qrs": "beats 1", "s/r2.edf": "2", "s/r2.qrs": "beats 2"}
    files |= {"r3.edf": "3", "r3.hea": "r3 1 250 10\nr3.edf 16\n", "r3.qrs": "beats 3"}
    found = download(files | {"RECORDS": "r1.edf\ns/r2.edf\nr3.edf\n"})
    assert {record: set(names) for record, names in found.items()} == {
        "r1.edf": {"r1.edf", "r1.edf.qrs"},
        "s/r2.edf": {"s/r2.edf", "s/r2.edf.qrs"},
        "r3": {"r3.hea", "r3.edf", "r3.qrs"},
    }
    assert (tmp_path / "out/s/r2.edf.qrs").read_text() == "beats 2"


@pytest.mark.parametrize("line", ["./", "../"])
def test_a_line_that_leads_back_or_out_is_refused(gather, line):
    with pytest.raises(InputError, match=r"leads back|outside|not a plain name"):
        gather(wfdb("p/a") | {"RECORDS": "p/\n", "p/RECORDS": line})


@pytest.mark.parametrize(
    ("chosen", "expected"),
    [({}, ["A00/A00001", "A01/A01000"]), ({"RECORDS": "A00001\n"}, ["training/A00/A00001"])],
)
def test_challenge_2017_is_read_from_physionets_own_tree(tmp_path, chosen, expected):
    files = wfdb("training/A00/A00001", "training/A01/A01000", "validation/A00/A00001")
    files |= {"training/RECORDS": "A00/\nA01/\n", "training/REFERENCE.csv": "A00/A00001,N\n"}
    top = written(tmp_path / "challenge-2017", files | chosen)
    folder = load_settings({"external": str(tmp_path)}).sources["handheld"].folder
    assert list(link_folder(folder, tmp_path / "out", [], None)) == expected
    assert handheld_reference(folder) == top / "training/REFERENCE.csv"
