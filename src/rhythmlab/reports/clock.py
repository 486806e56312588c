"""The one notation for a time within a record: hours, minutes and seconds from its first sample."""

import math
from typing import Any

NOTATION = "h:mm:ss"
AXIS_LABEL = f"Time ({NOTATION})"
# Ticks fall on round times. Beyond these steps, on whole days.
_TICK_STEPS_S = (
    0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800,
    3600, 2 * 3600, 3 * 3600, 6 * 3600, 12 * 3600,
)  # fmt: skip
_DAY_S = 86_400
# Keeps 0.29 s, which is stored as 0.28999…, from being cut to 0.28.
_ROUNDING_S = 1e-7


def clock(seconds: float, decimals: int = 0) -> str:
    """Write a time or a duration as in ``0:03:34``, or ``0:03:34.2`` with one decimal.

    As on a clock, the rest is cut off and not rounded. The hours go on past 24.
    """
    ticks = math.floor((abs(seconds) + _ROUNDING_S) * 10**decimals)
    whole_s, fraction = divmod(ticks, 10**decimals)
    minutes, second = divmod(whole_s, 60)
    sign = "-" if seconds < 0 and ticks else ""
    text = f"{sign}{minutes // 60}:{minutes % 60:02}:{second:02}"
    return f"{text}.{fraction:0{decimals}}" if decimals else text


def clock_axis(axes: Any, most_ticks: int = 10, label: str = AXIS_LABEL) -> None:
    """Mark a matplotlib x axis of seconds in this notation. Call it once its limits are set."""
    start_s, end_s = axes.get_xlim()
    least_s = (end_s - start_s) / most_ticks
    in_days_s = _DAY_S * math.ceil(least_s / _DAY_S)
    step_s = next((step_s for step_s in _TICK_STEPS_S if step_s >= least_s), in_days_s)
    decimals = max(0, math.ceil(-math.log10(step_s)))
    steps = range(math.ceil(start_s / step_s), math.floor(end_s / step_s) + 1)
    ticks_s = [step * step_s for step in steps]
    axes.set_xticks(ticks_s, [clock(tick_s, decimals) for tick_s in ticks_s])
    axes.set(xlim=(start_s, end_s), xlabel=label)
