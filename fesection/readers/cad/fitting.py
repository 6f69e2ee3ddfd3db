"""Exact spans for a curve that can only be evaluated, which is all that gmsh offers."""

import math
from collections.abc import Callable

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.geometry.curves.kinds import bernstein
from fesection.readers.space import Span

Evaluate = Callable[[Floats], Floats]
FIT = 1e-7  # how closely a spline is followed, over the size of the model
_DEGREE = 5
_NODES = (1 - np.cos(np.linspace(0, math.pi, _DEGREE + 1))) / 2
_PROBES = (1 - np.cos(np.linspace(0, math.pi, 48))) / 2
_TO_NET = np.linalg.inv(bernstein(_DEGREE, _NODES))
_TO_PROBES = bernstein(_DEGREE, _PROBES)


def spans(at: Evaluate, size: float) -> list[Span]:
    """A line or an arc where the curve is one, whatever the file calls it; else Bézier spans."""
    points, tolerance = at(np.linspace(0, 1, 257)), FIT * size
    offsets = points - points[0]
    if np.abs(offsets).max() <= tolerance:
        return []
    length = np.linalg.norm(offsets[-1])
    if length > tolerance and np.abs(np.cross(offsets, offsets[-1])).max() <= tolerance * length:
        return [Span(points[[0, -1]])]
    return _arc(points, tolerance) or _fitted(at, tolerance)


def _arc(points: Floats, tolerance: float) -> list[Span]:
    """The circle, or failing that the ellipse, through the points."""
    mean = points.mean(axis=0)
    view = np.linalg.svd(points - mean, full_matrices=False)[2][:2]
    scale = np.abs(points - mean).max()
    y, z = view @ (points - mean).T / scale
    for circle in (True, False):
        terms = [y, z, np.ones_like(y), *([] if circle else [y * y - z * z, 2 * y * z])]
        d, e, f, a, b = [*np.linalg.lstsq(np.transpose(terms), -y * y - z * z)[0], 0, 0][:5]
        form = np.array([[1 + a, b], [b, 1 - a]])
        values, directions = np.linalg.eigh(form)
        if values[0] < 1e-6:
            continue
        middle = np.linalg.solve(form, [-d / 2, -e / 2])
        squares = (middle @ form @ middle - f) / values
        if not 0 < squares.min() <= squares.max() < 1e8:
            continue
        centre, axes = (
            mean + scale * middle @ view,
            scale * (directions * np.sqrt(squares)).T @ view,
        )
        cos, sin = np.linalg.lstsq(axes.T, (points - centre).T)[0]
        angle = np.unwrap(np.arctan2(sin, cos))
        radial = np.column_stack([np.cos(angle), np.sin(angle)]) @ axes
        if np.abs(centre + radial - points).max() <= tolerance:
            sweep = float(angle[-1] - angle[0])
            along = math.copysign(1, sweep) * np.array([-math.sin(angle[0]), math.cos(angle[0])])
            return [Span(points[[0, -1]], None, np.array([radial[0], along @ axes]), abs(sweep))]
    return []


def _fitted(at: Evaluate, tolerance: float) -> list[Span]:
    """Each span reaches as far as it can, so it ends near one of the spline's own knots."""

    def net(low: float, high: float) -> Floats | None:
        points = at(low + (high - low) * np.concatenate([_NODES, _PROBES]))
        control = _TO_NET @ (points[: _DEGREE + 1] - points[0]) + points[0]
        control[[0, -1]] = points[[0, _DEGREE]]
        fits = np.abs(_TO_PROBES @ control - points[_DEGREE + 1 :]).max() <= tolerance
        return control if fits else None

    result, low = [], 0.0
    while (last := net(low, 1.0)) is None:
        good, bad, best = low, 1.0, None
        for _ in range(30):
            middle = (good + bad) / 2
            if (trial := net(low, middle)) is None:
                bad = middle
            else:
                good, best = middle, trial
        if best is None:
            raise InputError("A curve of the model is not continuous.")
        result.append(Span(best))
        low = good
    return [*result, Span(last)]
