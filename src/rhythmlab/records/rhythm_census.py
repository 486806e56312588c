"""The rhythms that a study's records hold, set against the names in its config."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from rhythmlab.errors import InputWarning, suggestion
from rhythmlab.records.database import Database
from rhythmlab.records.rhythm_names import VA_RHYTHMS, is_known, standard_name
from rhythmlab.records.roles import POSITIVE, Roles, standard_names

_MOST_NAMED = 5


@dataclass(frozen=True)
class Census:
    """For each rhythm of one database, the records that hold it."""

    database: str
    roles: Roles
    records: Mapping[str, Sequence[str]]


def warn_of_names(censuses: Sequence[Census]) -> None:
    """Name each rhythm that is not known, and each name in the config that matches nothing."""
    messages = [message for each in censuses for message in _unknown(each)]
    messages += [message for each in censuses for message in _doubtful_rulings(each)]
    for message in (*messages, *unmatched_in_task(censuses)):
        warnings.warn(message, InputWarning, stacklevel=1)


def warn_of_unknown(database: Database, record: str, rhythms: Iterable[str]) -> None:
    """Name each rhythm of one record that is not known, for a study that has no task."""
    roles = Roles(counted_as_va=database.rhythms)
    for message in _unknown(Census(database.name, roles, {name: [record] for name in rhythms})):
        warnings.warn(message, InputWarning, stacklevel=1)


def some_of(names: Iterable[str]) -> str:
    listed = list(dict.fromkeys(names))
    more = f" and {len(listed) - _MOST_NAMED:,} more" if len(listed) > _MOST_NAMED else ""
    return ", ".join(listed[:_MOST_NAMED]) + more


def _unknown(census: Census) -> Iterator[str]:
    roles, key = census.roles, f"sources.{census.database}.rhythms"
    named = standard_names(
        [*roles.positive, *(roles.negative or ()), *roles.exclude, *roles.counted_as_va]
    )
    for rhythm, records in census.records.items():
        if not is_known(rhythm) and standard_name(rhythm) not in named:
            yield (
                f"{census.database}: the rhythm {rhythm!r} in {some_of(records)} is not one that "
                f"rhythmlab knows, so it is {roles.of(rhythm)}. Give it a role under task, or "
                f"count it as VA or not under {key}."
            )


def _doubtful_rulings(census: Census) -> Iterator[str]:
    roles, key = census.roles, f"sources.{census.database}.rhythms"
    held, va = standard_names(census.records), standard_names(VA_RHYTHMS)
    for name in roles.counted_as_va:
        is_not_va = is_known(name) and standard_name(name) not in va
        if standard_name(name) not in held:
            yield f"{key}: no record has the rhythm {name!r}. {suggestion(name, sorted(held))}"
        elif is_not_va and roles.asks_for_va and roles.of(name) == POSITIVE:
            yield (
                f"{key} counts {name} as ventricular arrhythmia, and reports will call it so. "
                "To ask another question, set task."
            )


def unmatched_in_task(censuses: Sequence[Census]) -> Iterator[str]:
    held = standard_names(rhythm for census in censuses for rhythm in census.records)
    roles, databases = censuses[0].roles, ", ".join(census.database for census in censuses)
    # Few cohorts have every kind of VA.
    positive = () if roles.asks_for_va else roles.positive
    lists = {"positive": positive, "negative": roles.negative or (), "exclude": roles.exclude}
    for key, names in lists.items():
        for name in names:
            if standard_name(name) not in held:
                yield (
                    f"task.{key}: no record of {databases} has the rhythm {name!r}. "
                    f"{suggestion(name, sorted(held))}"
                )
