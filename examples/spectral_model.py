"""A model for the setting `models`: logistic regression on the spectrum. See docs/models.md."""

import numpy as np
from scipy.signal import welch
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler


def log_spectrum(millivolts: np.ndarray) -> np.ndarray:
    _, power = welch(millivolts, nperseg=64)
    return np.log(power + 1e-9)  # A flat window has no power.


def spectral_model() -> Pipeline:
    classifier = LogisticRegression(class_weight="balanced", max_iter=1000)
    return make_pipeline(FunctionTransformer(log_spectrum), StandardScaler(), classifier)
