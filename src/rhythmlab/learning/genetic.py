"""Feature selection by a genetic algorithm, over a table of every subset's error."""

import math
from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class GeneticSettings:
    """The defaults are those of Li et al. 2014, section II-D."""

    chromosomes: int = 50
    generations: int = 50
    runs: int = 150
    mutation_rate: float = 0.05
    cloning_rate: float = 0.05
    seed: int = 0


def select(errors: FloatArray, settings: GeneticSettings) -> IntArray:
    """Return the subset that each run ends with. More runs leave the earlier ones as they are.

    `errors` holds the value to minimise at each subset's index: bit j stands for feature j. The
    empty subset is never returned.
    """
    errors = np.concatenate([[np.inf], errors[1:]])
    seeds = np.random.SeedSequence(settings.seed).spawn(settings.runs)
    return np.array([_evolve(errors, settings, np.random.default_rng(seed)) for seed in seeds])


def _evolve(errors: FloatArray, settings: GeneticSettings, rng: np.random.Generator) -> int:
    """Clone the fittest, cull the rest, and refill with the clones' mutated children."""
    genes = 1 << np.arange(len(errors).bit_length() - 1)
    clones = max(1, math.ceil(settings.cloning_rate * settings.chromosomes))
    children = settings.chromosomes - clones
    population = rng.integers(1, len(errors), settings.chromosomes)
    for _ in range(settings.generations):
        fittest = population[np.argsort(errors[population], kind="stable")[:clones]]
        mothers, fathers = rng.choice(fittest, (2, children))
        before_cut = rng.choice(genes, children) - 1
        mutations = (rng.random((children, len(genes))) < settings.mutation_rate) @ genes
        offspring = (mothers & before_cut | fathers & ~before_cut) ^ mutations
        population = np.concatenate([fittest, offspring])
    return int(population[errors[population].argmin()])
