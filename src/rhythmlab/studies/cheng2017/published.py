"""The paper's figures, and ours lined up with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from rhythmlab.learning.ranking import RATES, unordered

# Table 1: records, VA windows and all windows.
WINDOWS = {"vfdb": (22, 1027, 5764), "mitdb": (48, 20, 10800), "cudb": (35, 464, 2174)}
SIMULATED_PREFIX = "simulated_"
TOP = 10


@dataclass(frozen=True)
class PaperTable:
    number: int
    protocol: str
    size: int


TABLES = (
    PaperTable(3, "records", 1),
    PaperTable(4, "records", 2),
    PaperTable(5, "records", 3),
    PaperTable(6, "test_cudb", 3),
    PaperTable(7, "test_vfdb", 3),
)


def published(protocol: str, size: int) -> pd.DataFrame:
    """Return the paper's rows for one protocol and size, indexed by `unordered` names."""
    rows = pd.read_csv(Path(__file__).parent / "published.csv")
    rows = rows[rows["table"] == table_number(protocol, size)]
    return rows.set_index(rows["features"].map(unordered).rename(None))


def published_among(features: Sequence[str], protocol: str, size: int) -> pd.DataFrame:
    """Return the paper's rows that a sweep of `features` holds, named as that sweep names them."""
    rows = published(protocol, size)
    members = [name.split("+") for name in rows["features"]]
    ours = ["+".join(name for name in features if name in names) for names in members]
    return rows.assign(features=ours).loc[[set(names) <= set(features) for names in members]]


def table_number(protocol: str, size: int) -> int | None:
    key = (protocol.replace(SIMULATED_PREFIX, ""), size)
    return next((table.number for table in TABLES if (table.protocol, table.size) == key), None)


def beside_published(ranking: pd.DataFrame, protocol: str, size: int) -> pd.DataFrame:
    """Join our best ten, or every single feature, with those of the paper's rows that we ran."""
    ours = ranking[(ranking["protocol"] == protocol) & (ranking["size"] == size)]
    ours = ours.set_index(ours["features"].map(unordered).rename(None))
    theirs = published(protocol, size).drop(columns=["table", "features"])
    kept = ours[(ours["rank"] <= TOP) | ours.index.isin(theirs.index) | (size == 1)]
    return kept.drop(columns=["protocol", "size"]).join(theirs.add_prefix("published_"))


def window_counts(segments: pd.DataFrame) -> pd.DataFrame:
    """Return Table 1."""
    counts = segments.groupby("database", sort=False).agg(
        records=("record", "nunique"), va=("label", "sum"), all=("label", "size")
    )
    theirs = pd.DataFrame.from_dict(WINDOWS, orient="index", columns=counts.columns)
    theirs = theirs.reindex(counts.index.str.removeprefix(SIMULATED_PREFIX)).set_axis(counts.index)
    table = counts.join(theirs.add_prefix("published_"))
    table = pd.concat([table, table.sum(skipna=False).to_frame("total").T])
    for prefix in ("", "published_"):
        table[f"{prefix}non_va"] = table[f"{prefix}all"] - table[f"{prefix}va"]
    return table.astype("Int64").rename_axis("database").reset_index()


def comparison(
    ranking: pd.DataFrame, segments: pd.DataFrame, replaced: Sequence[str] = ()
) -> list[tuple[str, float, float]]:
    """List every figure of Tables 1 and 3 to 7 with ours, or NaN where this run has none.

    The name of each score says so if this run has `replaced` steps of the paper's method.
    """
    note = f" (measured with another {' and '.join(replaced)})" if replaced else ""
    counts = window_counts(segments)
    counts = counts.set_index(counts["database"].str.removeprefix(SIMULATED_PREFIX))
    total = tuple(map(sum, zip(*WINDOWS.values(), strict=True)))
    rows = []
    for database, (records, va, every) in (WINDOWS | {"total": total}).items():
        figures = {"records": records, "va": va, "non_va": every - va, "all": every}
        for column, value in figures.items():
            ours = counts[column].astype(float).get(database, float("nan"))
            name = column if column == "records" else f"{column.replace('va', 'VA')} windows"
            rows.append((f"Table 1: {database} {name.replace('_', '-')}", float(value), ours))
    protocols = ranking["protocol"].str.replace(SIMULATED_PREFIX, "")
    for table in TABLES:
        theirs = published(table.protocol, table.size)
        measured = ranking[protocols == table.protocol]
        measured = measured.set_index(measured["features"].map(unordered)).reindex(theirs.index)
        for key, row in theirs.iterrows():
            for column in (rate + suffix for rate in RATES for suffix in ("", "_sd")):
                if pd.notna(row[column]):
                    name = f"Table {table.number}: {row['features']} {column.replace('_sd', ' SD')}"
                    rows.append((name + note, row[column], measured.at[key, column]))
    return rows
