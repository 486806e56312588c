import numpy as np

from rhythmlab.learning.metrics import METRICS, score
from rhythmlab.learning.sweep import combinations, count_combinations, scores_frame


def test_combinations_come_by_size_in_the_order_of_the_names():
    expected = [("b",), ("a",), ("c",), ("b", "a"), ("b", "c"), ("a", "c")]
    assert combinations(["b", "a", "c"], [2, 1, 2]) == expected
    assert count_combinations(19, [1, 2, 3]) == 19 + 171 + 969


def test_the_scores_table_has_a_row_per_fit():
    two = np.stack([score([0, 1], [-1, 1]), score([0, 1], [1, 2])])
    frame = scores_frame({("a",): two, ("a", "b"): two[::-1]}, "records")
    assert list(frame) == ["protocol", "split", "features", *METRICS]
    assert frame.iloc[2, :7].tolist() == ["records", 0, "a+b", 1, 1, 0, 0]
    assert frame["TP"].dtype == np.int64


def test_counts_of_an_untrained_split_are_missing_not_zero():
    frame = scores_frame({("a",): np.full((1, len(METRICS)), np.nan)}, "records")
    assert frame[list(METRICS)].isna().all(axis=None)
