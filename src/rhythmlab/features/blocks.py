"""Cutting each window into shorter blocks."""

from numpy.lib.stride_tricks import sliding_window_view

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.features.windows import Windows


def require_length(windows: Windows, needed_s: float, name: str) -> None:
    """Refuse windows that are shorter than the definition of the feature `name` allows."""
    if windows.window_s < needed_s:
        raise InputError(
            f"{name} needs windows of at least {needed_s:g} s, and window_s is "
            f"{windows.window_s:g}. Lengthen the windows, or leave {name} out."
        )


def blocks(
    rows: FloatArray, rate_hz: float, block_s: float, step_s: float | None = None
) -> FloatArray:
    """Return a view of shape (windows, blocks, samples). Without a step, blocks are consecutive.

    Lengths round down, so that n blocks of 1 s fit into n seconds at any rate.
    """
    width, step = int(block_s * rate_hz), int((step_s or block_s) * rate_hz)
    return sliding_window_view(rows, width, axis=1)[:, ::step]
