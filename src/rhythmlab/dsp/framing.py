"""Cutting a signal into windows, which follow each other or start every `hop_s`."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from rhythmlab.arrays import IntArray


def frames(
    samples: NDArray[Any], rate_hz: float, window_s: float, hop_s: float | None = None
) -> NDArray[Any]:
    """Return a view with one row per whole window. A shorter remainder is left out."""
    width, step = round(window_s * rate_hz), hop_samples(rate_hz, window_s, hop_s)
    if step == width or len(samples) < width:
        count = len(samples) // width
        return samples[: count * width].reshape(count, width)
    return sliding_window_view(samples, width)[::step]


def frame_starts(
    length: int, rate_hz: float, window_s: float, hop_s: float | None = None
) -> IntArray:
    """Return the first sample of each row of `frames`, for a signal of `length` samples."""
    last = length - round(window_s * rate_hz)
    return np.arange(0, last + 1, hop_samples(rate_hz, window_s, hop_s), dtype=np.int64)


def frame_at(start_s: float, rate_hz: float, window_s: float, hop_s: float | None = None) -> int:
    """Return the row of `frames` that starts at `start_s`."""
    return round(start_s * rate_hz / hop_samples(rate_hz, window_s, hop_s))


def hop_samples(rate_hz: float, window_s: float, hop_s: float | None) -> int:
    return round((hop_s or window_s) * rate_hz)
