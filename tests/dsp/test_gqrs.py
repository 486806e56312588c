import numpy as np
import pytest
from wfdb.processing import gqrs_detect

from rhythmlab.dsp import gqrs
from rhythmlab.dsp.gaps import bridge_gaps
from rhythmlab.errors import InputError
from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.study_records import read_lead


def assert_equals_wfdb_up_to_the_last_seconds(millivolts, rate_hz):
    units = np.rint(bridge_gaps(millivolts) * 200).astype(int)
    theirs = gqrs_detect(d_sig=units, fs=rate_hz, adc_gain=200, adc_zero=0)
    ours = gqrs.gqrs_beats(millivolts, rate_hz)
    end = len(millivolts) - 2 * rate_hz
    assert len(ours) > 20
    assert ours[ours < end].tolist() == theirs[(theirs >= 0) & (theirs < end)].tolist()


@pytest.mark.parametrize("rate_hz", [100, 128, 250, 500])
def test_beats_equal_those_of_unmodified_wfdb_across_blocks(rate_hz, monkeypatch):
    monkeypatch.setattr(gqrs, "_BLOCK", 1000)
    times_s = np.arange(30 * rate_hz) / rate_hz
    noise = np.random.default_rng(0).normal(0.3, 0.15, len(times_s))
    spikes = np.exp(-(((times_s % 0.8 - 0.4) / 0.015) ** 2))
    assert_equals_wfdb_up_to_the_last_seconds(spikes + noise, rate_hz)


@pytest.mark.parametrize("record", ["svdb/1.0.0/801", "cudb/1.0.0/cu21", "vfdb/1.0.0/419"])
def test_beats_equal_those_of_unmodified_wfdb_on_hard_records(real_data, record):
    recording = read_lead(real_data / "physionet" / record, stop=20_000)
    assert_equals_wfdb_up_to_the_last_seconds(recording.millivolts, recording.rate_hz)


def test_beats_are_those_of_physionets_program_on_record_100(real_data):
    recording = read_lead(real_data / "physionet/mitdb/1.0.0/100")
    expected = read_annotations(real_data / "reference/100", "qrs", rate_hz=360).beats().samples
    # wfdb's port misses the beat in the first 0.2 s.
    assert gqrs.gqrs_beats(recording.millivolts, 360).tolist() == expected[1:].tolist()


@pytest.mark.parametrize("millivolts", [np.zeros(2500), np.full(2500, np.nan), np.empty(0)])
def test_no_signal_has_no_beats(millivolts):
    assert len(gqrs.gqrs_beats(millivolts, 250)) == 0


def test_a_rate_too_low_for_its_filters_is_refused():
    with pytest.raises(InputError, match="at least 100 Hz"):
        gqrs.gqrs_beats(np.zeros(1000), 60)
