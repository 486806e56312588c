"""What the shipped AF model calls AF, its measures, and its file."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drawn_af import RATE_HZ, af_intervals, drawn_lead, sinus_intervals
from rhythmlab.errors import InputError
from rhythmlab.holter.beats.findings import Findings
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.rhythms.episodes import af_episodes, likeliest_course, without_s_beats
from rhythmlab.holter.rhythms.irregularity import (
    IRREGULARITY_MEASURES,
    AtrialIntervals,
    measure_irregularity,
)
from rhythmlab.holter.rhythms.model_file import load_af_model, save_af_model
from rhythmlab.holter.rhythms.shipped import shipped_af_model
from rhythmlab.holter.rhythms.stream import RhythmFindings
from rhythmlab.holter.rhythms.waves import WaveMeter, waves_of
from rhythmlab.holter.spans import shared_s, total_s


def marks(times_s, labels="N"):
    labels = np.resize(list(labels), len(times_s))
    return Findings(np.asarray(times_s, float), labels, np.zeros(len(times_s)))


def episodes(times_s, *leads):
    found, signal = marks(times_s), np.column_stack(leads)
    waves = waves_of(signal, RATE_HZ, found)
    return af_episodes(shipped_af_model(), AtrialIntervals.of(found), waves, len(signal) / RATE_HZ)


@pytest.mark.parametrize("beats", [14, 40])
def test_a_strip_of_ten_or_thirty_seconds_is_enough(beats):
    lead, times_s = drawn_lead(af_intervals(beats), False)
    assert episodes(times_s, lead) == [(times_s[0], times_s[-1])]


def test_uneven_intervals_and_no_p_wave_are_both_needed():
    for intervals_s, with_p_wave in (af_intervals(80), True), (sinus_intervals(80), False):
        lead, times_s = drawn_lead(intervals_s, with_p_wave)
        assert not episodes(times_s, lead)


def test_marks_in_noise_are_no_af_and_a_useless_lead_does_not_hide_it():
    lead, times_s = drawn_lead(af_intervals(80), False)
    noise = np.random.default_rng(1).normal(0, 1, len(lead)).cumsum()
    assert not episodes(times_s, noise)
    for useless in noise, np.full(len(lead), np.nan), np.full(len(lead), 3.7):
        assert episodes(times_s, useless, lead) == episodes(times_s, lead) != []


def test_the_waves_depend_on_no_chunk_unit_offset_or_polarity():
    lead, times_s = drawn_lead(af_intervals(105), np.arange(105) < 50)
    whole = waves_of(lead[:, None], RATE_HZ, marks(times_s))
    signal = RecentSignal(RATE_HZ, 1, held_s=3)
    meter, taken = WaveMeter(signal), 0
    for chunk in np.array_split(9000 - 400 * lead[:, None], 23):
        signal.add(chunk)
        settled = np.searchsorted(times_s, signal.end_s - 0.5)
        meter.add(marks(times_s[taken:settled]))
        taken = settled
    np.testing.assert_allclose(meter.waves().time_s, whole.time_s)
    np.testing.assert_allclose(meter.waves().measures, whole.measures, atol=1e-8)


def test_the_measures_of_the_intervals_are_what_their_names_say():
    times_s = np.cumsum(af_intervals(42))
    (row, *_) = measure_irregularity(AtrialIntervals.of(marks(times_s)))
    measured, logs = dict(zip(IRREGULARITY_MEASURES, row, strict=True)), np.log(np.diff(times_s))
    alike = [abs(a - b) < 0.03 for i, a in enumerate(logs) for b in logs[:i]]
    expected = {
        "long_median_interval": np.median(logs),
        "long_quartile_range": np.subtract(*np.percentile(logs, [75, 25])),
        "long_median_change_at_lag_2": np.median(np.abs(logs[2:] - logs[:-2])),
        "long_alike_share": np.mean(alike),
        "short_unchanged_share": np.mean(np.abs(np.diff(logs[:16])) < 0.03),
    }
    assert {name: measured[name] for name in expected} == pytest.approx(expected)


@given(st.lists(st.floats(0.01, 6), max_size=40), st.text("NSV?", min_size=1, max_size=12))
def test_any_beats_give_ordered_episodes_within_them(intervals_s, labels):
    found = marks(np.cumsum(intervals_s), labels)
    spans = af_episodes(shipped_af_model(), AtrialIntervals.of(found), None, sum(intervals_s))
    edges_s = np.ravel(spans)
    assert (np.diff(edges_s) > 0).all() and np.isin(edges_s, found.time_s).all()


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=8))
def test_the_course_is_the_best_of_all(odds):
    def worth(course):
        return np.dot(course, odds) - 3 * np.count_nonzero(np.diff(course))

    best = max(map(worth, itertools.product([0, 1], repeat=len(odds))))
    assert worth(likeliest_course(np.array(odds, float), cost=3).astype(int)) == best


def test_only_the_s_beats_in_af_become_n():
    found = without_s_beats(marks(range(7), "SSVS?SS"), [(1.0, 5.0)])
    assert "".join(found.labels) == "SNVN?NS"


def test_the_burden_is_of_the_time_with_beats():
    found = RhythmFindings([(10, 70)], [], [], uncounted=[(20, 40), (100, 120)], judged_s=80)
    np.testing.assert_allclose(found.af_burden(np.array([0, 120])), [50])
    np.testing.assert_allclose(found.af_burden(np.array([0, 50, 100, 120])), [200 / 3, 40, np.nan])
    assert np.isnan(replace(found, judged_s=0).af_burden(np.array([0, 120]))).all()


_SPANS = (
    st.sets(st.integers(0, 30)).map(sorted).map(lambda e: list(zip(e[::2], e[1::2], strict=False)))
)


@given(_SPANS, _SPANS)
def test_shared_time_is_that_of_counting_seconds(ours, theirs):
    seconds = [{s for span in spans for s in range(*span)} for spans in (ours, theirs)]
    assert (total_s(ours), shared_s(ours, theirs)) == (
        len(seconds[0]),
        len(set.intersection(*seconds)),
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rhythmlab_af_model": 2}, "Upgrade rhythmlab"),
        ({"bias": 0.123}, "no longer gives the scores"),
        ({"bias": float("nan")}, "not finite"),
        ({"tree_measures": ["rate"]}, "its measures are not those"),
        ({"trees": {}}, "it lacks 'roots'"),
    ],
)
def test_a_model_file_opens_as_it_was_saved_and_no_other_way(tmp_path, change, message):
    path = tmp_path / "af.json"
    save_af_model(shipped_af_model(), path)
    assert load_af_model(path).trees.plain() == shipped_af_model().trees.plain()
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=rf"af\.json.*{message}"):
        load_af_model(path)
