"""The eight stress resultants."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError

BASIS = ("N", "My", "Mz", "B", "Ts", "Vy", "Vz", "Tw")
"""Inside, the four that cause normal stress come first, and then the four that cause shear."""


@dataclass(frozen=True)
class Resultants:
    """Shear forces pass through the shear centre, and the torque Ts + Tw is about it."""

    N: float = 0.0
    Vy: float = 0.0
    Vz: float = 0.0
    My: float = 0.0
    Mz: float = 0.0
    Ts: float = 0.0
    Tw: float = 0.0
    B: float = 0.0


def as_weights(loads: Mapping[str, Any]) -> Floats:
    """Numbers or equally long lists, by resultant, as an array (8, cases) in the inner order."""
    columns = []
    for name in BASIS:
        try:
            given = np.asarray(loads[name])
            column = given.astype(float) if given.dtype.kind in "iufO" else np.array(np.nan)
        except (TypeError, ValueError, OverflowError):
            column = np.array(np.nan)
        if column.ndim > 1 or not np.isfinite(column).all():
            raise InputError(f"{name} must be a finite number, or a flat list of them.")
        if (np.abs(column) > 1e100).any():
            raise InputError(f"{name} is too large to compute with: the limit is 1e100.")
        columns.append(np.atleast_1d(column))
    if len({len(c) for c in columns} - {1}) > 1:
        lengths = [f"{n} has {len(c)}" for n, c in zip(BASIS, columns, strict=True) if len(c) != 1]
        raise InputError(f"Each resultant needs one value for each case: {', '.join(lengths)}.")
    return np.array(np.broadcast_arrays(*columns))
