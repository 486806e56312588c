"""`rhythmlab sweep`."""

import csv
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

from rhythmlab.cli.outputs import prepare_folder
from rhythmlab.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from rhythmlab.learning.table_sweep import TableSweep

app = typer.Typer()
_MOST_SHOWN = 10


@app.command()
def sweep(
    table: Annotated[
        Path, typer.Argument(help="A CSV, Excel or Parquet file with a row per case.")
    ],
    label: Annotated[str, Option(metavar="COL", help="The column of the class.")],
    group: Annotated[
        str, Option(metavar="COL", help="The column of the patient, who is never split.")
    ],
    out: Annotated[Path, Option(metavar="FILE", help="The scores: a .parquet or .csv file.")],
    features: Annotated[
        str | None,
        Option(metavar="A,B,...", help="The candidates. By default every other column of numbers."),
    ] = None,
    sizes: Annotated[
        str | None, Option(metavar="N,N,...", help="Features in a combination. By default 1,2,3.")
    ] = None,
    splits: Annotated[int, Option(metavar="N", help="How many random splits.")] = 50,
    positive: Annotated[
        str | None,
        Option(metavar="VALUE,...", help="The label values that count as positive."),
    ] = None,
    test_share: Annotated[
        float, Option(metavar="SHARE", help="The share of the groups that a split tests on.")
    ] = 0.3,
    seed: Annotated[int, Option(metavar="N", help="The seed of the splits.")] = 0,
    cost: Annotated[
        str, Option("--C", metavar="NUMBER,...", help="The SVM's cost, or several to choose from.")
    ] = "1",
    gamma: Annotated[
        str,
        Option(metavar="NUMBER,...", help="The kernel's gamma on z-scores, or 1/d, or several."),
    ] = "0.01",
    class_weight: Annotated[
        str, Option(metavar="WEIGHT", help="balanced, none, or the factor on C for positives.")
    ] = "balanced",
    sheet: Annotated[
        str | None, Option(metavar="NAME", help="A workbook's sheet, if several have the columns.")
    ] = None,
    jobs: Annotated[int, Option(metavar="N", min=1, help="How many processes work at once.")] = 1,
    quiet: Annotated[bool, Option("--quiet", "-q", help="Print only errors.")] = False,
) -> None:
    """Score an SVM on every combination of a table's features."""
    _check_destination(out, table)
    wanted_sizes = None if sizes is None else [_size(size) for size in _items(sizes)]

    from rhythmlab.learning.learners import svm_learner
    from rhythmlab.learning.table_sweep import plan_sweep, run_sweep
    from rhythmlab.parquet import write_table
    from rhythmlab.spreadsheet import write_csv

    svm = {
        "C": _numbers(cost),
        "gamma": _numbers(gamma),
        "class_weight": _number_if_possible(class_weight),
    }
    learner = svm_learner(svm, seed=seed)
    names, ones = (None if text is None else _items(text) for text in (features, positive))
    plan = plan_sweep(
        table, label, group, names, wanted_sizes, splits, ones, test_share, seed, sheet
    )
    prepare_folder(out.parent)
    if not quiet:
        typer.echo(_described(plan), err=True)
        for note in plan.notes:
            typer.echo(f"Warning: {note}", err=True)
    scores = run_sweep(plan, learner, jobs, progress=not quiet)
    if out.suffix.lower() == ".csv":
        write_csv(scores, out)
    else:
        notes = svm | {"seed": seed, "test_share": test_share}
        write_table(scores, out, notes | {"positive": list(plan.table.classes[1])})
    if not quiet:
        typer.echo(f"{_ranking(scores)}\nScores: {out}")


def _check_destination(out: Path, table: Path) -> None:
    if out.suffix.lower() not in (".csv", ".parquet") or out.is_dir():
        raise InputError(f"{out}: --out must name a file that ends in .parquet or .csv.")
    if out.exists() and table.exists() and out.samefile(table):
        raise InputError(f"{out}: the scores would replace the table. Choose another --out.")


def _items(text: str) -> list[str]:
    """Split at commas. A name that holds a comma goes in double quotes."""
    items = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
    return [item.strip() for item in items if item.strip()]


def _size(text: str) -> int:
    if not text.isdecimal() or len(text) > 9:
        raise InputError(
            f"--sizes has {text!r}. Give whole numbers with commas between, as in 2,3."
        )
    return int(text)


def _numbers(text: str) -> Any:
    values = [_number_if_possible(item) for item in _items(text)]
    return values[0] if len(values) == 1 else values


def _number_if_possible(text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        return text


def _described(plan: "TableSweep") -> str:
    from rhythmlab.learning.labelled_table import listed_counts

    table = plan.table
    return (
        f"{len(table.labels):,} rows in {len(table.groups):,} groups. "
        f"Positive: {listed_counts(table.classes[1])}. "
        f"Negative: {listed_counts(table.classes[0])}.\n"
        f"Features: {', '.join(table.columns)}.\n"
        f"{len(plan.combinations):,} combinations on {len(plan.roles):,} splits."
    )


def _ranking(scores: "pd.DataFrame") -> str:
    means = scores.groupby("features", sort=False)[["AUC", "SE", "SP", "BER"]].mean()
    best = means.sort_values("AUC", ascending=False, kind="stable").head(_MOST_SHOWN)
    lines = [
        best.rename_axis(None).to_string(float_format="{:.2f}".format),
        "Means over the splits, in percent. The best of many is flattered by having been chosen.",
    ]
    if undefined := int(scores["AUC"].isna().sum()):
        lines.append(
            f"{undefined:,} of {len(scores):,} fits have no AUC: their training or test rows hold "
            "one class, or the SVM did not converge."
        )
    return "\n".join(lines)
