"""The exact curves that bound a region. Each runs from `start` to `end` as t goes from 0 to 1."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Floats, Point


def as_point(p: Any) -> Point:
    return float(p[0]), float(p[1])


def _column(t: ArrayLike) -> Floats:
    return np.asarray(t, dtype=float)[..., None]


@dataclass(frozen=True)
class Line:
    start: Point
    end: Point

    def at(self, t: ArrayLike) -> Floats:
        s = _column(t)
        return (1 - s) * self.start + s * self.end

    def derivative(self, t: ArrayLike) -> Floats:
        return np.zeros_like(_column(t)) + np.subtract(self.end, self.start)

    def part(self, t0: float, t1: float) -> "Line":
        return Line(as_point(self.at(t0)), as_point(self.at(t1)))

    def reversed(self) -> "Line":
        return Line(self.end, self.start)

    def with_ends(self, start: Point, end: Point) -> "Line":
        return Line(start, end)

    def transformed(self, matrix: Floats, offset: Point) -> "Line":
        return Line(_moved(self.start, matrix, offset), _moved(self.end, matrix, offset))


@dataclass(frozen=True)
class Arc:
    """A circular or elliptical arc: centre + u cos φ + v sin φ, for φ from 0 to `sweep` > 0.

    It is held relative to `start`, so a very flat arc keeps its digits. Any small misfit at `end`,
    as snapping leaves, is spread evenly along it, so both ends are met exactly.
    """

    start: Point
    end: Point
    u: Point
    v: Point
    sweep: float

    @classmethod
    def elliptical(cls, centre: Point, u: Point, v: Point, begin: float, sweep: float) -> "Arc":
        """centre + u cos φ + v sin φ from φ = `begin`; a negative sweep runs backwards."""
        c, s, sense = math.cos(begin), math.sin(begin), math.copysign(1.0, sweep)
        c1, s1 = math.cos(begin + sweep), math.sin(begin + sweep)
        radial = (u[0] * c + v[0] * s, u[1] * c + v[1] * s)
        along = (sense * (v[0] * c - u[0] * s), sense * (v[1] * c - u[1] * s))
        start = (centre[0] + radial[0], centre[1] + radial[1])
        end = (centre[0] + u[0] * c1 + v[0] * s1, centre[1] + u[1] * c1 + v[1] * s1)
        return cls(start, end, radial, along, abs(sweep))

    @classmethod
    def between(cls, start: Point, end: Point, sweep: float) -> "Arc":
        """The circular arc that turns through `sweep` radians, anticlockwise if positive."""
        dy, dz = (end[0] - start[0]) / 2, (end[1] - start[1]) / 2
        cot, sense = 1 / math.tan(sweep / 2), math.copysign(1.0, sweep)
        u = (cot * dz - dy, -cot * dy - dz)
        return cls(start, end, u, (-sense * u[1], sense * u[0]), abs(sweep))

    @property
    def centre(self) -> Point:
        return self.start[0] - self.u[0], self.start[1] - self.u[1]

    @property
    def misfit(self) -> Point:
        a, b = -2 * math.sin(self.sweep / 2) ** 2, math.sin(self.sweep)
        return (
            self.end[0] - self.start[0] - a * self.u[0] - b * self.v[0],
            self.end[1] - self.start[1] - a * self.u[1] - b * self.v[1],
        )

    def at(self, t: ArrayLike) -> Floats:
        s = _column(t)
        phi = self.sweep * s
        step = -2 * np.sin(phi / 2) ** 2 * self.u + np.sin(phi) * self.v + s * self.misfit
        return np.where(s == 1, self.end, step + self.start)

    def derivative(self, t: ArrayLike) -> Floats:
        phi = self.sweep * _column(t)
        return self.sweep * (np.cos(phi) * self.v - np.sin(phi) * self.u) + self.misfit

    def part(self, t0: float, t1: float) -> "Arc":
        """The stretch from t0 to t1, backwards if t1 < t0."""
        arc = Arc.elliptical(self.centre, self.u, self.v, self.sweep * t0, self.sweep * (t1 - t0))
        return arc.with_ends(as_point(self.at(t0)), as_point(self.at(t1)))

    def reversed(self) -> "Arc":
        arc = Arc.elliptical((0.0, 0.0), self.u, self.v, self.sweep, -self.sweep)
        return Arc(self.end, self.start, arc.u, arc.v, self.sweep)

    def with_ends(self, start: Point, end: Point) -> Self:
        return replace(self, start=start, end=end)

    def transformed(self, matrix: Floats, offset: Point) -> "Arc":
        start, end = _moved(self.start, matrix, offset), _moved(self.end, matrix, offset)
        u, v = (_moved(w, matrix, (0.0, 0.0)) for w in (self.u, self.v))
        return Arc(start, end, u, v, self.sweep)


@dataclass(frozen=True)
class Bezier:
    """One span of a spline, of any degree; rational where positive `weights` are given."""

    points: tuple[Point, ...]
    weights: tuple[float, ...] | None = None

    @property
    def start(self) -> Point:
        return self.points[0]

    @property
    def end(self) -> Point:
        return self.points[-1]

    def homogeneous(self) -> Floats:
        """Rows (w·y, w·z, w), with y and z measured from `start`."""
        w = np.array(self.weights or [1.0] * len(self.points))[:, None]
        return np.hstack([np.subtract(self.points, self.start) * w, w])

    def at(self, t: ArrayLike) -> Floats:
        h = bernstein(len(self.points) - 1, t) @ self.homogeneous()
        return np.where(_column(t) == 1, self.end, h[..., :2] / h[..., 2:] + self.start)

    def derivative(self, t: ArrayLike) -> Floats:
        net, degree = self.homogeneous(), len(self.points) - 1
        h = bernstein(degree, t) @ net
        dh = degree * bernstein(degree - 1, t) @ np.diff(net, axis=0)
        return (dh[..., :2] - h[..., :2] * dh[..., 2:] / h[..., 2:]) / h[..., 2:]

    def part(self, t0: float, t1: float) -> "Bezier":
        """The stretch from t0 to t1, backwards if t1 < t0; its control points are blossoms."""
        degree, rows = len(self.points) - 1, []
        for k in range(degree + 1):
            net = self.homogeneous()
            for t in [t0] * (degree - k) + [t1] * k:
                net = (1 - t) * net[:-1] + t * net[1:]
            rows.append(net[0])
        h = np.array(rows)
        points = tuple(as_point(p) for p in h[:, :2] / h[:, 2:] + self.start)
        piece = Bezier(points, tuple(h[:, 2].tolist()) if self.weights else None)
        return piece.with_ends(as_point(self.at(t0)), as_point(self.at(t1)))

    def reversed(self) -> "Bezier":
        return Bezier(self.points[::-1], self.weights[::-1] if self.weights else None)

    def with_ends(self, start: Point, end: Point) -> "Bezier":
        """Each end takes the nearer control points along, which keeps its tangent."""
        last, inner = len(self.points) - 1, []
        for k, (y, z) in enumerate(self.points[1:-1], 1):
            was, now = (self.start, start) if 2 * k <= last else (self.end, end)
            inner.append(now if (y, z) == was else (y + (now[0] - was[0]), z + (now[1] - was[1])))
        return Bezier((start, *inner, end), self.weights)

    def transformed(self, matrix: Floats, offset: Point) -> "Bezier":
        return Bezier(tuple(_moved(p, matrix, offset) for p in self.points), self.weights)


Curve = Line | Arc | Bezier
Loop = tuple[Curve, ...]


def bernstein(degree: int, t: ArrayLike) -> Floats:
    """The Bernstein polynomials at t, along a new last axis."""
    s, k = _column(t), np.arange(degree + 1)
    return np.array([math.comb(degree, i) for i in k]) * s**k * (1 - s) ** (degree - k)


def _moved(p: Point, matrix: Floats, offset: Point) -> Point:
    # Plain arithmetic: equal points stay equal bit for bit, whichever curve holds them.
    (a, b), (c, d) = matrix.tolist()
    return a * p[0] + b * p[1] + offset[0], c * p[0] + d * p[1] + offset[1]
