"""Choosing the training beats, and the two classifiers that learn from them."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from sklearn.cluster import KMeans

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.learning.sonfin import SonfinClassifier
from rhythmlab.learning.svm.model import fit
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.studies.liu2013.method import Method
from rhythmlab.studies.liu2013.records import Labels

Classify = Callable[[FloatArray], tuple[Labels, FloatArray]]
"""From beat vectors to the winning class of each, and that class's output."""

BASELINE = SvmSettings(C=10.0, gamma="1/d")


def representatives(vectors: FloatArray, count: int, rng: Generator) -> IntArray:
    """Return `count` different rows that span the shapes: those nearest to k-means centres."""
    means = KMeans(count, n_init=1, max_iter=15, random_state=int(rng.integers(2**32)))
    distances = means.fit_transform(vectors)
    chosen = np.empty(count, dtype=np.int64)
    for cluster in range(count):
        chosen[cluster] = distances[:, cluster].argmin()
        distances[chosen[cluster]] = np.inf
    return chosen


def train_sonfin(vectors: FloatArray, classes: Labels, method: Method) -> SonfinClassifier:
    network = SonfinClassifier(method.coverage, method.width, method.learning_rate, method.epochs)
    return network.fit(vectors, classes)


def sonfin_classifier(network: SonfinClassifier) -> Classify:
    return lambda vectors: _winners(network.outputs(vectors), network.classes_)


def svm_classifier(training: FloatArray, classes: Labels) -> Classify:
    """Train an SVM for each class against the rest."""
    names = np.unique(classes)
    models = [fit(training, classes == name, BASELINE) for name in names]
    return lambda vectors: _winners(np.column_stack([m.decision(vectors) for m in models]), names)


def _winners(outputs: FloatArray, names: Labels) -> tuple[Labels, FloatArray]:
    return names[outputs.argmax(axis=1)], outputs.max(axis=1)
