"""Which records and stretches are trained on, and which are tested."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from rhythmlab.errors import InputError
from rhythmlab.holter.beats.de_chazal import DE_CHAZAL_TEST, DE_CHAZAL_TRAIN
from rhythmlab.records.database import Database, require_annotator
from rhythmlab.records.leads import find_channel
from rhythmlab.records.study_records import record_channels
from rhythmlab.studies.liu2013.records import Part
from rhythmlab.studies.liu2013.starts import START_S


@dataclass(frozen=True)
class Protocol:
    """`left_out` gives the reason for each record that is passed over."""

    parts: Sequence[Part]
    leads: Sequence[str]
    annotator: str
    left_out: Mapping[str, str] = field(default_factory=dict)


def within_patients(
    database: Database,
    leads: Sequence[str],
    start_s: Mapping[str, float] | None = None,
    stretch_s: float = 300,
) -> Protocol:
    """The paper's protocol: test on a stretch of each record, and train on the rest of it."""
    starts = START_S if start_s is None else start_s
    _require(database, list(starts), "start_s")
    parts = [Part(n, database.path(n), starts[n], starts[n] + stretch_s) for n in sorted(starts)]
    return Protocol(parts, leads, _annotator(database))


def between_patients(
    database: Database,
    leads: Sequence[str],
    train_records: Sequence[str] | None = None,
    test_records: Sequence[str] | None = None,
) -> Protocol:
    """Train on some people and test on whole records of others: by default, de Chazal's.

    Of his records, those that lack a lead are left out, and so is a training record of a tested
    person. In a user's own lists either is an error.
    """
    train, test = train_records or DE_CHAZAL_TRAIN, test_records or DE_CHAZAL_TEST
    _require(database, train, "train_records")
    _require(database, test, "test_records")
    paths = {name: database.path(name) for name in sorted({*train, *test})}
    tested = {database.patient(name): name for name in test}
    left_out = {}
    for name, path in paths.items():
        channels = record_channels(path)
        has = [channel.name for channel in channels]
        if name in train and (twin := tested.get(database.patient(name))):
            left_out[name] = f"is of the same person as the test record {twin}"
        elif any(find_channel(lead, channels) is None for lead in leads):
            left_out[name] = f"has the leads {' and '.join(has)}, not {' and '.join(leads)}"
        if name in left_out and train_records:
            raise InputError(
                f"{path}: the record {left_out[name]}. "
                f"Take it out of liu2013.{'train' if name in train else 'test'}_records."
            )
    parts = [
        Part(name, path, 0, 0 if name in train else None)
        for name, path in paths.items()
        if name not in left_out
    ]
    if all(part.name in train for part in parts):
        first = f"{test[0]} {left_out[test[0]]}"
        raise InputError(f"liu2013.leads: no test record has both. For one, {first}.")
    return Protocol(parts, leads, _annotator(database), left_out)


def _require(database: Database, records: Sequence[str], key: str) -> None:
    if missing := [name for name in records if name not in database.files]:
        raise InputError(
            f"liu2013.{key}: {database.name} has no record {missing[0]!r}. "
            f"Set it to records that it has, such as {', '.join(database.records[:3])}."
        )


def _annotator(database: Database) -> str:
    return require_annotator(database.name, database.annotator, "liu2013.database")
