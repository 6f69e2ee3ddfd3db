"""How far curves reach, and the tolerances that follow from a section's size."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Point
from fesection.errors import InputError, finite, place
from fesection.geometry.curves.kinds import Arc, Bezier, Curve, Line

SNAP = 1e-6
"""By default, gaps narrower than this share of the section's size are closed."""
MOST_SNAP = 0.01
MOST_CURVES = 200_000
LARGEST = 1e30  # Iw goes with the sixth power of length, and must stay a normal float

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Tolerance:
    gap: float  # what is closer than this is joined
    noise: float  # what is closer than this differs only by round-off

    @classmethod
    def of(cls, box: Box, snap: float | None = None) -> "Tolerance":
        share = checked_snap(snap)
        size, far = max(box[2] - box[0], box[3] - box[1]), max(map(abs, box))
        if size == 0:
            raise InputError(f"The section has no area: it is the single point {place(box)}.")
        if not (size >= 1 / LARGEST and far <= LARGEST):
            raise InputError(
                f"The section is {size:g} across and reaches to {far:g}. Lengths must lie between "
                f"{1 / LARGEST:g} and {LARGEST:g}."
            )
        if math.ulp(far) > 1e-6 * size:
            raise InputError(
                f"The section is {size:g} across and lies at {place(box)}, so far out that its "
                "coordinates hold fewer than six digits of its shape. Move it towards the origin."
            )
        noise = 1e-13 * size + 8 * math.ulp(far)
        return cls(max(share * size, 4 * noise), noise)


def checked_snap(snap: float | None) -> float:
    share = SNAP if snap is None else finite(snap, "snap")
    if not 0 <= share <= MOST_SNAP:
        raise InputError(
            f"snap is a share of the section's size, from 0 to {MOST_SNAP:g}; it cannot be "
            f"{share:g}."
        )
    return share


def check_count(count: int, what: str) -> None:
    if count > MOST_CURVES:
        raise InputError(f"There are {count:,} {what}; the limit is {MOST_CURVES:,}.")


def box_of(points: Iterable[Point]) -> Box:
    y, z = zip(*points, strict=True)
    return min(y), min(z), max(y), max(z)


def bounds(curves: Iterable[Curve]) -> Box:
    """The exact (ymin, zmin, ymax, zmax)."""
    points: list[Point] = []
    splines: list[Bezier] = []
    for curve in curves:
        points += (curve.start, curve.end)
        if isinstance(curve, Arc):
            points += _arc_extremes(curve)
        elif not isinstance(curve, Line):
            splines.append(curve)
    box = box_of(points)
    for spline in splines:
        # A span lies inside its control points, so most spans need no search.
        if box_of([*spline.points, box[:2], box[2:]]) != box:
            box = box_of([*_spline_extremes(spline), box[:2], box[2:]])
    return box


def _arc_extremes(arc: Arc) -> list[Point]:
    (y, z), u, v = arc.start, arc.u, arc.v
    points = []
    for axis in (0, 1):
        first = math.atan2(v[axis], u[axis]) % math.pi
        for phi in (first, first + math.pi):
            if 1e-8 * arc.sweep < phi < (1 - 1e-8) * arc.sweep:
                a, b, s = -2 * math.sin(phi / 2) ** 2, math.sin(phi), phi / arc.sweep
                dy, dz = arc.misfit
                points.append((y + a * u[0] + b * v[0] + s * dy, z + a * u[1] + b * v[1] + s * dz))
    return points


def _spline_extremes(spline: Bezier) -> list[Point]:
    """Points among which are the farthest in each direction, found by closing in on them."""
    grid, rows = np.linspace(-1, 1, 65), np.arange(4)
    t, reach = np.full(4, 0.5), 0.5
    for _ in range(5):
        trial = np.clip(t[:, None] + reach * grid, 0, 1)
        p = spline.at(trial)
        best = (p[rows, :, rows % 2] * [[-1], [-1], [1], [1]]).argmax(axis=1)
        t, reach = trial[rows, best], reach / 32
    return [(y, z) for y, z in p[rows, best].tolist()]
