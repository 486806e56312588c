import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from rhythmlab.dsp.beat_matching import match_beats

beats = st.lists(st.integers(0, 3000), max_size=30).map(lambda s: np.array(sorted(s), dtype=int))


def test_the_closer_of_two_detections_wins_and_150_ms_is_the_limit():
    match = match_beats(np.array([1000, 2000, 3000]), np.array([900, 1010, 2150, 3151]), 1000)
    assert (match.reference.tolist(), match.detected.tolist()) == ([0, 1], [1, 2])
    assert (match.missed.tolist(), match.extra.tolist()) == ([2], [0, 3])


@given(beats, beats)
def test_each_beat_counts_once_and_no_possible_pair_is_left(reference, detected):
    match = match_beats(reference, detected, 1000)
    assert sorted([*match.reference, *match.missed]) == list(range(len(reference)))
    assert sorted([*match.detected, *match.extra]) == list(range(len(detected)))
    assert (abs(reference[match.reference] - detected[match.detected]) <= 150).all()
    assert (abs(reference[match.missed, None] - detected[match.extra]) > 150).all()
