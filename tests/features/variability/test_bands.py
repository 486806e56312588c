import numpy as np
import pytest

from rhythmlab.features.variability.heart_rate import Intervals, frequency_domain

LF_S, HF_S = 0.02, 0.04


def bands_of(mean_s=1.0, breathing_hz=0.33, normal=lambda beat: beat >= 0, count=900):
    """Two sines of known power, sampled at the beats that they time."""
    ends_s = [0.0]
    for _ in range(count):
        phase = 2 * np.pi * ends_s[-1]
        waves_s = LF_S * np.sin(0.1 * phase) + HF_S * np.sin(breathing_hz * phase)
        ends_s.append(ends_s[-1] + mean_s + waves_s)
    beats = normal(np.arange(count + 1))
    return frequency_domain(
        Intervals(np.array(ends_s[1:]), np.diff(ends_s), beats[1:] & beats[:-1])
    )


@pytest.mark.parametrize(
    "normal",
    [
        lambda beat: (beat < 250) | (beat > 610),
        lambda beat: (beat < 100) | (beat > 800),
        lambda beat: beat % 100 < 55,
    ],
)
def test_long_gaps_leave_each_band_whole_and_at_its_size(normal):
    found = bands_of(normal=normal)
    assert found.powers["LF"] == pytest.approx(LF_S**2 / 2, rel=0.07)
    assert found.powers["HF"] == pytest.approx(HF_S**2 / 2, rel=0.07)


@pytest.mark.parametrize("seed", range(30))
def test_under_short_gaps_the_ratio_is_right_or_missing_or_warned_of(seed):
    rng = np.random.default_rng(seed)
    share, period = rng.uniform(0, 0.4), rng.integers(3, 30)
    found = bands_of(
        rng.uniform(0.6, 1.1),
        rng.uniform(0.2, 0.37),
        lambda beat: rng.random(len(beat)) > share if seed % 2 else beat % period > 0,
    )
    ratio = found.powers["LF/HF"]
    if np.isnan(ratio):
        assert "short gaps" in found.missing["LF/HF"]
    else:
        assert ratio == pytest.approx(0.25, rel=0.5 if "LF" in found.leaked else 0.25)


def test_a_few_ectopic_beats_cost_no_band():
    found = bands_of(normal=lambda beat: beat % 67 > 0)
    assert found.powers["LF/HF"] == pytest.approx(0.25, rel=0.06)


def test_a_slow_heart_folds_the_top_of_a_band_into_it_until_it_is_too_slow():
    assert bands_of(1.5, 0.38).powers["HF"] == pytest.approx(HF_S**2 / 2, rel=0.05)
    found = bands_of(2.0, 0.38)
    assert np.isnan([found.powers["HF"], found.powers["LF/HF"]]).all()
    assert found.missing["HF"] == "needs 33 beats a minute, and has 30"


def test_intervals_that_cover_little_of_their_span_have_no_spectrum():
    found = bands_of(normal=lambda beat: (beat < 30) | (beat > 870))
    assert np.isnan(list(found.powers.values())).all()
    assert "under 10%" in found.missing["HF"]
