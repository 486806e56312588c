import tempfile
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from rhythmlab.store.content import Store, digest_of

KEY = digest_of("key")


@given(st.binary(max_size=50), st.data())
def test_an_entry_comes_back_whole_or_not_at_all(payload, data):
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Path(folder))
        store.put("stage", KEY, payload)
        assert store.get("stage", KEY) == payload
        (entry,) = store.entries.glob("*/*/*")
        content = bytearray(entry.read_bytes())
        place = data.draw(st.integers(0, len(content) - 1))
        content[place] ^= 1
        entry.write_bytes(content[:place] if data.draw(st.booleans()) else content)
        assert store.get("stage", KEY) is None
        assert store.damaged == [entry]


def test_an_entry_under_another_name_is_not_believed(tmp_path):
    store = Store(tmp_path)
    store.put("stage", KEY, b"result")
    (entry,) = store.entries.glob("*/*/*")
    other = KEY[:2] + "0" * 62
    entry.rename(entry.with_name(other))
    assert store.get("stage", other) is None


def test_a_damaged_file_is_never_copied_out_and_can_be_replaced(tmp_path):
    store, file, copy = Store(tmp_path / "cache"), tmp_path / "file", tmp_path / "out" / "copy"
    file.write_bytes(b"whole")
    sha256 = store.add(file)
    (blob,) = store.blobs.glob("*/*")
    blob.write_bytes(b"whale")
    assert not store.fetch(sha256, copy)
    assert list(copy.parent.iterdir()) == []
    store.add(file)
    assert store.fetch(sha256, copy) and copy.read_bytes() == b"whole"
