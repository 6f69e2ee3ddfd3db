"""DXF splines as exact Bézier curves, one for each knot span.

ezdxf's own routines are not used: they round the knots, and ignore that a spline is closed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.readers.space import Span

_HIGHEST_DEGREE = 25
_EMPTY_SPAN = 1e-10  # knots that differ by this share of their range are one repeated knot
_EQUAL_WEIGHTS = 1e-12
_SAME_POINT = 1e-9  # over the spline's size
_EVEN_KNOTS = 1e-4  # how much evenly spaced knots may differ in their steps, once written


@dataclass(frozen=True)
class DrawnSpline:
    """A SPLINE, or a hatch's spline edge, as the file gives it.

    Attributes:
        control_points: (n, 3); if there are none, the spline passes through `fit_points`, (m, 3).
        tangents: The direction at the start and at the end, each (3,) or None.
    """

    degree: int
    control_points: Floats
    knots: Floats
    weights: Floats
    fit_points: Floats
    tangents: tuple[Floats | None, Floats | None]
    closed: bool

    def spans(self, warn: Callable[[str], None]) -> list[Span]:
        if len(self.control_points):
            return _from_control_points(self, warn)
        if len(self.fit_points):
            warn("A spline has fit points only, so its shape between them was rebuilt.")
            return _through_fit_points(self)
        return []


def _through_fit_points(spline: DrawnSpline) -> list[Span]:
    """The cubic spline on chord lengths, which is what CAD programs draw by default.

    An end without a tangent has no curvature. A closed spline without tangents is periodic.
    """
    from scipy.interpolate import CubicSpline

    points = spline.fit_points
    same = _SAME_POINT * np.ptp(points, axis=0).max()
    if spline.closed:
        points = np.vstack([points, points[0]])
    is_new = np.linalg.norm(np.diff(points, axis=0), axis=1) > same
    points = points[np.concatenate([[True], is_new])]
    if len(points) < 2:
        return []
    if spline.closed:
        points[-1] = points[0]
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)
    along = np.concatenate([[0.0], np.cumsum(chords)])

    # scipy takes each end as (order of a derivative, its value).
    ends: Any = [
        (2, np.zeros(3)) if tangent is None else (1, tangent / np.linalg.norm(tangent))
        for tangent in spline.tangents
    ]
    if spline.closed and any(tangent is None for tangent in spline.tangents):
        ends = "periodic"
    slopes = CubicSpline(along, points - points[0], bc_type=ends)(along, nu=1)  # (m, 3)
    third = chords[:, None] / 3  # a cubic's handle is a third of its derivative
    starts, finishes = points[:-1], points[1:]
    nets = [starts, starts + third * slopes[:-1], finishes - third * slopes[1:], finishes]
    return [Span(net) for net in np.stack(nets, axis=1)]


def _from_control_points(spline: DrawnSpline, warn: Callable[[str], None]) -> list[Span]:
    degree, points = spline.degree, spline.control_points
    weights = spline.weights if len(spline.weights) else np.ones(len(points))
    if not 1 <= degree <= _HIGHEST_DEGREE or len(weights) != len(points) or not (weights > 0).all():
        raise InputError("its degree or its weights are not valid")
    # (n, 4) rows (w x, w y, w z, w), measured from the first point to keep their digits.
    net = np.column_stack([(points - points[0]) * weights[:, None], weights])
    net, knots = _completed(spline, net, warn)
    if len(net) <= degree or len(knots) != len(net) + degree + 1 or not (np.diff(knots) >= 0).all():
        raise InputError(
            f"its {len(spline.knots)} knots do not rise, or do not suit {len(points)} control "
            f"points of degree {degree}"
        )
    spans = []
    for i in range(degree, len(net)):
        if knots[i + 1] - knots[i] > _EMPTY_SPAN * (knots[-1] - knots[0]):
            piece = _bezier_net(net[i - degree : i + 1], knots[i - degree + 1 : i + degree + 1])
            weighted, w = piece[:, :3], piece[:, 3]
            is_rational = degree > 1 and np.ptp(w) > _EQUAL_WEIGHTS * w[0]
            own_weights = tuple(w.tolist()) if is_rational else None
            spans.append(Span(weighted / w[:, None] + points[0], own_weights))
    return spans


def _completed(
    spline: DrawnSpline, net: Floats, warn: Callable[[str], None]
) -> tuple[Floats, Floats]:
    """The net and the knots in the standard form, where n points of degree p have n + p + 1 knots.

    In that form a periodic spline repeats its first p points at its end. Programs also write it
    without them, and with fewer knots or none.
    """
    degree, knots, count = spline.degree, spline.knots, len(net)
    same = _SAME_POINT * np.ptp(net[:, :3], axis=0).max()
    is_wrapped = count > degree and np.abs(net[:degree, :3] - net[-degree:, :3]).max() <= same
    ends_meet = np.abs(net[0, :3] - net[-1, :3]).max() <= same
    wrapped = net if is_wrapped else np.resize(net, (count + degree, 4))  # it repeats the rows

    if not len(knots):
        warn("A spline has no knots, so evenly spaced ones were assumed.")
        if spline.closed and (is_wrapped or not ends_meet):
            return wrapped, np.arange(len(wrapped) + degree + 1.0)
        return net, np.pad(np.arange(max(count - degree, 0) + 1.0), degree, mode="edge")
    if spline.closed and not is_wrapped:
        if len(knots) == count + 2 * degree + 1:  # the knots are complete, but not the points
            return wrapped, knots
        if len(knots) == count + 1 and not ends_meet:  # the knots of one period
            steps = np.pad(np.diff(knots), degree, mode="wrap")
            warn("A closed spline has the knots of one period only, so they were repeated.")
            return wrapped, np.concatenate([[0.0], np.cumsum(steps)])
        steps = np.diff(knots)
        is_even = len(knots) == count + degree + 1 and np.ptp(steps) < _EVEN_KNOTS * steps.max()
        if is_even and not (degree == 1 and ends_meet):
            warn("A spline is marked as closed but stops short, so it was continued to its start.")
            return wrapped, np.arange(len(wrapped) + degree + 1.0)
    if len(knots) == count + degree - 1:  # without the outermost two, which have no effect
        return net, np.pad(knots, 1, mode="edge")
    return net, knots


def _bezier_net(net: Floats, knots: Floats) -> Floats:
    """The (p + 1, 4) Bézier points of one span, from its p + 1 control points and its 2p knots.

    The span runs from a = knots[p − 1] to b = knots[p]. Its Bézier point k is the spline's blossom
    at k times b and p − k times a. De Boor's recurrence gives a blossom if each of its p levels
    takes one of those arguments. All the k are done at once.
    """
    degree = len(net) - 1
    start, end = knots[degree - 1], knots[degree]
    nets = np.repeat(net[None], degree + 1, axis=0)  # (k, points that are left, 4)
    for level in range(degree):
        argument = np.where(np.arange(degree + 1) > level, end, start)[:, None]
        low, high = knots[level:degree], knots[degree : 2 * degree - level]
        share = ((argument - low) / (high - low))[..., None]
        nets = (1 - share) * nets[:, :-1] + share * nets[:, 1:]
    return nets[:, 0]
