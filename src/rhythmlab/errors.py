"""The error that users see as a message, with no traceback."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """A file, setting or argument cannot be used. The message names it, the cause and a remedy."""


class InputWarning(UserWarning):
    """A file was read, but not quite as it describes itself. The message says how."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the closest of `known` to a mistyped word, or lists them."""
    by_lower = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower, n=1)
    if close:
        return f"Did you mean {by_lower[close[0]]!r}?"
    return f"Choose from: {', '.join(by_lower.values())}." if by_lower else "There is none so far."


def describe(error: Exception) -> str:
    """Return an error's message, with no error number if it comes from the operating system."""
    if isinstance(error, OSError) and error.strerror:
        path = error.filename2 or error.filename
        return f"{path}: {error.strerror}." if path else f"{error.strerror}."
    return str(error)


@contextmanager
def checked() -> Iterator[None]:
    """End the process on bad input with its message alone, where Snakemake would add a trace."""
    try:
        yield
    except (InputError, OSError) as error:
        sys.exit(f"Error: {describe(error)}")


@contextmanager
def prefixed(place: str) -> Iterator[None]:
    """Put a place, if one is given, before any `InputError` of the block."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise InputError(f"{place}: {error}") from error


in_record = prefixed
"""The same, where the place is the name of a record."""
