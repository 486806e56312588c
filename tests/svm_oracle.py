"""Small problems, and the SVM's definitions in plain NumPy to judge answers by."""

import numpy as np
from scipy.spatial.distance import cdist


def clouds(rows, features, seed=0, positive_share=0.2, distance=1.5):
    """Two overlapping classes, on features of unlike offsets and spreads."""
    rng = np.random.default_rng(seed)
    labels = (rng.random(rows) < positive_share).astype(np.int64)
    labels[:2] = 0, 1
    x = rng.normal(size=(rows, features)) + distance / np.sqrt(features) * labels[:, None]
    return x * rng.uniform(0.5, 2, features) + rng.normal(0, 3, features), labels


def gaussian(a, b, gamma):
    return np.exp(-gamma * cdist(a, b, "sqeuclidean"))


def dual_objective(model):
    vectors, weights = model.support_vectors, model.coefficients
    return np.abs(weights).sum() - weights @ gaussian(vectors, vectors, model.gamma) @ weights / 2


def assert_optimal(model, x, labels, costs, tolerance=1e-3):
    """Check feasibility and the Karush-Kuhn-Tucker conditions on every row."""
    z, signs = (x - model.mean) / model.scale, 2.0 * labels - 1
    # Support vectors come in the order of the rows. Equal rows of one class are interchangeable.
    alphas, vector = np.zeros(len(x)), 0
    for row in range(len(x)):
        if vector < len(model.coefficients) and model.coefficients[vector] * signs[row] > 0:
            matches = np.array_equal(z[row], model.support_vectors[vector])
            alphas[row] = abs(model.coefficients[vector]) * matches
            vector += matches
    assert vector == len(model.coefficients)
    upper = np.asarray(costs)[labels]
    assert np.all(alphas <= upper * (1 + 1e-12))
    assert abs(alphas @ signs) <= 1e-9 * alphas.sum()
    decisions = gaussian(z, model.support_vectors, model.gamma) @ model.coefficients + model.bias
    margins = signs * decisions
    assert np.all(margins[alphas < upper * (1 - 1e-12)] >= 1 - tolerance / 2)
    assert np.all(margins[alphas > 0] <= 1 + tolerance / 2)
