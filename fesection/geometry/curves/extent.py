"""How far curves reach, and the tolerances that follow from a section's size."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Point
from fesection.errors import InputError, finite, place
from fesection.geometry.curves.kinds import Arc, Bezier, Curve

SNAP = 1e-6
"""By default, gaps narrower than this share of the section's size are closed."""
MOST_SNAP = 0.01
MOST_CURVES = 200_000
LARGEST = 1e30  # Iw goes with the sixth power of length, and must stay a normal float

_COARSEST_DIGIT = 1e-6  # of the size: a section's coordinates must resolve this much of it
# Round-off has two parts: what a chain of operations leaves, as a share of the section's size,
# and a few units in the last place of its largest coordinate.
_ARITHMETIC_NOISE = 1e-13
_NOISY_UNITS = 8
_LEAST_GAP = 4  # times the noise, so that even snap = 0 joins what only round-off parts

_AT_AN_END = 1e-8  # of an arc's sweep: an extreme this near to an end is that end, more exactly
_SEARCH_STEPS = 32  # each round of the search on a spline narrows it this many times
_SEARCH_ROUNDS = 5  # to 1e-8 of t, and so to round-off in an extreme, where the curve is level

Box = tuple[float, float, float, float]
"""ymin, zmin, ymax, zmax."""


@dataclass(frozen=True)
class Tolerance:
    """Two lengths, in the user's unit."""

    gap: float  # what is closer than this is joined
    noise: float  # what is closer than this differs only by round-off

    @classmethod
    def of(cls, box: Box, snap: float | None = None) -> "Tolerance":
        """Those of a section in `box`. A box that floats cannot describe well is refused."""
        share = checked_snap(snap)
        size, farthest = size_of(box), max(map(abs, box))
        if size == 0:
            raise InputError(f"The section has no area: it is the single point {place(box)}.")
        if not (size >= 1 / LARGEST and farthest <= LARGEST):
            raise InputError(
                f"The section is {size:g} across and reaches to {farthest:g}. Lengths must lie "
                f"between {1 / LARGEST:g} and {LARGEST:g}."
            )
        if math.ulp(farthest) > _COARSEST_DIGIT * size:
            raise InputError(
                f"The section is {size:g} across and lies at {place(box)}, so far out that its "
                "coordinates hold fewer than six digits of its shape. Move it towards the origin."
            )
        noise = _ARITHMETIC_NOISE * size + _NOISY_UNITS * math.ulp(farthest)
        return cls(max(share * size, _LEAST_GAP * noise), noise)


def checked_snap(snap: float | None) -> float:
    """A user's `snap`, or the default for None."""
    share = SNAP if snap is None else finite(snap, "snap")
    if not 0 <= share <= MOST_SNAP:
        raise InputError(
            f"snap is a share of the section's size, from 0 to {MOST_SNAP:g}; it cannot be "
            f"{share:g}."
        )
    return share


def check_count(count: int, what: str) -> None:
    """Refuse more points or curves than a section may have."""
    if count > MOST_CURVES:
        raise InputError(f"There are {count:,} {what}; the limit is {MOST_CURVES:,}.")


def box_of(points: Iterable[Point]) -> Box:
    """The box round some points."""
    y, z = zip(*points, strict=True)
    return min(y), min(z), max(y), max(z)


def size_of(box: Box) -> float:
    """The longer side of a box."""
    ymin, zmin, ymax, zmax = box
    return max(ymax - ymin, zmax - zmin)


def bounds(curves: Iterable[Curve]) -> Box:
    """The exact box round some curves."""
    points: list[Point] = []
    splines: list[Bezier] = []
    for curve in curves:
        points += (curve.start, curve.end)
        if isinstance(curve, Arc):
            points += _arc_extremes(curve)
        elif isinstance(curve, Bezier):
            splines.append(curve)
    box = box_of(points)
    for spline in splines:
        # A span lies inside its control points, so most spans need no search.
        if _widened(box, spline.points) != box:
            box = _widened(box, _spline_extremes(spline))
    return box


def _widened(box: Box, points: Iterable[Point]) -> Box:
    return box_of([*points, box[:2], box[2:]])


def _arc_extremes(arc: Arc) -> list[Point]:
    """The points between an arc's ends where y or z is stationary: there tan φ = v / u."""
    angles = [math.atan2(v, u) % math.pi for u, v in zip(arc.u, arc.v, strict=True)]
    t = [(phi + half_turn) / arc.sweep for phi in angles for half_turn in (0, math.pi)]
    inside = [s for s in t if _AT_AN_END < s < 1 - _AT_AN_END]
    return [(y, z) for y, z in arc.at(inside).tolist()] if inside else []


def _spline_extremes(spline: Bezier) -> list[Point]:
    """A spline's farthest point in each of four directions, found on ever finer grids."""
    directions = np.array([(-1, 0), (0, -1), (1, 0), (0, 1)])
    grid, each = np.linspace(-1, 1, 2 * _SEARCH_STEPS + 1), np.arange(len(directions))
    t, reach = np.full(len(directions), 0.5), 0.5
    for _ in range(_SEARCH_ROUNDS):
        trials = np.clip(t[:, None] + reach * grid, 0, 1)  # (directions, grid)
        points = spline.at(trials)
        best = (points * directions[:, None]).sum(axis=2).argmax(axis=1)
        t, reach = trials[each, best], reach / _SEARCH_STEPS
    return [(y, z) for y, z in points[each, best].tolist()]
