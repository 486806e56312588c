"""Overlapping windows, against windows that follow each other."""

import numpy as np
import pytest

from rhythmlab import extract_features
from rhythmlab.dsp.filters import preprocess
from rhythmlab.features.catalogue import catalogue
from rhythmlab.features.extraction import extract
from rhythmlab.features.peaks import peaks_in_window, r_peaks
from rhythmlab.features.windows import Windows
from rhythmlab.records.simulation.database import write_database
from rhythmlab.records.study_records import read_lead

CATALOGUE = catalogue()


@pytest.fixture(scope="module")
def lead(tmp_path_factory):
    folder = tmp_path_factory.mktemp("overlap")
    write_database(folder, "vfdb", 1, 120, 0)
    signal = preprocess(read_lead(folder / "sim01").millivolts, 250)
    signal[5000:9500] = 0
    return signal


def test_a_window_has_the_same_features_at_every_hop(lead):
    plain, close, apart = (Windows(lead, 250, 8, hop_s=hop_s) for hop_s in (None, 2, 16))
    assert (len(plain), len(close), len(apart)) == (15, 57, 8)
    for name, entry in CATALOGUE.items():
        expected = extract(entry, plain)
        np.testing.assert_allclose(extract(entry, close)[::4], expected, 1e-9, err_msg=name)
        np.testing.assert_allclose(extract(entry, apart), expected[::2], 1e-9, err_msg=name)


def test_the_windows_between_hold_their_own_samples_and_beats(lead):
    windows = Windows(lead, 250, 8, hop_s=3)
    peaks = r_peaks(windows)
    counts, longest = (extract(CATALOGUE[name], windows) for name in ("numPeaks", "maxRR"))
    for index, start in enumerate(range(0, len(lead) - 1999, 750)):
        samples = lead[start : start + 2000]
        inside = [peak - start for peak in peaks if start <= peak < start + 2000 and samples.any()]
        assert (windows.millivolts[index] == samples).all()
        assert peaks_in_window(windows, index).tolist() == inside
        assert counts[index] == len(inside)
        assert longest[index] == (max(np.diff(inside)) / 250 if len(inside) > 1 else 8)
    assert index + 1 == len(windows) and not counts.all()
    assert not windows.millivolts.flags.writeable


def test_the_table_of_features_gives_the_true_starts(lead):
    table = extract_features(lead[:1250], 125, "MAV", window_s=4, hop_s=1.5)
    assert table["start_s"].tolist() == [start / 125 for start in (0, 188, 376, 564)]
