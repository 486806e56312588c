"""`rhythmlab view`."""

import threading
import webbrowser
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from rhythmlab.cli.options import Channel, Rate, Units
from rhythmlab.cli.outputs import print_warnings

app = typer.Typer()


@app.command()
def view(
    path: Annotated[Path, typer.Argument(help="A results folder, a scan's folder or a recording.")],
    port: Annotated[
        int | None,
        Option(metavar="N", min=0, max=65535, help="The port on this machine. 0 is any free one."),
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the page's URL.")] = False,
    channel: Channel = None,
    rate_hz: Rate = None,
    units: Units = None,
    annotator: Annotated[
        str | None,
        Option(metavar="NAME", help="The ending of the WFDB annotation file, if it is not atr."),
    ] = None,
    recording: Annotated[
        Path | None,
        Option(
            metavar="PATH", help="For a scan that cannot find it: the recording, or its folder."
        ),
    ] = None,
    records: Annotated[
        Path | None,
        Option(metavar="DIR", help="For results that were moved away from it: their records/."),
    ] = None,
) -> None:
    """Show the ECG behind results or a scan, or any recording, in the browser."""
    from rhythmlab.viewer.server import LOOPBACK, listen
    from rhythmlab.viewer.session import Session
    from rhythmlab.viewer.sources.opening import open_path
    from rhythmlab.viewer.sources.recordings import Reading

    reading = Reading(channel, rate_hz, units, annotator)
    with closing(Session(lambda: open_path(path, reading, recording, records))) as session:
        collections = list(session.collections.values())
        warnings = [warning for collection in collections for warning in collection.warnings]
        if len(collections) == 1 and len(collections[0].records) == 1:
            # With nothing else to show, a record that cannot be read is the command's error.
            warnings += session.record(collections[0].name, collections[0].records[0]).warnings
        server = listen(session, port)
        url = f"http://{LOOPBACK}:{server.port}/"
        typer.echo(f"The viewer is at {url}")
        typer.echo("Press Ctrl+C to stop it.")
        print_warnings(warnings)
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        server.serve_forever()
