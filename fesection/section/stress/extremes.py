"""The least and greatest stresses, and their places."""

from dataclasses import dataclass, fields
from typing import Any, Generic, TypeVar

import numpy as np

from fesection.arrays import Floats
from fesection.errors import place
from fesection.section.solve.domain import Domain
from fesection.section.stress.search import Found

T = TypeVar("T", float, Floats)


@dataclass(frozen=True)
class Extreme(Generic[T]):
    """A stress and its place: numbers for one load case, arrays for many.

    At a sharp re-entrant corner the true stress is unbounded. `singular` is then true, `value`
    only reflects the mesh, and `away` is the extreme outside the zones of such corners, found at
    (`away_y`, `away_z`). The same holds at a slight kink, but `singular` is false.
    Elsewhere these three repeat `value`, `y` and `z`.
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
    min: Extreme[T]
    max: Extreme[T]


@dataclass(frozen=True)
class Extremes(Generic[T]):
    """`tau` is the size of the shear stress. `sigma_1` ≥ 0 ≥ `sigma_3` are principal stresses."""

    sigma: Range[T]
    tau: Range[T]
    von_mises: Range[T]
    sigma_1: Range[T]
    sigma_3: Range[T]


def extremes_of(found: Found, domain: Domain, case: int | None = None) -> Extremes[Any]:
    """Those of one case as numbers, or of all cases as arrays."""

    def extreme(row: int) -> Extreme[Any]:
        columns = (
            found.value[row], *found.point[row].T, found.corner[row] >= 0,
            found.away[row], *found.away_point[row].T, domain.names[found.material[row]],
        )  # fmt: skip
        return Extreme(*(c if case is None else c[case : case + 1].tolist()[0] for c in columns))

    return Extremes(
        *(Range(extreme(2 * i), extreme(2 * i + 1)) for i in range(len(fields(Extremes))))
    )


def peak_warnings(found: Found, domain: Domain) -> tuple[str, ...]:
    """At most one warning for the sharp corners that hold peaks, and one for faceted curves."""
    warnings = []
    if len(corners := np.unique(found.corner[found.corner >= 0])):
        points = domain.patches.frame.world(domain.patches.vertices[corners])
        # Rounded to the section's size, so that a corner at the origin reads as it was typed.
        digits = 9 - int(np.log10(domain.patches.frame.scale))
        named = ", ".join(place(p) for p in points[:4].round(digits))
        more = f" and {len(points) - 4} more" if len(points) > 4 else ""
        warnings.append(
            f"A stress peak lies at the sharp re-entrant corner{'s' * (len(points) > 1)} {named}"
            f"{more}, where elastic stress is unbounded, so its value only reflects the mesh. Give "
            "the corner its real fillet, or use the value away from such corners."
        )
    if found.at_kink[[3, 5]].any():
        warnings.append(
            "A stress peak lies by a slight kink, as on a faceted curve, so it depends on the "
            "mesh. The value away from corners is near that of a smooth curve; for an accurate "
            "peak, give the curve as an arc or a spline."
        )
    return tuple(warnings)
