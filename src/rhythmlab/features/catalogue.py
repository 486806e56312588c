"""Finding features by reading source files, so that checking a config imports nothing heavy."""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.store.code import decorator_name, syntax_tree

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_COLUMNS = {
    "database", "record", "patient", "channel", "rate_hz", "window_s", "start_s", "label", "rhythm",
}  # fmt: skip


@dataclass(frozen=True)
class Entry:
    """Where a feature is defined, the settings that it takes, and the shortest window it allows."""

    name: str
    path: Path
    function: str
    settings: tuple[str, ...]
    shortest_s: float

    def check_window(self, window_s: float) -> None:
        if window_s < self.shortest_s:
            raise InputError(
                f"{self.name} needs windows of at least {self.shortest_s:g} s, and window_s is "
                f"{window_s:g}. Lengthen the windows, or leave {self.name} out."
            )


def catalogue(plugins: Iterable[Path] = ()) -> dict[str, Entry]:
    """Return the features in this package and in plug-in files, by name."""
    built_in = sorted(Path(__file__).resolve().parent.rglob("[!.]*.py"))
    found: dict[str, Entry] = {}
    for path in dict.fromkeys([*built_in, *(plugin.resolve() for plugin in plugins)]):
        entries = list(_entries(path))
        if not entries and path not in built_in:
            raise InputError(f'{path}: no function in it is decorated with @feature("Name").')
        for entry in entries:
            if entry.name in found:
                raise InputError(
                    f"{path}: the feature {entry.name!r} is already defined in "
                    f"{found[entry.name].path}. Give it another name."
                )
            found[entry.name] = entry
    return found


def entry_in(path: Path, name: str) -> Entry:
    """Return a feature whose file is known."""
    return {entry.name: entry for entry in _entries(path)}[name]


def _entries(path: Path) -> Iterator[Entry]:
    try:
        tree = syntax_tree(path)
    except OSError as error:
        raise InputError(f"{path}: cannot read this plug-in ({error.strerror}).") from error
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            for decorator in node.decorator_list:
                if decorator_name(decorator) == "feature":
                    settings = tuple(argument.arg for argument in node.args.kwonlyargs)
                    name = _stated_name(decorator, path)
                    yield Entry(name, path, node.name, settings, _shortest_s(decorator, path))


def _stated_name(decorator: ast.expr, path: Path) -> str:
    match decorator:
        case ast.Call(args=[ast.Constant(value=str(name)), *_]) if _NAME.fullmatch(name):
            if name not in _COLUMNS and not name.endswith("_share"):
                return name
    raise InputError(
        f"{path}, line {decorator.lineno}: write the feature's name out in letters, digits and "
        f'underscores, as in @feature("Name"). It cannot end in "_share" or be one of: '
        f"{', '.join(sorted(_COLUMNS))}."
    )


def _shortest_s(decorator: ast.expr, path: Path) -> float:
    stated = {keyword.arg: keyword.value for keyword in getattr(decorator, "keywords", ())}
    match stated.get("shortest_s", ast.Constant(1)):
        case ast.Constant(value=int(seconds) | float(seconds)):
            return seconds
    raise InputError(
        f"{path}, line {decorator.lineno}: write shortest_s out as a number, as in shortest_s=3."
    )
