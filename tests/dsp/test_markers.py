import re

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from rhythmlab.dsp.markers import beat_vectors, largest_deflections, markers_of, r_waves, tidy


@given(st.lists(st.integers(0, 14), max_size=20))
def test_merging_and_deletion_agree_with_a_regular_expression(lengths):
    text = "".join("10"[n % 2] * length for n, length in enumerate(lengths))
    merged = [m.span() for m in re.finditer(r"1+(0{1,4}1+)*", text)]
    found = tidy(markers_of(np.array([c == "1" for c in text], dtype=bool)), refractory=0)
    assert found.tolist() == [[start, stop] for start, stop in merged if stop - start >= 10]


def test_parts_of_one_wide_complex_are_joined():
    markers = np.array([[0, 20], [71, 90], [143, 160]])
    assert tidy(markers, refractory=72).tolist() == [[0, 90], [143, 160]]


def test_the_r_wave_is_the_peak_before_the_trough_and_not_the_taller_t_wave():
    lead = np.zeros(400)
    lead[[110, 125, 180, 230]] = 0.6, -0.8, 0.9, -1
    markers = np.array([[100, 130]])
    assert r_waves(lead, markers).tolist() == [110]
    assert largest_deflections(lead, markers).tolist() == [125]


def test_beat_vectors_hold_both_leads_and_repeat_a_leads_ends():
    lead = np.arange(300.0)
    middle, edge = beat_vectors([lead, -lead], np.array([150, 2]))
    assert middle.tolist() == [*range(100, 200), *range(-100, -200, -1)]
    assert edge[:100].tolist() == [0] * 48 + list(range(52))


def test_no_markers_give_no_beats():
    lead = np.zeros(50)
    markers = tidy(markers_of(lead > 0), refractory=72)
    assert beat_vectors([lead, lead], r_waves(lead, markers)).shape == (0, 200)
    assert len(largest_deflections(lead, markers)) == 0
