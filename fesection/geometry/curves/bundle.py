"""Many curves in their places, and what the overlay asks of them: chords, nearest points, areas.

A point (y, z) is the complex number y + iz here. The quotient p / q then has p's part along q as
its real part, and p's part to the left of q as its imaginary part, both in units of q's length.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fesection.arrays import Bools, Floats, Ints, Point
from fesection.geometry.curves.kinds import Curve
from fesection.geometry.curves.table import CurveTable

Complexes = NDArray[np.complex128]

WEDGE = 4
"""A stretch leaves its chord at an angle of at most WEDGE · sag / length, as a parabola does."""

# A stretch's sag is measured at these fractions of it. They crowd towards the ends, for the wedge.
_PROBES = np.array([0, 0.08, 0.28, 0.5, 0.72, 0.92, 1])
_SAG_MARGIN = 1.3  # for what lies between the probes
_LEAST_HEIGHT = 0.04  # of the unit parabola under a probe; less would magnify round-off

# The search for a nearest point starts from the best of these parameters.
_SEEDS = (np.arange(8) + 0.5) / 8
_LONGEST_STEP = 0.1  # of t: about the seeds' spacing, so that the search stays with its seed
_MOST_STEPS = 20
_SETTLED = 1e-12


@dataclass(frozen=True, eq=False)
class Chords:
    """Stretches of curves, each lying within `sag` of the straight line from `start` to `end`."""

    start: Complexes  # (n,)
    end: Complexes  # (n,)
    sag: Floats  # (n,)

    def __getitem__(self, index: Ints | Bools) -> "Chords":
        return Chords(self.start[index], self.end[index], self.sag[index])

    def boxes(self, margin: float) -> Floats:
        """A box (ymin, zmin, ymax, zmax) round each stretch, wider by `margin`, as (n, 4)."""
        start, end = pairs(self.start), pairs(self.end)
        pad = (self.sag + margin)[:, None]
        return np.hstack([np.minimum(start, end) - pad, np.maximum(start, end) + pad])


class Bundle:
    """Curves measured from `origin`, a point among them, so that they keep their digits.

    The methods take the numbers `curve` (n,) of some curves.
    """

    def __init__(self, curves: Sequence[Curve]) -> None:
        self.origin = complex(*curves[0].start)
        self.start = complexes([curve.start for curve in curves]) - self.origin
        self.end = complexes([curve.end for curve in curves]) - self.origin
        self._table = CurveTable.of(curves)
        self.curved = self._table.curved
        # What the table leaves of each chord is spread evenly along t: all of a line's chord, and
        # of an arc's the little by which snapping has moved its ends.
        at_end = self._table.offsets(np.arange(len(curves)), np.ones((len(curves), 1)))
        self._straight = self.end - self.start - complexes(at_end)[:, 0]

    def point(self, local: complex) -> Point:
        """A point of the bundle as the user's (y, z)."""
        p = complex(local) + self.origin
        return p.real, p.imag

    def at(self, curve: Ints, t: Floats) -> Complexes:
        """The points (n, k) at parameters t (n, k)."""
        offset = complexes(self._table.offsets(curve, t)) + t * self._straight[curve, None]
        return np.where(t == 1, self.end[curve, None], self.start[curve, None] + offset)

    def at_each(self, curve: Ints, t: Floats) -> Complexes:
        """One point of each curve, at its parameter t (n,)."""
        return self.at(curve, t[:, None])[:, 0]

    def derivative(self, curve: Ints, t: Floats) -> Complexes:
        """The derivatives (n, k) of `at` with respect to t."""
        return complexes(self._table.derivatives(curve, t)) + self._straight[curve, None]

    def chords(self, curve: Ints, t0: Floats, t1: Floats) -> Chords:
        """The chords of the stretches from t0 to t1, both (n,)."""
        points = self.at(curve, t0[:, None] * (1 - _PROBES) + t1[:, None] * _PROBES)
        start, end = points[:, 0], points[:, -1]
        probes = ratio(points[:, 1:-1] - start[:, None], (end - start)[:, None])
        # The sag is that of the deepest parabola through the ends and one probe.
        height = np.maximum(4 * probes.real * (1 - probes.real), _LEAST_HEIGHT)
        depth = (np.abs(probes.imag) / height).max(axis=1)
        depth *= _SAG_MARGIN
        if len(self._table.nets):  # a short handle turns a spline nearer to its end than any probe
            tangents = self.derivative(curve, np.stack([t0, t1], axis=1))
            angle = np.where(
                tangents == 0, 0, np.abs(np.angle(ratio(tangents, (end - start)[:, None])))
            )
            depth = np.maximum(depth, angle.max(axis=1) / WEDGE)
        return Chords(start, end, depth * np.abs(end - start) * self.curved[curve])

    @cached_property
    def whole(self) -> Chords:
        """The chord of each whole curve."""
        count = len(self.start)
        if not self.curved.any():
            return Chords(self.start, self.end, np.zeros(count))
        return self.chords(np.arange(count), np.zeros(count), np.ones(count))

    def nearest(self, curve: Ints, points: Complexes) -> tuple[Floats, Floats]:
        """The parameter at which each curve is nearest to its one of `points`, and the distance.

        Each step moves to the point's foot on the tangent. That is exact for points close to the
        curve, and may overstate the distance of far ones.
        """
        t, distance = to_segment(points, self.start[curve], self.end[curve])
        bent = self.curved[curve]
        if bent.any():
            curve, target = curve[bent], points[bent, None]
            to_seeds = np.abs(self.at(curve, np.tile(_SEEDS, (len(curve), 1))) - target)
            s = _SEEDS[to_seeds.argmin(axis=1), None]
            for _ in range(_MOST_STEPS):
                step = ratio(target - self.at(curve, s), self.derivative(curve, s)).real
                s, before = np.clip(s + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP), 0, 1), s
                if np.abs(s - before).max() < _SETTLED:
                    break
            t[bent], distance[bent] = s[:, 0], np.abs(self.at(curve, s) - target)[:, 0]
        return t, distance

    def bulges(self) -> Floats:
        """The area between each curve and its chord; positive where the curve is to the right."""
        area, curve = np.zeros(len(self.start)), np.flatnonzero(self.curved)
        if len(curve):
            nodes, weights = _gauss()
            t = np.tile(nodes, (len(curve), 1))
            arm = self.at(curve, t) - self.start[curve, None]
            area[curve] = crossed(arm, self.derivative(curve, t)) @ weights / 2
        return area


@cache
def _gauss() -> tuple[Floats, Floats]:
    """The points and weights of Gauss's five-point rule on 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(5)
    return (nodes + 1) / 2, weights / 2


def complexes(points: ArrayLike) -> Complexes:
    """Points (..., 2) as complex numbers (...)."""
    return np.ascontiguousarray(points, dtype=float).view(complex)[..., 0]


def pairs(points: Complexes) -> Floats:
    """Complex numbers (...) as points (..., 2)."""
    return np.stack([points.real, points.imag], axis=-1)


def crossed(a: Complexes, b: Complexes) -> Floats:
    """The cross product a × b: positive where b points to the left of a."""
    return (a.conj() * b).imag


def ratio(a: Complexes, b: Complexes) -> Complexes:
    """a / b, or zero where b is zero."""
    return a / np.where(b == 0, np.inf, b)


def to_segment(points: Complexes, start: Complexes, end: Complexes) -> tuple[Floats, Floats]:
    """The fraction of the way along a straight segment nearest to each point, and the distance."""
    arm, side = points - start, end - start
    fraction = np.minimum(np.maximum(ratio(arm, side).real, 0), 1)
    return fraction, np.abs(arm - fraction * side)
