"""Floors under the shipped AF model on real recordings. docs/rhythms.md has the full figures."""

import numpy as np
import pandas as pd

from rhythmlab.holter.beats.annotated import read_leads
from rhythmlab.holter.beats.shipped import shipped_beat_model
from rhythmlab.holter.beats.stream import findings_of
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.rhythms.annotated import reference_of
from rhythmlab.holter.rhythms.episodes import af_episodes
from rhythmlab.holter.rhythms.irregularity import AtrialIntervals
from rhythmlab.holter.rhythms.shipped import shipped_af_model
from rhythmlab.holter.rhythms.stream import RhythmFinder
from rhythmlab.holter.spans import shared_s, total_s
from rhythmlab.records.annotations import read_annotations

# All of MITDB's records with AF, and the four that the intervals alone most often take for it.
MITDB = "201", "202", "203", "210", "217", "219", "221", "222", "113", "200", "215", "228"


def rhythms_in(record):
    millivolts, rate_hz = read_leads(record)
    found = findings_of(millivolts, rate_hz, shipped_beat_model())
    finder = RhythmFinder(RecentSignal.whole(millivolts, rate_hz), shipped_af_model())
    finder.add(found)
    return finder.finish(found, va=[])


def se_and_pp(pairs):
    true, found, annotated = np.sum([(shared_s(*pair), *map(total_s, pair)) for pair in pairs], 0)
    return 100 * true / annotated, 100 * true / found


def test_afdb_which_was_not_trained_on(real_records):
    pairs = []
    for record in real_records("afdb"):
        time_s = read_annotations(record, "qrs", 250).samples / 250
        intervals = AtrialIntervals.between(time_s, np.ones(len(time_s), bool))
        annotated = reference_of(read_annotations(record, "atr", 250), 250, time_s[-1]).af
        pairs.append((af_episodes(shipped_af_model(), intervals, None, time_s[-1]), annotated))
    se, pp = se_and_pp(pairs)
    assert se >= 95 and pp >= 95


def test_mitdb_on_our_own_marks(real_data):
    records = [real_data / "physionet/mitdb/1.0.0" / name for name in MITDB]
    annotated = [
        reference_of(read_annotations(record), 360, 650_000 / 360).af for record in records
    ]
    se, pp = se_and_pp(zip([rhythms_in(record).af for record in records], annotated, strict=True))
    assert se >= 95 and pp >= 80


def test_the_pauses_of_mitdb_232(real_data):
    record = real_data / "physionet/mitdb/1.0.0/232"
    time_s = read_annotations(record).beats().samples / 360
    annotated = np.column_stack([time_s[:-1], time_s[1:]])[np.diff(time_s) >= 3]
    found = rhythms_in(record)
    np.testing.assert_allclose(found.pauses, annotated, atol=0.15)
    assert not found.af


def test_handheld_strips(real_data):
    folder = real_data / "external/challenge-2017"
    labels = pd.read_csv(folder / "REFERENCE.csv", names=["record", "label"], index_col=0)["label"]
    called = pd.Series({name: bool(rhythms_in(folder / name).af) for name in labels.index})
    assert 2 * called[labels == "A"].sum() / (called.sum() + (labels == "A").sum()) >= 0.78
    assert called[labels == "~"].mean() <= 0.04
