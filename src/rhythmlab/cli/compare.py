"""`rhythmlab compare` and `rhythmlab keep`."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from rhythmlab.cli.outputs import prepare_folder, print_warnings
from rhythmlab.errors import InputError
from rhythmlab.experiment.currency import checked_pair, edit_warnings, require_current
from rhythmlab.experiment.folders import is_table, paired_folders, study_folder
from rhythmlab.experiment.kept_runs import keep_run

if TYPE_CHECKING:
    import pandas as pd

    from rhythmlab.reports.blocks import Report

app = typer.Typer()
_FILE = "a CSV or Parquet file with the columns split, database, record, start_s and score."
_RUN = "A results folder, an experiment's folder, or the name of an experiment or a kept run."
Experiment = Annotated[
    str | None, Option(metavar="NAME", help="An experiment, in place of the main study.")
]


@app.command()
def compare(
    before: Annotated[Path, Argument(help=_RUN)],
    after: Annotated[Path, Argument(help=f"The same, or {_FILE}")],
    out: Annotated[
        Path, Option(metavar="DIR", help="Where report.html and differences.csv go.")
    ] = Path("results/compare"),
    results: Annotated[
        Path, Option(metavar="DIR", help="The results folder in which names are looked up.")
    ] = Path("results"),
    experiment: Experiment = None,
    splits: Annotated[
        int | None,
        Option(metavar="N", min=1, help="Compare a file of scores on the first N splits alone."),
    ] = None,
    threshold: Annotated[
        float | None,
        Option(help="A file's score above this is a positive verdict. The default is 0."),
    ] = None,
) -> None:
    """Say whether a change helped, or how scores made elsewhere stand against a run."""
    if (out / "scores.parquet").exists():
        raise InputError(f"{out}: a study's own report is there. Choose another --out.")
    if is_table(before, results):
        raise InputError(f"{before}: the first must be a run. A file of scores comes second.")
    if is_table(after, results):
        folder = study_folder(before, results, experiment)
        report, table = _run_and_file(str(before), folder, after, splits, threshold or 0.0)
    elif splits is not None or threshold is not None:
        raise InputError(f"{after} is no file. --splits and --threshold are for a file of scores.")
    else:
        folders = paired_folders(before, after, results, experiment)
        report, table = _two_runs((str(before), str(after)), folders)

    from rhythmlab.reports.page import write_page
    from rhythmlab.spreadsheet import write_csv

    prepare_folder(out)
    write_csv(table.round(6), out / "differences.csv")
    write_page(report, out / "report.html")
    caveat = ["These runs are on simulated data."] if report.simulated else []
    typer.echo("\n".join([*report.finding, *caveat, f"Report: {out / 'report.html'}"]))


def _two_runs(names: tuple[str, str], folders: tuple[Path, Path]) -> "tuple[Report, pd.DataFrame]":
    warnings = checked_pair(names, folders)

    from rhythmlab.experiment.compare.changes import changes
    from rhythmlab.experiment.compare.differences import differences
    from rhythmlab.experiment.compare.page import comparison_report
    from rhythmlab.experiment.compare.pairing import require_paired
    from rhythmlab.experiment.compare.run import open_run

    first, second = map(open_run, names, folders)
    require_paired(first, second)
    found = differences(first, second)
    report = comparison_report(first, second, changes(first, second), found)
    return dataclasses.replace(report, finding=[*report.finding, *warnings]), found.table()


def _run_and_file(
    name: str, folder: Path, file: Path, splits: int | None, threshold: float
) -> "tuple[Report, pd.DataFrame]":
    warnings = edit_warnings(name, require_current(folder))

    from rhythmlab.experiment.compare.outside import outside_comparison
    from rhythmlab.experiment.compare.run import open_run

    report, table = outside_comparison(open_run(name, folder), file, splits, threshold)
    return dataclasses.replace(report, finding=[*report.finding, *warnings]), table


@app.command()
def keep(
    name: Annotated[str, Argument(help="The name by which `rhythmlab compare` finds it.")],
    results: Annotated[Path, Option(metavar="DIR", help="The run's results folder.")] = Path(
        "results"
    ),
    replace: Annotated[bool, Option("--replace", help="Replace a run of that name.")] = False,
    experiment: Experiment = None,
) -> None:
    """Keep a copy of the last run, to compare later ones with."""
    kept = keep_run(results, name, replace=replace, experiment=experiment)
    print_warnings(edit_warnings(name, require_current(study_folder(kept))))
    typer.echo(f"Kept in {kept}")
