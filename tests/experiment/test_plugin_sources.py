import hashlib

from rhythmlab.experiment.plugin_sources import plugin_sources
from rhythmlab.store import reads

PLUGIN = """\
# Größe
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "library"))
import far
from rhythmlab import feature

WEIGHTS = Path(__file__).with_name("weights.txt").read_text()
Path(__file__).with_name("log.txt").write_text("loaded")


@feature("Idea")
def idea(windows):
    import near
"""


def test_the_record_holds_each_module_whole_and_only_a_digest_of_data(tmp_path):
    files = {"idea.py": PLUGIN, "near.py": "A = 1\n", "../library/far.py": "B = 2\n"}
    for folder in ("ideas", "library"):
        (tmp_path / folder).mkdir()
    for name, text in (files | {"weights.txt": "private", "unused.py": ""}).items():
        (tmp_path / "ideas" / name).write_text(text)
    with reads.noting() as read:
        (record,) = plugin_sources([tmp_path / "ideas" / "idea.py"])
    assert record["plugin"] == "idea.py"
    assert record["files"].pop("weights.txt") == {"sha256": hashlib.sha256(b"private").hexdigest()}
    assert {name: file["source"] for name, file in record["files"].items()} == files

    (tmp_path / "ideas" / "near.py").write_text("A = 1  # A comment alone.\n")
    assert f"file:{tmp_path / 'ideas' / 'near.py'}" in reads.outdated(read)
