"""What a user's code really read while it ran, as a compiler notes it in a dependency file.

A read has a name, such as ``file:/data/weights.npy``, and a state, such as that file's SHA-256. A
result may be reused for as long as each of its reads has the state that it had then.
"""

import inspect
import os
import re
import stat
import sys
import sysconfig
import traceback
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib.util import source_from_cache
from pathlib import Path
from types import FrameType
from typing import Any

from rhythmlab.errors import InputError
from rhythmlab.store.code import PACKAGE, code_of, module_files
from rhythmlab.store.content import digest_of, file_digest, files_under

Reads = dict[str, str]

CHANGED, CAME_OR_WENT = "changed", "came or went"
"""The states of a read that had two. They match no other, so its result is never reused."""

written: set[str] = set()
"""The files that watched code has written. That they change is no surprise."""

_LARGEST_HASHED = 2**25
_LONGEST_PATH = 4096
# Looking through every long list that is passed to a library would slow a plug-in down.
_MOST_PATHS_IN_A_LIST = 20
_SYSTEM = ("/dev/", "/proc/", "/sys/", sysconfig.get_path("stdlib") + os.sep)
_OPENS = {"open", "sqlite3.connect", "ctypes.dlopen"}
_LISTS = {"os.listdir", "os.scandir"}
_ignored: list[str] = []
_paused = ContextVar("paused", default=False)
_noted: list[Reads] = []
_watched: list[frozenset[str]] = []
# For each block that is being watched, its place in `_noted`.
_watched_from: list[int] = []


def state_of(name: str) -> str:
    kind, _, what = name.partition(":")
    if kind == "variable":
        return digest_of(os.environ.get(what))
    with _unwatched():
        try:
            status = Path(what).stat()
            if kind == "tree":
                files = files_under(Path(what)).items()
                return digest_of({inner: state_of(f"file:{file}") for inner, file in files})
            if kind in ("file", "named"):
                if not stat.S_ISREG(status.st_mode):
                    return "no regular file"
                return _content(what, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
            names = sorted(entry.name for entry in Path(what).iterdir())
        except (OSError, ValueError):
            return "absent"
    if kind == "packages":
        return digest_of([name for name in names if name.endswith((".dist-info", ".egg-info"))])
    return digest_of([name for name in names if name != "__pycache__"])


def outdated(reads: Mapping[str, str]) -> list[str]:
    return [name for name, state in reads.items() if state_of(name) != state]


def settled_files(reads: Mapping[str, str]) -> Reads:
    """Keep the reads of files that had one state throughout."""
    return {
        name: state
        for name, state in reads.items()
        if name.startswith(("file:", "tree:")) and state not in (CHANGED, CAME_OR_WENT)
    }


def place() -> str:
    """Digest what decides which files the same code finds."""
    return digest_of([sys.prefix, str(Path.cwd()), os.environ.get("PYTHONPATH")])


@contextmanager
def noting() -> Iterator[Reads]:
    """Collect the reads of all watched code in this block."""
    _noted.append({})
    try:
        yield _noted[-1]
    finally:
        note(_noted.pop())


def inherit() -> None:
    """Make the block that is being noted depend on all that the watched code around it has read.

    A part of a user's job can use any module that the job has imported, and any file that it read.
    """
    if _watched_from:
        for outer in _noted[_watched_from[0] : -1]:
            _note_imports(outer)
            note({name: s for name, s in outer.items() if name.partition(":")[2] not in written})


def is_noted() -> bool:
    return bool(_noted)


def note(reads: Mapping[str, str]) -> None:
    for name, state in reads.items() if _noted else ():
        states = {state, _noted[-1].get(name, state)}
        # Code may wait for a file to appear. Two contents mean that its results are a mixture.
        waited = states & {"absent", CAME_OR_WENT} and CHANGED not in states
        _noted[-1][name] = state if len(states) == 1 else CAME_OR_WENT if waited else CHANGED


def ignore(path: Path) -> None:
    """Leave out a file or folder that a cache key covers, or that is made from what it covers."""
    if (prefix := f"{path.absolute()}{os.sep}") not in _ignored:
        _ignored.append(prefix)
        is_users.cache_clear()


@cache
def is_users(path: str) -> bool:
    """Tell a user's file from one of Python, of an installed package or of rhythmlab's code."""
    if not path.startswith(os.sep):  # Code that has no file, such as "<string>".
        return False
    if os.path.realpath(path).startswith(f"{PACKAGE}{os.sep}"):
        return not path.endswith((".py", ".pyc"))
    return not _is_installed(path) and not f"{path}/".startswith((*_SYSTEM, *_ignored))


def _is_installed(path: str) -> bool:
    return "/site-packages/" in f"{path}/" or "/dist-packages/" in f"{path}/"


@contextmanager
def watching(known: Iterable[Path] = (), *, closely: bool = True) -> Iterator[None]:
    """Note the files that this block opens, beyond the `known` ones, and the folders that it lists.

    Watching `closely` also notes which packages are installed, and the paths and the environment
    variables that the user's code hands to others, since compiled libraries open files unheard.
    """
    _listen()
    tracing = closely and sys.gettrace() is None  # A debugger keeps its place.
    with noting() as reads:
        if closely:
            none = digest_of([])
            states = {f"packages:{folder}": state_of(f"packages:{folder}") for folder in sys.path}
            note({name: state for name, state in states.items() if state not in (none, "absent")})
        environment = dict(os.environ) if closely else None
        _watched.append(frozenset(map(str, known)))
        _watched_from.append(len(_noted) - 1)
        if tracing:
            sys.settrace(_on_call)
        try:
            yield
        finally:
            if tracing:
                sys.settrace(None)
            _watched.pop()
            _watched_from.pop()
            if environment is not None:
                _restore(environment)
        for name in [name for name in reads if name.startswith("named:")]:
            state, path = reads.pop(name), name.partition(":")[2]
            if path not in written:
                note({f"file:{path}": state})
        for name in [name for name in reads if name.startswith("tree:")]:
            # A folder that the code writes into is its output or its cache.
            if any(file.startswith(name.partition(":")[2] + os.sep) for file in written):
                del reads[name]
        if closely:
            _note_imports(reads)
        note({name: state_of(name) for name in reads if name.partition(":")[2] not in written})


def _note_imports(reads: Reads) -> None:
    """Note the modules of rhythmlab that the user's modules among `reads` import.

    Importing opens no file if the module is loaded already, so their source must tell.
    """
    for name, state in list(reads.items()):
        kind, _, path = name.partition(":")
        if kind == "file" and path.endswith(".py") and is_users(path):
            note(_own_modules_behind(Path(path), state))


@cache
def _own_modules_behind(module: Path, state: str) -> Reads:
    """The first answer stands for the whole process, as the modules that it has loaded do."""
    with _unwatched(), suppress(InputError, OSError, ValueError):
        files = (file for file in code_of(module).files if file.is_relative_to(PACKAGE))
        return {f"file:{file}": state_of(f"file:{file}") for file in files}
    return {}


def _restore(environment: dict[str, str]) -> None:
    """A variable that the code set is no input to it, nor to what runs next."""
    for name in os.environ.keys() - environment.keys():
        del os.environ[name]
    os.environ.update({k: value for k, value in environment.items() if os.environ.get(k) != value})


@contextmanager
def _unwatched() -> Iterator[None]:
    token = _paused.set(True)  # In this thread only, since the user's others read on.
    try:
        yield
    finally:
        _paused.reset(token)


@cache
def _content(path: str, size: int, modified_ns: int, changed_ns: int) -> str:
    # Every run checks these before it starts, so a large file is known by its times.
    return (
        file_digest(Path(path)) if size <= _LARGEST_HASHED else f"{size} {modified_ns} {changed_ns}"
    )


@cache
def _listen() -> None:
    sys.addaudithook(_on_event)


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if not _watched or not (event in _OPENS or event in _LISTS) or _paused.get():
        return
    if not isinstance(arguments[0], str | bytes | os.PathLike):
        return
    if event == "ctypes.dlopen" and os.sep not in os.fsdecode(arguments[0]):
        return  # The system's loader finds it.
    path = str(Path(os.fsdecode(arguments[0])).absolute())
    if not is_users(path) or (_is_searched(path) and _within_importer()):
        return
    if event in _LISTS:
        _note_once("folder", path)
    elif event == "open" and arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
        written.add(path)
    elif path.endswith(".pyc") and "__pycache__" in path:
        # Python trusts bytecode whose source has the same size and second. It now reads the source.
        raise FileNotFoundError(source_from_cache(path))
    else:
        if event != "open" or arguments[2] & os.O_RDWR:
            written.add(path)
        _note_once("file", path)


def _on_call(frame: FrameType, event: str, _: Any) -> None:
    caller, code = frame.f_back, frame.f_code
    if caller is None or not _watched or _paused.get() or not is_users(caller.f_code.co_filename):
        return
    if code.co_name == "import_module":  # The module may be absent today, and there tomorrow.
        top, *inner = str(frame.f_locals.get("name")).split(".")
        _note_once("named", str(Path(caller.f_code.co_filename).parent / f"{top}.py"))
        for module in module_files(*inner) if top == "rhythmlab" else ():
            note(_own_modules_behind(module, ""))
    if is_users(code.co_filename) or "importlib" in code.co_filename:
        return
    given = _arguments(frame)
    for name in _variables_read(code.co_name, given):
        _note_once("variable", name)
    asks = "genericpath" in code.co_filename
    # Python's own functions are heard when they list a folder, and rhythmlab's list none.
    reads_unheard = not code.co_filename.startswith(str(PACKAGE)) and _is_installed(
        code.co_filename
    )
    for value in given:
        for item in value[:_MOST_PATHS_IN_A_LIST] if type(value) is list else [value]:
            if isinstance(item, Path) or (type(item) is str and (asks or _exists(item))):
                path = str(Path(item).absolute())
                if is_users(path):
                    is_read_whole = reads_unheard and _is_data_folder(path)
                    _note_once("tree" if is_read_whole else "named", path)


def _arguments(frame: FrameType) -> list[Any]:
    """List the arguments of a call, including those that a decorator collects to pass on."""
    names, extra, keywords, values = inspect.getargvalues(frame)
    given = [values.get(name) for name in names]
    if extra and type(values.get(extra)) is tuple:
        given += values[extra]
    if keywords and type(values.get(keywords)) is dict:
        given += values[keywords].values()
    return given


def _is_data_folder(path: str) -> bool:
    """The working folder is none, nor one that holds this job's own files, which change."""
    inside = os.path.normpath(path).rstrip(os.sep) + os.sep
    changing = (f"{Path.cwd()}{os.sep}", *_ignored)
    return Path(path).is_dir() and not any(each.startswith(inside) for each in changing)


def _variables_read(function: str, given: list[Any]) -> list[str]:
    if len(given) > 1 and given[0] is os.environ:
        return [str(given[1])]
    if function == "expandvars" and given:
        return re.findall(r"\$\{?(\w+)", str(given[0]))
    return [str(given[0])] if function == "getenv" and given else []


def _exists(text: str) -> bool:
    return len(text) < _LONGEST_PATH and os.path.exists(text)  # noqa: PTH110, as it must never raise


def _note_once(kind: str, path: str) -> None:
    if _noted and f"{kind}:{path}" not in _noted[-1] and path not in _watched[-1]:
        note({f"{kind}:{path}": state_of(f"{kind}:{path}")})


def _is_searched(path: str) -> bool:
    return any(path == str(Path(folder).absolute()) for folder in sys.path)


def _within_importer() -> bool:
    """The importer looks into every folder on its path, whatever module it is looking for."""
    files = (frame.f_code.co_filename for frame, _ in traceback.walk_stack(inspect.currentframe()))
    nearest = next((file for file in files if "importlib" in file or is_users(file)), "")
    return "importlib" in nearest
