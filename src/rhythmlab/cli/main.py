"""The entry point. Each command lives in a module that imports its libraries only when it runs."""

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from rhythmlab.errors import InputError, describe

# Modules of this package, in the order of the help. Each has a `typer.Typer` named `app`.
COMMAND_MODULES: list[str] = [
    "detect",
    "view",
    "sweep",
    "variability",
    "run",
    "compare",
    "cache",
]  # fmt: skip

app = typer.Typer(
    help="Find dangerous arrhythmias in the ECG.\n\nResearch software, not a medical device.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _module in COMMAND_MODULES:
    app.add_typer(import_module(f"rhythmlab.cli.{_module}").app)


def _print_version(wanted: bool) -> None:
    if wanted:
        from rhythmlab.version import installed_version

        typer.echo(f"rhythmlab {installed_version()}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: with 0 on success, 1 on unusable input, 2 on a mistyped command."""
    try:
        app(args=arguments, prog_name="rhythmlab")
    except (InputError, OSError) as error:
        typer.echo(f"Error: {describe(error)}", err=True)
        sys.exit(1)
