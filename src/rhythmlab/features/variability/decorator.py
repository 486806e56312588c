"""The decorator that makes a function a feature of RR intervals."""

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])


def interval_feature(name: str) -> Callable[[F], F]:
    """Mark a top-level function as the feature `name`, for ``prediction.extra_features``.

    The function takes one window's RR intervals in seconds, oldest first and ectopic ones
    included, as an array. It returns one finite number.

    Parameters
    ----------
    name
        The feature's name in tables and in the config, written out as a string.
    """
    return lambda function: function
