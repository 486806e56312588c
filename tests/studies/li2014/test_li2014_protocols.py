import pandas as pd
import pytest

from rhythmlab import InputError
from rhythmlab.studies.li2014.protocols import study_splits, training_half

# Out of alphabetical order; x and v are one patient; every record has two channels.
SEGMENTS = pd.DataFrame(
    [("one", name, f"one/{name.replace('v', 'x')}") for name in "zyxwvu"]
    + [("two", name, f"two/{name}") for name in "abc"],
    columns=["database", "record", "patient"],
).merge(pd.DataFrame({"channel": [0, 1]}), how="cross")


@pytest.fixture(scope="module")
def splits():
    return study_splits(SEGMENTS, folds=4, repeats=3, seed=0)


def test_the_odd_patients_of_each_database_train_with_all_their_channels(splits):
    training = training_half(SEGMENTS, splits)
    assert "".join(training["record"]) == "zzxxvvuuaacc"


def test_combinations_are_chosen_without_the_test_half(splits):
    assert set(splits.query("protocol == 'choice'")["record"]) == set("zxvuac")


def test_each_repeat_tests_every_record_once_and_no_patient_straddles(splits):
    tested = splits.query("protocol == 'folds' and role == 'test'")
    assert tested.groupby([tested["split"] // 4, "record"]).size().tolist() == [1] * 27
    placed = splits.merge(SEGMENTS).groupby(["protocol", "split", "patient"])["role"]
    assert placed.nunique().max() == 1


def test_too_few_patients_are_refused():
    with pytest.raises(InputError, match="3 patients are too few"):
        study_splits(SEGMENTS.query("database == 'two'"), folds=5, repeats=1, seed=0)
