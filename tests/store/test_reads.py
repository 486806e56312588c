"""What is noted of a plug-in as it runs. tests/workflow/test_plugins.py has the whole path."""

import os

import pandas as pd
import pytest

from rhythmlab.errors import InputError
from rhythmlab.plugins import Plugin
from rhythmlab.store import reads
from rhythmlab.store.code import code_of


def noted(folder, source):
    (folder / "mine.py").write_text(f"import os, pathlib\n{source}")
    with reads.noting() as read, Plugin(folder / "mine.py").running("mine"):
        pass
    assert not reads.outdated(read)
    return read


@pytest.fixture(autouse=True)
def in_the_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def test_files_read_by_threads_and_by_joblib_are_all_noted(tmp_path):
    for number in range(16):
        (tmp_path / f"{number}.bin").write_bytes(bytes([number]) * 2**20)
    source = """
import concurrent.futures, joblib
def size(number):
    with open(f"{number}.bin", "rb") as file:
        return len(file.read())
list(concurrent.futures.ThreadPoolExecutor(4).map(size, range(12)))
joblib.Parallel(n_jobs=2)(joblib.delayed(size)(number) for number in range(12, 16))
"""
    assert noted(tmp_path, source).keys() >= {f"file:{tmp_path}/{n}.bin" for n in range(16)}


def test_a_variable_that_is_read_is_followed_and_one_that_is_set_is_put_back(tmp_path, monkeypatch):
    monkeypatch.setenv("MODELS", "here")
    source = "os.environ['QUIET'] = '2'\nos.environ['QUIET']\nos.path.expandvars('${MODELS}/w')"
    read = noted(tmp_path, source)
    assert "QUIET" not in os.environ
    monkeypatch.setenv("MODELS", "there")
    assert reads.outdated(read) == ["variable:MODELS"]


def test_a_file_that_appears_is_seen_and_a_log_is_no_code(tmp_path):
    (tmp_path / "debug.log").touch()
    source = "pathlib.Path('gain').exists()\nwith open('debug.log', 'a') as log: log.write('x')"
    read = noted(tmp_path, source)
    assert tmp_path / "debug.log" not in code_of(tmp_path / "mine.py").files
    (tmp_path / "gain").touch()
    assert reads.outdated(read) == [f"file:{tmp_path}/gain"]


def test_two_plug_ins_that_run_together_cannot_share_a_modules_name(tmp_path):
    for folder in (tmp_path / "a", tmp_path / "b"):
        folder.mkdir()
        (folder / "utils.py").touch()
        (folder / "step.py").write_text("import utils")
    first, second = (Plugin(tmp_path / name / "step.py") for name in "ab")
    with pytest.raises(InputError, match="named utils"), first.running("a"), second.running("b"):
        pass


@pytest.mark.parametrize(
    "call",
    ["pd.read_parquet('table')", "pq.read_table(source=pathlib.Path('table'))"],
)
def test_a_folder_that_a_library_reads_is_followed_file_by_file(tmp_path, call):
    (tmp_path / "table/year=1").mkdir(parents=True)
    pd.DataFrame({"gain": [1.0]}).to_parquet(tmp_path / "table/year=1/a.parquet")
    source = f"import pandas as pd, pyarrow.parquet as pq\n{call}"
    for name in ("a.parquet", "b.parquet"):
        read = noted(tmp_path, source)
        pd.DataFrame({"gain": [2.0]}).to_parquet(tmp_path / "table/year=1" / name)
        assert reads.outdated(read) == [f"tree:{tmp_path}/table"]


def test_a_folder_that_is_only_a_place_or_is_written_to_is_not_followed(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/a.csv").write_text("1.2")
    source = """
import numpy as np, pandas as pd
pd.Series(['a.b']).str.split('.')
pd.Series(['out']).str.split('out')
np.save(pathlib.Path(__file__).parent / 'out' / 'b.npy', [1])
"""
    read = noted(tmp_path, source)
    (tmp_path / "out/c.csv").touch()
    assert not reads.outdated(read)


@pytest.mark.parametrize(
    "statement",
    [
        "from rhythmlab.dsp.filters import zero_phase",
        "import importlib; importlib.import_module('rhythmlab.dsp.' + 'filters')",
    ],
)
def test_rhythmlabs_modules_count_if_a_distant_helper_imports_them(tmp_path, statement):
    import rhythmlab.dsp.filters  # It is loaded already, so the helper opens no file.

    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/distant.py").write_text(statement)
    read = noted(
        tmp_path, f"import sys\nsys.path.append({str(tmp_path / 'lib')!r})\nimport distant"
    )
    assert f"file:{rhythmlab.dsp.filters.__file__}" in read
