"""`rhythmlab compare` and `rhythmlab keep`."""

import dataclasses
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from rhythmlab.cli.outputs import prepare_folder, print_warnings
from rhythmlab.errors import InputError
from rhythmlab.experiment.currency import checked_pair, edit_warnings, require_current
from rhythmlab.experiment.folders import paired_folders, study_folder
from rhythmlab.experiment.kept_runs import keep_run

app = typer.Typer()
_RUN = "A results folder, an experiment's folder, or the name of an experiment or a kept run."
Experiment = Annotated[
    str | None, Option(metavar="NAME", help="An experiment, in place of the main study.")
]


@app.command()
def compare(
    before: Annotated[Path, Argument(help=_RUN)],
    after: Annotated[Path, Argument(help=_RUN)],
    out: Annotated[
        Path, Option(metavar="DIR", help="Where report.html and differences.csv go.")
    ] = Path("results/compare"),
    results: Annotated[
        Path, Option(metavar="DIR", help="The results folder in which names are looked up.")
    ] = Path("results"),
    experiment: Experiment = None,
) -> None:
    """Say what differs between two runs, and whether it helped."""
    folders = paired_folders(before, after, results, experiment)
    warnings = checked_pair((str(before), str(after)), folders)
    if (out / "scores.parquet").exists():
        raise InputError(f"{out}: a study's own report is there. Choose another --out.")

    from rhythmlab.experiment.compare.changes import changes
    from rhythmlab.experiment.compare.differences import differences
    from rhythmlab.experiment.compare.page import comparison_report
    from rhythmlab.experiment.compare.pairing import require_paired
    from rhythmlab.experiment.compare.run import open_run
    from rhythmlab.reports.page import write_page
    from rhythmlab.spreadsheet import write_csv

    first, second = map(open_run, (str(before), str(after)), folders)
    require_paired(first, second)
    prepare_folder(out)
    found = differences(first, second)
    report = comparison_report(first, second, changes(first, second), found)
    report = dataclasses.replace(report, finding=[*report.finding, *warnings])
    write_csv(found.table().round(6), out / "differences.csv")
    write_page(report, out / "report.html")
    caveat = ["These runs are on simulated data."] if report.simulated else []
    typer.echo("\n".join([*report.finding, *caveat, f"Report: {out / 'report.html'}"]))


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
