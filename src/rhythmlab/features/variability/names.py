"""The names, units and frequency bands of the metrics."""

from typing import NamedTuple


class Band(NamedTuple):
    """A band, and the shortest series that its power is given for."""

    low_hz: float
    high_hz: float
    min_span_s: float


# One minute for HF and two for LF are the advice of the 1996 Task Force on HRV. VLF is customary
# on five minutes, which lose some seconds at each end. ULF needs two cycles of its fastest wave.
BANDS = {
    "TOTPOWER": Band(0.0, 0.4, 120),
    "ULF": Band(0.0, 0.0033, 600),
    "VLF": Band(0.0033, 0.04, 240),
    "LF": Band(0.04, 0.15, 120),
    "HF": Band(0.15, 0.4, 60),
    "MV": Band(0.30, 0.55, 60),
}
MIN_SPECTRUM_VALUES = 20
BLOCK_S = 300
MIN_SPANS_S = {
    **{name: band.min_span_s for name, band in BANDS.items()},
    **dict.fromkeys(("LF/HF", "MV-LF/HF"), BANDS["LF"].min_span_s),
    **dict.fromkeys(("SDANN", "SDNNIDX"), 1.5 * BLOCK_S),
}

# Name: unit, meaning.
HRV_METRICS = {
    "AVNN": ("s", "mean of the NN intervals"),
    "SDNN": ("s", "standard deviation of the NN intervals"),
    "SDANN": ("s", "standard deviation of the 5-minute means"),
    "SDNNIDX": ("s", "mean of the 5-minute standard deviations"),
    "rMSSD": ("s", "root mean square of successive differences"),
    "pNN50": ("%", "successive differences over 50 ms"),
    "TOTPOWER": ("s^2", "power up to 0.4 Hz"),
    "ULF": ("s^2", "power up to 0.0033 Hz"),
    "VLF": ("s^2", "power from 0.0033 to 0.04 Hz"),
    "LF": ("s^2", "power from 0.04 to 0.15 Hz"),
    "HF": ("s^2", "power from 0.15 to 0.4 Hz"),
    "LF/HF": ("", "LF over HF"),
    "NN/RR": ("", "share of the RR intervals that are NN"),
}
MV_METRICS = {
    "MV": ("", "power of beat-to-beat shape change from 0.30 to 0.55 Hz"),
    "MV-LF/HF": ("", "LF over HF of beat-to-beat shape change"),
}
VARIABILITY_METRICS = HRV_METRICS | MV_METRICS
