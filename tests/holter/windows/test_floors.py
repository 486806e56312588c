"""The shipped model's misses and false alarms, held together: one threshold can trade them.

It was trained on all of these but Challenge 2015, so they are floors and no measure of accuracy.
"""

import numpy as np
import pytest

from rhythmlab import Detector, episodes
from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.rhythms import rhythms_of
from rhythmlab.records.study_records import ecg_leads, read_lead

WIDTH = 2000


def alarms_alone(windows):
    return np.array([Detector(250).push(window)[0].verdict == "VA" for window in windows])


def in_windows(samples):
    return samples[: len(samples) // WIDTH * WIDTH].reshape(-1, WIDTH)


@pytest.mark.parametrize(
    ("database", "one_in", "least_se", "least_sp"), [("cudb", 2, 90, 90), ("vfdb", 4, 94, 93)]
)
def test_va_is_found_in_a_window_with_no_past(real_data, database, one_in, least_se, least_sp):
    va, others = [], []
    for header in sorted((real_data / "physionet" / database / "1.0.0").glob("*.hea")):
        samples = read_lead(header.with_suffix("")).millivolts
        rhythms = rhythms_of(read_annotations(header.with_suffix("")), len(samples))
        is_va = in_windows(rhythms.va).mean(axis=1) >= 0.5
        va += list(in_windows(samples)[is_va])
        others += list(in_windows(samples)[~is_va])
    assert 100 * alarms_alone(va[::one_in]).mean() >= least_se
    assert 100 - 100 * alarms_alone(others[:: 4 * one_in]).mean() >= least_sp


@pytest.mark.parametrize(("labels", "most_percent"), [("~", 3), ("NAO", 0.35)])
def test_few_handheld_recordings_raise_an_alarm(real_data, labels, most_percent):
    folder = real_data / "external/challenge-2017"
    rows = (row.split(",") for row in (folder / "REFERENCE.csv").read_text().split())
    leads = (read_lead(folder / record) for record, label in rows if label in labels)
    alarms = [bool(episodes(Detector(lead.rate_hz).push(lead.millivolts))) for lead in leads]
    assert len(alarms) > 100
    assert 100 * np.mean(alarms) <= most_percent


def test_the_8_s_before_a_monitors_alarm_tell_true_vf_from_false(real_data):
    windows = {True: [], False: []}
    for header in sorted((real_data / "external/challenge-2015").glob("f*.hea")):
        path, alarm = header.with_suffix(""), 300 * 250
        lead = read_lead(path, ecg_leads(path)[0], alarm - WIDTH, alarm)
        windows["True alarm" in header.read_text()].append(lead.millivolts)
    assert (len(windows[True]), len(windows[False])) == (3, 33)
    assert alarms_alone(windows[True]).sum() >= 2
    assert alarms_alone(windows[False]).sum() <= 5
