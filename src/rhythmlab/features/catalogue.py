"""Finding features and other marked functions by reading source files, with nothing imported."""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.store.code import PACKAGE
from rhythmlab.store.syntax import decorator_name, syntax_tree

TABLE_3 = (
    "TCSC", "VFleak", "MAV", "PSR", "HILB", "SpEn", "A2", "medianCC", "MEA", "TCI", "aveCC",
    "Count2", "A3", "M", "numPeaks", "FM", "STE", "CM", "maxRR",
)  # fmt: skip
"""The features that Cheng and Dong sweep."""
NOT_IN_TABLE_3 = ("devCC", "minCC", "maxCC", "aveRR", "devRR", "minRR", "medianRR")

# For each decorator, where the built-in functions are.
_BUILT_IN = {
    "feature": ["features/**/[!.]*.py"],
    "signal_filter": ["dsp/filters.py", "studies/*/filters.py"],
    "beat_detector": ["dsp/beat_detectors.py"],
    "labeller": [],
    "interval_feature": [],
}
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_COLUMNS = {
    "database", "record", "patient", "channel", "rate_hz", "window_s", "start_s", "label", "rhythm",
}  # fmt: skip


@dataclass(frozen=True)
class Parameter:
    """One that can be given by keyword. It `takes_text` if its default or its type is text."""

    name: str
    is_required: bool
    takes_text: bool


@dataclass(frozen=True)
class Entry:
    """Where a function is defined, the settings that it takes, and its shortest window."""

    name: str
    path: Path
    function: str
    settings: tuple[str, ...]
    shortest_s: float
    line: int = 0
    parameters: tuple[Parameter, ...] = ()
    source: str = ""

    @property
    def place(self) -> str:
        return f"{self.path}, line {self.line}"

    def check_window(self, window_s: float) -> None:
        if window_s < self.shortest_s:
            raise InputError(
                f"{self.name} needs windows of at least {self.shortest_s:g} s, and window_s is "
                f"{window_s:g}. Lengthen the windows, or leave {self.name} out."
            )


def catalogue(plugins: Iterable[Path] = (), kind: str = "feature") -> dict[str, Entry]:
    """Return the functions that the decorator `kind` marks, here and in plug-ins, by name."""
    built_in = sorted(path for pattern in _BUILT_IN[kind] for path in PACKAGE.glob(pattern))
    found: dict[str, Entry] = {}
    for path in dict.fromkeys([*built_in, *(plugin.resolve() for plugin in plugins)]):
        if path not in built_in and not _offers_anything(path):
            raise InputError(
                f'{path}: no function in it is decorated with @feature("Name"), @signal_filter, '
                "@beat_detector, @labeller or @interval_feature, and it defines no classifier."
            )
        for entry in _entries(path, kind):
            if entry.name in found:
                raise InputError(
                    f"{entry.place}: the {kind.replace('_', ' ')} {entry.name!r} is already "
                    f"defined in {found[entry.name].path}. Give it another name."
                )
            found[entry.name] = entry
    return found


def entry_in(path: Path | str, name: str, kind: str = "feature") -> Entry:
    """Return a function whose file is known."""
    return {entry.name: entry for entry in _entries(Path(path), kind)}[name]


def _statements(path: Path) -> list[ast.stmt]:
    try:
        return syntax_tree(path).body
    except OSError as error:
        raise InputError(f"{path}: cannot read this plug-in ({error.strerror}).") from error


def _offers_anything(path: Path) -> bool:
    marked = any(entry for kind in _BUILT_IN for entry in _entries(path, kind))
    imports = (
        node
        for node in ast.walk(syntax_tree(path))
        if isinstance(node, ast.Import | ast.ImportFrom)
    )
    builds = any(re.search("sklearn|FastSVC", ast.unparse(node)) for node in imports)
    # A function that needs no argument may make a classifier of any library.
    functions = (node.args for node in _statements(path) if isinstance(node, ast.FunctionDef))
    builds |= any(len(given.args) == len(given.defaults) for given in functions)
    return marked or builds or any(isinstance(node, ast.ClassDef) for node in _statements(path))


def _entries(path: Path, kind: str) -> Iterator[Entry]:
    for node in _statements(path):
        if isinstance(node, ast.FunctionDef):
            for decorator in node.decorator_list:
                if decorator_name(decorator) == kind:
                    settings = tuple(argument.arg for argument in node.args.kwonlyargs)
                    name, shortest_s = _stated_name(decorator, path), _shortest_s(decorator, path)
                    parameters = tuple(_parameters(node))
                    yield Entry(
                        name,
                        path,
                        node.name,
                        settings,
                        shortest_s,
                        node.lineno,
                        parameters,
                        _source(decorator),
                    )


def _parameters(function: ast.FunctionDef) -> Iterator[Parameter]:
    given = function.args
    positional = [*given.posonlyargs, *given.args]
    defaults = [*[None] * (len(positional) - len(given.defaults)), *given.defaults]
    pairs = zip([*positional, *given.kwonlyargs], [*defaults, *given.kw_defaults], strict=True)
    # The first takes the windows. Another decorator may fill in one that has no default.
    is_bare = len(function.decorator_list) == 1
    for argument, default in list(pairs)[max(1, len(given.posonlyargs)) :]:
        has_text = isinstance(default, ast.Constant) and isinstance(default.value, str)
        typed = ast.unparse(argument.annotation) if argument.annotation else ""
        takes_text = has_text or bool(re.search(r"\bstr\b", typed))
        yield Parameter(argument.arg, default is None and is_bare, takes_text)


def _stated_name(decorator: ast.expr, path: Path) -> str:
    match decorator:
        case ast.Call(args=[ast.Constant(value=str(name)), *_]) if _NAME.fullmatch(name):
            if name not in _COLUMNS and not name.endswith("_share"):
                return name
    raise InputError(
        f"{path}, line {decorator.lineno}: write the name out in letters, digits and underscores, "
        f'as in @{decorator_name(decorator)}("Name"). It cannot end in "_share" or be one of: '
        f"{', '.join(sorted(_COLUMNS))}."
    )


def _source(decorator: ast.expr) -> str:
    """Return where the decorator says that the function is defined, if it is written out."""
    for keyword in getattr(decorator, "keywords", ()):
        if keyword.arg == "source" and isinstance(keyword.value, ast.Constant):
            return str(keyword.value.value or "")
    return ""


def _shortest_s(decorator: ast.expr, path: Path) -> float:
    stated = {keyword.arg: keyword.value for keyword in getattr(decorator, "keywords", ())}
    match stated.get("shortest_s", ast.Constant(1)):
        case ast.Constant(value=int(seconds) | float(seconds)):
            return seconds
    raise InputError(
        f"{path}, line {decorator.lineno}: write shortest_s out as a number, as in shortest_s=3."
    )
