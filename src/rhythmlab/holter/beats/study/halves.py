"""Two halves of the patients. Each is tested with a model that was trained on the other."""

from collections.abc import Sequence

from rhythmlab.errors import InputError
from rhythmlab.holter.beats.de_chazal import DE_CHAZAL_TEST
from rhythmlab.records.database import Database

FIRST, SECOND = "first", "second"
# De Chazal left out the four paced records. Two go into each half.
_PACED_IN_SECOND = ("107", "217")


def _has_de_chazal_split(database: Database) -> bool:
    return database.name == "mitdb" and set(DE_CHAZAL_TEST) <= set(database.records)


def in_de_chazal_test(database: Database, record: str) -> bool:
    return _has_de_chazal_split(database) and record in DE_CHAZAL_TEST


def halves_of(database: Database) -> dict[str, str]:
    """Give each record its half. In MITDB, the second holds all people of de Chazal's test set."""
    if _has_de_chazal_split(database):
        second = {database.patient(record) for record in (*DE_CHAZAL_TEST, *_PACED_IN_SECOND)}
    else:
        second = set(sorted({database.patient(record) for record in database.records})[1::2])
    return {
        record: SECOND if database.patient(record) in second else FIRST
        for record in database.records
    }


def training_records(databases: Sequence[Database], without: str) -> list[tuple[Database, str]]:
    """List the records outside one half, or all of them if `without` names neither."""
    records = [
        (database, record)
        for database in databases
        for record, half in halves_of(database).items()
        if half != without
    ]
    if not records:
        raise InputError("beats.databases: a test by patient needs a database of two patients.")
    return records
