"""Many curves as arrays, so that they are evaluated together. A point (y, z) is y + iz here."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fesection.arrays import Bools, Floats, Ints, Point
from fesection.geometry.curves.kinds import Arc, Bezier, Curve, bernstein

Complexes = NDArray[np.complex128]

_PROBES = np.array([0, 0.08, 0.28, 0.5, 0.72, 0.92, 1])
_SEEDS = (np.arange(8) + 0.5) / 8
# Gauss's rule with five points, on 0 to 1.
_GAUSS = (
    0.5
    + np.array([-0.906179845938664, -0.538469310105683, 0.0, 0.538469310105683, 0.906179845938664])
    / 2
)
_WEIGHTS = (
    np.array(
        [0.236926885056189, 0.478628670499366, 128 / 225, 0.478628670499366, 0.236926885056189]
    )
    / 2
)


@dataclass(frozen=True, eq=False)
class Chords:
    """Stretches of curves, each lying within `sag` of the straight line from `a` to `b`."""

    a: Complexes
    b: Complexes
    sag: Floats

    def __getitem__(self, index: Ints | Bools) -> "Chords":
        return Chords(self.a[index], self.b[index], self.sag[index])

    def boxes(self, margin: float) -> Floats:
        """Rows (ymin, zmin, ymax, zmax)."""
        a, b = (p.view(float).reshape(-1, 2) for p in (self.a, self.b))
        pad = (self.sag + margin)[:, None]
        return np.hstack([np.minimum(a, b) - pad, np.maximum(a, b) + pad])


class Bundle:
    """Curves measured from `origin`. Methods take curve numbers `i` (n,) and parameters (n, k)."""

    def __init__(self, curves: Sequence[Curve]) -> None:
        self.origin = complex(*curves[0].start)
        rows = [
            (*c.start, *c.end, *c.u, *c.v, c.sweep, 0.0)
            if isinstance(c, Arc)
            else (*c.start, *c.end, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
            for c in curves
        ]
        start, end, self._u, self._v, sweep = np.array(rows, dtype=float).view(complex).T
        self.start, self.end, self._sweep = start - self.origin, end - self.origin, sweep.real
        # A line is an arc with no sweep, whose whole chord is misfit.
        self._misfit = self.end - self.start - self._swept(self._u, self._v, self._sweep)

        splines = {k: c for k, c in enumerate(curves) if isinstance(c, Bezier)}
        self._row = np.full(len(curves), -1)
        self._nets = None
        if splines:
            self._row[list(splines)] = np.arange(len(splines))
            self._nets = _common_nets(list(splines.values()))
        self.curved = (self._sweep > 0) | (self._row >= 0)

    def point(self, local: complex) -> Point:
        p = complex(local) + self.origin
        return p.real, p.imag

    @staticmethod
    def _swept(u: Complexes, v: Complexes, phi: Floats) -> Complexes:
        return -2 * np.sin(phi / 2) ** 2 * u + np.sin(phi) * v

    def at(self, i: Ints, t: Floats) -> Complexes:
        k = i[:, None]
        step = self._swept(self._u[k], self._v[k], self._sweep[k] * t) + t * self._misfit[k]
        if self._nets is not None:
            spline = self._row[i] >= 0
            h = _evaluated(self._nets[self._row[i[spline]]], t[spline])
            step[spline] = h[..., 0] / h[..., 1]
        return np.where(t == 1, self.end[k], self.start[k] + step)

    def derivative(self, i: Ints, t: Floats) -> Complexes:
        k = i[:, None]
        phi = self._sweep[k] * t
        slope = self._sweep[k] * (np.cos(phi) * self._v[k] - np.sin(phi) * self._u[k])
        slope += self._misfit[k]
        if self._nets is not None:
            spline = self._row[i] >= 0
            nets = self._nets[self._row[i[spline]]]
            h = _evaluated(nets, t[spline])
            dh = (nets.shape[1] - 1) * _evaluated(np.diff(nets, axis=1), t[spline])
            slope[spline] = (dh[..., 0] - h[..., 0] * dh[..., 1] / h[..., 1]) / h[..., 1]
        return slope

    def chords(self, i: Ints, t0: Floats, t1: Floats) -> Chords:
        p = self.at(i, t0[:, None] * (1 - _PROBES) + t1[:, None] * _PROBES)
        a, b = p[:, 0].copy(), p[:, -1].copy()
        q = ratio(p[:, 1:-1] - a[:, None], (b - a)[:, None])
        # The sag of a parabola through each probe, with a margin for what lies between probes.
        bow = (np.abs(q.imag) / np.maximum(4 * q.real * (1 - q.real), 0.04)).max(axis=1)
        return Chords(a, b, 1.3 * bow * np.abs(b - a) * self.curved[i])

    @cached_property
    def whole(self) -> Chords:
        n = len(self.start)
        if not self.curved.any():
            return Chords(self.start, self.end, np.zeros(n))
        return self.chords(np.arange(n), np.zeros(n), np.ones(n))

    def nearest(self, i: Ints, p: Complexes) -> tuple[Floats, Floats]:
        """Where each curve passes its point `p`, and how far off: exact for points close by."""
        t, distance = to_segment(p, self.start[i], self.end[i])
        bent = self.curved[i]
        if bent.any():
            i, target = i[bent], p[bent, None]
            seeds = np.abs(self.at(i, np.tile(_SEEDS, (len(i), 1))) - target)
            s = _SEEDS[seeds.argmin(axis=1), None]
            for _ in range(20):
                step = ratio(target - self.at(i, s), self.derivative(i, s)).real
                s, before = np.clip(s + np.clip(step, -0.1, 0.1), 0, 1), s
                if np.abs(s - before).max() < 1e-12:
                    break
            t[bent], distance[bent] = s[:, 0], np.abs(self.at(i, s) - target)[:, 0]
        return t, distance

    def bulges(self) -> Floats:
        """The area between each curve and its chord; positive where the curve is to the right."""
        area, i = np.zeros(len(self.start)), np.flatnonzero(self.curved)
        if len(i):
            t = np.tile(_GAUSS, (len(i), 1))
            arm = self.at(i, t) - self.start[i, None]
            area[i] = (arm.conj() * self.derivative(i, t)).imag @ _WEIGHTS / 2
        return area


def complexes(points: ArrayLike) -> Complexes:
    """Points held along the last axis, as complex numbers."""
    return np.ascontiguousarray(points, dtype=float).view(complex)[..., 0]


def ratio(a: Complexes, b: Complexes) -> Complexes:
    """a / b, or zero where b is."""
    return a / np.where(b == 0, np.inf, b)


def to_segment(p: Complexes, a: Complexes, b: Complexes) -> tuple[Floats, Floats]:
    """The share of the way from a to b that is nearest to p, and the distance there."""
    arm, side = p - a, b - a
    t = np.minimum(np.maximum(ratio(arm, side).real, 0), 1)
    return t, np.abs(arm - t * side)


def _evaluated(nets: Complexes, t: Floats) -> Complexes:
    return bernstein(nets.shape[1] - 1, t) @ nets


def _common_nets(splines: Sequence[Bezier]) -> Complexes:
    """Homogeneous control points (n, degree + 1, 2), all raised to the highest degree."""
    sizes = np.array([len(c.points) for c in splines])
    top = int(sizes.max()) - 1
    nets = np.empty((len(splines), top + 1, 2), dtype=complex)
    for size in set(sizes.tolist()):
        rows, degree = np.flatnonzero(sizes == size).tolist(), size - 1
        p = complexes([splines[k].points for k in rows])
        w = np.array([splines[k].weights or [1.0] * size for k in rows])
        raising = [
            [
                math.comb(k, j) * math.comb(top - k, degree - j) / math.comb(top, degree)
                for j in range(size)
            ]
            for k in range(top + 1)
        ]
        nets[rows] = np.array(raising) @ np.stack([(p - p[:, :1]) * w, w], axis=-1)
    return nets
