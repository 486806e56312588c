"""Whom each record is of, from a sheet."""

import warnings
from collections.abc import Sequence
from pathlib import Path

from rhythmlab.errors import InputError, InputWarning, in_record
from rhythmlab.records.labels.matching import RecordNames
from rhythmlab.records.labels.sheet import Sheet, read_sheet
from rhythmlab.records.rhythm_census import some_of

PATIENT_HEADINGS = {
    "record": (
        "record", "recording", "recordname", "recordid", "recordingid", "file", "filename", "id",
        "name",
    ),
    "patient": (
        "patient", "patientid", "subject", "subjectid", "participant", "participantid", "person",
        "personid",
    ),
}  # fmt: skip


def read_patient_sheet(path: Path) -> Sheet:
    return read_sheet(path, PATIENT_HEADINGS, ["record", "patient"])


def patients_of(sheet: Sheet, names: RecordNames, records: Sequence[str]) -> dict[str, list[str]]:
    """Return each patient's records, of those in `records`. Letter case parts no two patients."""
    spelled: dict[str, str] = {}
    whose: dict[str, str] = {}
    for row in sheet.rows:
        with in_record(sheet.place(row)):
            record, written = names.find(row.cells["record"]), row.cells["patient"]
            if record is None or not written:
                continue
            patient = spelled.setdefault(" ".join(written.casefold().split()), written)
            if whose.setdefault(record, patient) != patient:
                raise InputError(f"{record} is given to both {whose[record]} and {patient}.")
    if unnamed := [record for record in records if record not in whose]:
        message = f"{sheet.path}: it gives no patient for {some_of(unnamed)}. Each counts as one."
        warnings.warn(message, InputWarning, stacklevel=1)
    patients: dict[str, list[str]] = {}
    for record in records:
        if record in whose:
            patients.setdefault(whose[record], []).append(record)
    return patients
