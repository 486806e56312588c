"""The decorator that makes a function a feature."""

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

decorated: dict[str, Callable[..., Any]] = {}
"""The latest function under each name, so that a notebook can ask for its own by name."""


def feature(name: str, *, source: str = "", shortest_s: float = 1) -> Callable[[F], F]:
    """Mark a top-level function as the feature `name`.

    The function takes `Windows` and returns one finite number per window. The setting
    ``feature_params`` gives values to its keyword parameters. Features are found by reading the
    source, so `name` must be written out as a string.

    Parameters
    ----------
    name
        The column's name in tables and in config.
    source
        Where the feature is defined, such as a paper and its equation.
    shortest_s
        The shortest window that the definition allows, written out as a number. Shorter windows
        are refused before any job starts.
    """

    def mark(function: F) -> F:
        vars(function).update(
            feature_name=name, feature_source=source, feature_shortest_s=shortest_s
        )
        # A plug-in's features are found in its file, and only when it is named.
        if not getattr(function, "__module__", "").startswith(("rhythmlab.", "rhythmlab_plugin_")):
            decorated[name] = function
        return function

    return mark
