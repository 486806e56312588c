"""The values that a user gives to a feature's keyword parameters."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from rhythmlab.errors import InputError, suggestion
from rhythmlab.features.catalogue import Entry

_WORDS = {"true": True, "false": False, "null": None}


def checked_params(
    entry: Entry, given: Mapping[str, Any], supplied: Collection[str] = ()
) -> dict[str, Any]:
    """Return the arguments for a feature. Those in `supplied` come from the setting `template`."""
    place = f"feature_params.{entry.name}"
    known = {each.name: each for each in entry.parameters if each.name not in supplied}
    for name in given:
        if name in supplied and name in entry.settings:
            setting = name.replace("_", ".", 1)
            raise InputError(f"{place}: {name} comes from the setting {setting}. Set that.")
        if name not in known:
            remedy = suggestion(name, known) if known else "It has none to set."
            raise InputError(f"{place}: {entry.name} has no parameter {name!r}. {remedy}")
    for name, parameter in known.items():
        if parameter.is_required and name not in given:
            raise InputError(f"{place}: the parameter {name!r} has no default. Give it a value.")
    return {
        name: value if known[name].takes_text else _read_back(value)
        for name, value in given.items()
    }


def _read_back(value: Any) -> Any:
    """``--config`` gives every nested value as text, and YAML does so with ``1e-3``."""
    if isinstance(value, list):
        return list(map(_read_back, value))
    if isinstance(value, dict):
        return {key: _read_back(part) for key, part in value.items()}
    if not isinstance(value, str):
        return value
    if any(map(str.isdigit, value)):  # "nan" and "inf" stay words.
        for number in (int, float):
            with suppress(ValueError):
                return number(value)
    return _WORDS.get(value.lower(), value)
