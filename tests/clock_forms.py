"""The times that loggers write beside a signal, each drawn at random with its truth."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Logged:
    """`taken` is when each row was sampled, and `noted` what the file says, in seconds."""

    rate_hz: float
    taken: np.ndarray
    noted: np.ndarray
    digits: int = 6


def heartbeat(times):
    """An ECG in millivolts, defined at any time."""
    phase = (times + 0.03 * np.sin(1.7 * times)) % 0.83
    waves = [(0.15, 0.14, 0.025), (1.2, 0.3, 0.012), (-0.3, 0.335, 0.012), (0.3, 0.55, 0.045)]
    return sum(height * np.exp(-0.5 * ((phase - at) / width) ** 2) for height, at, width in waves)


def _grid(rng, rates_hz=(125, 130, 200, 250, 256, 360, 500, 1000)):
    rate_hz = int(rng.choice(rates_hz))
    return rate_hz, np.arange(int(rng.uniform(20, 40) * rate_hz)) / rate_hz


def rounded(rng):
    rate_hz, taken = _grid(rng)
    return Logged(rate_hz, taken, taken, int(rng.choice([2, 3, 4, 6])))


def jittered(rng):
    """From a tenth of a step to several steps, in order or not."""
    rate_hz, taken = _grid(rng)
    noted = taken + rng.normal(0, rng.choice([0.1, 0.2, 0.5, 1.5]) / rate_hz, len(taken))
    return Logged(rate_hz, taken, np.maximum.accumulate(noted) if rng.random() < 0.5 else noted)


def _packets(rng, taken, rate_hz):
    """Return the last row of each row's packet, and the packet's delay."""
    size = int(rng.choice([4, 8, 16, 32, 73, rate_hz // 2]))
    count = len(taken) // size * 4
    sizes = rng.integers(size // 2, size * 3 // 2 + 1, count) if rng.random() < 0.3 else size
    lasts = np.cumsum(np.broadcast_to(sizes, count)) - 1
    packet = np.searchsorted(lasts, np.arange(len(taken)))
    delays = rng.choice([rng.uniform, rng.exponential])(size=count) * rng.uniform(0, 0.02)
    return np.minimum(lasts[packet], len(taken) - 1), delays[packet]


def _written_in_turn(arrivals, spacing):
    """Each row takes `spacing` to write, and none is written before it arrives."""
    queue = spacing * np.arange(len(arrivals))
    return np.maximum.accumulate(arrivals - queue) + queue


def in_bursts(rng):
    """Over Bluetooth or a serial line, at times with a stall."""
    rate_hz, taken = _grid(rng)
    last, delays = _packets(rng, taken, rate_hz)
    arrivals = taken[last] + delays
    if rng.random() < 0.4:
        start = rng.uniform(2, 15)
        arrivals[(arrivals > start) & (arrivals < start + 1.5)] = start + 1.5
    noted = _written_in_turn(arrivals, rng.choice([0, 7e-6, 1e-4, 0.2 / rate_hz]))
    return Logged(rate_hz, taken, noted, int(rng.choice([3, 6])))


def stalled(rng):
    """Exact times, but for a few pauses that are caught up at once."""
    rate_hz, taken = _grid(rng)
    noted = taken.copy()
    for start in rng.uniform(1, 17, 3):
        stop = start + rng.uniform(0.2, 2)
        noted[(noted > start) & (noted < stop)] = stop
    return Logged(rate_hz, taken, _written_in_turn(noted, 1e-5))


def counted_back(rng):
    """An app that gives a packet's last row its time of arrival, and counts back from there."""
    rate_hz, taken = _grid(rng)
    return Logged(rate_hz, taken, taken + _packets(rng, taken, rate_hz)[1] * 2)


def paced_by_the_line(rng):
    """A slow serial line, read twice a second, sends little faster than the samples come."""
    rate_hz, taken = _grid(rng, (125, 130, 200))
    reading = np.ceil(taken * 2).astype(int)
    arrivals = reading / 2 + rng.uniform(0, 0.01, reading[-1] + 1)[reading]
    return Logged(rate_hz, taken, _written_in_turn(arrivals, 0.45 / rate_hz))


def _looped(rng, draw_steps, digits=6):
    rate_hz, grid = _grid(rng, (200, 250, 360, 500))
    taken = np.cumsum(draw_steps(grid)) / rate_hz
    return Logged(rate_hz, taken, taken, digits)


def slow_turns(rng):
    """A loop that now and then takes longer."""
    share, longer = rng.uniform(0.02, 0.3), rng.choice([0.4, 0.7, 1.5])
    return _looped(rng, lambda grid: 1 + longer * (rng.random(len(grid)) < share))


def random_steps(rng):
    shape = rng.choice([6, 20, 100])
    return _looped(rng, lambda grid: rng.gamma(shape, 1 / shape, len(grid)), rng.choice([4, 6]))


def counted_in_milliseconds(rng):
    return _looped(rng, lambda grid: rng.uniform(0.7, 1.3, len(grid)), digits=3)


def swaying_rate(rng):
    depth, period_s = rng.uniform(0.02, 0.15), rng.uniform(2, 12)
    return _looped(rng, lambda grid: 1 + depth * np.sin(2 * np.pi * grid / period_s))


def many_dropped(rng):
    share = rng.uniform(0.08, 0.2)
    return _looped(rng, lambda grid: 1 + (rng.random(len(grid)) < share))


def with_losses(logged, rng):
    """Drop the rows that were noted in two stretches."""
    kept = np.ones(len(logged.noted), bool)
    for start in rng.uniform(3, 6), rng.uniform(11, 14):
        first, stop = np.searchsorted(logged.taken, [start, start + rng.uniform(1, 3)])
        # A packet is lost whole.
        pauses = np.flatnonzero(np.diff(logged.noted) > 0.5 / logged.rate_hz) + 1
        kept[slice(*pauses[np.searchsorted(pauses, [first, stop])])] = False
    return Logged(logged.rate_hz, logged.taken[kept], logged.noted[kept], logged.digits)


def write_log(path, logged, rng, noise_mv=0.005, heading="time,ECG", start=1.7e9, per_s=1):
    """Write the file, and return its values."""
    values = np.round(heartbeat(logged.taken) + rng.normal(0, noise_mv, len(logged.taken)), 4)
    times = (start + logged.noted) * per_s
    rows = (f"{time:.{logged.digits}f},{x}\n" for time, x in zip(times, values, strict=True))
    path.write_text(f"{heading}\n{''.join(rows)}")
    return values
