"""Closed chains of curves: building them from corners, and measuring them."""

import math
from collections.abc import Sequence

import numpy as np

from fesection.arrays import Floats, Point
from fesection.errors import InputError, place
from fesection.geometry.curves.kinds import Arc, Curve, Line, Loop


def filleted(corners: Sequence[Sequence[float]], closed: bool = True) -> Loop:
    """The loop, or open chain, through distinct corners (y, z) or (y, z, fillet radius)."""
    points = [(float(c[0]), float(c[1])) for c in corners]
    n = len(points)
    sides = [math.dist(points[i], points[(i + 1) % n]) for i in range(n)]
    if not closed:
        sides[-1] = math.inf  # this side is not drawn, and may have no length
    ahead = [
        ((q[0] - p[0]) / side, (q[1] - p[1]) / side)
        for p, q, side in zip(points, points[1:] + points[:1], sides, strict=True)
    ]
    turns, setbacks = [], []
    for i, corner in enumerate(corners):
        (ay, az), (by, bz) = ahead[i - 1], ahead[i]
        turn = math.atan2(ay * bz - az * by, ay * by + az * bz)
        radius = corner[2] if len(corner) > 2 and abs(turn) > 1e-9 else 0.0
        turns.append(turn)
        setbacks.append(radius * math.tan(abs(turn) / 2))

    straights: list[tuple[Point, Point]] = []
    for i, (p, (dy, dz)) in enumerate(zip(points, ahead, strict=True)):
        j = (i + 1) % n
        q, spare = points[j], sides[i] - setbacks[i] - setbacks[j]
        slack = 1e-9 * sides[i] + 4 * math.ulp(max(map(abs, p + q)))
        if spare < -slack:
            k = i if setbacks[i] > setbacks[j] else j
            raise InputError(
                f"The fillet of radius {corners[k][2]:g} at {place(points[k])} does not fit: the "
                f"side from {place(p)} to {place(q)} is {sides[i]:.6g} long and its fillets need "
                f"{sides[i] - spare:.6g}."
            )
        a = (p[0] + setbacks[i] * dy, p[1] + setbacks[i] * dz)
        b = (q[0] - setbacks[j] * dy, q[1] - setbacks[j] * dz)
        if spare <= slack and (setbacks[i] or setbacks[j]):
            a = b = a if setbacks[j] else b  # the fillets use up the whole side
        straights.append((a, b))

    curves: list[Curve] = []
    for i, (a, b) in enumerate(straights):
        if straights[i - 1][1] != a:
            curves.append(Arc.between(straights[i - 1][1], a, turns[i]))
        if a != b and (closed or i < n - 1):
            curves.append(Line(a, b))
    return tuple(curves)


def ellipse(a: float, b: float, centre: Point = (0.0, 0.0)) -> Loop:
    """The anticlockwise ellipse with semi-axes a along y and b along z, in four quarters."""
    radii = [(a, 0.0), (0.0, b), (-a, 0.0), (0.0, -b)]
    ends = [(centre[0] + y, centre[1] + z) for y, z in radii]
    return tuple(
        Arc(ends[i], ends[(i + 1) % 4], radii[i], radii[(i + 1) % 4], math.pi / 2) for i in range(4)
    )


def reversed_loop(loop: Loop) -> Loop:
    return tuple(curve.reversed() for curve in loop[::-1])


def flattened(loop: Loop, pieces: int = 16) -> Floats:
    """Points round the loop, with `pieces` chords to each curve that is not a line."""
    t = np.arange(pieces) / pieces
    rows: list[Sequence[float]] = []
    for curve in loop:
        rows += [curve.start] if isinstance(curve, Line) else curve.at(t).tolist()
    return np.array(rows)
