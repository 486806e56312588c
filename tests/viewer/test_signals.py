import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from rhythmlab.errors import InputError
from rhythmlab.records.stream import RecordingStream
from rhythmlab.viewer.signals import Lead, Signals

RATE_HZ = 100
SAMPLES = np.random.default_rng(0).normal(size=2000 * RATE_HZ + 7).astype(np.float32)
SAMPLES[5000:9000] = np.nan


def stream_of(chunks, length, chunks_from=None):
    return RecordingStream(Path("r"), RATE_HZ, "II", length, "mV", chunks, chunks_from=chunks_from)


def chunks_from(start=0):
    for first in range(start, len(SAMPLES), 7777):
        yield SAMPLES[first : first + 7777].astype(float)


@pytest.fixture(params=["direct", "from the start only"])
def lead(request):
    is_direct = request.param == "direct"
    # The length of text is an estimate.
    length, direct = (len(SAMPLES), chunks_from) if is_direct else (len(SAMPLES) + 999, None)
    signals = Signals([stream_of(chunks_from, length, direct)])
    signals.wait()
    yield signals.leads[0]
    signals.close()


def test_a_close_view_has_the_samples_themselves(lead):
    assert lead.duration_s == len(SAMPLES) / RATE_HZ
    for start_s in (0, 45.555, 1234.5, 1995):
        trace = lead.trace(start_s, start_s + 10, bins=1000)
        first = round(trace.start_s * RATE_HZ)
        assert (first, trace.step_s) == (int(start_s * RATE_HZ), 1 / RATE_HZ)
        np.testing.assert_array_equal(trace.values, SAMPLES[first : first + 1001])
    assert not len(lead.trace(3000, 3010, bins=1000).values)


@pytest.mark.filterwarnings("ignore:All-NaN")
@pytest.mark.parametrize(("start_s", "end_s"), [(30.3, 150), (1700, 2100), (0, 2001), (333, 1500)])
def test_a_wide_view_loses_no_peak_and_keeps_each_in_its_place(lead, start_s, end_s):
    trace = lead.trace(start_s, end_s, bins=300)
    first, per_bin = round(trace.start_s * RATE_HZ), round(2 * trace.step_s * RATE_HZ)
    pairs = np.sort(trace.values.reshape(-1, 2))
    assert len(pairs) <= 302 and first <= start_s * RATE_HZ
    assert first + len(pairs) * per_bin >= min(end_s * RATE_HZ, len(SAMPLES))
    bins = [SAMPLES[first + i * per_bin :][:per_bin] for i in range(len(pairs))]
    np.testing.assert_array_equal(pairs, [(np.nanmin(each), np.nanmax(each)) for each in bins])


def test_a_part_that_is_yet_to_be_read_is_not_given_as_whole():
    lead = Lead(stream_of(chunks_from, len(SAMPLES)))
    lead.read_on()
    assert lead.holds(0, 10) and not lead.holds(100, 110)
    assert Lead(stream_of(chunks_from, len(SAMPLES), chunks_from)).holds(100, 110)
    lead.close()


def test_a_fault_ends_the_lead_with_a_warning():
    def chunks():
        yield np.ones(500)
        raise InputError("r: line 501 is damaged.")

    signals = Signals([stream_of(chunks, 9000)])
    signals.wait()
    assert signals.duration_s == 5
    assert signals.warnings == ["Lead 'II' is shown up to a fault. r: line 501 is damaged."]
    signals.close()


def test_a_long_lead_is_never_held_whole():
    count, size = 200, 20_000
    tracemalloc.start()
    signals = Signals([stream_of(lambda: (np.ones(size) for _ in range(count)), count * size)])
    signals.wait()
    signals.leads[0].trace(0, signals.duration_s, bins=1000)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    signals.close()
    assert peak_bytes < count * size  # An eighth of the lead as it is read.
