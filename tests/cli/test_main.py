import re
import subprocess
import sys
from pathlib import Path

import rhythmlab


def test_the_help_says_that_it_is_no_medical_device(command):
    result = command("--help")
    assert result.code == 0
    assert "not a medical device" in result.out


def test_the_version_is_printed(command):
    assert re.fullmatch(r"rhythmlab \d+\.\d+\.\d+\n", command("--version").out)


def test_starting_imports_no_heavy_library():
    heavy = {"numpy", "pandas", "scipy", "numba", "snakemake", "matplotlib"}
    code = "import sys, rhythmlab.cli.main; print(*sys.modules)"
    source = Path(rhythmlab.__file__).parents[1]
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=source, text=True).split()
    assert not heavy & set(loaded)
