"""The decorators that make a function a filter, a beat detector or a labeller."""

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])


def signal_filter(name: str) -> Callable[[F], F]:
    """Mark a top-level function as the filter `name`, which the setting ``filter`` can choose.

    The function takes ``(millivolts, rate_hz)``: a whole raw lead, with invalid samples bridged by
    straight lines, and its sampling rate. It returns as many finite samples, in millivolts.

    Parameters
    ----------
    name
        The filter's name in the config. Filters are found by reading the source, so it must be
        written out as a string.
    """
    return lambda function: function


def beat_detector(name: str) -> Callable[[F], F]:
    """Mark a top-level function as the beat detector `name`, for the setting ``beat_detector``.

    The function takes ``(millivolts, rate_hz)``: a whole filtered lead and its sampling rate. It
    returns the 0-based sample of each beat. The study then moves each to the R peak within 75 ms.

    Parameters
    ----------
    name
        The detector's name in the config, written out as a string.
    """
    return lambda function: function


def labeller(name: str) -> Callable[[F], F]:
    """Mark a top-level function as the labeller `name`, for the setting ``task.labeller``.

    The function takes ``(windows, rhythms)``: the `Windows` of one raw lead, with invalid samples
    bridged by straight lines, and their `WindowRhythms`. For each window it returns 1 (positive),
    0 (negative) or NaN (left out). It runs in a job of its own, and no feature sees its labels.

    Parameters
    ----------
    name
        The labeller's name in the config, written out as a string.
    """
    return lambda function: function
