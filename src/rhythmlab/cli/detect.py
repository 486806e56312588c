"""`rhythmlab detect`."""

import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from rhythmlab.cli.options import AfModelFile, BeatModelFile, Channel, Rate, Units
from rhythmlab.cli.outputs import prepare_folder, print_warnings
from rhythmlab.errors import InputError

if TYPE_CHECKING:
    from rhythmlab.cli.scanning import Outcome, Task

app = typer.Typer()
SUMMARY = "summary.csv"
# Leaves room, within the limits of any file system, for a number and a suffix.
_MAX_NAME_LENGTH = 60


@app.command()
def detect(
    recordings: Annotated[
        list[Path], typer.Argument(help="WFDB, EDF, BDF, ISHNE, NumPy, MATLAB or text files.")
    ],
    out: Annotated[
        Path,
        Option(metavar="DIR", help="Where the results go: in a folder each, if there are several."),
    ],
    channel: Channel = None,
    rate_hz: Rate = None,
    units: Units = None,
    model: Annotated[
        Path | None, Option(metavar="FILE", help="A model of your own for the windows.")
    ] = None,
    beat_model: BeatModelFile = None,
    af_model: AfModelFile = None,
    plugins: Annotated[
        list[Path] | None,
        Option("--plugin", metavar="FILE", help="Python file that defines a feature of --model."),
    ] = None,
    jobs: Annotated[
        int, Option(metavar="N", min=1, help="How many recordings are scanned at once.")
    ] = 1,
    quiet: Annotated[bool, Option("--quiet", "-q", help="Print only errors and warnings.")] = False,
) -> None:
    """Find ventricular arrhythmia, atrial fibrillation and pauses, and label every beat.

    Research software, not a medical device.
    """
    from rhythmlab.cli.scanning import Task, scan_at_once, scan_in_turn, scan_to_files
    from rhythmlab.holter.models import ModelFiles, load_models
    from rhythmlab.records.units import settle_units

    settle_units(None, units, out)  # A mistyped unit is one error, not one for each recording.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        models = load_models(ModelFiles(model, beat_model, af_model, tuple(plugins or ())))
    print_warnings(str(each.message) for each in caught if issubclass(each.category, UserWarning))
    named = _named(recordings)
    tasks = [
        Task(path, name, out / name if len(named) > 1 else out, channel, rate_hz, units)
        for name, path in named.items()
    ]
    _spare_inputs(tasks, out)
    prepare_folder(out)
    if len(tasks) == 1:
        _tell(scan_to_files(tasks[0], models, None if quiet else tasks[0].name), quiet)
    elif jobs == 1:
        _summarise(tasks, scan_in_turn(tasks, models, progress=not quiet), out, quiet)
    else:
        with closing(scan_at_once(tasks, models.files, min(jobs, len(tasks)))) as outcomes:
            _summarise(tasks, outcomes, out, quiet)


def _tell(outcome: "Outcome", quiet: bool) -> None:
    print_warnings(outcome.warnings)
    if outcome.error:
        typer.echo(f"Error: {outcome.error}", err=True)
    elif not quiet:
        typer.echo(outcome.finding)


def _summarise(
    tasks: Sequence["Task"], outcomes: Iterable["Outcome"], out: Path, quiet: bool
) -> None:
    from rhythmlab.holter.summary import write_summary

    rows = []
    for task, outcome in zip(tasks, outcomes, strict=True):
        _tell(outcome, quiet)
        rows.append({"recording": str(task.path), "error": outcome.error or None, **outcome.row})
    write_summary(rows, out / SUMMARY)
    if not quiet:
        typer.echo(f"Summary: {out / SUMMARY}")
    if failed := sum(row["error"] is not None for row in rows):
        raise InputError(f"{failed} of {len(rows)} recordings failed. {out / SUMMARY} lists them.")


def _named(paths: Sequence[Path]) -> dict[str, Path]:
    """Give each recording, once, a name that suits WFDB and differs from the others in any case."""
    from rhythmlab.records.user_files import locate

    named: dict[str, Path] = {}
    sources, taken = set(), set()
    for path in paths:
        try:
            source = locate(path)
        except (InputError, OSError):
            source = path  # Reported when its turn comes.
        identity = source.parent.resolve() / source.name
        if identity in sources:
            continue
        sources.add(identity)
        name = stem = re.sub(r"[^\w-]+", "_", source.stem)[:_MAX_NAME_LENGTH] or "recording"
        count = 1
        while name.casefold() in taken:
            count += 1
            name = f"{stem}-{count}"
        taken.add(name.casefold())
        named[name] = path
    return named


def _spare_inputs(tasks: Sequence["Task"], out: Path) -> None:
    from rhythmlab.holter.scan_files import TABLES
    from rhythmlab.holter.scan_origin import ORIGIN

    written = [out / SUMMARY] if len(tasks) > 1 else []
    written += [task.folder / file for task in tasks for file in (*TABLES, ORIGIN)]
    inputs = {task.path.resolve() for task in tasks}
    if clash := next((path for path in written if path.resolve() in inputs), None):
        raise InputError(f"{clash}: the results would replace this input. Choose another --out.")
