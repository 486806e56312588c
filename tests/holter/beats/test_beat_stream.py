import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rhythmlab
from drawn_ecg import beats_at
from drawn_rhythms import drawn, sinus_s, with_ectopy
from rhythmlab.errors import InputError
from rhythmlab.holter.beats.findings import Findings
from rhythmlab.holter.beats.intervals import are_nn
from rhythmlab.holter.beats.shipped import shipped_beat_model
from rhythmlab.holter.beats.stream import DELAY_S, BeatFinder, findings_of

SIGNAL, TIME_S, LABELS = with_ectopy()


def analysed(signal, rate_hz=250.0):
    return findings_of(signal, rate_hz, shipped_beat_model())


def text(found):
    return "".join(found.labels)


def rmssd_ms(time_s, is_nn):
    return 1000 * np.sqrt(np.mean(np.diff(time_s, 2)[is_nn[1:] & is_nn[:-1]] ** 2))


@pytest.mark.parametrize("leads", [1, 2])
@pytest.mark.parametrize("rate_hz", [100.0, 250.0, 511.422, 2000.0])
def test_beats_and_a_run_are_found_at_any_rate(rate_hz, leads):
    signal, time_s, labels = with_ectopy(rate_hz)
    found = analysed(signal[:, :leads], rate_hz)
    assert text(found) == labels
    assert found.time_s == pytest.approx(time_s, abs=0.06)
    (run,) = found.runs
    assert (run.start_s, run.end_s, run.beats) == (found.time_s[40], found.time_s[45], 6)
    assert run.rate_bpm == pytest.approx(150, abs=3)
    assert not found.unreadable


@settings(max_examples=10)
@given(st.lists(st.integers(0, len(SIGNAL)), max_size=12))
def test_chunks_change_nothing(cuts):
    signal = SIGNAL.copy()
    signal[3000:4200] = np.nan
    finder, whole = BeatFinder(250, 2, shipped_beat_model()), analysed(signal)
    found = Findings.join([*map(finder.push, np.split(signal, sorted(cuts))), finder.finish()])
    assert found.time_s.tolist() == whole.time_s.tolist()
    assert found.ventricular.tolist() == whole.ventricular.tolist()
    assert (text(found), found.runs, found.unreadable) == (
        text(whole),
        whole.runs,
        whole.unreadable,
    )


@pytest.mark.parametrize("gains", [(-1, 1), (1e-6, -1e-3), (1e6, 1)])
def test_unit_offset_and_polarity_change_nothing(gains):
    found, plain = analysed((SIGNAL + 30) * gains), analysed(SIGNAL)
    assert text(found) == text(plain)
    assert found.time_s == pytest.approx(plain.time_s, abs=1e-6)
    assert found.ventricular == pytest.approx(plain.ventricular, abs=1e-6)


def test_every_beat_comes_within_the_stated_delay():
    finder, count = rhythmlab.BeatStream(250, leads=2), 0
    for start in range(0, len(SIGNAL), 25):
        count += len(finder.push(SIGNAL[start : start + 25]).time_s)
        assert count >= np.count_nonzero((start + 25) / 250 - DELAY_S > TIME_S)
    assert count


def test_memory_is_flat():
    finder, held = BeatFinder(250, 2, shipped_beat_model()), []
    finder.push(SIGNAL)
    tracemalloc.start()
    for _ in range(12):
        finder.push(SIGNAL)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert max(held[6:]) < 1.1 * max(held[:6])


@pytest.mark.parametrize(
    ("symbols", "intervals_s"),
    [
        ("L" * 20 + "V" + "L" * 20, [0.8] * 20 + [0.5, 1.1] + [0.8] * 19),
        ("NV" * 40, [1.1, 0.5] * 40),
        ("V" * 50 + "N" * 40, [0.36] * 50 + [0.85] * 40),
        ("N" * 30 + "V" * 600 + "N" * 10, [0.8] * 30 + [0.38] * 600 + [0.9] * 10),
        ("N" * 12, sinus_s(12)),
    ],
    ids=["bundle branch block", "bigeminy", "a start in VT", "minutes of VT", "ten seconds"],
)
def test_the_template_is_the_usual_beat(symbols, intervals_s):
    assert text(analysed(drawn(symbols, intervals_s)[0])) == symbols.replace("L", "N")


def test_minutes_of_svt_stay_supraventricular():
    intervals_s = [*sinus_s(50), *[0.4] * 400, 1.1, *sinus_s(20)]
    symbols = "N" * 50 + "A" * 400 + "N" * 21
    assert text(analysed(drawn(symbols, intervals_s)[0])) == symbols.replace("A", "S")


def test_the_template_follows_a_lasting_change_of_shape():
    labels = text(analysed(drawn("N" * 100 + "R" * 200, sinus_s(300))[0]))
    assert labels[:100] + labels[-130:] == "N" * 230


@pytest.mark.parametrize("trouble", ["tall T waves", "equal R and S", "steps"])
def test_marks_are_steady(trouble):
    time_s = np.cumsum(sinus_s(35))
    signal = beats_at(time_s, 30, 250, t_wave=1.1 if trouble == "tall T waves" else 0.2)
    if trouble == "equal R and S":
        signal -= 0.7 * beats_at(time_s + 0.035, 30, 250, t_wave=0)
    if trouble == "steps":
        signal += 1.5 * (np.searchsorted(time_s[3::6] + 0.45, np.arange(7500) / 250) % 2)
    found = analysed(signal + np.random.default_rng(0).normal(0, 0.02, 7500))
    assert text(found) == "N" * 35
    expected_ms = rmssd_ms(time_s, np.ones(34, dtype=bool))
    assert rmssd_ms(found.time_s, are_nn(found)) == pytest.approx(expected_ms, abs=1)


@pytest.mark.parametrize(("value", "reason"), [(np.nan, "gap"), (0.0, "flat"), (5.0, "clipping")])
def test_a_fault_is_unreadable_unless_the_other_lead_is_sound(value, reason):
    signal, time_s = drawn("N" * 50, sinus_s(50))
    signal[2600:5050, 0] = value
    found = analysed(signal[:, 0])
    (span,) = found.unreadable
    assert (span.start_s, span.end_s, span.reason) == (10.4, 20.2, reason)
    assert found.time_s == pytest.approx(time_s[(time_s < 10.4) | (time_s > 20.2)], abs=0.03)
    assert np.diff(found.time_s)[are_nn(found)].max() < 0.9
    both = analysed(signal)
    signal[:, 0] = value
    assert text(analysed(signal)) == "N" * 50
    assert (text(both), both.unreadable) == ("N" * 50, ())


def test_a_pause_is_readable_and_noise_is_not():
    signal, _ = drawn("N" * 40, [0.8] * 20 + [7.0] + [0.8] * 19)
    assert (text(analysed(signal)), analysed(signal).unreadable) == ("N" * 40, ())
    for signal in (
        np.random.default_rng(0).normal(size=7500),
        np.sin(0.4 * np.pi * np.arange(7500)),
    ):
        noise = analysed(signal)
        assert sum(span.end_s - span.start_s for span in noise.unreadable) > 25
        assert not noise.runs


@pytest.mark.parametrize("signal", [[], [1.0], np.zeros(9000), np.full(9000, np.nan)])
def test_no_signal_has_no_beats(signal):
    table = rhythmlab.find_beats(signal, 250)
    assert (list(table), len(table)) == (["time_s", "label"], 0)


def test_templates_are_the_mean_beats_of_each_label():
    finder = BeatFinder(250, 2, shipped_beat_model())
    finder.push(1000 * SIGNAL)
    finder.finish()
    templates = finder.templates()
    for label in "NSV":
        assert sum(each.beats for each in templates if each.label == label) == LABELS.count(label)
    assert np.ptp(templates[0].waves, axis=1) == pytest.approx(
        1000 * np.ptp(SIGNAL[:1000], axis=0), rel=0.25
    )


@pytest.mark.parametrize(
    ("signal", "rate_hz", "message"),
    [
        (SIGNAL, 50, "from 100 to 10000 Hz"),
        (SIGNAL, float("nan"), "from 100 to 10000 Hz"),
        (SIGNAL.T, 250, "a column for each lead"),
        (["a"], 250, "real numbers"),
        (1.0, 250, "shape"),
    ],
)
def test_bad_input_is_refused(signal, rate_hz, message):
    with pytest.raises(InputError, match=message):
        rhythmlab.find_beats(signal, rate_hz)
