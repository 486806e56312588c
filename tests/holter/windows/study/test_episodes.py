import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from rhythmlab.holter.windows.mask_runs import runs_of
from rhythmlab.holter.windows.study import breakdown
from rhythmlab.holter.windows.study import episodes as ec57
from rhythmlab.holter.windows.study.validation import auc_with_unscored_last, window_scores
from rhythmlab.records.annotations import Annotations
from rhythmlab.records.rhythms import rhythms_of

MASK = st.lists(st.booleans(), min_size=30, max_size=30).map(np.array)


def verdicts(text, record="a", split=0, **columns):
    told = [{"V": "VA", ".": "non-VA", "?": "unreadable"}[letter] for letter in text]
    place = {"protocol": "records", "split": split, "database": "d", "record": record}
    own = {"start_s": 8.0 * np.arange(len(told)), "score": 0.0, "verdict": told}
    return pd.DataFrame(place | own | columns)


def annotated(*changes):
    """Reference episodes from (second, symbol, note), at 1 Hz."""
    seconds, symbols, notes = zip(*changes, strict=True)
    annotations = Annotations(np.array(seconds), symbols, (0,) * len(notes), notes)
    return ec57.reference_episodes(rhythms_of(annotations, 400), 1.0)


@given(MASK, MASK)
def test_counts_agree_with_counting_second_by_second(truth, alarm):
    def touched(mask, other):
        return len(set(ndimage.label(mask)[0][mask & other]))

    counts = ec57.compare(runs_of(truth), runs_of(truth), runs_of(alarm))
    assert counts == {
        "reference": ndimage.label(truth)[1], "found": touched(truth, alarm),
        "detected": ndimage.label(alarm)[1], "true": touched(alarm, truth),
        "reference_s": truth.sum(), "found_s": (truth & alarm).sum(),
        "detected_s": alarm.sum(), "on_va_s": (truth & alarm).sum(),
        "on_va": touched(alarm, truth),
    }  # fmt: skip


def test_scopes_delays_and_the_learning_period():
    reference = annotated(
        (10, "+", "(VT"), (12, "+", "(N"), (21, "[", ""), (50, "]", ""), (330, "[", "")
    )
    predicted = verdicts("...VV?V..V" + "." * 33 + "V" * 7)
    counts = ec57.episode_counts(predicted, {("d", "a"): reference}).set_index("scope")
    kept = ["reference", "found", "detected", "true"]
    assert counts.loc[ec57.ALL_VA, kept].tolist() == [3, 2, 4, 3]
    assert counts.loc[ec57.VF, kept].tolist() == [2, 2, 4, 3]
    assert counts.loc[ec57.VF_LEARNT, kept].tolist() == [1, 1, 1, 1]
    assert counts.loc[ec57.SUSTAINED, "delays_s"] == [32 - 21, 352 - 330]


def test_an_alarm_on_vt_is_false_for_ec57_and_vf_after_the_last_window_is_missed():
    reference = annotated((304, "+", "(VT"), (320, "+", "(N"), (336, "[", ""), (344, "]", ""),
                          (395, "[", ""))  # fmt: skip
    predicted = verdicts("." * 38 + "VV..VV" + "." * 5)
    counts = ec57.episode_counts(predicted, {("d", "a"): reference})
    row = ec57.episode_statistics(counts, "scope").set_index("scope").loc[ec57.VF_LEARNT]
    assert row[["episode_se", "episode_pp", "episode_pp_any_va"]].tolist() == [50, 50, 100]
    assert row[["duration_pp", "duration_pp_any_va", "false_alarms"]].tolist() == [25, 75, 0]
    assert row["duration_se"] == pytest.approx(100 * 8 / 13)


def test_a_record_counts_once_however_often_it_is_tested():
    references = dict.fromkeys([("d", "a"), ("d", "b")], annotated((0, "[", ""), (16, "]", "")))
    tests = [verdicts("VV.V", "a", split) for split in range(3)] + [verdicts("....", "b")]
    counts = ec57.episode_counts(pd.concat(tests, ignore_index=True), references)
    found = ec57.episode_statistics(counts, "scope").set_index("scope").loc[ec57.ALL_VA]
    assert found[["episodes", "episode_se", "episode_pp"]].tolist() == [2, 50, 50]
    assert found["false_alarms_per_hour"] == pytest.approx(3600 / 800)


def test_an_unreadable_va_window_is_a_miss_and_ranks_at_the_threshold():
    predicted = verdicts(
        "V?V?",
        score=[2, np.nan, 1, -2],
        label=[1, 1, 0, 0],
        rhythm=["VF", "[", "N", "N"],
        reason=["noise", "gap", "", "noise"],
        clean=True,
        channel=0,
        patient="p",
        threshold=0.0,
        clean_threshold=3.0,
    )
    scores = window_scores(predicted, ("x",)).set_index("protocol")
    assert scores.loc["records", ["SE", "SP", "AUC"]].tolist() == [50, 50, 75]
    assert auc_with_unscored_last(predicted) == 50
    assert scores.loc["records_clean", "SE"] == 0
    windows = breakdown.per_window(predicted)
    groups = breakdown.by_group(windows)[["rhythm", "all", "unreadable", "goal"]]
    assert groups.to_numpy().tolist() == [["VF", 50, 50, 90], ["Sinus rhythm", 50, 50, 99]]
    counts = breakdown.unreadable_counts(windows).set_index("reason")
    assert counts.loc[["gap", "noise", "any"]].to_numpy().tolist() == [[1, 0], [0, 1], [1, 1]]
