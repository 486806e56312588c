import numpy as np
import pandas as pd
import pytest

from rhythmlab.studies.liu2013 import published, scores


@pytest.fixture(scope="module")
def beats():
    """Rows with the paper's totals: 12,579 right, 175 wrong, 22 missed, 271 + 301 false."""
    kinds = [
        (12_579, "N", True, "N", "N"),
        (175, "V", True, "N", "N"),
        (22, "L", False, "-", "-"),
        (271, "-", True, "V", "-"),
        (301, "-", True, "V", "V"),
    ]
    table = pd.DataFrame(kinds, columns=["count", "reference", "marked", "sonfin", "predicted"])
    return (
        table.loc[table.index.repeat(table["count"])]
        .reset_index()
        .assign(draw=0, record="x", svm="V")
    )


def test_the_definitions_give_the_papers_figures_from_its_counts(beats):
    figures = scores.overall(beats).iloc[0]
    expected = published.OVERALL | {"accuracy": 98.6, "svm_accuracy": 1.4}
    assert figures.to_dict() == pytest.approx(expected, abs=0.05)


def test_each_class_is_scored_against_the_rest(beats):
    table = scores.by_class(scores.markers(beats), "predicted", ("V", "-")).loc[0]
    assert table.loc["V", ["TP", "FN", "FP", "TN"]].tolist() == [0, 175, 301, 12_850]
    assert table.loc["-", ["TP", "FN", "FP", "TN"]].tolist() == list(published.TABLE_4["-"][:4])


def test_the_confusion_matrix_is_a_mean_over_draws_with_references_down(beats):
    matrix = scores.confusion(pd.concat([beats, beats.assign(draw=1)]), "predicted")
    assert (matrix.loc["V", "N"], matrix.loc["L", "-"], matrix.loc["-", "V"]) == (175, 22, 301)
    assert np.sum(matrix.to_numpy()) == len(beats)
