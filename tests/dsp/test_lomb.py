import numpy as np
import pytest
from scipy.signal import lombscargle

from rhythmlab.dsp.lomb import lomb_spectrum


@pytest.mark.parametrize("count", [21, 100, 457])
def test_spectrum_equals_scipys_direct_sums(count):
    rng = np.random.default_rng(count)
    times_s = 1000 + np.cumsum(rng.uniform(0.3, 2.0, count))
    values = rng.normal(3, 1, count)
    spectrum = lomb_spectrum(times_s, values)
    direct = lombscargle(times_s, values - values.mean(), 2 * np.pi * spectrum.frequencies_hz)
    np.testing.assert_allclose(spectrum.power, direct / (2 * count), rtol=1e-7, atol=1e-12)


@pytest.mark.parametrize("jitter_s", [0.0, 0.1])
def test_a_sine_puts_its_variance_in_its_own_band(jitter_s):
    times_s = 0.8 * np.arange(600) + np.random.default_rng(0).uniform(0, jitter_s, 600)
    spectrum = lomb_spectrum(times_s, 0.05 * np.sin(2 * np.pi * 0.1 * times_s))
    assert spectrum.band(0.04, 0.15) == pytest.approx(0.05**2 / 2, rel=0.02)
    assert spectrum.band(0.15, 1.0) < 0.02 * spectrum.band(0.04, 0.15)


def test_a_band_above_the_last_bin_is_missing():
    assert np.isnan(lomb_spectrum(2.0 * np.arange(50), np.arange(50.0) % 3).band(0.3, 0.55))
