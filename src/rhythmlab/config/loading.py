"""Validating a config, with errors that name the key and the remedy."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from rhythmlab.config.settings import Settings
from rhythmlab.errors import InputError


def load_settings(config: Mapping[str, Any]) -> Settings:
    try:
        return Settings.model_validate(dict(config))
    except ValidationError as invalid:
        raise InputError("\n".join(map(_explained, invalid.errors()))) from None


def cache_of_folder(folder: Path) -> Path:
    """Return the cache that a run in `folder` uses when its command line names none."""
    file = folder / "config.yaml"
    try:
        config = yaml.safe_load(file.read_bytes()) if file.is_file() else None
    except yaml.YAMLError as error:
        raise InputError(f"{file}: not valid YAML ({error}).") from error
    named = config.get("cache") if isinstance(config, dict) else None
    return folder / load_settings({"cache": named}).cache_in_use


def _explained(error: Mapping[str, Any]) -> str:
    key = ".".join(str(part) for part in error["loc"] if part != "[key]")
    if error["type"] == "value_error":
        cause = str(error["ctx"]["error"])
    elif error["type"] == "missing":
        cause = "this key is required."
    else:
        cause = f"{error['msg'][0].lower()}{error['msg'][1:]}, not {error['input']!r}."
    return f"{key}: {cause}" if key else cause
