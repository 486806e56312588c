import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from rhythmlab.holter.window_strips import MOST_VA_STRIPS, StripKeeper
from rhythmlab.holter.windows.decisions import Decision, episodes

RATE_HZ = 10
WIDTH = 8 * RATE_HZ


@given(
    verdicts=st.lists(st.sampled_from(["VA", "non-VA", "unreadable"]), min_size=60, max_size=90),
    chunk=st.integers(17, 900),
)
def test_strips_show_the_start_of_the_longest_episodes_whatever_the_chunks(verdicts, chunk):
    decisions = [Decision(8.0 * i, 8.0 * i + 8, 0, verdict) for i, verdict in enumerate(verdicts)]
    samples = np.arange(len(verdicts) * WIDTH, dtype=float)
    keeper = StripKeeper(RATE_HZ)
    for start in range(0, len(samples), chunk):
        stop = start + chunk
        keeper.add(samples[start:stop], decisions[start // WIDTH : stop // WIDTH])

    longest = sorted(episodes(decisions), key=lambda e: e.start_s - e.end_s)[:MOST_VA_STRIPS]
    strips = [strip for strip in keeper.strips() if strip.first.verdict == "VA"]
    for strip, episode in zip(strips, sorted(longest, key=lambda e: e.start_s), strict=True):
        onset = round(episode.start_s * RATE_HZ)
        assert strip.run_s == episode.end_s - episode.start_s
        assert list(strip.millivolts) == list(range(max(0, onset - WIDTH), onset + WIDTH))
