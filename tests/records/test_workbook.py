import re
from datetime import datetime, time, timedelta

import pytest

from rhythmlab.errors import InputError
from rhythmlab.records import workbook
from rhythmlab.records.workbook import cell_text, is_workbook, sheet_rows
from workbooks import edit_part, write_workbook

SHEET = "xl/worksheets/sheet1.xml"


def test_cells_come_as_excel_stores_them(tmp_path):
    times = [time(0, 1, 2, 500_000), timedelta(hours=26, seconds=3.25), datetime(2024, 3, 1, 10)]
    rows = [["007", 7, 0.1, None, True, "#N/A"], [], times]
    path = write_workbook(tmp_path / "a.xlsx", rows).rename(tmp_path / "misnamed.csv")
    assert is_workbook(path)
    assert list(sheet_rows(path)) == rows
    assert list(map(cell_text, times)) == [
        "00:01:02.500",
        "26:00:03.250",
        "2024-03-01 10:00:00.000",
    ]


def test_a_size_that_is_stated_too_small_cuts_nothing(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", [[1, 2], [3, 4]])
    edit_part(path, SHEET, lambda xml: xml.replace(b'ref="A1:B2"', b'ref="A1"'))
    assert list(sheet_rows(path)) == [[1, 2], [3, 4]]


def test_a_sheet_is_chosen_by_name_by_its_headings_or_as_the_only_filled_one(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", Empty=[], Data=[["a"]])
    assert list(sheet_rows(path)) == [["a"]]
    write_workbook(path, Notes=[["record"]], People=[["Record", "Patient "]])
    assert list(sheet_rows(path, "notes")) == [["record"]]
    assert list(sheet_rows(path, headings=["record", "patient"])) == [["Record", "Patient "]]
    with pytest.raises(InputError, match=r"several sheets.*'Notes', 'People'"):
        list(sheet_rows(path, headings=["record"]))
    with pytest.raises(InputError, match="Did you mean 'People'"):
        list(sheet_rows(path, "Peple"))


def test_a_formula_gives_its_stored_value_and_is_refused_without_one(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", [[2, "=A1-2"]])
    with pytest.raises(InputError, match=r"cell B1 .* no stored value"):
        list(sheet_rows(path))
    # XlsxWriter stores 0 for every formula, and asks Excel to compute them on loading.
    edit_part(path, SHEET, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", xml))
    with pytest.raises(InputError, match=r"cell B1 .* no stored value"):
        list(sheet_rows(path))
    edit_part(path, "xl/workbook.xml", lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""))
    assert list(sheet_rows(path)) == [[2, 0]]
    edit_part(
        path, SHEET, lambda xml: xml.replace(b"<v>0<", b"<v><").replace(b'"B1"', b'"B1" t="str"')
    )
    assert list(sheet_rows(path)) == [[2]]


def test_what_cannot_be_read_is_named(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", [[1]])
    whole, compound = path.read_bytes(), b"\xd0\xcf\x11\xe0" + bytes(600)
    for content, cause in [
        (whole[:-200], "damaged or cut short"),
        (compound, r"old \.xls"),
        (compound + "EncryptedPackage".encode("utf-16-le"), "password"),
        (edit_part(path, SHEET, lambda xml: xml[:-200]).read_bytes(), "damaged"),
        (edit_part(path, "content.xml", lambda _: b"<a/>").read_bytes(), r"\.ods"),
    ]:
        path.write_bytes(content)
        assert is_workbook(path)
        with pytest.raises(InputError, match=rf"a\.xlsx: .*{cause}"):
            list(sheet_rows(path))


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_CELLS", "MAX_UNPACKED_BYTES", "MAX_HELD_BYTES"])
def test_a_workbook_over_a_limit_is_refused(tmp_path, monkeypatch, limit):
    path = write_workbook(tmp_path / "a.xlsx", [[1]] * 11)
    monkeypatch.setattr(workbook, limit, 10)
    with pytest.raises(InputError, match="over the limit"):
        list(sheet_rows(path))
