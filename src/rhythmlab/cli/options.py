"""The flags that every command which reads a recording shares."""

from pathlib import Path
from typing import Annotated

import typer

Channel = Annotated[
    str | None,
    typer.Option(
        "--channel",
        metavar="NAME",
        help="The ECG's channel, by name or 0-based number. By default it is found by its name.",
    ),
]
Rate = Annotated[
    float | None,
    typer.Option("--rate", metavar="HZ", help="The sampling rate, if the file does not state it."),
]
Units = Annotated[
    str | None,
    typer.Option(
        "--units",
        metavar="UNIT",
        help="V, mV, uV or counts, if the file does not state its unit. For RR intervals, s or ms.",
    ),
]
BeatModelFile = Annotated[
    Path | None,
    typer.Option("--beat-model", metavar="FILE", help="A model of your own for the beats."),
]
AfModelFile = Annotated[
    Path | None,
    typer.Option("--af-model", metavar="FILE", help="A model of your own for atrial fibrillation."),
]
