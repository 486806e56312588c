"""The steep deflections of one window, and how they compare with each other and with a template.

They are QRS complexes in an organised rhythm and fibrillatory waves in VF. A QRS detector, built
to reject the second kind and to learn over many seconds, would hide the difference.
"""

import math
from itertools import pairwise
from statistics import fmean

import numpy as np
from scipy import ndimage
from scipy.special import expit

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.windows.conditioning import HALF_RATE_HZ, WINDOW_S
from rhythmlab.holter.windows.peaks import peaks_apart

# Over the baseline's wander, and under the noise of muscles.
BAND_HZ = (2.0, 25.0)
# In samples: half of a wide QRS complex, and how far one may be moved to fit another.
_REACH, _SLACK = round(0.12 * HALF_RATE_HZ), round(0.05 * HALF_RATE_HZ)
_WIDTH = 2 * _REACH + 1
# About the heart's refractory time: slopes that are closer belong to one deflection.
_APART = round(0.18 * HALF_RATE_HZ)
# A deflection has this share of the steepness nearby, which a T wave seldom reaches.
_LEAST_STEEPNESS, _NEARBY = 0.4, round(1.5 * HALF_RATE_HZ)
# Beats of one origin correlate better than this, and waves of fibrillation seldom do.
_MATCH = 0.85
# Where runs are counted: the likeness under which a beat is foreign, and the longest interval.
# No one limit suits all patients, so there are three of each, from 200 down to 100 a minute.
_FOREIGN, _RUN_S = np.array([0.6, 0.8, 0.92]), np.array([0.3, 0.45, 0.62])
# The intervals at 240, 180, 140 and 110 a minute.
_FAST_S = np.array([0.25, 0.33, 0.42, 0.55])
# How soft those limits are: about the scatter from one beat to the next.
_FOREIGN_SOFTNESS, _RUN_SOFTNESS_S, _FAST_SOFTNESS_S = 0.04, 0.03, 0.02
# Longer than an interval of the patient's own rhythm, unless that is under 43 a minute.
_PAUSE_S = 1.4
# Equal foreign beats at over 120 a minute are monomorphic VT.
_MONOMORPHIC_S = 0.5
# Just over a perfect likeness. The logarithm of the distance spreads out the values near 1.
_OVER_PERFECT = 1.02
_RUN_NAMES = [f"run_{like}_{interval_s}s" for like in _FOREIGN for interval_s in _RUN_S]
_RUN_NAMES += [f"fast_{interval_s}s" for interval_s in _FAST_S]


class Deflections:
    """Finds the deflections of a window that is sampled at `HALF_RATE_HZ`."""

    def __init__(self, wave: FloatArray) -> None:
        self._samples = _steep_places(wave)
        self._length = len(wave)
        # Deflections × shifts × samples, each piece centred and of unit length.
        self._pieces = np.empty((len(self._samples), 2 * _SLACK + 1, _WIDTH))
        self._sizes = np.empty(len(self._samples))
        _cut_out(wave, self._samples, self._pieces, self._sizes)

    def typical(self) -> FloatArray:
        """Return the deflection that is most like the others, centred and of unit length."""
        shapes = self._pieces[:, _SLACK]
        # Two deflections are always equally like each other, and rounding must not decide.
        return shapes[(shapes * shapes.sum(axis=0)).sum(axis=1).round(6).argmax()].copy()

    def rhythm(self) -> dict[str, float]:
        intervals_s = (self._samples[1:] - self._samples[:-1]) / HALF_RATE_HZ
        ranked = np.sort(intervals_s) if len(intervals_s) else np.array([WINDOW_S])
        # By time rather than by count: half of the window is spent in intervals this short.
        elapsed = ranked.cumsum()
        half = ranked[elapsed.searchsorted(elapsed[-1] / 2)]
        # On so few numbers, NumPy's mean and spread would take several times as long.
        sizes = self._sizes.tolist()
        mean_size = fmean(sizes)
        return {
            "rate": math.log(len(self._samples)),
            "interval_mid": math.log(half),
            "interval_min": math.log(ranked[len(ranked) // 5]),
            "interval_max": math.log(ranked[-1]),
            "irregularity": np.abs(ranked - half).sum() / (half * len(ranked)),
            "beat_size": mean_size,
            "beat_size_spread": math.sqrt(fmean([(size - mean_size) ** 2 for size in sizes])),
        }

    def likeness(self, template: FloatArray) -> FloatArray:
        """Return each deflection's correlation with a template, at its best shift."""
        return (self._pieces @ template).max(axis=1)

    def against(self, likeness: FloatArray, name: str) -> dict[str, float]:
        """Summarise the `likeness` to a template, and the longest time with no beat like it."""
        matches = [0, *self._samples[likeness > _MATCH].tolist(), self._length]
        ranked = sorted(likeness.tolist())
        return {
            f"{name}_mean": sum(ranked) / len(ranked),
            f"{name}_absence": max(b - a for a, b in pairwise(matches)) / self._length,
        } | {
            f"{name}_{level}": math.log(_OVER_PERFECT - ranked[int(share * len(ranked))])
            for level, share in (("low", 0.25), ("mid", 0.5), ("high", 0.75), ("best", 0.999))
        }

    def runs(self, likeness: FloatArray) -> dict[str, float]:
        """Give the shares of the window that fast beats fill, and fast ones unlike the template.

        The second kind is VT by definition. The limits are soft, so that no beat decides alone.
        """
        intervals_s = (self._samples[1:] - self._samples[:-1]) / HALF_RATE_HZ
        of_pairs, shares = np.maximum(likeness[1:], likeness[:-1]), intervals_s / WINDOW_S
        foreign = expit((_FOREIGN[:, None] - of_pairs) / _FOREIGN_SOFTNESS)
        short = expit((_RUN_S[:, None] - intervals_s) / _RUN_SOFTNESS_S)
        fast = expit((_FAST_S[:, None] - intervals_s) / _FAST_SOFTNESS_S)
        filled = ((foreign * shares) @ short.T).ravel().tolist() + (fast @ shares).tolist()
        measures = dict(zip(_RUN_NAMES, filled, strict=True))
        for least in _FOREIGN.tolist():
            like = [0, *self._samples[likeness > least].tolist(), self._length]
            gaps_s = [(after - before) / HALF_RATE_HZ for before, after in pairwise(like)]
            measures[f"without_{least}"] = sum(gap for gap in gaps_s if gap > _PAUSE_S) / WINDOW_S
        to_last = (self._pieces[1:] @ self._pieces[:-1, _SLACK, :, None]).max(axis=(1, 2))
        monomorphic = (to_last > _MATCH) & (of_pairs < _MATCH) & (intervals_s < _MONOMORPHIC_S)
        return measures | {
            "like_last": to_last.sum() / max(len(to_last), 1),
            "monomorphic": shares[monomorphic].sum(),
        }

    def narrowness(self, template: FloatArray) -> dict[str, float]:
        """Give the quartiles of the deflections' steepness, alone and over the template's."""
        shapes = np.vstack([template, self._pieces[:, _SLACK]])
        usual, *each = np.log(((shapes[:, 1:] - shapes[:, :-1]) ** 2).sum(axis=1) + 1e-6).tolist()
        quartiles = {f"narrow_q{q}": sorted(each)[q * len(each) // 4] for q in (1, 2, 3)}
        return quartiles | {f"{name}_change": value - usual for name, value in quartiles.items()}


def _steep_places(wave: FloatArray) -> IntArray:
    """Return the peaks of the smoothed slope, or the first sample if there are none."""
    steepness = np.convolve(np.abs(wave[2:] - wave[:-2]), np.ones(_REACH), "same")
    # A local level follows a run that waxes and wanes. Its cap, the second highest 2 s maximum,
    # keeps one artefact from hiding the beats beside it, and its floor keeps pauses empty.
    of_quarters = steepness[: len(steepness) // 4 * 4].reshape(4, -1).max(axis=1)
    *_, cap, _highest = sorted(of_quarters.tolist())
    level = ndimage.maximum_filter1d(steepness, _NEARBY).clip(cap / 2, cap)
    inner = slice(_REACH, -_REACH)
    peaks = peaks_apart(steepness[inner], _LEAST_STEEPNESS * level[inner], _APART)
    return peaks + _REACH + 1 if len(peaks) else np.zeros(1, dtype=np.int64)


@kernel()
def _cut_out(wave: FloatArray, samples: IntArray, pieces: FloatArray, sizes: FloatArray) -> None:
    for index in range(len(samples)):
        for shift in range(2 * _SLACK + 1):
            start = min(max(samples[index] + shift - _SLACK - _REACH, 0), len(wave) - _WIDTH)
            total = squares = 0.0
            for i in range(_WIDTH):
                total += wave[start + i]
            for i in range(_WIDTH):
                pieces[index, shift, i] = wave[start + i] - total / _WIDTH
                squares += pieces[index, shift, i] * pieces[index, shift, i]
            norm = math.sqrt(squares) + 1e-6
            for i in range(_WIDTH):
                pieces[index, shift, i] /= norm
            if shift == _SLACK:
                sizes[index] = math.log(norm)
