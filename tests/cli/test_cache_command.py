import os
import time

import pytest

from rhythmlab.atomic import PARTIAL_PREFIX
from rhythmlab.store.content import Store, digest_of

OLD, NEW = digest_of("old"), digest_of("new")


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config.yaml").write_text("cache: kept here")
    store = Store(tmp_path / "kept here")
    store.put("sweep", OLD, bytes(1_000_000))
    store.put("sweep", NEW, bytes(1_000_000))
    os.utime(next(store.entries.rglob(OLD)), (time.time() - 40 * 86400,) * 2)
    return store


def test_info_counts_by_stage_in_the_cache_that_the_config_names(command, store):
    assert command("cache", "info").out.splitlines()[1].split()[:4] == [
        "sweep", "2", "entries", "2.0",
    ]  # fmt: skip


def test_verify_drops_damaged_entries_and_says_so_in_its_exit_code(command, store):
    next(store.entries.rglob(OLD)).write_bytes(b"damaged")
    first, second = command("cache", "verify"), command("cache", "verify")
    assert (first.code, second.code) == (1, 0)
    assert OLD in first.out and "1 entries checked, 0 damaged" in second.out


@pytest.mark.parametrize("limit", [[], ["--unused-days", "7"], ["--max-gb", "0.0015"]])
def test_prune_drops_the_least_lately_used(command, store, limit):
    assert "Would drop 1" in command("cache", "prune", "--dry-run", *limit).out
    assert "Dropped 1" in command("cache", "prune", *limit).out
    assert store.get("sweep", OLD) is None and store.get("sweep", NEW)


def test_prune_spares_an_entry_just_read_and_a_file_being_written(command, store):
    store.get("sweep", OLD)
    (next(store.entries.rglob(NEW)).parent / f"{PARTIAL_PREFIX}1").touch()
    assert "Dropped 0" in command("cache", "prune").out


def test_a_folder_that_is_no_cache_is_left_alone(command, tmp_path):
    result = command("cache", "prune", "--cache", tmp_path)
    assert result.code == 1 and "no cache is there" in result.err
