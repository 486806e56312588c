"""The report of a comparison."""

from typing import Any

import pandas as pd

from rhythmlab.experiment.compare.differences import Differences
from rhythmlab.experiment.compare.pairing import window_settings_that_differ
from rhythmlab.experiment.compare.run import Run
from rhythmlab.learning.intervals import ROUNDING
from rhythmlab.learning.patient_errors import FEW_PATIENTS, REPLICATES
from rhythmlab.reports.blocks import Block, Figure, Report, Section, Table, Text
from rhythmlab.reports.drawing import COLOURS, GREY, INK, new_figure
from rhythmlab.reports.intervals import change_with_interval, verdict
from rhythmlab.reports.pictures import picture_of
from rhythmlab.reports.terms import score_key, spaced

_METRICS = ("AUC", "SE", "SP")
_RECORDS_SHOWN = 5
_CHANGES_NAMED = 6


def comparison_report(before: Run, after: Run, changes: pd.DataFrame, found: Differences) -> Report:
    simulated = before.simulated or after.simulated
    sections = [
        Section("What differs", _what_differs(changes)),
        Section("The best of each run", _bests(before, after, found)),
        Section("Shared models", _models(found)),
        Section("Shared combinations", _shared(found, simulated)),
        Section("Records that gained and lost most", _records(found)),
        Section("Method", [Text(_method(before, after))]),
    ]
    return Report(
        f"From {before.name} to {after.name}: did it help?",
        [
            _finding(before, after, found),
            _of_the_shared(found),
            *_of_the_models(found),
            *_of_the_changes(changes),
            *_notes(before, after, found),
        ],
        [section for section in sections if section.blocks],
        simulated=simulated,
    )


def _auc(table: pd.DataFrame) -> pd.Series:
    return table[table["metric"] == "AUC"].iloc[0]


def _interval(row: Any) -> str:
    return "" if pd.isna(row.low) else f" (95 % interval {row.low:+.2f} to {row.high:+.2f})"


def _finding(before: Run, after: Run, found: Differences) -> str:
    if not found.changed and set(before.means.index) == set(after.means.index):
        has_models = found.models.table is not None or found.models.unpaired
        return (
            f"There is no difference{' in the features' if has_models else ''}: both runs sweep "
            "the same combinations to the same scores."
        )
    if found.free is None:
        auc = _auc(found.picked)
        return (
            f"The best AUC goes from {auc.before:.2f} to {auc.after:.2f} %, a change of "
            f"{auc.difference:+.2f} points{_interval(auc)}, but each best was picked on its own "
            "test sets, so this does not show a real gain or loss."
        )
    auc = _auc(found.free)
    return (
        f"There is {verdict(auc.low, auc.high)}: free of selection, the best combination's AUC "
        f"goes from {auc.before:.2f} to {auc.after:.2f} %, a change of {auc.difference:+.2f} "
        f"points{_interval(auc)}."
    )


def _of_the_shared(found: Differences) -> str:
    auc = found.shared[found.shared["metric"] == "AUC"]
    if auc.empty:
        return "The runs have no combination in common."
    if not found.changed:
        return f"All {len(auc):,} shared combinations have the same scores in both runs."
    text = f"Of {len(auc):,} shared combinations, {len(found.changed):,} have other scores."
    if found.average is not None:
        mean, clear = _auc(found.average), auc.loc[auc["beyond_chance"], "difference"]
        text += (
            f" On average their AUC changes by {mean.difference:+.2f} points{_interval(mean)}. "
            f"Allowing for their number, {(clear > 0).sum():,} clearly gain and "
            f"{(clear < 0).sum():,} clearly lose."
        )
    return text


def _of_the_models(found: Differences) -> list[str]:
    table, sentences = found.models.table, []
    for auc in () if table is None else table[table["metric"] == "AUC"].itertuples():
        text = (
            f"On {auc.splits} split(s), the AUC of the model {auc.features} goes from "
            f"{auc.before:.2f} to {auc.after:.2f} %, a change of {auc.difference:+.2f} points"
        )
        if pd.isna(auc.low):
            sentences.append(f"{text}. For an interval, run both studies as far as their reports.")
        else:
            sentences.append(f"{text}{_interval(auc)}: {verdict(auc.low, auc.high)}.")
    if found.models.unpaired:
        sentences.append(f"Models that only one run has: {', '.join(found.models.unpaired)}.")
    return sentences


def _of_the_changes(changes: pd.DataFrame) -> list[str]:
    parts = []
    for kind, rows in changes.groupby("kind", sort=False):
        more = f" and {len(rows) - _CHANGES_NAMED} more" if len(rows) > _CHANGES_NAMED else ""
        parts.append(f"{kind.lower()} ({', '.join(rows['name'][:_CHANGES_NAMED])}{more})")
    return [f"The runs differ in {', '.join(parts)}."] if parts else []


def _notes(before: Run, after: Run, found: Differences) -> list[str]:
    notes = []
    for run in (before, after):
        if run.described is None:
            notes.append(
                f"{run.name} has no record of how its scores were made, so its settings, code and "
                "data are not known. Run its study again to record them."
            )
        if run.errors is None:
            auc = found.shared[found.shared["metric"] == "AUC"]
            notes.append(
                f"{run.name} was written by an earlier rhythmlab, which kept neither errors by "
                f"record nor its code's digests. {auc['low'].count():,} of {len(auc):,} shared "
                "combinations have intervals, because they are unchanged or were fitted again."
                + " Rerun it with this version for the whole comparison."
                * (found.free is None)
            )
    if differing := window_settings_that_differ(before, after):
        notes.append(
            f"The runs differ in {' and '.join(differing)}, so each is scored on its own windows "
            "and labels, and they are paired by patient. Windows that are easier to tell apart "
            "raise a score just as a better method does."
        )
    if alone := len(before.patients ^ after.patients):
        notes.append(f"{alone} patient(s) have windows in only one run, so the splits differ too.")
    return [*dict.fromkeys(notes), *few_patients_notes(after)]


def few_patients_notes(run: Run) -> list[str]:
    notes = []
    for label, name in enumerate(("negative", "positive")):
        people = run.segments.loc[run.segments["label"] == label, "patient"].nunique()
        if people < FEW_PATIENTS:
            notes.append(
                f"Only {people} patients have {name} windows: too few to trust an interval."
            )
    return notes


def _what_differs(changes: pd.DataFrame) -> list[Block]:
    if changes.empty:
        return [Text("Nothing that both runs recorded differs.")]
    caption = "Code and data are shown by their digests. Comments and docstrings do not count."
    return [Table("changes", caption, changes.rename(columns=str.capitalize))]


def _wide(table: pd.DataFrame, heading: str) -> pd.DataFrame:
    """Turn three rows for each name in ``features`` into one."""
    shown: dict[tuple[str, str], Any] = {("", heading): list(table["features"][:: len(_METRICS)])}
    for metric in _METRICS:
        rows = table[table["metric"] == metric]
        shown[metric, "before"], shown[metric, "after"] = list(rows["before"]), list(rows["after"])
        ends = rows["difference"], rows["low"], rows["high"]
        shown[metric, "change (95 % interval)"] = list(map(change_with_interval, *ends))
    return pd.DataFrame(shown)


def _bests(before: Run, after: Run, found: Differences) -> list[Block]:
    names = [spaced(run.means.at[run.best, "features"]) for run in (before, after)]
    text = (
        f"On the test sets, the best of {len(before.means):,} combinations before is {names[0]}, "
        f"and the best of {len(after.means):,} after is {names[1]}. Picking flatters both, and "
        "most of all the run with more to pick from, so judge by the figure free of selection."
    )
    rows = {"Free of selection": found.free, "Picked on the test sets": found.picked}
    table = pd.concat(best.assign(features=name) for name, best in rows.items() if best is not None)
    return [
        Text(text),
        Table("best", "Scores in percent, changes in points.", _wide(table, "Best")),
    ]


def _models(found: Differences) -> list[Block]:
    if found.models.table is None:
        return []
    caption = (
        "Each model that both runs have, on the splits that both gave it. No interval allows for "
        "a model's seed."
    )
    return [Table("models", caption, _wide(found.models.table, "Model"))]


def _shared(found: Differences, simulated: bool) -> list[Block]:
    if found.shared.empty:
        return []
    auc = found.shared[found.shared["metric"] == "AUC"].reset_index(drop=True)
    shown = _wide(found.shared.assign(features=found.shared["features"].map(spaced)), "Features")
    words = auc["difference"].gt(0).map({True: "gain", False: "loss"})
    shown.insert(4, ("AUC", "clear"), words.where(auc["beyond_chance"], ""))
    shown = shown.loc[auc.sort_values("after", ascending=False, kind="stable").index]
    caption = (
        "Every shared combination, the best afterwards first. Each interval holds for a "
        "combination chosen in advance, and one in twenty misses by chance. The column “clear” "
        "marks the changes that remain after allowing for the number of combinations."
    )
    table = Table("shared", caption, shown, searchable=True)
    return [_figure(auc, simulated), table] if found.changed else [table]


def _figure(auc: pd.DataFrame, simulated: bool) -> Figure:
    figure, axes = new_figure(size=(10, 3.6))
    axes.axhline(0, color=INK, linewidth=1)
    kinds = {"Clear change": (True, COLOURS[3]), "Not shown to be clear": (False, GREY)}
    for label, (is_clear, colour) in kinds.items():
        if len(rows := auc[auc["beyond_chance"] == is_clear]):
            axes.plot(rows["before"], rows["difference"], "o", ms=3.5, color=colour, label=label)
    axes.set(xlabel="AUC before (%)", ylabel="Change in AUC (points)")
    axes.legend()
    caption = "Each shared combination's change in AUC."
    return Figure("changes_in_auc", caption, picture_of(figure, simulated=simulated))


def _records(found: Differences) -> list[Block]:
    tables = {
        "records_of_best": (
            found.records_of_best,
            "From one run's best combination to the other's",
        ),
        "records_of_changed": (found.records_of_changed, "Over the combinations that changed"),
    }
    blocks: list[Block] = []
    for name, (gains, scope) in tables.items():
        if gains is not None and (gains["AUC"].abs() > ROUNDING).any():
            gained, lost = gains[gains["AUC"] > ROUNDING], gains[gains["AUC"] < -ROUNDING]
            rows = pd.concat([gained.head(_RECORDS_SHOWN), lost.tail(_RECORDS_SHOWN)])
            shown = rows.rename(columns={"database": "Database", "record": "Record"})
            shown[list(_METRICS)] = rows[list(_METRICS)].map(lambda points: f"{points + 0:+.3f}")
            caption = (
                f"{scope}: each record's part in the change, in points, gains first. "
                "The parts of all records add up to the change."
            )
            blocks.append(Table(name, caption, shown))
    return blocks


def _method(before: Run, after: Run) -> str:
    windows = f"the same {len(after.segments):,} windows"
    if window_settings_that_differ(before, after):
        windows = f"their own {len(before.segments):,} and {len(after.segments):,} windows"
    splits = f"{after.splits['split'].nunique()} splits by patient"
    splits = f"the same {splits}" if before.patients == after.patients else f"{splits} each"
    return (
        f"The runs are scored on {windows}, and on {splits}. {score_key(_METRICS)} Each is a mean "
        f"over the splits. The intervals come from {REPLICATES:,} resamplings of the "
        f"{len(before.patients | after.patients)} patients, applied to both runs alike, "
        "with no refit. "
        "For the figure free of selection, each resampling picks each run's best on the patients "
        "drawn and scores it on the others. No interval allows for other runs that you tried."
    )
