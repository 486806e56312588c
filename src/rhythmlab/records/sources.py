"""From a source's settings to a database whose records have their labels and their patients."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from rhythmlab.errors import InputError, suggestion
from rhythmlab.records.database import Database
from rhythmlab.records.labels import attaching
from rhythmlab.records.labels.label_files import (
    WITHIN_EDF,
    annotator_in_use,
    is_wfdb,
    label_file,
)
from rhythmlab.records.labels.matching import RecordNames
from rhythmlab.records.local_folder import link_folder, records_in

Origin = Mapping[str, Any]
"""A source's settings, as `download_params` gives them."""


def database_of(origin: Origin, folder: Path, files: dict[str, dict[str, str]]) -> Database:
    described = ("simulated", "credit", "channel", "annotator", "rhythms", "patients")
    return Database(folder, origin["name"], files, *(origin[key] for key in described))


def linked_database(origin: Origin, destination: Path) -> Database:
    """Link a user's folder, and take the labels that lie within or beside its recordings."""
    folder, sheets = Path(origin["folder"]), [Path(path) for path in origin["sheets"].values()]
    annotator = annotator_in_use(folder, origin["annotator"], sheets)
    linked = [annotator] if annotator and is_wfdb(annotator) else []
    files = link_folder(
        folder,
        destination,
        linked,
        origin["records"],
        **origin["unstated"],
        signal=origin["signal"],
        sheets=sheets,
    )
    database = database_of(origin, destination, files)
    if annotator is None or linked:
        return database
    database = replace(database, annotator=None)
    if "labels" in origin["sheets"]:
        return database
    listed = records_in(folder, [], sheets)
    holding = {record: label_file(folder, record, listed[record], annotator) for record in files}
    if annotator.lower() in WITHIN_EDF:
        return attaching.with_edf_annotations(database, holding)
    return attaching.with_own_sheets(database, holding)


def with_sheets(database: Database, origin: Origin) -> Database:
    """Apply the source's sheet of labels, and its patients, from a sheet or from the config."""
    sheets, has_all = origin["sheets"], origin["records"] is None
    names = RecordNames(database.records, has_all=has_all)
    if has_all and not origin["patients_built_in"]:
        for record in (record for listed in database.patients.values() for record in listed):
            if record not in database.files:
                raise InputError(
                    f"sources.{database.name}.patients: no record {record!r}. "
                    f"{suggestion(record, database.files)}"
                )
    if "labels" in sheets:
        is_free = "patients" not in sheets and not database.patients
        path = Path(sheets["labels"])
        database = attaching.with_cohort_sheet(database, path, names, takes_patients=is_free)
    if "patients" in sheets:
        database = attaching.with_patient_sheet(database, Path(sheets["patients"]), names)
    return database
