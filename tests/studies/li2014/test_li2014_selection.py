import numpy as np
import pandas as pd

from rhythmlab.studies.li2014.choice import finalists, tried
from rhythmlab.studies.li2014.names import METRICS
from rhythmlab.studies.li2014.selection import ranking, subsets_table

#                  none  a    b    ab   c    ac   bc   abc
ERRORS = np.array([0.0, 0.5, 0.3, 0.1, 0.9, 0.6, 0.4, 0.2])
ANSWERS = np.array([0b011, 0b011, 0b111])


def test_features_rank_by_runs_and_then_by_gain():
    table = ranking(["a", "b", "c"], ERRORS, ANSWERS, selected=1)
    assert table["feature"].tolist() == ["b", "a", "c"]
    assert table["runs"].tolist() == [3, 3, 1]
    assert table["in_optimum"].tolist() == [True, True, False]
    assert table["selected"].tolist() == [True, False, False]
    np.testing.assert_allclose(table["gain"], [0.4, 0.2, -0.1])


def test_answers_are_placed_among_all_subsets():
    table = subsets_table(["a", "b", "c"], ERRORS, ANSWERS)
    assert table["features"].tolist() == ["a+b", "a+b+c", "b", "b+c", "a", "a+c", "c"]
    assert table["runs"].tolist() == [2, 1, 0, 0, 0, 0, 0]


def test_nine_selected_features_give_511_combinations_beside_the_other_metrics():
    combinations = tried(pd.DataFrame({"feature": METRICS, "selected": np.arange(14) < 9}))
    assert len(set(combinations)) == len(combinations) == 511 + 5 + 1  # And the paper's nine.
    assert all(names == tuple(sorted(names)) for names in combinations)


def test_the_test_half_and_unselected_features_have_no_say_in_the_finalists():
    ranked = pd.DataFrame({"feature": ["a", "b", "c"], "selected": [True, True, False]})
    names = ["a", "b", "c", "a+b"]
    scores = pd.DataFrame(
        {
            "protocol": ["choice"] * 4 + ["odd_even"] * 4,
            "features": names * 2,
            "ACC": [80, 81, 99, 70, 100, 0, 100, 0],
            "AUC": 90,
        }
    )
    table = finalists(scores, ranked)
    assert table.loc[table["ours"], "features"].tolist() == ["b", "a+b"]
    assert table.loc[table["papers"], "features"].tolist() == ["Count2", "Count2+Leakage"]
