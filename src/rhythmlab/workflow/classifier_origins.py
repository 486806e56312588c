"""Where the estimators that a config names come from: a user's file, or an installed library."""

import ast
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from rhythmlab.errors import InputError
from rhythmlab.features.catalogue import Entry
from rhythmlab.store import reads
from rhythmlab.store.libraries import library_versions
from rhythmlab.store.syntax import syntax_tree


def classifier_entries(
    spec: Mapping[str, Any] | None, plugins: Sequence[Path], setting: str = "classifier"
) -> list[Entry]:
    """Find the estimators that come from users' files, without running those files."""
    entries = []
    for name in dict.fromkeys(_estimator_names(spec)):
        module, _, attribute = name.replace(":", ".").rpartition(".")
        files = list(dict.fromkeys(plugin.expanduser().resolve() for plugin in plugins))
        if module:
            files = [file for file in files if file.stem == module] or _users_module(module)
        found = [file for file in files if attribute in _defined_in(file)]
        if len(found) > 1:
            raise InputError(
                f"{setting}: both {found[0]} and {found[1]} define {name}. Rename one."
            )
        if found:
            entries.append(Entry(name, found[0], attribute, (), 0))
        elif module and files:
            raise InputError(f"{setting}: {files[0]} defines no {attribute}. Check the name.")
    return entries


def classifier_libraries(
    spec: Mapping[str, Any], entries: Sequence[Entry], imported: Collection[str] = ()
) -> dict[str, str]:
    """Return the versions of the packages that the other estimators come from, and `imported`."""
    installed = set(_estimator_names(spec)) - {entry.name for entry in entries}
    packages = {name.replace(":", ".").partition(".")[0] for name in installed}
    return library_versions({"sklearn", *packages, *imported} - {"rhythmlab"})


def _estimator_names(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping) and isinstance(value.get("estimator"), str):
        yield value["estimator"]
    if isinstance(value, Mapping | list):
        for part in value.values() if isinstance(value, Mapping) else value:
            yield from _estimator_names(part)


def _users_module(module: str) -> list[Path]:
    """Find a file by its path, or a module that is importable but not installed, and may change."""
    for file in (Path(module), Path(f"{module}.py"), Path(*module.split(".")).with_suffix(".py")):
        if file.suffix == ".py" and file.expanduser().is_file():
            return [file.expanduser().resolve()]
    with suppress(ImportError, ValueError):
        # The top package first, since finding a submodule imports it.
        top = find_spec(module.partition(".")[0])
        places = [top.origin or "", *(top.submodule_search_locations or ())] if top else []
        if top and top.name != "rhythmlab" and any(map(reads.is_users, places)):
            found = find_spec(module)
            return [Path(found.origin)] if found and found.origin else []
    return []


def _defined_in(file: Path) -> Iterator[str]:
    for node in syntax_tree(file).body:
        match node:
            case ast.ClassDef(name=name) | ast.FunctionDef(name=name):
                yield name
            case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
                yield name
            case ast.ImportFrom(names=aliases):
                yield from (alias.asname or alias.name for alias in aliases)
