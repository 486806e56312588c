"""Setting a series against the same person's other control series."""

from collections.abc import Sequence

import pandas as pd


def with_several_controls(table: pd.DataFrame) -> pd.DataFrame:
    """Keep the people who have two control series or more.

    With only one, an episode would have a reference and the control none, which tells them apart.
    """
    controls = (table["label"] == 0).groupby(table["patient"]).transform("sum")
    return table[controls >= 2]


def differences_from_own(table: pd.DataFrame, features: Sequence[str]) -> pd.DataFrame:
    """Subtract from each series the mean of all but one of its person's controls.

    A control leaves itself out. The episodes leave out one control each, in turn, so that both
    classes' references are equally noisy.
    """
    parts = []
    for _, own in table.groupby("patient"):
        values = own[list(features)]
        controls = values[own["label"] == 0].to_numpy()
        left_out = own.groupby("label").cumcount().to_numpy() % len(controls)
        parts.append(values - (controls.sum(axis=0) - controls[left_out]) / (len(controls) - 1))
    return pd.concat(parts).loc[table.index]
