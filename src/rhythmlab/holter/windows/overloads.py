"""Simulated windows in which the amplifier is overloaded, as it is while electrodes are put on.

Most clipped windows of the databases are VF, so without these the trees take clipping for a sign
of it. The ranges are set by eye, and wide on purpose.
"""

import zlib

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows.conditioning import WINDOW_S, bridged
from rhythmlab.holter.windows.random_signals import between
from rhythmlab.holter.windows.view_names import ORIGINAL, OVERLOAD
from rhythmlab.holter.windows.window_tables import measured_windows
from rhythmlab.records.database import Database
from rhythmlab.records.recording import Recording
from rhythmlab.records.rhythms import Rhythms
from rhythmlab.records.study_records import open_lead, read_lead

# Over half of them stay so long at a rail that they are unreadable, and are not trained on.
_PER_RECORD = 24
_NAMES = ["database", "record", "patient", "channel"]


def overload_tables(
    windows: pd.DataFrame, databases: list[Database], seed: int
) -> list[pd.DataFrame]:
    """Measure overloaded copies of each record's first window that is free of VA."""
    by_name = {database.name: database for database in databases}
    free = (windows["view"] == ORIGINAL) & (windows["va_share"] == 0) & ~windows["fatal"]
    firsts = windows.loc[free, [*_NAMES, "start_s"]].drop_duplicates(["database", "record"])
    tables = []
    for first in firsts.to_dict("records"):
        path, channel = by_name[first["database"]].path(first["record"]), first["channel"]
        rate_hz = open_lead(path, channel).rate_hz
        start, width = round(first["start_s"] * rate_hz), round(WINDOW_S * rate_hz)
        ecg = bridged(read_lead(path, channel, start, start + width).millivolts)
        rng = np.random.default_rng([seed, zlib.crc32(first["record"].encode())])
        samples = np.concatenate([_overloaded(ecg, rng) for _ in range(_PER_RECORD)])
        nowhere, codes = np.zeros(len(samples), bool), np.zeros(len(samples), np.int16)
        rhythms = Rhythms((OVERLOAD,), codes, va=nowhere, noise=nowhere, asystole=nowhere)
        table = measured_windows(Recording(samples, rate_hz), rhythms, restart_every=1)
        names = pd.DataFrame({name: first[name] for name in _NAMES}, table.index)
        tables.append(pd.concat([names, table.assign(view=OVERLOAD)], axis=1))
    return tables


def _overloaded(ecg: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Add wild swings for a while, and leaps that decay. Both are in units of the rail."""
    time_s = np.linspace(0, WINDOW_S, len(ecg), endpoint=False)
    knots_s = np.linspace(0, WINDOW_S, round(WINDOW_S * between(3, 10, rng)))
    swings = np.interp(time_s, knots_s, rng.standard_normal(len(knots_s))) * between(0.5, 1.5, rng)
    lasting_s = rng.uniform(2, 6)
    from_s = np.clip(rng.uniform(-2, WINDOW_S), 0, WINDOW_S - lasting_s)
    swings[(time_s < from_s) | (time_s >= from_s + lasting_s)] = 0
    for at_s in rng.uniform(0, WINDOW_S, rng.integers(1, 5)):
        after = time_s > at_s
        leap = rng.choice((-1, 1)) * between(1.5, 5, rng)
        swings[after] += leap * np.exp((at_s - time_s[after]) / between(0.3, 1.5, rng))
    rail = between(5, 60, rng) * np.ptp(ecg)
    return (ecg - np.median(ecg) + rail * swings).clip(-rail, rail)
