"""The version of the package."""

import tomllib
from importlib import metadata
from pathlib import Path


def installed_version() -> str:
    """Return the installed version, or that of the checkout when it runs uninstalled."""
    try:
        return metadata.version("rhythmlab")
    except metadata.PackageNotFoundError:
        with (Path(__file__).parents[2] / "pyproject.toml").open("rb") as file:
            return tomllib.load(file)["project"]["version"]
