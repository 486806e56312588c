"""What release 0.2 wrote from simulated records. Its receipts have lost their machine's paths."""

import json
import shutil
from pathlib import Path

import pytest

WRITTEN = Path(__file__).parent / "second_release"


@pytest.fixture
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(WRITTEN, Path("moved"))


def test_its_results_and_its_kept_run_are_compared_kept_and_replaced(command, results):
    done = command("compare", "base", results, "--results", results)
    assert done.out.startswith("There is no difference") and "not known" not in done.out
    assert command("keep", "base", "--replace", "--results", results).code == 0
    for file in WRITTEN.glob("kept/base/cheng2017/*"):
        assert (results / file.relative_to(WRITTEN)).read_bytes() == file.read_bytes()


def test_its_receipts_show_that_a_later_run_failed(command, results):
    for file in results.glob("logs/receipts/*"):
        receipt = json.loads(file.read_bytes())
        if receipt["version"]["stage"] == "features":
            file.write_text(json.dumps(receipt | {"made": None}))
    for arguments in (["keep", "new"], ["compare", "base", results]):
        assert "not whole and current" in command(*arguments, "--results", results).err
