"""The pieces of a smooth outline: their shape, their distance from points, and their price.

A piece is a circular arc between two ends, with an S-shaped cubic added along its normal. So its
curvature is zero, constant, or changes steadily, as a clothoid's does.
"""

import cmath
import math
from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fesection.arrays import Floats, Point
from fesection.geometry.curves.bundle import Complexes, pairs
from fesection.geometry.curves.formulas import bernstein
from fesection.geometry.curves.kinds import Arc, Bezier, Curve, Line, as_point


class Kind(IntEnum):
    """From the simplest to the richest."""

    LINE = 0
    ARC = 1
    SPLINE = 2


# A piece or a corner must lower the sum of squared distances, in units of the noise's variance, by
# its price. Chance lowers it by about 1 for each free number, and by 10 once in 600 trials, so a
# free number costs 10 to 16. A corner lies between the kinds: a fillet replaces it only where the
# points show one, and one arc is cheaper than a second line and a kink.
PRICE = {Kind.LINE: 12.0, Kind.ARC: 28.0, Kind.SPLINE: 42.0}
CORNER_PRICE = 18.0

MOST_BEND = 1.75  # a little over a half circle: the ends of a longer arc fix it poorly
MOST_SKEW = 0.4  # the distance from a more S-shaped piece would be overstated by over 8%

_LEAST_BEND = 1e-9  # stands in for zero, so that lines need no formulas of their own
# A spline becomes Bézier spans of this degree and at most this turn, which follow it to 1e-8.
_SPAN_DEGREE = 7
_SPAN_TURN = math.pi / 3


class Piece(NamedTuple):
    """One piece of a chain, and the consecutive points that it stands for."""

    start: complex
    end: complex
    bend: float  # half the turn of its arc, in radians anticlockwise; zero for a line
    skew: float  # the slope that the cubic adds at both ends; zero unless it is a spline
    kind: Kind
    corner: bool  # at its start; otherwise it leaves along the tangent of the piece before
    first: int  # the number of its first point
    size: int  # how many points it has, which may be none

    @property
    def chord(self) -> float:
        return abs(self.end - self.start)

    @property
    def leaving(self) -> complex:
        """The unit tangent at its start."""
        return (
            (self.end - self.start) / self.chord * cmath.rect(1, math.atan(self.skew) - self.bend)
        )

    @property
    def arriving(self) -> complex:
        """The unit tangent at its end."""
        return (
            (self.end - self.start) / self.chord * cmath.rect(1, math.atan(self.skew) + self.bend)
        )

    def at(self, v: Any) -> Any:
        """The points at v, which runs evenly along the arc from −1 to 1."""
        bend = self.bend or _LEAST_BEND
        # In units of the half chord, from its middle.
        depth = 2 * np.sin(bend * (1 + v) / 2) * np.sin(bend * (1 - v) / 2)
        on_arc = (np.sin(bend * v) - 1j * depth) / math.sin(bend)
        normal = 1j * np.exp(1j * bend * v)
        local = on_arc + normal * _cubic(v, bend, self.skew)
        return (self.start + self.end) / 2 + (self.end - self.start) / 2 * local

    def curves(self) -> list[Curve]:
        """The piece as the curves of a geometry."""
        start, end = _point(self.start), _point(self.end)
        if self.kind != Kind.SPLINE:
            straight = abs(self.bend) <= _LEAST_BEND
            return [Line(start, end) if straight else Arc.between(start, end, 2 * self.bend)]
        turn = 2 * abs(self.bend) + 3 * abs(self.skew)  # the cubic's slope falls by 1.5 skew, twice
        stops = np.linspace(-1, 1, max(math.ceil(turn / _SPAN_TURN), 1) + 1)
        joints = [start, *map(_point, self.at(stops[1:-1])), end]
        t = (1 - np.cos(np.linspace(0, np.pi, _SPAN_DEGREE + 1))) / 2  # Chebyshev's points
        spans: list[Curve] = []
        for (v0, v1), (first, last) in zip(pairwise(stops), pairwise(joints), strict=True):
            through = pairs(self.at(v0 + t * (v1 - v0))) - first
            controls = np.linalg.solve(bernstein(_SPAN_DEGREE, t), through) + first
            spans.append(Bezier((first, *map(as_point, controls[1:-1]), last)))
        return spans


def kink(before: Piece, after: Piece) -> float:
    """The angle through which a chain turns at the joint of two pieces."""
    return cmath.phase(after.leaving / before.arriving)


def price(pieces: Sequence[Piece]) -> float:
    """What the pieces and their corners cost."""
    return sum(PRICE[piece.kind] + CORNER_PRICE * piece.corner for piece in pieces)


def distances(
    points: Complexes, start: Complexes, end: Complexes, bend: Floats, skew: Floats | None
) -> Floats:
    """How far each point lies to the left of its piece, carried on beyond its ends if need be.

    The arrays broadcast against each other. `skew` is None if no piece is a spline.
    """
    half_chord = (end - start) / 2
    local = (points - start) / half_chord - 1  # the ends are at −1 and 1
    x, y = local.real, local.imag
    bend = np.where(bend == 0, _LEAST_BEND, bend)
    sin, cos = np.sin(bend), np.cos(bend)  # the curvature is sin, and the centre at y = cos / sin
    # From the centre to the point, in units of the radius. The difference of its length from 1
    # would cancel for a flat arc, so the distance comes from the circle's implicit equation.
    across, down = sin * x, cos - sin * y
    implicit = 2 * cos * y - sin * (x * x + y * y - 1)
    distance = implicit / (1 + np.sqrt(across * across + down * down))
    if skew is not None:
        distance = distance - _cubic(np.arctan2(across, down) / bend, bend, skew)
    return distance * np.abs(half_chord)


def overruns(points: Complexes, start: Complexes, end: Complexes, bend: Floats) -> Floats:
    """How far each point lies past the end of its piece; negative before its start, and else 0."""
    half_chord = (end - start) / 2
    local = (points - start) / half_chord - 1
    bend = np.where(bend == 0, _LEAST_BEND, bend)
    v = np.arctan2(np.sin(bend) * local.real, np.cos(bend) - np.sin(bend) * local.imag) / bend
    return (v - np.clip(v, -1, 1)) * np.abs(half_chord) * bend / np.sin(bend)


def _cubic(v: Any, bend: Any, skew: Any) -> Any:
    """A spline's offset to the left of its arc, in units of the half chord."""
    half_length = bend / np.sin(bend)
    return skew * half_length * v * (v * v - 1) / 2


def _point(p: complex) -> Point:
    return float(p.real), float(p.imag)
