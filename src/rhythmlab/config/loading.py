"""Reading a config."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from rhythmlab.config.settings import Settings
from rhythmlab.errors import InputError
from rhythmlab.schema.validation import validated


def load_settings(config: Mapping[str, Any]) -> Settings:
    return validated(Settings, config)


def cache_of_folder(folder: Path) -> Path:
    """Return the cache that a run in `folder` uses when its command line names none."""
    file = folder / "config.yaml"
    try:
        config = yaml.safe_load(file.read_bytes()) if file.is_file() else None
    except yaml.YAMLError as error:
        raise InputError(f"{file}: not valid YAML ({error}).") from error
    named = config.get("cache") if isinstance(config, dict) else None
    return folder / load_settings({"cache": named}).cache_in_use
