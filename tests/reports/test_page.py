import csv

import pandas as pd

from rhythmlab.reports.blocks import Bullets, Listing, Report, Section, Table, Text
from rhythmlab.reports.page import write_report
from rhythmlab.store.cache import Cache
from rhythmlab.store.content import Store

MARKUP = '<b onclick="x">&'


def written(folder, blocks, **report):
    outputs = {name: folder / name for name in ("report", "tables", "figures")}
    cache = Cache(Store(folder / "cache"), "report", "code")
    write_report(Report(MARKUP, [MARKUP], [Section(MARKUP, blocks)], **report), outputs, cache)
    return outputs["report"].read_text()


def test_users_text_stays_text_in_the_page_and_in_a_spreadsheet(tmp_path):
    frame = pd.DataFrame({MARKUP: [MARKUP, "=1+1", "@sum"], "=name": [-1.5, 2, None]})
    blocks = [Text(MARKUP), Bullets([MARKUP]), Listing(MARKUP, MARKUP), Table("t", MARKUP, frame)]
    page = written(tmp_path, blocks, headline=[(MARKUP, MARKUP)])
    assert "<b " not in page and "&lt;b onclick" in page
    rows = list(csv.reader((tmp_path / "tables" / "t.csv").read_text().splitlines()))
    assert rows == [[MARKUP, "'=name"], [MARKUP, "-1.5"], ["'=1+1", "2.0"], ["'@sum", ""]]


def test_simulated_data_is_labelled_on_the_page_and_in_the_names_of_files(tmp_path):
    table = Table("t", "Caption.", pd.DataFrame({"a": [1]}))
    assert "Simulated" not in written(tmp_path / "real", [table])
    assert "Simulated data. Caption." in written(tmp_path, [table], simulated=True)
    assert (tmp_path / "tables" / "simulated_t.csv").exists()
