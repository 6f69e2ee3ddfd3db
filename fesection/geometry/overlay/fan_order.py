"""The order in which gentle curves that do not cross leave a vertex, tangent ones included."""

import cmath
import math
from collections.abc import Mapping
from functools import cmp_to_key

import numpy as np

from fesection.geometry.curves.bundle import complexes
from fesection.geometry.curves.kinds import Curve, Line

_JUST_OFF_THE_END = 0.01  # of t; at the very end a spline's derivative may be zero
_PLAINLY_APART = 0.5  # radians; nearer headings may be in the wrong order after snapping
_SEARCH_STEPS = 64  # each round of the search along a curve narrows it this many times
_SEARCH_ROUNDS = 4


def anticlockwise(curves: Mapping[int, Curve]) -> list[int]:
    """The keys of `curves`, which all start at one point, in anticlockwise order."""
    heading = {side: _heading(curve) for side, curve in curves.items()}
    fan = sorted(curves, key=heading.__getitem__)
    if all(isinstance(curve, Line) for curve in curves.values()):
        return fan
    # Measure from the middle of the widest opening, so that the jump of the angle by a full turn
    # does not fall between tangent curves.
    angles = [heading[side] for side in fan]
    previous = [angles[-1] - math.tau, *angles[:-1]]
    opening, after = max((now - was, now) for was, now in zip(previous, angles, strict=True))
    heading = {side: (angle - after + opening / 2) % math.tau for side, angle in heading.items()}

    def compare(first: int, second: int) -> int:
        turn = heading[first] - heading[second]
        if abs(turn) < _PLAINLY_APART:
            turn = _turn_far_out(curves[first], curves[second])
        return 1 if turn > 0 else -1

    return sorted(fan, key=cmp_to_key(compare))


def _heading(curve: Curve) -> float:
    if isinstance(curve, Line):
        return math.atan2(curve.end[1] - curve.start[1], curve.end[0] - curve.start[0])
    dy, dz = curve.derivative(_JUST_OFF_THE_END)
    return math.atan2(dz, dy)


def _turn_far_out(first: Curve, second: Curve) -> float:
    """The angle from the second curve to the first, on the widest circle that both reach.

    Tangents cannot tell grazing curves apart. Out there they are clear of each other, and they
    have not crossed on the way.
    """
    radius = min(math.dist(curve.start, curve.end) for curve in (first, second))
    if first.end == second.end:  # they meet again, and are farthest apart half way
        radius /= 2
    return cmath.phase(_arm(first, radius) / _arm(second, radius))


def _arm(curve: Curve, radius: float) -> complex:
    """The vector from a curve's start to its point at that distance, found on ever finer grids."""
    low, high = 0.0, 1.0
    for _ in range(1 if isinstance(curve, Line) else _SEARCH_ROUNDS):
        t = np.linspace(low, high, _SEARCH_STEPS + 1)
        arms = complexes(curve.at(t) - curve.start)
        beyond = min(max(int(np.searchsorted(np.abs(arms), radius)), 1), _SEARCH_STEPS)
        low, high = t[beyond - 1], t[beyond]
    return complex(np.interp(radius, np.abs(arms), arms))
