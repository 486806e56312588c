"""What a report says about the run that made it. Nothing here depends on where or when that was."""

from collections.abc import Mapping
from typing import Any

from rhythmlab.store.libraries import library_versions
from rhythmlab.version import installed_version

_LIBRARIES = ("numba", "seaborn", "sklearn", "snakemake", "wfdb")


def provenance(config: Mapping[str, Any]) -> dict[str, Any]:
    """Pair a study's settings with the versions in use, as a report rule's ``provenance`` param."""
    versions = {"rhythmlab": installed_version(), **library_versions(_LIBRARIES)}
    return {"config": dict(config), "versions": versions}
