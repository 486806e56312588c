"""`rhythmlab detect`."""

import re
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

from rhythmlab.cli.options import BeatModelFile, Channel, Rate, Units
from rhythmlab.cli.outputs import prepare_folder, print_warnings
from rhythmlab.errors import InputError, describe

if TYPE_CHECKING:
    from rhythmlab.holter.scan import Scan

app = typer.Typer()
SUMMARY, REPORT = "summary.csv", "report.html"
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
    plugins: Annotated[
        list[Path] | None,
        Option("--plugin", metavar="FILE", help="Python file that defines a feature of --model."),
    ] = None,
    quiet: Annotated[bool, Option("--quiet", "-q", help="Print only errors and warnings.")] = False,
) -> None:
    """Find episodes of ventricular arrhythmia in recordings, and label every beat.

    Research software, not a medical device.
    """
    from rhythmlab.holter.beats.model_file import load_beat_model
    from rhythmlab.holter.beats.shipped import shipped_beat_model
    from rhythmlab.holter.scan import scan_recording
    from rhythmlab.holter.scan_origin import ScanOrigin, recording_checksum, write_origin
    from rhythmlab.holter.windows.model import load_model
    from rhythmlab.holter.windows.stream import shipped_model
    from rhythmlab.records.units import settle_units
    from rhythmlab.records.user_files import open_leads

    settle_units(None, units, out)  # A mistyped unit is one error, not one for each recording.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        for_windows = load_model(model, plugins or ()) if model else shipped_model()
    print_warnings(str(each.message) for each in caught if issubclass(each.category, UserWarning))
    for_beats = load_beat_model(beat_model) if beat_model else shipped_beat_model()
    model_names = [path.name if path else "built-in" for path in (model, beat_model)]
    named = _named(recordings)
    several = len(named) > 1
    _spare_inputs(named, out)
    prepare_folder(out)

    def process(place: int, name: str, path: Path) -> dict[str, Any]:
        title = f"[{place}/{len(named)}] {name}" if several else name
        leads = open_leads(path, channel, rate_hz, units)
        source, checksum = leads[0].source, recording_checksum(leads[0].source)
        scan = scan_recording(leads, for_windows, for_beats, None if quiet else title)
        folder = out / name if several else out
        found = _write(scan, folder, name, *model_names)
        origin = ScanOrigin(source, checksum, channel, rate_hz, units, for_windows.threshold)
        write_origin(origin, folder)
        print_warnings(scan.warnings)
        if not quiet:
            shown, report = map(typer.format_filename, (path, folder / REPORT))
            typer.echo(f"{shown}{' (simulated)' * scan.stream.simulated}: {found}")
            typer.echo(f"Read: {scan.description}.\nReport: {report}")
        return {"folder": name, **scan.totals()}

    if several:
        _process_all(named, process, out, quiet)
    else:
        process(1, *named.popitem())


def _process_all(
    named: dict[str, Path],
    process: Callable[[int, str, Path], dict[str, Any]],
    out: Path,
    quiet: bool,
) -> None:
    from rhythmlab.holter.scan_files import write_summary

    rows = []
    for place, (name, path) in enumerate(named.items(), 1):
        try:
            row = process(place, name, path)
        except Exception as error:  # Even a fault of ours must not cost the other recordings.
            expected = isinstance(error, InputError | OSError)
            row = {"error": describe(error) if expected else f"{path}: unexpected {error!r}."}
            typer.echo(f"Error: {row['error']}", err=True)
        rows.append({"recording": str(path), **row})
    write_summary(rows, out / SUMMARY)
    if not quiet:
        typer.echo(f"Summary: {out / SUMMARY}")
    if failed := sum("error" in row for row in rows):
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


def _spare_inputs(named: dict[str, Path], out: Path) -> None:
    from rhythmlab.holter.scan_files import TABLES
    from rhythmlab.holter.scan_origin import ORIGIN

    written = [out / SUMMARY] if len(named) > 1 else []
    for folder in [out / name for name in named] if len(named) > 1 else [out]:
        written += [folder / file for file in (*TABLES, ORIGIN)]
    inputs = {path.resolve() for path in named.values()}
    if clash := next((path for path in written if path.resolve() in inputs), None):
        raise InputError(f"{clash}: the results would replace this input. Choose another --out.")


def _write(scan: "Scan", folder: Path, name: str, model_name: str, beat_model_name: str) -> str:
    """Write a recording's files, and return its finding."""
    # Imported here so that a refusal does not wait for the plotting libraries.
    from rhythmlab.holter.report.page import scan_report
    from rhythmlab.holter.scan_files import write_scan
    from rhythmlab.reports.page import write_page

    report = scan_report(scan, model_name, beat_model_name)
    write_scan(scan, folder, name)
    write_page(report, folder / REPORT)
    return report.finding[0]
