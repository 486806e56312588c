"""The plug-ins behind experiments/shockable.yaml and experiments/af.yaml, on drawn signals."""

import runpy

import numpy as np
import pytest

from rhythmlab import WindowRhythms, Windows
from workflow_runs import CHECKOUT

TIMES_S = np.arange(2000) / 250


def wave(bpm, peak_to_peak_mv=1.0, harmonic=0.0):
    turns = 2 * np.pi * bpm / 60 * TIMES_S
    return peak_to_peak_mv / 2 * (np.sin(turns) + harmonic * np.sin(2 * turns)) + 0.3 * TIMES_S


def test_coarse_vf_and_rapid_vt_are_shockable_and_intermediate_rhythms_are_left_out():
    shockable = runpy.run_path(str(CHECKOUT / "examples/shockable.py"))["shockable"]
    cases = [
        (wave(300), {"[": 2000}, 1),
        (wave(300, 0.1), {"VFIB": 2000}, np.nan),
        (wave(160), {"VT": 2000}, 1),
        (wave(140), {"VT": 2000}, np.nan),
        (wave(120, harmonic=1.5), {"VT": 2000}, np.nan),
        (wave(200), {"VT": 1500, "N": 500}, np.nan),
        (wave(200), {"SVTA": 2000}, 0),
        (wave(0), {"ASYS": 2000}, 0),
    ]
    rows, filling, expected = zip(*cases, strict=True)
    names = ("[", "VFIB", "VT", "N", "SVTA", "ASYS")
    samples = np.array([[each.get(name, 0) for name in names] for each in filling])
    rhythms = WindowRhythms(names, samples, *np.zeros((3, len(cases))))
    np.testing.assert_equal(shockable(Windows(np.concatenate(rows), 250, 8), rhythms), expected)


def test_the_interval_features_tell_bigeminy_from_chance():
    features = runpy.run_path(str(CHECKOUT / "examples/irregularity.py"))
    bigeminy, chance = np.tile([150, 250], 19), np.random.default_rng(0).integers(100, 300, 50)
    beats = np.concatenate([np.cumsum([0, *bigeminy[:36]]), 7500 + np.cumsum(chance)])
    windows = Windows(np.zeros(15_000), 250, 30, beats[beats < 15_000], hop_s=10)
    assert features["spread"](windows)[0] == pytest.approx(0.25)
    assert features["step"](windows)[0] == pytest.approx(0.5)
    assert features["unmatched"](windows)[0] == 0.5
    patternless = features["patternless"](windows)
    assert patternless[0] == 0 and patternless[-1] > 0.15
