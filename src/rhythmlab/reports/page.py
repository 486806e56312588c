"""Rendering a report as one self-contained HTML file, with its tables and figures beside it."""

import base64
from collections.abc import Mapping
from pathlib import Path

import jinja2

from rhythmlab.atomic import write_bytes
from rhythmlab.reports.blocks import Figure, Report, Table
from rhythmlab.reports.cells import cells_of
from rhythmlab.reports.latex import latex_of
from rhythmlab.reports.pictures import write_picture
from rhythmlab.spreadsheet import write_csv
from rhythmlab.store.cache import Cache

FORMAT_VERSION = 1


def write_page(report: Report, path: Path) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["cells"] = cells_of
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    page = environment.get_template("report.html").render(report=report, format=FORMAT_VERSION)
    write_bytes(path, page.encode(errors="replace"))


def write_report(report: Report, outputs: Mapping[str, Path], cache: Cache) -> None:
    """Write the file ``report``, and fill the folders ``tables`` and ``figures``."""
    write_page(report, outputs["report"])
    prefix = "simulated_" if report.simulated else ""
    for block in (block for section in report.sections for block in section.blocks):
        if isinstance(block, Table):
            write_csv(block.frame, outputs["tables"] / f"{prefix}{block.name}.csv")
            latex = latex_of(block, simulated=report.simulated)
            write_bytes(outputs["tables"] / f"{prefix}{block.name}.tex", latex.encode())
        elif isinstance(block, Figure):
            write_picture(block.picture, outputs["figures"], prefix + block.name, cache)
