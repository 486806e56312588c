import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rhythmlab.errors import InputError
from rhythmlab.learning.splits import TEST, TRAIN, fold_splits, random_splits

groups_of_units = st.lists(st.integers(0, 12), min_size=3).filter(lambda g: len(set(g)) >= 3)


@given(groups_of_units, st.floats(0.001, 0.999), st.integers(0, 99))
def test_a_patient_never_straddles_and_neither_side_is_empty(groups, share, seed):
    for roles in (*random_splits(groups, 3, share, seed), *fold_splits(groups, 3, 2, seed)):
        assert set(roles) == {TRAIN, TEST}
        assert len(set(zip(groups, roles, strict=True))) == len(set(groups))


def test_random_splits_test_on_the_stated_share_and_differ():
    roles = random_splits(np.arange(100), 50, 0.3, seed=1)
    assert roles.dtype == np.int8
    assert ((roles == TEST).sum(axis=1) == 30).all()
    assert len(np.unique(roles, axis=0)) == 50


def test_splits_depend_on_the_seed_but_not_on_order_or_count():
    names = np.array(list("abcdefghij"))
    roles = random_splits(names, 5, 0.3, seed=1)
    assert np.array_equal(random_splits(names[::-1], 9, 0.3, seed=1)[:5, ::-1], roles)
    assert not np.array_equal(random_splits(names, 5, 0.3, seed=2), roles)


def test_each_repeat_tests_every_unit_once_in_even_folds():
    tested = fold_splits(np.arange(57), 5, 4, seed=0).reshape(4, 5, 57) == TEST
    assert (tested.sum(axis=1) == 1).all()
    assert set(tested.sum(axis=2).ravel()) == {11, 12}
    assert not np.array_equal(tested[0], tested[1])


@pytest.mark.parametrize(
    ("make", "arguments", "cause"),
    [
        (random_splits, (["a", "a"], 5, 0.3), "at least 2 groups"),
        (random_splits, (["a", "b"], 0, 0.3), "at least one"),
        (random_splits, (["a", "b"], 5, 1.0), "between 0 and 1"),
        (fold_splits, (["a", "b"], 3, 1), "at least 3 groups"),
        (fold_splits, (["a", "b"], 1, 1), "two folds"),
    ],
)
def test_impossible_splits_are_refused(make, arguments, cause):
    with pytest.raises(InputError, match=cause):
        make(*arguments, seed=0)
