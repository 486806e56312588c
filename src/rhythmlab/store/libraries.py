"""The versions of the libraries that a result depends on."""

import sys
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import metadata

_DISTRIBUTIONS = {"sklearn": "scikit-learn", "yaml": "PyYAML"}
# What does the numerical work behind a library, though our code may never import it.
_BEHIND = {
    "numba": ["llvmlite"],
    "pandas": ["pyarrow"],
    "seaborn": ["matplotlib", "pandas", "scipy"],
    "sklearn": ["scipy"],
    "wfdb": ["scipy"],
}


def library_versions(packages: Iterable[str]) -> dict[str, str]:
    """Return the versions of Python, NumPy, and packages named as they are imported."""
    names = {"numpy", *packages}
    names.update(*(_BEHIND.get(name, ()) for name in list(names)))
    versions = {_DISTRIBUTIONS.get(name, name): _version(name) for name in sorted(names)}
    return {"python": f"{sys.version_info.major}.{sys.version_info.minor}", **versions}


@cache
def _version(package: str) -> str:
    try:
        return metadata.version(_DISTRIBUTIONS.get(package, package))
    except metadata.PackageNotFoundError:
        return " ".join(map(metadata.version, _providers().get(package, ()))) or "absent"


@cache
def _providers() -> Mapping[str, list[str]]:
    return metadata.packages_distributions()
