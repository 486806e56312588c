"""The studies and experiments in a results folder, with the records that each one read."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from rhythmlab.errors import InputError
from rhythmlab.experiment import run_file
from rhythmlab.experiment.currency import edit_warnings
from rhythmlab.experiment.folders import KEPT, STUDY
from rhythmlab.parquet import read_table
from rhythmlab.records.database import MANIFEST, Database, open_database
from rhythmlab.viewer.collection import Collection, ModelOutput, Record, name_of
from rhythmlab.viewer.sources.beat_errors import BEATS, beat_models
from rhythmlab.viewer.sources.databases import open_database_record
from rhythmlab.viewer.sources.window_errors import PREDICTIONS, SEGMENTS, window_models
from rhythmlab.workflow.description import receipts_in
from rhythmlab.workflow.edits import MadeFrom
from rhythmlab.workflow.ledger import Ledger
from rhythmlab.workflow.study_state import NAME as STATE
from rhythmlab.workflow.study_state import SCORES, StudyState, read_state

RECORDS, _DEMO = "records", "demo"
_STUDY_PLACES = ("*", "*/variants/*", "variants/*", f"{_DEMO}/*", f"{KEPT}/*/*")
# Those of them that a study has name its records, and some also the lead that was read.
_TABLES = (SEGMENTS, PREDICTIONS, "features.parquet", "splits.parquet", SCORES, BEATS)
# The deepest study is a kept variant: results/kept/NAME/EXPERIMENT/variants/VARIANT.
_MOST_DEPTH = 5


def study_folders(folder: Path) -> dict[str, Path]:
    """Name the studies that a folder is, or holds. The main study comes first."""
    places = _STUDY_PLACES + (("*/*",) if name_of(folder) == KEPT else ())
    if _is_study(folder):
        studies, places = {name_of(folder): folder}, ("variants/*",)
    else:
        studies = {}
    for place in places:
        held = sorted(filter(_is_study, folder.glob(place)), key=lambda s: (s.name != STUDY, s))
        studies |= {study.relative_to(folder).as_posix(): study for study in held}
    return studies


def databases_in(records: Path) -> dict[str, Database]:
    manifests = sorted(records.glob(f"*/{MANIFEST}"))
    return {manifest.parent.name: open_database(manifest.parent) for manifest in manifests}


def records_collection(records: Path) -> Collection:
    """Return every record of every database, whichever study read it."""
    databases = databases_in(records)
    names = {f"{d}/{record}": (d, record) for d in databases for record in databases[d].records}

    def open_record(name: str) -> Record:
        database, record = names[name]
        return open_database_record(databases[database], record, None)

    return Collection("all records", list(names), open_record)


def study_collection(name: str, study: Path, records: Path | None) -> Collection:
    """`records` is the folder of the databases, if it is not that of the study's results."""
    databases = databases_in(records) if records else _databases_above(study)
    state = read_state(study) or _state_by_receipts(study.resolve())
    faults = state.faults(study) if state else {}
    warnings = [*_fault_warnings(name, faults), *edit_warnings(name, state)]
    if state is None:
        warnings.append(f"{name} has no note of its state, so it may not be whole and current.")

    channels = _records_read(study, databases)
    models: dict[str, Callable[[], ModelOutput]] = {}
    if changed := _changed_databases(study, databases):
        warnings.append(
            f"{name} was made from other files of {' and '.join(changed)} than these, so its "
            "scores are not shown. Give --records the folder of those that it read."
        )
    elif faults.keys() & {PREDICTIONS, SEGMENTS, BEATS}:
        warnings.append("Its scores are not shown, since they may belong to other windows.")
    else:
        models = window_models(study) | beat_models(study, list(channels))

    def open_record(record_name: str) -> Record:
        database, record = record_name.split("/", 1)
        if database not in databases or record not in databases[database].files:
            raise InputError(
                f"{record_name} is not among the records of {study}'s results folder. Give "
                f"--records the folder that holds {database}/{MANIFEST}."
            )
        return open_database_record(databases[database], record, channels[record_name])

    files = [study / file for file in (STATE, *_TABLES)]
    return Collection(name, list(channels), open_record, models, warnings, files)


def _is_study(folder: Path) -> bool:
    is_ours = not folder.name.startswith(".")
    return is_ours and any((folder / table).is_file() for table in _TABLES)


def _state_by_receipts(study: Path) -> StudyState | None:
    """A run notes the state only of folders with scores. For any other, its receipts tell."""
    results = next((folder for folder in study.parents[:2] if receipts_in(folder).is_dir()), None)
    if results is None:
        return None
    ledger = Ledger(results)
    state = StudyState.of(study, ledger, ledger.confirmed(), {})
    if not (state.current or state.outdated):
        return None
    jobs = ledger.behind(str(study / output) for output in state.current)
    return replace(state, made_from=MadeFrom.of(jobs))


def _databases_above(study: Path) -> dict[str, Database]:
    """Simulated databases lie under ``demo/``, whichever study read them."""
    for results in study.resolve().parents[:_MOST_DEPTH]:
        if found := databases_in(results / _DEMO / RECORDS) | databases_in(results / RECORDS):
            return found
    return {}


def _fault_warnings(name: str, faults: Mapping[str, str]) -> list[str]:
    if not faults:
        return []
    causes: dict[str, list[str]] = {}
    for output, cause in sorted(faults.items()):
        causes.setdefault(cause, []).append(output)
    listed = " ".join(f"{', '.join(outputs)}: {cause}." for cause, outputs in causes.items())
    return [f"{name} is not whole and current. {listed} Run it to its end."]


def _changed_databases(study: Path, databases: Mapping[str, Database]) -> list[str]:
    """A kept run outlives the records that it was made from."""
    if not (study / SCORES).is_file():
        return []
    described = run_file.read_run_file(study / run_file.NAME, study / SCORES) or {}
    read = described.get("data", {})
    return [name for name in read if name in databases and databases[name].checksum != read[name]]


def _records_read(study: Path, databases: Mapping[str, Database]) -> dict[str, int | None]:
    """Return each ``database/record``, with the channel that was read if it was a single one."""
    for path in (study / table for table in _TABLES):
        if not path.is_file():
            continue
        rows = read_table(path, ["database", "record", "channel"]).drop_duplicates()
        if "record" not in rows:
            continue
        if "database" not in rows:  # A study of one database does not name it.
            holders = (n for n, d in databases.items() if set(rows["record"]) <= set(d.files))
            rows["database"] = next(holders, "its database")
        names = rows["database"] + "/" + rows["record"]
        channels = rows.get("channel", pd.Series(index=rows.index)).mask(names.duplicated(False))
        return {
            name: None if pd.isna(channel) else int(channel)
            for name, channel in zip(names, channels, strict=True)
        }
    return {}
