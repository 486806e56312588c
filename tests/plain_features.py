"""The definitions of docs/features.md as plain loops over one window, to test the fast ones by."""

import math
from itertools import pairwise

import numpy as np
from scipy import signal


def pieces(x, rate, length_s, step_s):
    width = length_s * rate
    return [x[start : start + width] for start in range(0, len(x) - width + 1, step_s * rate)]


def tci(x, rate):
    seconds = []
    for block in pieces(x, rate, 1, 1):
        high = block - block.mean() > 0.2 * (block - block.mean()).max()
        rises = [i for i in range(1, rate) if high[i] and not high[i - 1]]
        falls = [i for i in range(1, rate) if high[i - 1] and not high[i]]
        seconds.append((high, rises, falls))
    values = []
    for before, (high, rises, falls), after in zip(seconds, seconds[1:], seconds[2:], strict=False):
        t1 = rate - before[2][-1] if before[2] else rate
        t2 = 0 if high[0] else rises[0]
        t3 = 0 if high[-1] else rate - falls[-1]
        t4 = after[1][0] if after[1] else rate
        values.append(1000 / (len(rises) + high[0] - 1 + t2 / (t1 + t2) + t3 / (t3 + t4)))
    return np.mean(values)


def tcsc(x, rate):
    taper = signal.windows.tukey(3 * rate, 0.5 * rate / (3 * rate - 1))
    tapered = [abs(block * taper) for block in pieces(x, rate, 3, 1)]
    return 100 * np.mean([np.mean(block / block.max() > 0.2) for block in tapered])


def mav(x, rate):
    return np.mean([np.mean(abs(block) / abs(block).max()) for block in pieces(x, rate, 2, 1)])


def ste(x, rate):
    peak = abs(x).argmax()
    above = [v > abs(x[peak]) * math.exp(-abs(i - peak) / rate / 3) for i, v in enumerate(x)]
    return sum(a != b for a, b in pairwise(above)) * 60 * rate / len(x)


def mea(x, rate):
    z = x / x.max()

    def first_peak(start, delta):
        fallen = np.flatnonzero(np.maximum.accumulate(z[start:]) - z[start:] > delta)
        return start + z[start : start + fallen[0]].argmax() if len(fallen) else None

    count, peak = 0, first_peak(0, 0.2)
    while peak is not None:
        count += 1
        after_s = (np.arange(len(z)) - peak) / rate
        met = np.flatnonzero((after_s > 0.04) & (z > z[peak] * np.exp(-after_s / 0.2)))
        peak = first_peak(met[0], 0.3) if len(met) else None
    return count * 60 * rate / len(x)


def vfleak(x, rate):
    h = math.floor(math.pi * abs(x).sum() / abs(np.diff(x)).sum() + 0.5)
    return abs(x[h:] + x[:-h]).sum() / (abs(x[h:]) + abs(x[:-h])).sum()


def transform(x, rate):
    length = 1
    while length < max(len(x), 4 * rate):
        length *= 2
    values = np.fft.fft(x * signal.windows.hamming(len(x)), length)[: length // 2 + 1]
    return np.arange(len(values)) * rate / length, values


def within(f, low, high):
    return (f >= low - 1e-9) & (f <= high + 1e-9)


def barro(x, rate):
    f, values = transform(x, rate)
    a = abs(values.real) + abs(values.imag)
    largest, peak = max(zip(a[within(f, 0.5, 9)], f[within(f, 0.5, 9)], strict=True))
    a[a < 0.05 * largest] = 0
    top = min(20 * peak, 100)
    total = a[within(f, 0.5, top)].sum()
    return (
        np.average(f[within(f, 0, top)], weights=a[within(f, 0, top)]) / peak,
        a[within(f, 0.7 * peak, 1.4 * peak)].sum() / total,
        (a * f / peak)[within(f, 2 * peak, 8 * peak)].sum() / total,
    )


def power(x, rate, low=0, high=math.inf):
    f, values = transform(x, rate)
    return f[within(f, low, high)], abs(values[within(f, low, high)]) ** 2


def fm(x, rate):
    f, p = power(x, rate)
    return np.average(f, weights=p)


def bw(x, rate):
    f, p = power(x, rate, 0.75, 40)
    low, high = np.quantile(f, [0.2, 0.8], weights=p, method="inverted_cdf")
    return high - low


def x3(x, rate):
    f, p = power(x, rate, 1, 10)
    return f[p.argmax()]


def phrases(text):
    count, start = 0, 0
    while start < len(text):
        stop = start + 1
        while stop <= len(text) and text[start:stop] in text[: stop - 1]:
            stop += 1
        count, start = count + 1, stop
    return count


def cm(x, rate):
    x = x - x.mean()
    positive = sum(0 < v < 0.1 * top for top in [x.max()] for v in x)
    negative = sum(0.1 * bottom < v < 0 for bottom in [x.min()] for v in x)
    threshold = 0.2 * (x.max() if positive < negative else x.min())
    if positive + negative < 0.4 * len(x):
        threshold = 0
    return phrases("".join("0" if v < threshold else "1" for v in x)) * math.log2(len(x)) / len(x)


def psr(x, rate):
    step = round(rate / 50)
    w, delay = x[::step], round(0.5 * rate / step)
    counts, _, _ = np.histogram2d(w[:-delay], w[delay:], 40, [(w.min(), w.max())] * 2)
    return np.mean(counts > 0)


def hilb(x, rate):
    w = x[:: round(rate / 50)]
    return np.mean(np.histogram2d(w, signal.hilbert(w).imag, 40)[0] > 0)


def spen(x, rate):
    near = abs(x[:, None] - x) <= 0.2 * x.std()
    two = np.triu(near[:-2, :-2] & near[1:-1, 1:-1], 1)
    return math.log(max(two.sum(), 1) / max((two & near[2:, 2:]).sum(), 1))


def bcp(x, rate):
    slopes = [np.diff(block) ** 2 for block in pieces(x, rate, 2, 2)]
    return min(np.mean(q < 0.0055 * q.max()) for q in slopes)


def bwt(x, rate):
    y = signal.sosfilt(signal.butter(5, [6.5, 30], "band", fs=rate, output="sos"), x)
    return max(np.ptp(np.quantile(b, [0.265, 0.735])) / abs(b).max() for b in pieces(y, rate, 2, 2))


def envelope(x, rate):
    g = np.convolve(np.diff(x) ** 2, np.ones(round(0.1 * rate)), "valid")
    return g / g.max()


DEFINITIONS = {
    "TCI": tci,
    "TCSC": tcsc,
    "MAV": mav,
    "STE": ste,
    "MEA": mea,
    "VFleak": vfleak,
    "M": lambda x, rate: barro(x, rate)[0],
    "A2": lambda x, rate: barro(x, rate)[1],
    "A3": lambda x, rate: barro(x, rate)[2],
    "FM": fm,
    "CM": cm,
    "PSR": psr,
    "HILB": hilb,
    "SpEn": spen,
    "bCP": bcp,
    "bWT": bwt,
    "bW": bw,
    "x1": lambda x, rate: np.quantile(envelope(x, rate), 0.1),
    "x2": lambda x, rate: len(
        signal.find_peaks(envelope(x, rate), height=0.1, distance=round(rate / 10))[0]
    ),
    "x3": x3,
    "x4": lambda x, rate: power(x, rate, 2.5, 7.5)[1].sum() / power(x, rate)[1].sum(),
    "x5": lambda x, rate: power(x, rate, 12, 30)[1].sum() / power(x, rate)[1].sum(),
}
