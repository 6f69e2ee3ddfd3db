"""Closed chains of curves: building them from corners, and measuring them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats, Point
from fesection.errors import InputError, place
from fesection.geometry.curves.kinds import Arc, Curve, Line, Loop

_LEAST_TURN = 1e-9  # radians; a corner that turns less is straight, and takes no fillet
_FIT = 1e-9  # fillets that miss their side's length by this share of it fit it exactly


class _Bend(NamedTuple):
    """A corner and its fillet."""

    point: Point
    radius: float
    turn: float  # radians, anticlockwise
    setback: float  # from the corner to either end of the fillet


def filleted(corners: Sequence[Sequence[float]], closed: bool = True) -> Loop:
    """The loop, or open chain, through distinct corners (y, z) or (y, z, fillet radius)."""
    count = len(corners)
    points = [(float(corner[0]), float(corner[1])) for corner in corners]
    radii = [corner[2] if len(corner) > 2 else 0.0 for corner in corners]
    # Side i runs from corner i to the next.
    following = points[1:] + points[:1]
    lengths = [math.dist(p, q) for p, q in zip(points, following, strict=True)]
    if not closed:
        lengths[-1] = math.inf  # this side is not drawn, and may have no length
    directions = [
        ((q[0] - p[0]) / length, (q[1] - p[1]) / length)
        for p, q, length in zip(points, following, lengths, strict=True)
    ]
    bends = [_bend(points[i], radii[i], directions[i - 1], directions[i]) for i in range(count)]
    straights = [
        _straight(bends[i], bends[(i + 1) % count], directions[i], lengths[i]) for i in range(count)
    ]

    curves: list[Curve] = []
    for i, straight in enumerate(straights):
        if straights[i - 1].end != straight.start:
            curves.append(Arc.between(straights[i - 1].end, straight.start, bends[i].turn))
        if straight.start != straight.end and (closed or i < count - 1):
            curves.append(straight)
    return tuple(curves)


def _bend(point: Point, radius: float, arriving: Point, leaving: Point) -> _Bend:
    (ay, az), (by, bz) = arriving, leaving
    turn = math.atan2(ay * bz - az * by, ay * by + az * bz)
    setback = radius * math.tan(abs(turn) / 2) if abs(turn) > _LEAST_TURN else 0.0
    return _Bend(point, radius, turn, setback)


def _straight(first: _Bend, last: _Bend, direction: Point, length: float) -> Line:
    """What the fillets at its ends leave of a side, which may be a single point."""
    p, q, (dy, dz) = first.point, last.point, direction
    spare = length - first.setback - last.setback
    slack = _FIT * length + 4 * math.ulp(max(map(abs, p + q)))  # and the corners' round-off
    if spare < -slack:
        larger = first if first.setback > last.setback else last
        raise InputError(
            f"The fillet of radius {larger.radius:g} at {place(larger.point)} does not fit: the "
            f"side from {place(p)} to {place(q)} is {length:.6g} long and its fillets need "
            f"{length - spare:.6g}."
        )
    start = (p[0] + first.setback * dy, p[1] + first.setback * dz)
    end = (q[0] - last.setback * dy, q[1] - last.setback * dz)
    if spare <= slack and (first.setback or last.setback):
        # The fillets use up the whole side. A sharp corner keeps its exact place.
        start = end = start if last.setback else end
    return Line(start, end)


def ellipse(a: float, b: float, centre: Point = (0.0, 0.0)) -> Loop:
    """The anticlockwise ellipse with semi-axes a along y and b along z, in four quarters."""
    radii = [(a, 0.0), (0.0, b), (-a, 0.0), (0.0, -b)]
    ends = [(centre[0] + y, centre[1] + z) for y, z in radii]
    return tuple(
        Arc(ends[i], ends[(i + 1) % 4], radii[i], radii[(i + 1) % 4], math.pi / 2) for i in range(4)
    )


def reversed_loop(loop: Loop) -> Loop:
    """The same loop, or open chain, run the other way."""
    return tuple(curve.reversed() for curve in loop[::-1])


def flattened(loop: Loop, pieces: int = 16) -> Floats:
    """Points (n, 2) round the loop, with `pieces` chords to each curve that is not a line."""
    t = np.arange(pieces) / pieces
    rows: list[Sequence[float]] = []
    for curve in loop:
        rows += [curve.start] if isinstance(curve, Line) else curve.at(t).tolist()
    return np.array(rows)
