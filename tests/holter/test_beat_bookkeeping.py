import math
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drawn_ecg import beats_at, fibrillation
from rhythmlab.errors import InputError
from rhythmlab.holter.beats.findings import Findings, Run, Unreadable
from rhythmlab.holter.beats.runs import RunFinder
from rhythmlab.holter.beats.stream import DELAY_S
from rhythmlab.holter.ectopy import ectopy_of
from rhythmlab.holter.leads import columns_of, warnings_of
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.run_strips import HELD_S, MOST_RUN_STRIPS, RunStripKeeper
from rhythmlab.holter.spans import set_aside
from rhythmlab.holter.ventricular_fibrillation import VfWatch
from rhythmlab.holter.windows.decisions import Decision
from rhythmlab.records.stream import RecordingStream


def findings(labels, unreadable=()):
    """Marks at 120 a minute, from 0.25 s on."""
    beats = 0.25 + 0.5 * np.arange(len(labels)), np.array([*labels], "U1"), np.ones(len(labels))
    return Findings(*beats, RunFinder().push(*beats, math.inf), tuple(unreadable))


@given(st.text("NSV?", max_size=40))
def test_groups_of_v_beats_are_those_of_the_labels(labels):
    ectopy = ectopy_of(findings(labels))
    assert list(ectopy.streak_beats) == [len([*g]) for label, g in groupby(labels) if label == "V"]
    assert ectopy.beats == len(labels.replace("?", ""))


def test_neither_a_couplet_nor_the_rate_reaches_across_lost_signal():
    found = Findings(
        np.array([1.0, 2, 30, 31]), np.array([*"NVVN"]), np.ones(4), (), (Unreadable(3, 29, "gap"),)
    )
    ectopy = ectopy_of(found)
    assert (len(ectopy.couplet_start_s), ectopy.mean_rate_bpm) == (0, 60)
    assert np.isnan(ectopy.rates_bpm(np.array([0.0, 60]))).all()


def test_setting_a_time_aside_cuts_the_runs_and_unreadable_spans_that_enter_it():
    found = findings("NN" + "V" * 12 + "NVVVNNVVV", [Unreadable(5, 10, "noise")])
    rest = set_aside(found, [(3.0, 9.0)], "fibrillation")
    assert "".join(rest.labels) == "NNVVVV" + "NNVVV"
    assert [(run.start_s, run.beats) for run in rest.runs] == [(1.25, 4), (10.25, 3)]
    assert rest.unreadable == (Unreadable(3, 9, "fibrillation"), Unreadable(9, 10, "noise"))


def test_only_va_whose_complexes_do_not_repeat_is_fibrillation():
    marks_s = np.arange(0.2, 64, 0.4)
    lead = beats_at(marks_s, 64, 250, -1.5, 0.035)
    for window in (1, 3, 4, 7):
        lead[window * 2000 : (window + 1) * 2000] = fibrillation(8, 250, seed=window)
    verdicts = ["VA"] * 6 + ["non-VA"] * 2
    signal = RecentSignal(250, 1, HELD_S)
    signal.add(lead[:, None])
    watch = VfWatch(signal)
    windows = [Decision(8.0 * i, 8.0 * i + 8, 0, verdict) for i, verdict in enumerate(verdicts)]
    watch.add(windows, Findings(marks_s), finished=True)
    assert watch.spans == [(8, 16), (24, 48)]


@pytest.mark.parametrize("chunk_s", [1, 37, 5000])
def test_strips_show_the_longest_runs_and_the_fastest_whatever_the_chunks(chunk_s):
    lengths = [3, 40, 5, 400, 9, 4, 12, 3, 7, 6, 119]
    runs = [
        Run(at_s, at_s + (beats - 1) / 2, beats, 200 if i == 7 else 120, 1)
        for i, beats in enumerate(lengths)
        for at_s in [1 + 250.0 * i]
    ]
    clock_s = np.arange(30_000)[:, None] / 10
    signal = RecentSignal(10, 1, HELD_S)
    keeper = RunStripKeeper(signal)
    for start_s in range(0, 3000, chunk_s):
        signal.add(clock_s[10 * start_s : 10 * (start_s + chunk_s)])
        keeper.add([], [r for r in runs if start_s < r.end_s + DELAY_S <= start_s + chunk_s])
    strips = keeper.strips(runs)
    assert len(strips) == MOST_RUN_STRIPS
    assert [strip.run.beats for strip in strips] == [40, 400, 9, 12, 3, 119]
    for strip in strips:
        shown_s = strip.run.end_s if strip.run.beats == 400 else strip.run.start_s
        assert strip.millivolts[0] + 1 < shown_s < strip.millivolts[-1] - 1
        assert strip.millivolts[0, 0] == pytest.approx(strip.start_s, abs=0.06)


def test_a_fault_in_the_second_lead_costs_only_that_lead(tmp_path):
    def faulty():
        yield np.ones(3)
        raise InputError("Line 4 is no number.")

    leads = [
        RecordingStream(tmp_path, 250, name, 5, "mV", chunks)
        for name, chunks in (("I", lambda: iter([np.zeros(5)])), ("II", faulty))
    ]
    (chunk,) = columns_of(leads)
    assert list(np.isnan(chunk).sum(axis=0)) == [0, 2]
    assert "Line 4 is no number" in warnings_of(leads)[0]


@pytest.mark.parametrize(("every", "spans"), [(1, []), (2, [(0, 8)])])
def test_flutter_of_which_only_some_waves_are_marked_has_no_beats(every, spans):
    signal = RecentSignal(250, 1, HELD_S)
    signal.add(np.cos(2 * np.pi * 4 * np.arange(2000) / 250)[:, None])
    watch = VfWatch(signal)
    watch.add([Decision(0, 8, 0, "VA")], Findings(np.arange(0, 8, 0.25)[::every]), finished=True)
    assert watch.spans == spans


@pytest.mark.parametrize(("own_beats", "onset_s"), [(True, 4.6), (False, 0)])
def test_the_patients_own_beats_before_the_onset_of_fibrillation_are_kept(own_beats, onset_s):
    """Waves of fibrillation that are labelled N are not, since they do not repeat."""
    usual_s, waves_s = np.arange(0.5, 5, 0.8), np.arange(4.85, 8, 0.25)
    lead = fibrillation(8, 250, seed=1)
    if own_beats:
        lead[:1225] = beats_at(usual_s, 8, 250, -1.5, 0.035)[:1225]
    signal = RecentSignal(250, 1, HELD_S)
    signal.add(lead[:, None])
    marks_s = np.concatenate([usual_s, waves_s])
    found = Findings(marks_s, np.full(len(marks_s), "N"))
    watch = VfWatch(signal)
    watch.add([Decision(0, 8, 0, "VA")], found, finished=True)
    assert watch.spans == [(pytest.approx(onset_s), 8)]
