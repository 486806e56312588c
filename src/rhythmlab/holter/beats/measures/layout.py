"""Measures as the named fields of a record array, which a network reads as plain rows."""

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import FloatArray

Records = NDArray[np.void]


def layout(*fields: str | tuple[str, int]) -> np.dtype[np.void]:
    """A field is the name of one measure, or the name and length of a series of them."""
    return np.dtype(
        [
            (field, "f8") if isinstance(field, str) else (field[0], "f8", field[1:])
            for field in fields
        ]
    )


def names_of(*layouts: np.dtype[np.void]) -> tuple[str, ...]:
    names: list[str] = []
    for each in layouts:
        for field in each.names or ():
            shape = each[field].shape
            names += [f"{field}[{k}]" for k in range(shape[0])] if shape else [field]
    return tuple(names)


def as_rows(records: Records) -> FloatArray:
    """View records as a row of numbers each, in the order of `names_of`."""
    return records[..., None].view(np.float64)
