"""``rhythmlab cache``: looking after the content cache."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from rhythmlab.errors import InputError
from rhythmlab.store.content import LAYOUT, Store
from rhythmlab.store.upkeep import is_sound, items, prunable

app = typer.Typer(name="cache", help="Inspect, verify or shrink the cache.", no_args_is_help=True)

Folder = Annotated[
    Path | None,
    typer.Option("--cache", help="The cache's folder. By default, the one that a run here uses."),
]


@app.command()
def info(folder: Folder = None) -> None:
    """Show where the cache is, and what it holds for each stage."""
    folder = _located(folder)
    counts: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    for item in items(Store(folder)):
        counts[item.kind] += 1
        sizes[item.kind] += item.size
    typer.echo(f"Cache: {folder.absolute()}")
    for kind, count in counts.items():
        typer.echo(f"{kind:<24} {count:>8} entries {sizes[kind] / 1e6:>10.1f} MB")
    typer.echo(f"{'total':<24} {counts.total():>8} entries {sizes.total() / 1e6:>10.1f} MB")


@app.command()
def verify(folder: Folder = None) -> None:
    """Check every entry against its checksum, and drop the damaged ones. Exits with 1 if any is."""
    whole = [item for item in items(Store(_located(folder))) if not item.is_partial]
    damaged = [item for item in whole if not is_sound(item) and item.path.exists()]
    for item in damaged:
        item.path.unlink(missing_ok=True)
        typer.echo(f"Damaged, and dropped: {item.path}")
    typer.echo(f"{len(whole)} entries checked, {len(damaged)} damaged.")
    raise typer.Exit(1 if damaged else 0)


@app.command()
def prune(
    folder: Folder = None,
    unused_days: Annotated[
        float | None,
        typer.Option(min=0, help="Drop what no run has used for so long. Default: 30."),
    ] = None,
    max_gb: Annotated[
        float | None, typer.Option(min=0, help="Drop the least lately used, down to this size.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would go.")] = False,
) -> None:
    """Drop old entries, and what killed jobs left. A run makes again whatever it then lacks."""
    if unused_days is None and max_gb is None:
        unused_days = 30
    max_bytes = None if max_gb is None else max_gb * 1e9
    chosen = prunable(Store(_located(folder)), unused_days, max_bytes)
    for item in () if dry_run else chosen:
        item.path.unlink(missing_ok=True)
    megabytes = sum(item.size for item in chosen) / 1e6
    typer.echo(
        f"{'Would drop' if dry_run else 'Dropped'} {len(chosen)} entries, {megabytes:.1f} MB."
    )


def _located(folder: Path | None) -> Path:
    if folder is None:
        from rhythmlab.config.loading import cache_of_folder

        folder = cache_of_folder(Path())
    if not (folder / LAYOUT).is_dir():
        raise InputError(f"{folder}: no cache is there. Run the workflow first, or give --cache.")
    return folder
