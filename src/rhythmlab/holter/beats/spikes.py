"""The rate of a lead's sharp spikes, read from its raw samples.

The filter and the marks cannot follow a heart that is too fast, such as a mouse's, and would report
a fraction of its beats. Its complexes are narrow, tall and regular, unlike flutter, hum or noise.
"""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.order import ascending

# A spike stands out from the samples this far to both sides. That is about one cycle of mains hum,
# which therefore cancels.
_HALF_WIDTH_S = 0.018
# Any heart that is too fast has a beat in every span of this length.
_SPAN_S = 0.25
# Of the span's whole range. The crest of a flutter wave at 8 Hz stands out by a fifth.
_LEAST_PROMINENCE = 0.3
# Of a usual spike. Breathing and a coarse sampling can take off half.
_LEAST_HEIGHT = 0.45
# Spikes with less quiet between them are one complex. It leaves room for 1,000 beats a minute.
_QUIET_S = 0.04
# This share of intervals must be this close to the one before. In noise a third are at most.
_STEADY_SHARE, _STEADY_CHANGE = 0.7, 0.15
# Fewer could be regular by chance.
_LEAST_INTERVALS = 12


@kernel()
def spike_rate_bpm(samples: FloatArray, rate_hz: float) -> float:
    """Return the rate of regular, sharp spikes that come several times a second, or else 0."""
    reach, span = round(_HALF_WIDTH_S * rate_hz), round(_SPAN_S * rate_hz)
    spans = (len(samples) - 2 * reach) // span
    if spans < 1:
        return 0.0
    heights, tallest, prominent = np.empty(spans * span), np.empty(spans), 0
    for part in range(spans):
        near = samples[part * span : (part + 1) * span + 2 * reach]
        top, low, high = 0.0, np.inf, -np.inf
        for i in range(span):
            sample = near[i + reach]
            rise, fall = sample - near[i], sample - near[i + 2 * reach]
            height = max(min(rise, fall), min(-rise, -fall), 0.0)
            heights[part * span + i] = height
            top, low, high = max(top, height), min(low, sample), max(high, sample)
        tallest[part] = top
        if top > _LEAST_PROMINENCE * (high - low):
            prominent += 1
    tallest = ascending(tallest)
    least = _LEAST_HEIGHT * tallest[spans // 2]
    # Among taller spikes, which a heart at 25 a minute puts in a tenth of the spans, they are
    # atrial flutter or interference.
    if prominent < spans / 2 or tallest[spans // 2] < _LEAST_HEIGHT * tallest[spans * 9 // 10]:
        return 0.0
    return _steady_rate_bpm(heights, least, rate_hz)


@kernel()
def _steady_rate_bpm(heights: FloatArray, least: float, rate_hz: float) -> float:
    intervals = steady = steady_samples = interval = 0
    onset = latest = -1
    for i in range(len(heights)):
        if heights[i] <= least:
            continue
        if latest < 0:
            onset = i
        elif i - latest > _QUIET_S * rate_hz:
            if abs(i - onset - interval) <= _STEADY_CHANGE * interval:
                steady += 1
                steady_samples += i - onset
            intervals += 1
            interval, onset = i - onset, i
        latest = i
    if steady < max(_LEAST_INTERVALS, _STEADY_SHARE * intervals):
        return 0.0
    return 60 * rate_hz * steady / steady_samples
