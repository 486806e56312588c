"""Each kind of time column, drawn with fixed seeds and held against its truth."""

import numpy as np
import pandas as pd
import pytest

import clock_forms as clocks
from rhythmlab.errors import InputError
from rhythmlab.records.text import blocks
from rhythmlab.records.timing import placing
from rhythmlab.records.user_files import open_recording

EVENLY_TAKEN = {
    clocks.rounded: set(),
    clocks.jittered: {"jitter", "bursts"},  # Jitter that is kept in order bunches the rows.
    clocks.counted_back: {"jitter"},
    clocks.in_bursts: {"bursts"},
    clocks.stalled: {"bursts"},
    clocks.paced_by_the_line: {"bursts"},
}
UNEVENLY_TAKEN = [clocks.slow_turns, clocks.random_steps, clocks.swaying_rate, clocks.many_dropped]
SEEDS = range(6)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "log.csv"


def read(path, **options):
    """Return the samples, their rate, and the words for what the warnings found."""
    stream = open_recording(path, **options)
    millivolts = stream.read().millivolts
    said = " ".join(warning.removeprefix(str(path)) for warning in stream.warnings)
    words = {word for word in ("jitter", "bursts", "uneven", "gap", "stray") if word in said}
    return millivolts, stream.rate_hz, words


def drawn(draw, seed):
    """Odd seeds lose two stretches."""
    rng = np.random.default_rng(seed)
    return (clocks.with_losses(draw(rng), rng) if seed % 2 else draw(rng)), rng


def count_gaps(millivolts):
    return np.sum(np.diff(np.isnan(millivolts).astype(int)) == 1)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("draw", EVENLY_TAKEN)
def test_even_samples_keep_their_values_and_true_times(path, draw, seed):
    logged, rng = drawn(draw, seed)
    values = clocks.write_log(path, logged, rng)
    millivolts, rate_hz, found = read(path)
    kept = np.flatnonzero(np.isfinite(millivolts))
    np.testing.assert_array_equal(millivolts[kept], values)
    assert rate_hz == pytest.approx(logged.rate_hz, rel=1e-3)
    assert np.abs(kept / rate_hz - logged.taken).max() < 0.02  # The usual delay, at most.
    assert count_gaps(millivolts) == 2 * (seed % 2)
    assert ("gap" in found) == bool(seed % 2)
    kinds = found - {"gap"}
    assert kinds <= EVENLY_TAKEN[draw] and bool(kinds) == bool(EVENLY_TAKEN[draw])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("draw", UNEVENLY_TAKEN)
def test_uneven_samples_are_resampled_to_the_true_signal(path, draw, seed):
    logged, rng = drawn(draw, seed)
    clocks.write_log(path, logged, rng)
    millivolts, rate_hz, found = read(path)
    times = logged.taken[0] + np.arange(len(millivolts)) / rate_hz
    assert found == ({"uneven", "gap"} if seed % 2 else {"uneven"})
    assert count_gaps(millivolts) == 2 * (seed % 2)
    assert times[-1] == pytest.approx(logged.taken[-1], abs=1.01 / rate_hz)
    # A shift of 1 ms would leave 0.012 mV.
    assert np.nanstd(millivolts - clocks.heartbeat(times)) < 0.008


@pytest.mark.parametrize("draw", [clocks.in_bursts, clocks.stalled, clocks.slow_turns])
@pytest.mark.parametrize("seed", [1, 3])
def test_where_blocks_end_makes_no_difference(path, monkeypatch, draw, seed):
    logged, rng = drawn(draw, seed)
    clocks.write_log(path, logged, rng)
    whole = open_recording(path, rate_hz=logged.rate_hz)
    expected = whole.read().millivolts
    monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 5000)
    monkeypatch.setattr(placing, "_WAITING_ROWS", 4 * logged.rate_hz)
    np.testing.assert_allclose(whole.read().millivolts, expected, atol=1e-9)


@pytest.mark.parametrize("are_true", [True, False])
def test_the_signal_shows_whether_the_same_scattered_times_are_true(path, are_true):
    rng = np.random.default_rng(0)
    grid = np.arange(6000) / 250
    noted = grid + rng.uniform(-0.45, 0.45, len(grid)) / 250
    clocks.write_log(path, clocks.Logged(250, noted if are_true else grid, noted), rng)
    assert read(path)[2] == {"uneven" if are_true else "jitter"}


@pytest.mark.parametrize("draw", [clocks.in_bursts, clocks.slow_turns])
def test_the_advised_rate_gives_the_true_duration_and_a_wrong_one_is_refused(path, draw):
    logged, rng = drawn(draw, 2)
    clocks.write_log(path, logged, rng, start=5, per_s=1000)
    with pytest.raises(InputError, match="--rate HZ"):
        read(path)
    millivolts, rate_hz, _ = read(path, rate_hz=logged.rate_hz)
    assert len(millivolts) / rate_hz == pytest.approx(np.ptp(logged.taken), abs=0.02)
    clocks.write_log(path, logged, rng)
    with pytest.raises(InputError, match="Leave out --rate"):
        read(path, rate_hz=2 * logged.rate_hz)


@pytest.mark.parametrize("seed", SEEDS)
def test_uneven_times_are_recognised_through_their_rounding(path, seed):
    logged, rng = drawn(clocks.counted_in_milliseconds, 2 * seed)
    clocks.write_log(path, logged, rng)
    assert read(path)[2] == {"uneven"}


def test_a_long_stall_is_no_second_sampling_rate(path):
    taken = np.arange(10_000) / 500
    noted = np.where((taken > 5) & (taken < 8), 8 - (8 - taken) / 500, taken)
    values = clocks.write_log(
        path, clocks.Logged(500, taken, noted), np.random.default_rng(0), start=0
    )
    millivolts, rate_hz, found = read(path)
    assert (rate_hz, found) == (500, {"bursts"})
    np.testing.assert_array_equal(millivolts, values)


def test_one_lost_packet_is_a_gap_and_one_late_packet_is_none(path):
    rng = np.random.default_rng(0)
    packet = np.delete(np.arange(300), 100).repeat(16)
    taken = (packet * 16 + np.resize(np.arange(16), len(packet))) / 125
    delays = rng.uniform(0, 0.045, 300)
    delays[200] = 0.12
    clocks.write_log(path, clocks.Logged(125, taken, (packet + 1) * 0.128 + delays[packet]), rng)
    millivolts, rate_hz, found = read(path)
    assert (rate_hz, found) == (125, {"bursts", "gap"})
    lost = np.flatnonzero(np.isnan(millivolts))
    assert lost[0] == 1600 and len(lost) == pytest.approx(16, abs=1) and count_gaps(millivolts) == 1


@pytest.mark.parametrize("digits", [3, 6])
def test_single_samples_that_an_even_clock_skips_are_missing(path, digits):
    rng = np.random.default_rng(0)
    kept = np.append(True, rng.random(8000) > 0.02)
    taken = np.flatnonzero(kept) / 360
    clocks.write_log(path, clocks.Logged(360, taken, taken, digits), rng, start=0)
    millivolts, rate_hz, found = read(path)
    assert (rate_hz, found) == (360, {"gap"})
    np.testing.assert_array_equal(np.flatnonzero(np.isfinite(millivolts)), np.flatnonzero(kept))


def test_bursts_on_a_clock_may_pass_midnight(path, monkeypatch):
    logged, _ = drawn(clocks.in_bursts, 0)
    stamps = pd.Timestamp("2024-03-01 23:59:50") + pd.to_timedelta(logged.noted, "s")
    values = np.round(clocks.heartbeat(logged.taken), 3)
    pd.DataFrame({"time": stamps.strftime("%H:%M:%S.%f"), "ECG": values}).to_csv(path, index=False)
    stream = open_recording(path)
    monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 5000)
    assert stream.rate_hz == logged.rate_hz
    np.testing.assert_array_equal(stream.read().millivolts, values)


def test_packets_that_were_written_twice_are_refused(path):
    rows = np.arange(5000).reshape(-1, 50)
    taken = np.repeat(rows, np.resize([1, 1, 1, 2], len(rows)), axis=0).ravel() / 250
    clocks.write_log(path, clocks.Logged(250, taken, taken), np.random.default_rng(0))
    with pytest.raises(InputError, match=r"line 202.*earlier than"):
        read(path)


@pytest.mark.parametrize("later_step", [0.0035, 0.0045, None])
def test_times_that_change_after_the_first_block_do_not_pass_in_silence(
    path, monkeypatch, later_step
):
    rng = np.random.default_rng(0)
    steps = np.full(20_000, 0.004)
    steps[5000:] = later_step or rng.uniform(0.003, 0.005, 15_000)
    clocks.write_log(path, clocks.Logged(250, np.cumsum(steps), np.cumsum(steps)), rng)
    monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 50_000)
    if later_step:
        with pytest.raises(InputError, match="another sampling rate"):
            read(path)
    else:
        assert "stray" in read(path)[2]


STEPS = [0, 1e-9, 1e-5, 0.001, 0.004, 0.004, 0.0047, 0.008, 0.3, 50, 1e20, -1e-4, -0.004, -0.1]


def odd_times(rng):
    """A few kinds of step, in runs, in turn or mixed."""
    rows = int(rng.choice([3, 4, 6, 12, 40, 300, 1500]))
    kinds = rng.choice(STEPS, rng.integers(1, 5))
    mixed = rng.choice(kinds, rows, p=rng.dirichlet(np.full(len(kinds), 0.5)))
    return np.cumsum([mixed, np.sort(mixed), np.resize(mixed[:7], rows)][rng.integers(3)])


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_times_are_read_or_refused(path):
    outcomes = set()
    for seed in range(100):
        rng = np.random.default_rng(seed)
        times = odd_times(rng)
        values = np.where(
            rng.random(len(times)) < rng.choice([0, 0.5, 0.99]), np.nan, np.sin(times)
        )
        np.savetxt(path, np.c_[times, values], "%.9f", ",", header="time,ECG", comments="")
        try:
            stream = open_recording(path, rate_hz=rng.choice([None, 250]))
            assert not np.isinf(next(stream.chunks(), 0.0)).any()
            outcomes.add("read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
