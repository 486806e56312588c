"""A simulated patient: the shapes of their beats, their heart rate and their ectopy."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from rhythmlab.arrays import FloatArray

BEFORE_R_S, AFTER_R_S = 0.3, 0.55

# A beat is a sum of Gaussian waves: (time from the R peak in s, width in s, mV in each lead).
_P = (-0.17, 0.022, 0.12, 0.06)
_NARROW_QRS_AND_T = [
    (-0.028, 0.008, -0.12, 0.2),
    (0.0, 0.011, 1.2, -0.75),
    (0.03, 0.010, -0.28, -0.2),
    (0.26, 0.05, 0.28, 0.12),
]
_WAVES = {
    "N": [_P, *_NARROW_QRS_AND_T],
    "A": [(-0.13, 0.018, -0.09, 0.08), *_NARROW_QRS_AND_T],
    "L": [_P, (0.0, 0.02, 1.05, -1.1), (0.045, 0.02, 0.65, -0.7), (0.29, 0.06, -0.33, 0.4)],
    "R": [
        _P,
        (-0.03, 0.009, -0.08, 0.3),
        (0.0, 0.012, 0.95, -0.3),
        (0.06, 0.024, -0.45, 0.95),
        (0.28, 0.05, 0.22, -0.2),
    ],
    "V": [(0.0, 0.032, 1.5, 1.0), (0.075, 0.035, -0.5, -0.4), (0.25, 0.065, -0.5, -0.35)],
}


@dataclass(frozen=True)
class Patient:
    """`waves` has a row per Gaussian wave for each beat symbol. `variability` is a share of RR."""

    waves: dict[str, FloatArray]
    rr_s: float
    variability: float
    ventricular_share: float
    atrial_share: float
    noise_mv: float

    def beat(self, symbol: str, rr_s: float, rate_hz: float) -> FloatArray:
        """Return a beat as samples × leads, starting `BEFORE_R_S` before its R peak."""
        waves = self.waves[symbol]
        # P and T waves draw nearer to the QRS complex as the heart speeds up (Bazett's rule).
        stretch = np.where(np.abs(waves[:, 0]) > 0.1, np.sqrt(min(rr_s, 1.0) / 0.8), 1.0)
        time_s = np.arange(-round(BEFORE_R_S * rate_hz), round(AFTER_R_S * rate_hz)) / rate_hz
        distance = (time_s[:, None] - waves[:, 0] * stretch) / (waves[:, 1] * stretch)
        return np.exp(-0.5 * distance**2) @ waves[:, 2:]


def draw_patient(rng: Generator, variability: float, ectopy: float) -> Patient:
    """Draw a patient around a cohort's heart-rate variability and share of ectopic beats."""
    gain, width = rng.uniform(0.7, 1.4), rng.uniform(0.85, 1.3)
    waves = {}
    for symbol, typical in _WAVES.items():
        shape = np.array(typical)
        shape[:, 1] *= width * rng.uniform(0.85, 1.15, len(shape))
        shape[:, 2:] *= gain * rng.uniform(0.7, 1.3, (len(shape), 2))
        waves[symbol] = shape
    # An atrial premature beat is conducted like a sinus beat; only its P wave differs.
    waves["A"][1:] = waves["N"][1:]
    waves["V"][:, 2:] *= rng.choice([1, 1, -1])
    return Patient(
        waves,
        rr_s=rng.uniform(0.65, 1.0),
        variability=variability * rng.lognormal(0, 0.35),
        ventricular_share=ectopy * rng.uniform(0.4, 1.6),
        atrial_share=ectopy * rng.uniform(0.3, 1.0),
        noise_mv=rng.uniform(0.008, 0.03),
    )
