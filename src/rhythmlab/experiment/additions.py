"""What features add to a sweep, read from the sweep's own errors."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from rhythmlab.learning.intervals import difference_of_bests, paired_differences
from rhythmlab.learning.patient_errors import PatientErrors


def gain_of_best(errors: PatientErrors, added: Collection[str], seed: int) -> pd.DataFrame | None:
    """Set the best of all combinations against the best of those with none of `added`."""
    without = np.flatnonzero([set(added).isdisjoint(name.split("+")) for name in errors.names])
    if len(without) in (0, len(errors.names)):
        return None
    return difference_of_bests(errors.only(without), errors, seed)


def mean_gain(errors: PatientErrors, added: str, seed: int) -> pd.DataFrame | None:
    """Average the gain over all swept combinations that were also swept with one feature added."""
    places = {frozenset(name.split("+")): place for place, name in enumerate(errors.names)}
    bases = [names for names in places if added not in names and names | {added} in places]
    if not bases:
        return None
    before = errors.only([places[names] for names in bases])
    after = errors.only([places[names | {added}] for names in bases])
    return paired_differences(before.mean(), after.mean(), seed).assign(combinations=len(bases))
