"""The least and greatest stresses, and their places."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from fesection.arrays import Floats
from fesection.section.solve.domain import Domain
from fesection.section.stress.peaks import Row
from fesection.section.stress.search import Found

T = TypeVar("T", float, Floats)


@dataclass(frozen=True)
class Extreme(Generic[T]):
    """A stress and its place: numbers for one load case, or arrays with one entry a case.

    Stresses are in the loads' unit of force over the section's unit of length squared.

    Attributes:
        value: The stress.
        y, z: Where it is, in the input's coordinates.
        singular: Whether that is at a sharp re-entrant corner. The true stress is then unbounded,
            and `value` only reflects the mesh.
        away: The extreme outside the zones of such corners, and of slight kinks. It equals `value`
            if that lies at neither.
        away_y, away_z: Where `away` is.
        material: The name of the material that `value` is in; None if there are no materials.

    Example:
        >>> import fesection as fs
        >>> peak = fs.analyze("angle:h=100,b=100,t=10").stress(Ts=1e5).extremes.tau.max
        >>> peak.singular, round(peak.away)
        (True, 17)
    """

    value: T
    y: T
    z: T
    singular: Any
    away: T
    away_y: T
    away_z: T
    material: Any


@dataclass(frozen=True)
class Range(Generic[T]):
    """The two extremes of one measure of stress.

    Attributes:
        min: The least value, with its sign: for σ, the largest compression.
        max: The greatest value.

    Example:
        >>> import fesection as fs
        >>> sigma = fs.analyze("rectangle:b=60,h=100").stress(My=1e6).extremes.sigma
        >>> round(sigma.min.value), round(sigma.max.value)
        (-10, 10)
    """

    min: Extreme[T]
    max: Extreme[T]


@dataclass(frozen=True)
class Extremes(Generic[T]):
    """The range of each measure of stress over a section.

    Attributes:
        sigma: The normal stress σ, positive in tension.
        tau: The size τ of the shear stress.
        von_mises: √(σ² + 3τ²).
        sigma_1: The greater principal stress, σ/2 + √(σ²/4 + τ²), which is never negative.
        sigma_3: The lesser, σ/2 − √(σ²/4 + τ²), which is never positive.

    Example:
        >>> import fesection as fs
        >>> extremes = fs.analyze("rectangle:b=60,h=100").stress(Vz=6000).extremes
        >>> round(extremes.tau.max.value, 3), round(extremes.sigma_3.min.value, 3)
        (1.5, -1.5)
    """

    sigma: Range[T]
    tau: Range[T]
    von_mises: Range[T]
    sigma_1: Range[T]
    sigma_3: Range[T]


def extremes_of(found: Found, domain: Domain, case: int | None = None) -> Extremes[Any]:
    """Those of one case as Python's own numbers, or of all cases as arrays."""

    def extreme(row: Row) -> Extreme[Any]:
        columns: dict[str, np.ndarray] = {
            "value": found.value[row],
            "y": found.point[row, :, 0],
            "z": found.point[row, :, 1],
            "singular": found.singular[row],
            "away": found.away[row],
            "away_y": found.away_point[row, :, 0],
            "away_z": found.away_point[row, :, 1],
            "material": domain.names[found.material[row]],
        }
        return Extreme(**{k: c if case is None else c.item(case) for k, c in columns.items()})

    return Extremes(
        sigma=Range(extreme(Row.SIGMA_MIN), extreme(Row.SIGMA_MAX)),
        tau=Range(extreme(Row.TAU_MIN), extreme(Row.TAU_MAX)),
        von_mises=Range(extreme(Row.VON_MISES_MIN), extreme(Row.VON_MISES_MAX)),
        sigma_1=Range(extreme(Row.SIGMA_1_MIN), extreme(Row.SIGMA_1_MAX)),
        sigma_3=Range(extreme(Row.SIGMA_3_MIN), extreme(Row.SIGMA_3_MAX)),
    )
