"""Cutting a signal into consecutive windows."""

from typing import Any

from numpy.typing import NDArray


def frames(samples: NDArray[Any], rate_hz: float, window_s: float) -> NDArray[Any]:
    """Return a view with one row per whole window. A shorter remainder is left out."""
    width = round(window_s * rate_hz)
    count = len(samples) // width
    return samples[: count * width].reshape(count, width)
