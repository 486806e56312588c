from dataclasses import replace

import numpy as np

from rhythmlab.learning.genetic import GeneticSettings, select

FEW = GeneticSettings(runs=10)
RUGGED = np.random.default_rng(0).random(2**14)


def distance_from(target):
    return np.bitwise_count(np.arange(2**14) ^ target).astype(float)


def test_it_finds_the_optimum_of_a_smooth_landscape():
    # A run looks at under a sixth of the subsets, so chance alone would miss it most times.
    assert set(select(distance_from(0b10011010001101), FEW)) == {0b10011010001101}


def test_it_never_chooses_the_empty_subset():
    assert set(np.bitwise_count(select(distance_from(0), FEW))) == {1}


def test_more_generations_never_lose_the_best_chromosome():
    early, late = (RUGGED[select(RUGGED, replace(FEW, generations=n))] for n in (2, 20))
    assert (late <= early).all()
    assert (late < early).any()


def test_runs_depend_on_the_seed_and_not_on_their_number():
    chosen = select(RUGGED, FEW)
    assert len(set(chosen)) > 1
    assert select(RUGGED, replace(FEW, runs=4)).tolist() == chosen[:4].tolist()
    assert select(RUGGED, replace(FEW, seed=1)).tolist() != chosen.tolist()


def test_a_single_feature_is_its_own_answer():
    assert set(select(np.array([0.5, 0.9]), FEW)) == {1}
