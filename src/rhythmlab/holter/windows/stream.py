"""The detector as users meet it: samples in, decisions out."""

from functools import cache
from itertools import islice
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.decisions import Decision
from rhythmlab.holter.windows.measuring import Measured, Measurer
from rhythmlab.holter.windows.model import Model, load_model
from rhythmlab.holter.windows.scoring import UNREADABLE, Evidence, verdict_of

# Windows that are judged together find the model in the processor's cache.
_BATCH = 64


class Detector:
    """Finds ventricular arrhythmia in one lead of one recording, whole or as it arrives.

    A decision uses no sample after its window's end, and does not depend on how the samples were
    cut into chunks, nor on their unit, offset or polarity. Use a new detector for each recording.

    Parameters
    ----------
    rate_hz
        The sampling rate, from 100 to 10,000.
    model
        A model's file, or what `load_model` returns. By default, the one that rhythmlab ships.

    Attributes
    ----------
    window_s
        The length of a window. Windows are consecutive, from the first sample on.
    threshold
        A score above it is VA.
    """

    def __init__(self, rate_hz: float, model: Model | str | PathLike[str] | None = None) -> None:
        if model is None:
            model = shipped_model()
        self._model = model if isinstance(model, Model) else load_model(model)
        if self._model.check:
            self._model.check()
        self._measurer = Measurer(rate_hz, self._model.combination(), self._model.strict)
        self._scorer = self._model.scorer()

    @property
    def window_s(self) -> float:
        return WINDOW_S

    @property
    def threshold(self) -> float:
        return self._model.threshold

    def push(self, chunk: ArrayLike) -> list[Decision]:
        """Take the next samples, and return a `Decision` for each window that they complete.

        `chunk` is an array of any length, in which NaN marks an invalid sample.
        """
        decisions: list[Decision] = []
        windows = self._measurer.push(chunk)
        while batch := list(islice(windows, _BATCH)):
            rows = [[window.measures[name] for name in self._model.features] for window in batch]
            outputs = self._model.outputs(np.array(rows))
            of_classifier, of_trees = outputs.classifier.tolist(), outputs.trees.tolist()
            decisions += map(self._decide, batch, of_classifier, of_trees)
        return decisions

    def _decide(self, window: Measured, output: float, trees_output: float) -> Decision:
        evidence = Evidence(output, trees_output, window.fault.fatal, window.has_beat_train)
        score = self._scorer.score(evidence)
        verdict = verdict_of(score, self.threshold, window.fault)
        reason = window.fault.reason if verdict == UNREADABLE else ""
        return Decision(window.start_s, window.start_s + WINDOW_S, score, verdict, reason)


@cache
def shipped_model() -> Model:
    # Named here alone, so that it is no part of the code of the training that rebuilds it.
    return load_model(Path(__file__).with_name("shipped_model.json"))
