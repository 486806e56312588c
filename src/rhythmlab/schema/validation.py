"""Validating settings, with errors that name the key and the remedy."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from rhythmlab.errors import InputError
from rhythmlab.schema.section import Section

S = TypeVar("S", bound=Section)


def validated(section: type[S], given: Mapping[str, Any]) -> S:
    try:
        return section.model_validate(dict(given))
    except ValidationError as invalid:
        raise InputError("\n".join(map(_explained, invalid.errors()))) from None


def _explained(error: Mapping[str, Any]) -> str:
    key = ".".join(str(part) for part in error["loc"] if part != "[key]")
    if error["type"] == "value_error":
        cause = str(error["ctx"]["error"])
    elif error["type"] == "missing":
        cause = "this key is required."
    else:
        cause = f"{error['msg'][0].lower()}{error['msg'][1:]}, not {error['input']!r}."
    return f"{key}: {cause}" if key else cause
