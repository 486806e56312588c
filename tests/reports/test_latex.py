import random
import shutil
import subprocess

import pandas as pd
import pytest

from latex_documents import typeset
from rhythmlab.reports.blocks import Table
from rhythmlab.reports.latex import escaped, latex_of


def written(folder, *tables, **options):
    files = [folder / f"{place}.tex" for place in range(len(tables))]
    for file, table in zip(files, tables, strict=True):
        file.write_text(latex_of(table, **options))
    return files


def test_any_text_compiles_in_short_long_grouped_and_empty_tables(tmp_path):
    rng = random.Random(0)
    letters = [*map(chr, range(0x250)), *"\\{}[]*$%&#^_~" * 20, *"−±×≤≥→γΔ心电😀\u2028\u0301"]
    texts = ["".join(rng.choices(letters, k=rng.randrange(60))) for _ in range(400)]
    frame = pd.DataFrame({texts[0]: texts[:200], "[b]": texts[200:], "n": 1.5})
    groups = pd.MultiIndex.from_tuples([("", "a"), ("x_%", "b"), ("x_%", "c")])
    tables = [
        Table("long", texts[1], frame),
        Table("short_{", texts[2], frame[:20]),
        Table("grouped", "Grouped.", frame[:3], frame[:3].set_axis(groups, axis=1)),
        Table("no rows", "None.", frame[:0]),
        Table("nothing", "None.", pd.DataFrame()),
    ]
    typeset(written(tmp_path, *tables), tmp_path)


def test_a_command_in_a_users_text_is_printed_and_not_run(tmp_path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    frame = pd.DataFrame({"record": [r"\input{absent}", "[3cm] 50% & more"], "AUC": [99.126, None]})
    pdf = typeset(written(tmp_path, Table("t", "Scores.", frame), simulated=True), tmp_path)
    text = subprocess.check_output(["pdftotext", "-layout", pdf, "-"], text=True)
    for expected in (r"\input{absent}", "[3cm] 50% & more", "99.13", "Simulated data. Scores."):
        assert expected in text


def test_signs_and_accents_keep_their_meaning():
    assert escaped("Müller −0.5 ± 1 (2–3) 心") == r"M\"{u}ller $-$0.5 $\pm$ 1 (2--3) (U+5FC3)"
