"""The eight stress resultants, by name and as the weights of the unit fields."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError

NORMAL = ("N", "My", "Mz", "B")
SHEAR = ("Ts", "Vy", "Vz", "Tw")
BASIS = NORMAL + SHEAR
"""The order of an array of weights: the four that cause σ, and then the four that cause τ."""

NORMAL_ROWS, SHEAR_ROWS = slice(0, len(NORMAL)), slice(len(NORMAL), len(BASIS))

LARGEST = 1e100
"""Stresses are squared, and this leaves their squares room in a float on the smallest section."""


@dataclass(frozen=True)
class Resultants:
    """The loads on the face whose normal is +x, with y to the right and z up.

    F is any unit of force, and L the section's unit of length.

    Attributes:
        N: The axial force, at the centroid and positive in tension, F.
        Vy, Vz: The shear forces along y and z, through the shear centre, F.
        My: The moment ∫σ z dA, positive with the top in tension, F L.
        Mz: The moment −∫σ y dA, positive with the left in tension, F L.
        Ts, Tw: St Venant's torque and the warping torque, anticlockwise about the shear
            centre, F L.
        B: The bimoment ∫σ ω dA, F L².

    Example:
        >>> import fesection as fs
        >>> stress = fs.analyze("rectangle:b=60,h=100").stress(N=1000, through=(0, 50))
        >>> round(stress.resultants.My)
        50000
    """

    N: float = 0.0
    Vy: float = 0.0
    Vz: float = 0.0
    My: float = 0.0
    Mz: float = 0.0
    Ts: float = 0.0
    Tw: float = 0.0
    B: float = 0.0


def as_weights(loads: Mapping[str, Any]) -> Floats:
    """Numbers or equally long lists, by resultant, as an array (8, cases) in `BASIS` order."""
    rows = [_row(name, loads[name]) for name in BASIS]
    if len({len(row) for row in rows} - {1}) > 1:
        lengths = [
            f"{n} has {len(row)}" for n, row in zip(BASIS, rows, strict=True) if len(row) != 1
        ]
        raise InputError(f"Each resultant needs one value for each case: {', '.join(lengths)}.")
    return np.array(np.broadcast_arrays(*rows))


def unit_weights(name: str) -> Floats:
    """(8, 1): one case, with a unit of one resultant."""
    return np.eye(len(BASIS))[:, [BASIS.index(name)]]


def acting(weights: Floats) -> set[str]:
    """The resultants that are not zero in every case."""
    return {name for name, row in zip(BASIS, weights, strict=True) if row.any()}


def _row(name: str, value: Any) -> Floats:
    try:
        given = np.asarray(value)
        numeric = given.dtype.kind in "iufO"  # integers, floats, or objects such as fractions
        row = given.astype(float) if numeric else np.array(np.nan)
    except (TypeError, ValueError, OverflowError):
        row = np.array(np.nan)
    if row.ndim > 1 or not np.isfinite(row).all():
        raise InputError(f"{name} must be a finite number, or a flat list of them.")
    if (np.abs(row) > LARGEST).any():
        raise InputError(f"{name} is too large to compute with: the limit is 1e100.")
    return np.atleast_1d(row)
