import errno
import hashlib
import random
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from loopback import refusing, serving
from rhythmlab.atomic import atomic_path
from rhythmlab.errors import InputError
from rhythmlab.records import download, download_http
from rhythmlab.records.download import download_database
from rhythmlab.records.download_partial import claimed
from rhythmlab.records.download_size import plan_in_words, signal_bytes
from rhythmlab.store.content import Store

FILES = {
    "RECORDS": b"b\na\n",
    "a.hea": b"# a comment\r\na 2 250 10\r\nboth.dat 212\r\nboth.dat 212\r\n",
    "both.dat": random.Random(0).randbytes(300_000),
    "a.atr": b"first\0\0",
    "b.hea": b"b 1 250 10\nb.dat 16\n",
    "b.dat": b"signal",
    "b.atr": b"second\0\0",
    "b.xws": b"no study needs this",
}
NEEDED = {name: FILES[name] for name in FILES.keys() - {"RECORDS", "b.xws"}}


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def publish(mirror, files):
    folder = mirror / "db" / "1.0.0"
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    listed = {"absent/intro.htm": b"", **files}
    (folder / "SHA256SUMS.txt").write_text("".join(f"{sha256(listed[n])} {n}\n" for n in listed))


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(autouse=True)
def waits_s(monkeypatch):
    """The waits between attempts, which are noted and not sat out."""
    waits = []
    monkeypatch.setattr(time, "sleep", waits.append)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return waits


@pytest.fixture
def mirror(tmp_path):
    publish(tmp_path / "mïrror folder", FILES)
    return tmp_path / "mïrror folder"


@pytest.fixture
def server(mirror):
    with serving(mirror) as running:
        yield running


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "cache")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "résultats here" / "db"


@pytest.fixture
def fetch(out):
    return lambda source, **more: download_database(
        str(source), "db", "1.0.0", out, ["atr"], **more
    )


@pytest.fixture
def only_whole_files(out):
    yield
    assert contents(out).items() <= NEEDED.items()


def test_a_folder_and_urls_give_the_needed_files_in_the_order_listed(fetch, mirror, server, out):
    for source in (server.url, server.url.rstrip("/"), mirror, mirror.as_uri()):
        digests = fetch(source)
        assert list(digests) == ["b", "a"]
        assert digests["a"] == {n: sha256(FILES[n]) for n in ("a.hea", "a.atr", "both.dat")}
        assert contents(out) == NEEDED
        for file in out.iterdir():
            file.unlink()


def test_records_can_be_chosen(fetch, mirror, out):
    assert list(fetch(mirror, records=["b"])) == ["b"]
    assert set(contents(out)) == {"b.hea", "b.dat", "b.atr"}
    with pytest.raises(InputError, match=r"no record 'bb'\. Did you mean 'b'"):
        fetch(mirror, records=["bb"])


def test_segments_and_subfolders_are_followed(fetch, mirror, out):
    files = {
        "p/m.hea": b"m/2 1 250 20\nm_1 10\n~ 10\n",
        "p/m_1.hea": b"m_1 1 250 10\nm_1.dat 16\n",
        "p/m_1.dat": b"signal",
        "p/m.atr": b"\0\0",
    }
    publish(mirror, {"RECORDS": b"p/m\n", **files})
    assert set(fetch(mirror)["p/m"]) == set(files)
    assert contents(out) == files


def test_only_a_damaged_file_is_transferred_again(fetch, server, out):
    fetch(server.url)
    (out / "b.dat").write_bytes(b"sign")
    fetch(server.url)
    assert {name for name in NEEDED if server.count(name) > 1} == {"b.dat"}
    assert contents(out) == NEEDED


def test_a_file_is_stored_once_and_an_edit_to_it_cannot_reach_a_later_run(
    fetch, server, out, store
):
    fetch(server.url, blobs=store)
    kept = {file.stat().st_ino for file in store.blobs.glob("*/*")}
    assert {file.stat().st_ino for file in out.iterdir()} <= kept
    assert not any(file.stat().st_mode & 0o222 for file in out.iterdir())
    (out / "a.atr").chmod(0o644)
    (out / "a.atr").write_bytes(b"edited")
    for file in out.iterdir():
        file.unlink()
    fetch(server.url, blobs=store)
    assert {name for name in NEEDED if server.count(name) > 1} == {"a.atr"}
    assert contents(out) == NEEDED


def test_a_disk_without_hard_links_gets_copies(fetch, server, out, store, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EXDEV, "Invalid cross-device link")

    monkeypatch.setattr(Path, "hardlink_to", refuse)
    for _ in range(2):
        fetch(server.url, blobs=store)
        assert contents(out) == NEEDED
        shutil.rmtree(out)
    assert server.count("both.dat") == 1


def test_the_size_is_stated_before_any_signal_is_fetched(fetch, mirror, server):
    header = b"a 2 250 4000000\nboth.dat 212x2\nboth.dat 212+24\n"
    publish(mirror, FILES | {"a.hea": header})
    told = []
    for _ in range(2):
        fetch(server.url, announce=lambda text: told.append((text, server.count("both.dat"))))
    assert told == [(f"db: fetching 4 files, about 18 MB, from {server.url}db/1.0.0/", 0)]


def test_a_total_is_stated_only_if_every_size_is_known():
    everything = {f"{name}/1.0.0": True for name in ("mitdb", "nsrdb", "fantasia", "svdb")}
    assert plan_in_words(everything).endswith("svdb 54 MB. That is about 1.0 GB in all.")
    assert plan_in_words({"cudb/1.0.0": True, "mitdb/1.0.0": False}).endswith(
        "cudb 7 MB, mitdb of unknown size."
    )


def test_the_stated_sizes_are_those_of_physionets_files(real_data):
    for header in real_data.glob("physionet/*/1.0.0/*0.hea"):
        if header.parts[-3] in ("afdb", "ltafdb"):
            continue  # The tests have only their annotations.
        for name, size in signal_bytes(header.read_text()).items():
            assert size == pytest.approx(header.with_name(name).stat().st_size, rel=0.01)


@pytest.mark.parametrize("fault", ["trickle", "trickle, no length"])
def test_a_transfer_that_makes_progress_never_runs_out_of_attempts(fetch, server, out, fault):
    server.faults["both.dat"] = [fault, 503, 503] * 15
    fetch(server.url)
    assert contents(out) == NEEDED


def test_a_rerun_takes_up_a_partial_file_from_the_cache(fetch, server, out, store):
    server.faults["both.dat"] = ["cut", 403]
    with pytest.raises(InputError, match="403"):
        fetch(server.url, blobs=store)
    shutil.rmtree(out)
    fetch(server.url, blobs=store)
    assert [at for name, at in server.requests if name == "both.dat"] == [0, 150_000, 150_000]
    assert contents(out) == NEEDED
    assert not list(store.blobs.glob("*/.*"))


@pytest.mark.parametrize(
    "left", [b"wrong", FILES["both.dat"], FILES["both.dat"] + b"more"], ids=len
)
@pytest.mark.parametrize("in_use", [False, True])
def test_a_partial_file_that_is_wrong_whole_or_in_use_does_no_harm(
    fetch, server, out, store, left, in_use
):
    partial = store.partial(sha256(FILES["both.dat"]))
    with claimed(partial if in_use else None, out):
        partial.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(left)
        fetch(server.url, blobs=store)
        assert partial.read_bytes() == left if in_use else not partial.exists()
    assert contents(out) == NEEDED


def test_a_404_is_final_and_the_next_run_resumes(fetch, server, out):
    server.faults["both.dat"] = [404]
    with pytest.raises(InputError, match=r"both\.dat: not found.*`mirror`"):
        fetch(server.url)
    assert set(contents(out)) == NEEDED.keys() - {"both.dat"}
    fetch(server.url)
    assert {name: server.count(name) for name in NEEDED if server.count(name) > 1} == {
        "both.dat": 2
    }
    assert contents(out) == NEEDED


@pytest.mark.parametrize("status", [429, 503])
@pytest.mark.parametrize(
    ("asked", "expected_s"),
    [
        (None, [1, 2, 4]),
        ("3", [3, 3, 4]),
        ("9999", [60, 60, 60]),
        ("Sun, 06 Nov 1994 08:49:37 GMT", [7, 7, 7]),
        ("Sun Nov  6 08:49:33 1994", [3, 3, 4]),
        ("Sat, 05 Nov 1994 08:49:37 GMT", [1, 2, 4]),
        ("soon", [1, 2, 4]),
    ],
)
def test_a_busy_server_is_waited_for(fetch, server, out, waits_s, status, asked, expected_s):
    server.faults["SHA256SUMS.txt"], server.retry_after = [status] * 3, asked
    fetch(server.url)
    assert waits_s == expected_s
    assert contents(out) == NEEDED


@pytest.mark.parametrize("serves_ranges", [True, False])
@pytest.mark.parametrize("fault", ["cut", "stall"])
def test_a_broken_transfer_goes_on_from_where_it_stopped(
    fetch, server, out, monkeypatch, fault, serves_ranges
):
    monkeypatch.setattr(download_http, "STALL_S", 0.5)
    server.faults["both.dat"], server.serves_ranges = [fault], serves_ranges
    fetch(server.url)
    assert max(start for name, start in server.requests if name == "both.dat") > 100_000
    assert contents(out) == NEEDED


@pytest.mark.parametrize("fault", ["corrupt", "cut, no length"])
def test_damage_in_transit_is_noticed_and_made_good(fetch, server, out, fault):
    server.faults["both.dat"] = [fault]
    fetch(server.url)
    assert server.count("both.dat") == 2
    assert contents(out) == NEEDED


@pytest.mark.usefixtures("only_whole_files")
@pytest.mark.parametrize(
    ("fault", "cause", "attempts"),
    [
        (503, "503 Service Unavailable", 6),
        (403, "403 Forbidden", 1),
        ("nothing", "connection was cut", 6),
        ("cut", "connection was cut", 7),
        ("stall", "stalled", 7),
        ("corrupt", "checksum differs", 2),
    ],
)
def test_a_lasting_fault_ends_in_a_message(fetch, server, monkeypatch, fault, cause, attempts):
    if fault == "stall":
        monkeypatch.setattr(download_http, "STALL_S", 0.2)
    server.faults["both.dat"], server.serves_ranges = [fault] * 10, False
    with pytest.raises(InputError, match=rf"both\.dat: .*{cause}"):
        fetch(server.url, records=["a"])
    assert server.count("both.dat") == attempts


def test_an_unreachable_source_fails_at_once_and_names_the_ways_out(fetch, tmp_path, waits_s):
    with refusing() as url:
        for source in (url.replace("//", "//user:secret@"), tmp_path / "nowhere", "http://"):
            with pytest.raises(InputError, match=r"`mirror`.*`make demo`") as raised:
                fetch(source)
            assert "secret" not in str(raised.value)
    assert sum(waits_s) <= 1


def test_a_server_that_never_answers_is_asked_once(fetch, server, monkeypatch):
    monkeypatch.setattr(download_http, "CONNECT_S", 0.3)
    monkeypatch.setattr(download_http, "FIRST_REPLY_S", 0.4)
    server.faults["SHA256SUMS.txt"] = ["silence"] * 10
    with pytest.raises(InputError, match=r"does not answer.*`make demo`"):
        fetch(server.url)
    assert len(server.requests) == 1


def test_a_login_page_is_not_taken_for_checksums(fetch, mirror, server):
    (mirror / "db/1.0.0/SHA256SUMS.txt").write_text("<html>Please sign in</html>")
    with pytest.raises(InputError, match="not a list of checksums"):
        fetch(server.url)


@pytest.mark.parametrize("name", ["../escaped", "p/../../escaped", "/escaped", "..\\escaped"])
@pytest.mark.parametrize("file", ["RECORDS", "b.hea"])
def test_a_name_that_leaves_the_folder_is_refused(fetch, mirror, server, out, file, name):
    content = f"{name}\n" if file == "RECORDS" else f"b 1 250 10\n{name} 16\n"
    publish(mirror, {**FILES, file: content.encode()})
    with (mirror / "db/1.0.0/SHA256SUMS.txt").open("a") as sums:
        sums.write(f"{sha256(b'')} {name}\n{sha256(b'')} {name}.hea\n")
    with pytest.raises(InputError, match=f"{file}: .* is not a plain name"):
        fetch(server.url)
    assert not any("escaped" in asked for asked, _ in server.requests)
    assert list(out.parent.iterdir()) == [out]


def test_a_file_without_a_checksum_is_not_trusted(fetch, mirror):
    publish(mirror, {name: content for name, content in FILES.items() if name != "a.atr"})
    with pytest.raises(InputError, match=r"a\.atr: not listed in SHA256SUMS\.txt"):
        fetch(mirror)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux's /dev/full")
def test_a_full_disk_is_named_and_leaves_nothing_partial(fetch, mirror, server, out, monkeypatch):
    @contextmanager
    def filling_up(destination):
        with atomic_path(destination) as scratch:
            if destination.name == "both.dat":
                scratch.symlink_to("/dev/full")
            yield scratch

    monkeypatch.setattr(download, "atomic_path", filling_up)
    for source in (server.url, mirror):
        with pytest.raises(InputError, match=r"résultats here.*No space left on device"):
            fetch(source)
        assert {file.name for file in out.iterdir()} == NEEDED.keys() - {"both.dat"}
    assert server.count("both.dat") == 1


def test_a_folder_needs_no_heavy_import(mirror, out):
    program = (
        "import sys, pathlib; from rhythmlab.records.download import download_database as get;"
        "get(sys.argv[1], 'db', '1.0.0', pathlib.Path(sys.argv[2]), ['atr']);"
        "print(sorted({'numpy', 'requests', 'wfdb'} & set(sys.modules)))"
    )
    source = Path(download.__file__).parents[2]
    printed = subprocess.check_output([sys.executable, "-c", program, mirror, out], cwd=source)
    assert printed.strip() == b"[]"


def test_physionets_own_checksums_and_headers_are_understood(real_data, tmp_path):
    mirror = str(real_data / "physionet")
    digests = download_database(mirror, "cudb", "1.0.0", tmp_path, ["atr"])
    assert len(digests) == 35
    assert set(digests["cu01"]) == {"cu01.hea", "cu01.dat", "cu01.atr"}
