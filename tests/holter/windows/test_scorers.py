import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rhythmlab.holter.windows.blending_scorer import ORDINARY, BlendingScorer
from rhythmlab.holter.windows.scoring import Evidence

OUTPUTS = st.floats(-10, 10)


def window(output, beats=False, fatal=False):
    return Evidence(output, output, fatal, lambda: beats)


def scores(*windows):
    scorer = BlendingScorer(ORDINARY)
    return [scorer.score(evidence) for evidence in windows]


@given(OUTPUTS, OUTPUTS, st.booleans(), st.integers(0, 5))
def test_the_first_score_is_the_output_of_the_trees_and_nothing_else(network, trees, beats, faults):
    before = [window(0, fatal=True)] * faults
    *unscored, first = scores(*before, Evidence(network, trees, False, lambda: beats))
    assert first == trees
    assert all(map(math.isnan, unscored))


def test_an_ordinary_past_holds_back_an_onset_by_a_bounded_amount():
    *_, onset = scores(*[window(-4.0)] * 100, window(3.0))
    assert onset == pytest.approx((3.0 + ORDINARY) / 2)


def test_an_episode_outlasts_an_artefact_but_not_the_patients_own_beats():
    episode = [window(-4.0)] * 10 + [window(3.0)] * 10
    hidden = scores(*episode, *[window(-3.0)] * 3)[-3:]
    ended = scores(*episode, *[window(-3.0, beats=True)] * 3)[-3:]
    assert min(hidden) > -1 > max(ended[1:])


def test_after_a_long_fault_the_recent_past_counts_for_nothing():
    fault = [window(0, fatal=True)] * 200
    *_, score = scores(*[window(-4.0)] * 10, *fault, Evidence(-9.0, 1.0, False, lambda: False))
    np.testing.assert_allclose(score, 1.0, atol=1e-6)
