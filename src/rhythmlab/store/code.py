"""Digests of source code that change when its behaviour can, and not otherwise.

A digest covers the syntax tree, without comments and docstrings, of a file and of all that it
imports from this package or from its own folder, however indirectly. It also covers each data file
or data folder that one of those modules names in a string, relative to itself. Nothing is imported.
The cache's own machinery is left out, since it moves results and computes none.
"""

import ast
import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import rhythmlab
from rhythmlab.store.syntax import decorator_name, outline, syntax_tree

PACKAGE = Path(rhythmlab.__file__).resolve().parent
# These decorators change nothing but the function that they stand on.
_SELF_CONTAINED = {
    "feature", "signal_filter", "beat_detector", "labeller", "kernel", "cache", "dataclass",
    "interval_feature",
}  # fmt: skip
_MACHINERY = (PACKAGE / "store", PACKAGE / "workflow")


@dataclass(frozen=True)
class _Piece:
    """Some statements of one file: their digest, and what they refer to."""

    digest: str
    modules: frozenset[Path]
    data: frozenset[Path]
    libraries: frozenset[str]


@dataclass(frozen=True)
class Code:
    """A digest, the third-party packages that the digested code imports, and its files."""

    digest: str
    libraries: frozenset[str]
    files: frozenset[Path]


def code_of(path: Path, function: str | None = None) -> Code:
    """Digest a file, or only those of its statements that one top-level function can depend on."""
    first = _piece(path.resolve(), function)
    folder = path.resolve().parent
    pieces = {}
    waiting = list(first.modules)
    while waiting:
        module = waiting.pop()
        if module not in pieces and module.parent not in _MACHINERY:
            pieces[module] = _piece(module, None)
            waiting += pieces[module].modules
    everything = [first, *pieces.values()]
    data = {file for piece in everything for file in piece.data}
    parts = [first.digest]
    parts += sorted(f"{_label(module, folder)} {piece.digest}" for module, piece in pieces.items())
    parts += sorted(
        f"{_label(file, folder)} {hashlib.sha256(file.read_bytes()).hexdigest()}" for file in data
    )
    return Code(
        hashlib.sha256("\n".join(parts).encode()).hexdigest(),
        frozenset(name for piece in everything for name in piece.libraries),
        # A user's code may also write a file that it names. What it reads is noted as it runs.
        frozenset({path, *pieces, *filter(_is_ours, data)}),
    )


@cache
def _label(path: Path, folder: Path) -> str:
    """Name a file in a way that is the same in every checkout."""
    return os.path.relpath(path, PACKAGE if _is_ours(path) else folder)


def _piece(path: Path, function: str | None) -> _Piece:
    return _piece_of_tree(syntax_tree(path), path, function)


@cache
def _piece_of_tree(tree: ast.Module, path: Path, function: str | None) -> _Piece:
    statements = tree.body if function is None else _needed_by(function, tree.body)
    modules: set[Path] = set()
    data: set[Path] = set()
    libraries: set[str] = set()
    outlines = list(map(outline, statements))
    for node in (node for each in outlines for node in each.imports):
        for name in _imported_names(node, path):
            found = _files_of(name, path)
            modules.update(found)
            top = name.partition(".")[0]
            if not found and top != "rhythmlab" and top not in sys.stdlib_module_names:
                libraries.add(top)
    beside = {entry.name for entry in os.scandir(path.parent)}
    for text in {text for each in outlines for text in each.strings}:
        if text.partition("/")[0] in beside:
            data.update(_data_files(text, path.parent))
    words = "\n".join(word for each in outlines for word in each.words)
    digest = hashlib.sha256(words.encode(errors="backslashreplace")).hexdigest()
    return _Piece(digest, frozenset(modules), frozenset(data), frozenset(libraries))


def _needed_by(function: str, body: list[ast.stmt]) -> list[ast.stmt]:
    """Drop the definitions that `function` cannot reach. Whatever may have side effects stays."""
    statements = [single for statement in body for single in _one_name_each(statement)]
    defined = [_only_defines(statement) for statement in statements]
    names: set[str | None] = {function, None}
    while True:
        kept = [s for s, name in zip(statements, defined, strict=True) if name in names]
        used = {name for statement in kept for name in outline(statement).names}
        if used & {"globals", "locals", "eval", "exec", "vars", "__name__"}:
            return statements
        if used <= names:
            return kept
        names |= used


@cache
def _one_name_each(statement: ast.stmt) -> list[ast.stmt]:
    if isinstance(statement, ast.ImportFrom):
        return [ast.ImportFrom(statement.module, [a], statement.level) for a in statement.names]
    if isinstance(statement, ast.Import):
        return [ast.Import([alias]) for alias in statement.names]
    return [statement]


@cache
def _only_defines(statement: ast.stmt) -> str | None:
    """Return the name that a statement binds, if that is all it does."""
    match statement:
        case ast.Import(names=[alias]) | ast.ImportFrom(names=[alias]) if alias.name != "*":
            return alias.asname or alias.name.partition(".")[0]
        case ast.FunctionDef() | ast.ClassDef():
            decorators = {decorator_name(node) for node in statement.decorator_list}
            return statement.name if decorators <= _SELF_CONTAINED else None
        case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
            calls = any(isinstance(node, ast.Call) for node in ast.walk(statement))
            return None if calls else name
    return None


def _imported_names(node: ast.Import | ast.ImportFrom, path: Path) -> Iterator[str]:
    """Yield the dotted name of every module that an import may load."""
    public = rhythmlab._HOMES
    if isinstance(node, ast.Import):
        for alias in node.names:
            yield alias.name
            if alias.name == "rhythmlab":
                yield from public.values()
        return
    parts = [node.module] if node.module else []
    if node.level and path.is_relative_to(PACKAGE):
        parts = [*path.relative_to(PACKAGE.parent).parts[: -node.level], *parts]
    for alias in node.names:
        if parts == ["rhythmlab"] and alias.name == "*":
            yield from public.values()
        elif parts == ["rhythmlab"] and alias.name in public:
            yield public[alias.name]
        else:
            yield ".".join([*parts, alias.name])


def _files_of(name: str, importer: Path) -> list[Path]:
    """List the files that importing `name` runs, in this package or beside the importer."""
    top, *parts = name.split(".")
    if top == "rhythmlab":
        return module_files(*parts)
    return [] if _is_ours(importer) else list(_files_under(importer.parent, [top, *parts]))


@cache
def module_files(*parts: str) -> list[Path]:
    """List the files that importing a module of this package runs."""
    return list(_files_under(PACKAGE, parts))


def _files_under(folder: Path, parts: Iterable[str]) -> Iterator[Path]:
    for part in parts:
        yield from filter(Path.is_file, (folder / f"{part}.py", folder / part / "__init__.py"))
        folder /= part


@cache
def _is_ours(path: Path) -> bool:
    return path.is_relative_to(PACKAGE)


def _data_files(text: str, folder: Path) -> list[Path]:
    if not 0 < len(text) < 80 or not text[0].isalnum() or not text.isprintable():
        return []
    path = folder / text
    if path.is_file():
        return [] if path.suffix == ".py" else [path]
    if path.is_dir() and folder.is_relative_to(PACKAGE) and not (path / "__init__.py").exists():
        return [file for file in path.rglob("[!.]*") if file.is_file()]
    return []
