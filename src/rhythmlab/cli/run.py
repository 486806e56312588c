"""`rhythmlab run`: Snakemake on the workflow that came with the package."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import typer
from typer.core import TyperCommand

from rhythmlab.cli.outputs import print_warnings
from rhythmlab.workflow.home import snakefile

app = typer.Typer()
# Where Snakemake itself looks for a workflow.
_USUAL_SNAKEFILES = ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile")


class _Verbatim(TyperCommand):
    """Leaves all arguments unparsed. The usual parser would swallow `--`, which Snakemake needs."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if args in (["-h"], ["--help"]):
            return super().parse_args(ctx, args)
        ctx.args = args
        return args


@app.command(cls=_Verbatim, options_metavar="[SNAKEMAKE ARGUMENTS]")
def run(context: typer.Context) -> None:
    """Run the workflow, with its results in the current folder.

    All arguments go to Snakemake, which lists its own with `rhythmlab run demo --help`.

    \b
    rhythmlab run demo --cores 2           simulated records, no download
    rhythmlab run --cores 2                the study of Cheng and Dong
    rhythmlab run --profile profiles/slurm the same on a Slurm cluster
    rhythmlab run --list-target-rules      the other studies and the stages
    rhythmlab run -s Snakefile --cores 2   a Snakefile of your own
    """
    home = snakefile().parent
    _warn_of_unused_snakefile(context.args)
    # -P keeps a user's own modules, in the current folder, from standing in for Snakemake's.
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(home / "Snakefile")]
    command += ["--workflow-profile", str(home / "profiles" / "default")]
    # Snakemake takes this process's place, so signals and the exit code need no passing on.
    os.execv(sys.executable, [*command, *_with_shipped_profiles(context.args, home)])


def _warn_of_unused_snakefile(arguments: Sequence[str]) -> None:
    own = next(filter(Path.is_file, map(Path, _USUAL_SNAKEFILES)), None)
    is_chosen = any(re.match("--snakefile(=|$)|-s", argument) for argument in arguments)
    if own and not is_chosen and not own.samefile(snakefile()):
        print_warnings(
            [
                f"{own} in this folder is not used, since `rhythmlab run` starts rhythmlab's own "
                f"workflow. To run yours, add --snakefile {own}."
            ]
        )


def _with_shipped_profiles(arguments: Sequence[str], home: Path) -> Iterator[str]:
    """Let ``--profile profiles/slurm`` mean what it does in a checkout, unless that path exists."""
    for before, argument in zip(["", *arguments], arguments, strict=False):
        flag = "--profile=" if argument.startswith("--profile=") else ""
        path = Path(argument.removeprefix(flag))
        shipped = (flag or before == "--profile") and not path.exists() and (home / path).is_dir()
        yield f"{flag}{home / path}" if shipped else argument
