"""The exact curves that bound a region: lines, arcs and spans of splines.

Each runs from `start` to `end` as its parameter t goes from 0 to 1, and meets both bit for bit.
All three kinds have the same methods.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Floats, Point
from fesection.geometry.curves.formulas import (
    arc_derivatives,
    arc_offsets,
    spline_derivatives,
    spline_offsets,
)
from fesection.geometry.curves.formulas import bernstein as bernstein


@dataclass(frozen=True)
class Line:
    """A straight side.

    Attributes:
        start: The point (y, z) at t = 0.
        end: The point (y, z) at t = 1.

    Example:
        >>> import fesection as fs
        >>> side = fs.Geometry.polygon([(0, 0), (4, 0), (0, 3)]).regions[0].outline[0]
        >>> side.at(0.25).tolist()
        [1.0, 0.0]
    """

    start: Point
    end: Point

    def at(self, t: ArrayLike) -> Floats:
        """The points (..., 2) at parameters t (...), from 0 to 1."""
        s = _column(t)
        return (1 - s) * self.start + s * self.end

    def derivative(self, t: ArrayLike) -> Floats:
        """The derivatives (..., 2) of `at` with respect to t."""
        return np.zeros_like(_column(t)) + np.subtract(self.end, self.start)

    def part(self, t0: float, t1: float) -> "Line":
        """The stretch from t0 to t1, backwards if t1 < t0."""
        return Line(as_point(self.at(t0)), as_point(self.at(t1)))

    def reversed(self) -> "Line":
        """The same line, run from its end to its start."""
        return Line(self.end, self.start)

    def with_ends(self, start: Point, end: Point) -> "Line":
        """The line between other ends."""
        return Line(start, end)

    def transformed(self, matrix: Floats, offset: Point) -> "Line":
        """The line with each point p moved to matrix @ p + offset."""
        return Line(_moved(self.start, matrix, offset), _moved(self.end, matrix, offset))


@dataclass(frozen=True)
class Arc:
    """A circular or elliptical arc: centre + u cos φ + v sin φ, for φ from 0 to `sweep`.

    Attributes:
        start: The point (y, z) at φ = 0.
        end: The point (y, z) at φ = `sweep`. If snapping has moved it a little off the ellipse,
            that `misfit` is spread evenly along the arc.
        u: The vector from the centre to `start`.
        v: The direction in which the arc sets out. On a circle it is as long as `u`.
        sweep: The range of φ in radians, above zero.

    Example:
        >>> import fesection as fs
        >>> rounded = fs.Geometry.polygon([(0, 0), (9, 0), (9, 9, 2), (0, 9)])
        >>> [round(y, 9) for y in rounded.regions[0].outline[2].centre]
        [7.0, 7.0]
    """

    start: Point
    end: Point
    u: Point
    v: Point
    sweep: float

    @classmethod
    def elliptical(cls, centre: Point, u: Point, v: Point, begin: float, sweep: float) -> "Arc":
        """The arc centre + u cos φ + v sin φ from φ = `begin`; a negative sweep runs backwards."""
        cos, sin, sense = math.cos(begin), math.sin(begin), math.copysign(1.0, sweep)
        cos_end, sin_end = math.cos(begin + sweep), math.sin(begin + sweep)
        radial = (u[0] * cos + v[0] * sin, u[1] * cos + v[1] * sin)
        along = (sense * (v[0] * cos - u[0] * sin), sense * (v[1] * cos - u[1] * sin))
        start = (centre[0] + radial[0], centre[1] + radial[1])
        end = (
            centre[0] + u[0] * cos_end + v[0] * sin_end,
            centre[1] + u[1] * cos_end + v[1] * sin_end,
        )
        return cls(start, end, radial, along, abs(sweep))

    @classmethod
    def between(cls, start: Point, end: Point, sweep: float) -> "Arc":
        """The circular arc that turns through `sweep` radians, anticlockwise if positive."""
        dy, dz = (end[0] - start[0]) / 2, (end[1] - start[1]) / 2
        cot, sense = 1 / math.tan(sweep / 2), math.copysign(1.0, sweep)
        # The centre lies `cot` half chords to the left of the chord's middle.
        u = (cot * dz - dy, -cot * dy - dz)
        return cls(start, end, u, (-sense * u[1], sense * u[0]), abs(sweep))

    @property
    def centre(self) -> Point:
        """The centre (y, z) of the circle or ellipse."""
        return self.start[0] - self.u[0], self.start[1] - self.u[1]

    @property
    def misfit(self) -> Point:
        """The vector to `end` from where the exact ellipse ends."""
        return as_point(np.subtract(self.end, self.start) - arc_offsets(self._axes, self.sweep))

    @property
    def _axes(self) -> Floats:
        return np.array([self.u, self.v], dtype=float)

    def at(self, t: ArrayLike) -> Floats:
        """The points (..., 2) at parameters t (...), from 0 to 1."""
        s = _column(t)
        offset = arc_offsets(self._axes, self.sweep * s[..., 0]) + s * self.misfit
        return np.where(s == 1, self.end, offset + self.start)

    def derivative(self, t: ArrayLike) -> Floats:
        """The derivatives (..., 2) of `at` with respect to t."""
        phi = self.sweep * np.asarray(t, dtype=float)
        return self.sweep * arc_derivatives(self._axes, phi) + self.misfit

    def part(self, t0: float, t1: float) -> "Arc":
        """The stretch from t0 to t1, backwards if t1 < t0."""
        arc = Arc.elliptical(self.centre, self.u, self.v, self.sweep * t0, self.sweep * (t1 - t0))
        return arc.with_ends(as_point(self.at(t0)), as_point(self.at(t1)))

    def reversed(self) -> "Arc":
        """The same arc, run from its end to its start."""
        arc = Arc.elliptical((0.0, 0.0), self.u, self.v, self.sweep, -self.sweep)
        return Arc(self.end, self.start, arc.u, arc.v, self.sweep)

    def with_ends(self, start: Point, end: Point) -> Self:
        """The arc with its ends moved a little, to these points."""
        return replace(self, start=start, end=end)

    def transformed(self, matrix: Floats, offset: Point) -> "Arc":
        """The arc with each point p moved to matrix @ p + offset."""
        start, end = _moved(self.start, matrix, offset), _moved(self.end, matrix, offset)
        u, v = (_moved(vector, matrix, (0.0, 0.0)) for vector in (self.u, self.v))
        return Arc(start, end, u, v, self.sweep)


@dataclass(frozen=True)
class Bezier:
    """One span of a spline: a Bézier curve of any degree.

    Attributes:
        points: The control points (y, z). The first and the last are the curve's ends.
        weights: A positive weight for each point if the curve is rational, or else None.

    Example:
        >>> from fesection.geometry import Bezier
        >>> Bezier(((0, 0), (1, 2), (2, 0))).at(0.5).tolist()
        [1.0, 1.0]
    """

    points: tuple[Point, ...]
    weights: tuple[float, ...] | None = None

    @property
    def start(self) -> Point:
        """The point (y, z) at t = 0."""
        return self.points[0]

    @property
    def end(self) -> Point:
        """The point (y, z) at t = 1."""
        return self.points[-1]

    def homogeneous(self) -> Floats:
        """A row (w·y, w·z, w) for each control point of weight w, with y and z from `start`."""
        w = np.array(self.weights or [1.0] * len(self.points))[:, None]
        return np.hstack([np.subtract(self.points, self.start) * w, w])

    def at(self, t: ArrayLike) -> Floats:
        """The points (..., 2) at parameters t (...), from 0 to 1."""
        points = spline_offsets(self.homogeneous(), t) + self.start
        return np.where(_column(t) == 1, self.end, points)

    def derivative(self, t: ArrayLike) -> Floats:
        """The derivatives (..., 2) of `at` with respect to t."""
        return spline_derivatives(self.homogeneous(), t)

    def part(self, t0: float, t1: float) -> "Bezier":
        """The stretch from t0 to t1, backwards if t1 < t0."""
        degree, whole, rows = len(self.points) - 1, self.homogeneous(), []
        # Control point k is a blossom: k of de Casteljau's steps at t1, and the rest at t0.
        for k in range(degree + 1):
            net = whole
            for t in [t0] * (degree - k) + [t1] * k:
                net = (1 - t) * net[:-1] + t * net[1:]
            rows.append(net[0])
        net = np.array(rows)
        points = tuple(as_point(p) for p in net[:, :2] / net[:, 2:] + self.start)
        piece = Bezier(points, tuple(net[:, 2].tolist()) if self.weights else None)
        return piece.with_ends(as_point(self.at(t0)), as_point(self.at(t1)))

    def reversed(self) -> "Bezier":
        """The same curve, run from its end to its start."""
        return Bezier(self.points[::-1], self.weights[::-1] if self.weights else None)

    def with_ends(self, start: Point, end: Point) -> "Bezier":
        """The curve with its ends moved a little, to these points.

        Each end takes the nearer half of the control points along, which keeps its tangent.
        """
        last, inner = len(self.points) - 1, []
        for k, (y, z) in enumerate(self.points[1:-1], 1):
            was, now = (self.start, start) if 2 * k <= last else (self.end, end)
            inner.append(now if (y, z) == was else (y + (now[0] - was[0]), z + (now[1] - was[1])))
        return Bezier((start, *inner, end), self.weights)

    def transformed(self, matrix: Floats, offset: Point) -> "Bezier":
        """The curve with each point p moved to matrix @ p + offset."""
        return Bezier(tuple(_moved(p, matrix, offset) for p in self.points), self.weights)


Curve = Line | Arc | Bezier
Loop = tuple[Curve, ...]
"""Curves that each start where the one before ends, and the first where the last ends."""


def as_point(p: Any) -> Point:
    """Two numbers of any type as a tuple of floats, which can be compared and hashed."""
    return float(p[0]), float(p[1])


def _column(t: ArrayLike) -> Floats:
    """Parameters with a new last axis, so that they multiply points."""
    return np.asarray(t, dtype=float)[..., None]


def _moved(p: Point, matrix: Floats, offset: Point) -> Point:
    # Plain arithmetic: equal points stay equal bit for bit, whichever curve holds them.
    (a, b), (c, d) = matrix.tolist()
    return a * p[0] + b * p[1] + offset[0], c * p[0] + d * p[1] + offset[1]
