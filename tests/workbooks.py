"""Writing Excel workbooks for tests."""

import zipfile

import openpyxl


def write_workbook(path, rows=None, **sheets):
    """Write `rows` as the only sheet, or several sheets by name."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, content in (sheets or {"Sheet1": rows}).items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(list(row))
    book.save(path)
    return path


def edit_part(path, name, change):
    """Replace a part's bytes by `change` of them, to get what other programs write."""
    with zipfile.ZipFile(path) as archive:
        parts = {each: archive.read(each) for each in archive.namelist()}
    changed = change(parts.get(name, b""))
    assert changed != parts.get(name)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for each, content in (parts | {name: changed}).items():
            archive.writestr(each, content)
    return path
