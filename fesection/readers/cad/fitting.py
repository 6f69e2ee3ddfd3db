"""Exact spans for a curve that can only be evaluated, which is all that gmsh offers.

A line, a circle and an ellipse are tried in turn. Any other curve is cut into stretches, each
interpolated by one Bézier span and checked between the points that it was fitted to.
"""

import math
from collections.abc import Callable

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.geometry.curves.kinds import bernstein
from fesection.readers.space import Span

Evaluate = Callable[[Floats], Floats]  # n values of t, from 0 to 1, to points of shape (n, 3)
FIT = 1e-7  # how closely a spline is followed, over the size of the section
_SAMPLES = 257  # points that must all lie on a line or an arc for the curve to be one
_DEGREE = 5  # CAD splines are seldom of a higher one, so their own spans are matched exactly
_BISECTIONS = 30  # they place the end of a span to 1e-9 of the curve
# Beyond these the conic is a parabola or a line in all but round-off.
_LEAST_EIGENVALUE = 1e-6  # of its quadratic form, whose two add up to 2
_LARGEST_RADIUS = 1e4  # over the curve's own size


def _chebyshev(count: int) -> Floats:
    """Values from 0 to 1 that crowd towards the ends, where an interpolant strays most."""
    return (1 - np.cos(np.linspace(0, math.pi, count))) / 2


_NODES, _PROBES = _chebyshev(_DEGREE + 1), _chebyshev(48)
_TO_NET = np.linalg.inv(bernstein(_DEGREE, _NODES))  # points at the nodes to control points
_TO_PROBES = bernstein(_DEGREE, _PROBES)  # control points to points at the probes


def spans(at: Evaluate, size: float) -> list[Span]:
    """A line or an arc where the curve is one, whatever the file calls it; else Bézier spans."""
    points, tolerance = at(np.linspace(0, 1, _SAMPLES)), FIT * size
    offsets = points - points[0]
    if np.abs(offsets).max() <= tolerance:
        return []
    length = np.linalg.norm(offsets[-1])
    if length > tolerance and np.abs(np.cross(offsets, offsets[-1])).max() <= tolerance * length:
        return [Span(points[[0, -1]])]
    return _arc(points, tolerance) or _fitted(at, tolerance)


def _arc(points: Floats, tolerance: float) -> list[Span]:
    """The arc of a circle, or failing that of an ellipse, through the points; or nothing."""
    mean = points.mean(axis=0)
    view = np.linalg.svd(points - mean, full_matrices=False)[2][:2]  # (2, 3): spans their plane
    scale = np.abs(points - mean).max()
    for circle in (True, False):
        if (conic := _conic((points - mean) @ view.T / scale, circle)) is None:
            continue
        centre, axes = mean + scale * conic[0] @ view, scale * conic[1] @ view
        cos, sin = np.linalg.lstsq(axes.T, (points - centre).T)[0]
        angle = np.unwrap(np.arctan2(sin, cos))
        radial = np.column_stack([np.cos(angle), np.sin(angle)]) @ axes
        if np.abs(centre + radial - points).max() <= tolerance:
            sweep = float(angle[-1] - angle[0])
            along = math.copysign(1, sweep) * np.array([-math.sin(angle[0]), math.cos(angle[0])])
            return [Span(points[[0, -1]], None, np.array([radial[0], along @ axes]), abs(sweep))]
    return []


def _conic(points: Floats, circle: bool) -> tuple[Floats, Floats] | None:
    """The centre and, as rows, the semi-axes of the ellipse nearest to points of shape (n, 2).

    It is the least-squares solution of y² + z² + a (y² − z²) + 2 b y z + d y + e z + f = 0, with
    a = b = 0 for a circle. None if that is no ellipse.
    """
    y, z = points.T
    terms = [y, z, np.ones_like(y)] + ([] if circle else [y * y - z * z, 2 * y * z])
    d, e, f, *stretch = np.linalg.lstsq(np.transpose(terms), -y * y - z * z)[0]
    a, b = stretch or (0, 0)
    form = np.array([[1 + a, b], [b, 1 - a]])
    values, directions = np.linalg.eigh(form)
    if values[0] < _LEAST_EIGENVALUE:
        return None
    centre = np.linalg.solve(form, [-d / 2, -e / 2])
    squares = (centre @ form @ centre - f) / values  # of the semi-axes
    if not 0 < squares.min() <= squares.max() < _LARGEST_RADIUS**2:
        return None
    return centre, (directions * np.sqrt(squares)).T


def _fitted(at: Evaluate, tolerance: float) -> list[Span]:
    """Each span reaches as far as it can, so it ends near one of the spline's own knots."""

    def net(low: float, high: float) -> Floats | None:
        """The control points of one span from t = low to high, if one span will do."""
        points = at(low + (high - low) * np.concatenate([_NODES, _PROBES]))
        control = _TO_NET @ (points[: _DEGREE + 1] - points[0]) + points[0]
        control[[0, -1]] = points[[0, _DEGREE]]
        fits = np.abs(_TO_PROBES @ control - points[_DEGREE + 1 :]).max() <= tolerance
        return control if fits else None

    result, low = [], 0.0
    while (last := net(low, 1.0)) is None:
        good, bad, best = low, 1.0, None
        for _ in range(_BISECTIONS):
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
