"""The power in each frequency band of a series that has a value per beat, and may have gaps."""

from dataclasses import dataclass, field

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.dsp.lomb import leakage, lomb_spectrum
from rhythmlab.features.variability.names import BANDS, MIN_SPECTRUM_VALUES

# A longer gap parts the series into stretches. A shorter one scatters power over all the bands.
BREAK_S = 10.0
# The cost of a spectrum grows with the time that it spans, however few values that holds.
LEAST_COVERED = 0.1
# Shares of a band's power that have come from other frequencies.
NOTABLY_LEAKED, MOST_LEAKED = 0.15, 0.25
# PhysioNet's toolkit gives its own example's powers with 8 % of the time in short gaps. Up to this
# share, a band that holds more than `MOST_LEAKED` is given too, so that the two can be compared.
CUSTOMARY_GAPS = 0.1
# Under this share of the time, a gap is the rounding of the beats' times.
_NO_GAPS = 1e-6


@dataclass(frozen=True)
class BandPowers:
    """The powers by band, with ``LF/HF``.

    Attributes
    ----------
    missing
        Why a power is NaN, unless the series is simply too short for it.
    leaked
        For a band that is given although the gaps are many or leak much: the share leaked.
    """

    powers: dict[str, float]
    missing: dict[str, str] = field(default_factory=dict)
    leaked: dict[str, float] = field(default_factory=dict)


def band_powers(
    times_s: FloatArray, lengths_s: FloatArray, values: FloatArray, names: tuple[str, ...]
) -> BandPowers:
    """Measure the named `BANDS`, of which LF and HF are two. Each is covered whole, or is NaN.

    Each of the `values` belongs to an interval that has one of `lengths_s` and ends at one of
    `times_s`. The time between the intervals is a gap.
    """
    found = BandPowers(dict.fromkeys([*names, "LF/HF"], np.nan))
    if len(values) < MIN_SPECTRUM_VALUES:
        return found
    span_s = times_s[-1] - times_s[0]
    gaps_s = np.maximum(np.diff(times_s) - lengths_s[1:], 0)
    covered_s, stretches_s = span_s - gaps_s.sum(), span_s - gaps_s[gaps_s > BREAK_S].sum()
    names = tuple(name for name in names if span_s >= BANDS[name].min_span_s)
    if not names:
        return found
    if covered_s < LEAST_COVERED * span_s:
        reason = f"the intervals cover under {LEAST_COVERED:.0%} of the time that they span"
        return BandPowers(found.powers, dict.fromkeys([*names, "LF/HF"], reason))

    spectrum = lomb_spectrum(times_s, values, covered_s / span_s)
    in_short_gaps = 1 - covered_s / stretches_s
    leaks = leakage(spectrum, values.var()) if in_short_gaps > _NO_GAPS else None
    for name in names:
        low_hz, high_hz, least_s = BANDS[name]
        power = spectrum.band(low_hz, high_hz)
        leaked = leaks.band(low_hz, high_hz) / power if leaks and power > 0 else 0.0
        if np.isnan(power):
            found.missing[name] = (
                f"needs {60 * (low_hz + high_hz):.0f} beats a minute, and has "
                f"{60 * (len(values) - 1) / covered_s:.0f}"
            )
        elif covered_s < least_s / 2:
            found.missing[name] = (
                f"needs {least_s / 2:g} s outside the gaps, and has {covered_s:.0f} s"
            )
        elif leaked > MOST_LEAKED and in_short_gaps > CUSTOMARY_GAPS:
            found.missing[name] = (
                f"short gaps take {in_short_gaps:.0%} of the time, and scatter power into the band"
            )
        else:
            # Lomb's scale takes the breaks for time with values, which would inflate each band.
            found.powers[name] = power * stretches_s / span_s
            # Regular gaps can also set a wave's echo on another wave, beyond this estimate.
            if leaked > (NOTABLY_LEAKED if in_short_gaps <= CUSTOMARY_GAPS else 0.01):
                found.leaked[name] = min(leaked, 1.0)
    if found.powers["HF"] > 0 and np.ptp(values) > 0:
        found.powers["LF/HF"] = found.powers["LF"] / found.powers["HF"]
    for name in ("HF", "LF"):
        if name in found.missing:
            found.missing["LF/HF"] = found.missing[name]
    return found
