import gzip
from datetime import timedelta

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from recording_forms import ecg
from rhythmlab.errors import InputError
from rhythmlab.records.user_files import open_recording, read_intervals

RR_MS = np.round(
    830 + 30 * np.sin(np.arange(600) * 1.3) + np.random.default_rng(0).normal(0, 9, 600)
)


def rows(form):
    ends_s = np.cumsum(RR_MS) / 1000
    return "".join(
        form.format(ms=ms, s=ms / 1000, t=t, clock=f"10:{t // 60:02.0f}:{t % 60:06.3f}") + "\n"
        for ms, t in zip(RR_MS, ends_s, strict=True)
    )


LISTS = {
    "milliseconds": rows("{ms:.0f}"),
    "seconds": rows("{s}"),
    "decimal commas": rows("{s:.3f}").replace(".", ","),
    "times and seconds": rows("{t:.3f}\t{s}"),
    "named": "HR,rr_ms\n" + rows("72,{ms:.0f}"),
    "Polar Sensor Logger": "Phone timestamp;RR-interval [ms]\n" + rows("{clock};{ms:.0f}"),
    "labelled": rows("{t:.3f} {s} N"),
}


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "rr.txt").write_text(text)
        return tmp_path / "rr.txt"

    return save


@pytest.mark.parametrize("form", LISTS)
def test_a_list_is_read_as_intervals_and_never_as_an_ecg(saved, form):
    listed = read_intervals(saved(LISTS[form]))
    np.testing.assert_allclose(listed.lengths_s, RR_MS / 1000)
    assert listed.nn.all() and not listed.warnings
    for rate_hz in (None, 250):
        with pytest.raises(InputError, match="list of RR intervals"):
            open_recording(saved(LISTS[form]), rate_hz=rate_hz)


def test_an_array_may_hold_intervals(tmp_path):
    np.save(tmp_path / "rr.npy", RR_MS)
    np.testing.assert_allclose(read_intervals(tmp_path / "rr.npy").lengths_s, RR_MS / 1000)


def test_labels_and_impossible_lengths_decide_what_is_nn(saved):
    listed = read_intervals(saved("0.8 N\n0.5 V\n1.1 N\n0.8 N\n12.0 N\n" + "0.8 N\n" * 20))
    assert list(listed.nn[:6]) == [True, False, False, True, False, True]
    assert "1 of its 25 intervals" in listed.warnings[0]


def test_an_ecg_in_counts_near_800_is_no_list_unless_its_unit_says_so(saved):
    path = saved("".join(f"{800 + 200 * x:.0f}\n" for x in ecg(250, 10)))
    assert read_intervals(path) is None
    assert open_recording(path, rate_hz=250).length == 2500
    with pytest.raises(InputError, match=r"--rate HZ.*--units ms"):
        open_recording(path)
    assert len(read_intervals(path, units="ms").nn) == 2500


def test_a_wrong_unit_is_refused(saved):
    with pytest.raises(InputError, match="Check their unit"):
        read_intervals(saved(LISTS["milliseconds"]), units="s")


ECTOPIC = np.isin(np.arange(600), [50, 51, 300, 599])
BETWEEN_NORMAL = ~np.isin(np.arange(600), [50, 51, 52, 300, 301, 599])


def table(heading, *columns):
    return heading + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    ("heading", "normal", "other"),
    [
        ("label", "Normal", "PVC"),
        ("Beat type", "sinus beat", "Premature ventricular contraction"),
        ("what", "n", "v"),
        ("pair", "NN", "NV"),
        ("note", "", "artifact"),
        ("is_ectopic", 0, 1),
        ("isValid", "True", "False"),
        ("artefact", "N", "Y"),
    ],
)
def test_labels_are_read_however_they_are_spelt(saved, heading, normal, other):
    labels = np.where(ECTOPIC, other, normal)
    listed = read_intervals(saved(table(f"RR,{heading}\n", RR_MS, labels)))
    assert np.array_equal(listed.nn, BETWEEN_NORMAL) and not listed.warnings


def test_a_labelled_beat_with_no_interval_breaks_the_series(saved):
    listed = read_intervals(saved("RR,label\n" + "800,N\n" * 20 + ",V\n" + "900,N\n" * 20))
    assert np.flatnonzero(~listed.nn).tolist() == [20, 21]


def test_both_beats_of_an_interval_may_be_labelled(saved):
    ends = np.where(ECTOPIC, "V", "N")
    listed = read_intervals(saved(table("", ["N", *ends[:-1]], RR_MS, ends)))
    assert np.array_equal(listed.nn, BETWEEN_NORMAL)


def test_a_label_that_is_not_understood_is_named_and_is_not_normal(saved):
    listed = read_intervals(saved(table("RR,label\n", RR_MS, np.where(ECTOPIC, "Zonk", "N"))))
    assert np.array_equal(listed.nn, BETWEEN_NORMAL)
    assert "'Zonk'" in listed.warnings[0]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("label", ECTOPIC.astype(int)),
        ("label", np.where(ECTOPIC, "PVC", "gewoon")),
        ("checked", np.where(ECTOPIC, "Y", "N")),
        ("sex", ["F"] * 600),
        ("comment", [f"note {i}" for i in range(600)]),
        ("time", np.zeros(600)),
        ("index", np.arange(600) + (np.arange(600) > 99)),
    ],
)
def test_a_column_that_is_not_understood_is_named(saved, heading, cells):
    listed = read_intervals(saved(table(f"{heading},RR\n", cells, RR_MS)))
    assert listed.nn.all()
    assert f"not used: column '{heading}'" in listed.warnings[0]


LOST = np.isin(np.arange(600), [100, 200, 201, *range(400, 430)])
ENDS_S = np.cumsum(RR_MS) / 1000


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("1600000000.000000, IBI\n", ENDS_S),
        ("time,RR\n", 1000 * ENDS_S),
        ("time (s),RR\n", ENDS_S - RR_MS / 1000),
        ("time (s),RR\n", ENDS_S + np.random.default_rng(0).uniform(0, 0.08, 600)),
        ("timestamp,RR\n", np.round(1.7e12 + 1000 * ENDS_S)),
        ("R peak,RR\n", np.round(360 * ENDS_S)),
        ("time,RR\n", ENDS_S / 60),
    ],
)
def test_times_in_any_unit_show_even_one_lost_beat(saved, heading, times):
    listed = read_intervals(saved(table(heading, times[~LOST], RR_MS[~LOST])))
    assert np.flatnonzero(~listed.nn).tolist() == [100, 199, 397]
    np.testing.assert_allclose(listed.ends_s, ENDS_S[~LOST], atol=0.25)
    assert len(listed.warnings) == 1 and "skip 27 s" in listed.warnings[0]


@pytest.mark.parametrize("mean_ms", [500, 830, 990, 1000, 1040, 1400])
@pytest.mark.parametrize("jitter_s", [0, 0.03])
def test_a_clock_that_ticks_once_a_second_loses_no_beats(saved, mean_ms, jitter_s):
    lengths_ms = RR_MS - 830 + mean_ms
    ticks = np.ceil(np.cumsum(lengths_ms) / 1000)
    times_s = ticks + np.random.default_rng(0).uniform(0, jitter_s, 1000)[ticks.astype(int)]
    listed = read_intervals(saved(table("time (s),RR\n", times_s, lengths_ms)))
    assert listed.nn.all() and not listed.warnings


def test_beats_lost_under_a_coarse_clock_and_joined_recordings_are_told(saved):
    kept = np.arange(600) % 8 > 0
    listed = read_intervals(saved(table("time (s),RR\n", ENDS_S[kept].round(), RR_MS[kept])))
    assert "too coarse" in listed.warnings[0]
    listed = read_intervals(saved(table("time (s),RR\n", ENDS_S % 300, RR_MS)))
    assert np.sum(~listed.nn) == 1 and "go back" in listed.warnings[0]


def test_the_times_in_a_matlab_file_are_used(tmp_path):
    savemat(tmp_path / "rr.mat", {"t": ENDS_S[~LOST], "rr": RR_MS[~LOST]})
    assert np.sum(~read_intervals(tmp_path / "rr.mat").nn) == 3


@pytest.mark.parametrize("rate_hz", [1, 2, 4, 7, 10])
@pytest.mark.parametrize(("heading", "scale"), [("time (s),RR\n", 1), ("t,RR\n", 1000), ("", 1)])
def test_a_resampled_series_is_refused(saved, rate_hz, heading, scale):
    grid_s = np.arange(1.5, 400, 1 / rate_hz)
    text = table(heading, np.round(scale * grid_s, 3), np.interp(grid_s, ENDS_S, RR_MS))
    with pytest.raises(InputError, match="resampled series"):
        read_intervals(saved(text), units="ms")


def test_a_resampled_series_with_no_times_gets_a_warning(saved):
    values = np.interp(np.arange(1, 400, 0.25), ENDS_S, RR_MS)
    assert "resampled" in read_intervals(saved(table("RR\n", values))).warnings[0]


def test_a_table_of_beats_is_a_list_although_it_has_a_column_of_the_lead(saved):
    text = table('"","time","ecg","ibi"\n', np.round(1000 * ENDS_S), ENDS_S, [0.7] * 600, RR_MS)
    listed = read_intervals(saved(text))
    np.testing.assert_allclose(listed.lengths_s, RR_MS / 1000)
    assert not listed.warnings


@pytest.mark.parametrize("between", ["held", "blank", "interpolated"])
def test_an_ecg_with_its_intervals_beside_it_is_no_list(saved, between):
    at = np.arange(2500)
    beside = {
        "held": RR_MS[at // 200],
        "blank": np.where(at % 200, "", RR_MS[at // 200].astype(str)),
        "interpolated": np.interp(at / 250, ENDS_S, RR_MS),
    }
    assert read_intervals(saved(table("ECG,RR\n", ecg(250, 10), beside[between]))) is None


@pytest.mark.parametrize(("heading", "scale"), [("RR (ms)\n", 0.13), ("RR\n", 0.245e-3)])
def test_a_rodents_intervals_are_refused_for_what_they_are(saved, heading, scale):
    with pytest.raises(InputError, match="human heart rates only"):
        read_intervals(saved(table(heading, scale * RR_MS)))


@pytest.mark.parametrize(
    "top",
    [
        "[Params]\nVersion=106\nInterval=238\n\n[HRZones]\n190\n170\n\n[SwapTimes]\n\n[HRData]\n",
        "[HEADER]\nSTARTTIME=01.03.2024 10:00.00\n[POINTS]\n[CUSTOM1]\n",
    ],
)
def test_a_watchs_file_is_read_from_its_section_of_intervals(saved, top):
    listed = read_intervals(saved(top + LISTS["milliseconds"]))
    np.testing.assert_allclose(listed.lengths_s, RR_MS / 1000)


def test_a_polar_file_of_heart_rates_is_refused(saved):
    with pytest.raises(InputError, match="heart rates, not RR intervals"):
        read_intervals(saved("[Params]\nInterval=5\n[HRData]\n" + "72\n" * 50))


def test_a_workbook_is_read_with_its_labels_and_errors_name_its_rows(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "rr.xlsx"
    sheet = book.active
    sheet.append(["time", "RR (ms)", "label"])
    for end_s, ms, ectopic in zip(ENDS_S, RR_MS, ECTOPIC, strict=True):
        sheet.append([timedelta(seconds=end_s), ms, "PVC" if ectopic else "Normal"])
    book.save(path)
    listed = read_intervals(path)
    np.testing.assert_allclose(listed.ends_s, ENDS_S)
    assert np.array_equal(listed.nn, BETWEEN_NORMAL) and not listed.warnings
    with pytest.raises(InputError, match="list of RR intervals, not an ECG"):
        open_recording(path)
    sheet["B9"] = "eight"
    book.save(path)
    with pytest.raises(InputError, match=r"rr\.xlsx: (row|line) 9, column 'RR \(ms\)'"):
        read_intervals(path)


def test_a_gzipped_list_is_read(tmp_path):
    (tmp_path / "rr.txt.gz").write_bytes(gzip.compress(LISTS["labelled"].encode()))
    np.testing.assert_allclose(read_intervals(tmp_path / "rr.txt.gz").lengths_s, RR_MS / 1000)
