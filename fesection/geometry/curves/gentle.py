"""Cutting curves into *gentle* pieces, which turn too little to cross themselves or double back.

The overlay and the mesher rely on that: a gentle curve stays near its chord, and gets steadily
farther from its start.
"""

import cmath
import math
from itertools import pairwise

from fesection.geometry.curves.kinds import Arc, Bezier, Curve, Line

_ROUND_OFF = 1e-6  # so that an exact quarter or third of a turn is not cut
_MOST_TURN = math.pi / 2 + _ROUND_OFF
_MOST_SWEEP = 2 * math.pi / 3 + _ROUND_OFF  # more than a quarter, so most fillets stay whole
_MOST_WEIGHT_RATIO = 4  # more would crowd a rational spline's parameter towards one end
_MOST_HALVINGS = 40  # a spline's cusp never becomes gentle


def is_gentle(curve: Curve) -> bool:
    """Whether a curve turns by at most a right angle or, if it is circular, a third of a turn."""
    if isinstance(curve, Line):
        return True
    return _is_gentle_spline(curve) if isinstance(curve, Bezier) else _is_gentle_arc(curve)


def pieces(curve: Curve, tiny: float, halvings: int = 0) -> list[Curve]:
    """The curve, halved until each piece is gentle. A piece about `tiny` across becomes a line."""
    if isinstance(curve, Line):
        return [curve]
    if _reach(curve) <= 2 * tiny or halvings > _MOST_HALVINGS:
        return [Line(curve.start, curve.end)]
    if is_gentle(curve):
        return [curve]
    halves = curve.part(0.0, 0.5), curve.part(0.5, 1.0)
    return [piece for half in halves for piece in pieces(half, tiny, halvings + 1)]


def _is_gentle_spline(spline: Bezier) -> bool:
    """A Bézier curve turns no more than the polygon of its control points does."""
    sides = [complex(*q) - complex(*p) for p, q in pairwise(spline.points)]
    shortest = _ROUND_OFF * sum(map(abs, sides))  # a repeated control point has no direction
    directions = [side for side in sides if abs(side) > shortest]
    turn = sum(abs(cmath.phase(after / before)) for before, after in pairwise(directions))
    weights = spline.weights or (1.0,)
    return turn <= _MOST_TURN and max(weights) <= _MOST_WEIGHT_RATIO * min(weights)


def _is_gentle_arc(arc: Arc) -> bool:
    if arc.sweep > _MOST_SWEEP:
        return False
    u, v = complex(*arc.u), complex(*arc.v)
    circular = abs(u * u + v * v) <= _ROUND_OFF * abs(u * u)  # v = ±iu
    last_direction = v * math.cos(arc.sweep) - u * math.sin(arc.sweep)
    return circular or abs(cmath.phase(last_direction * v.conjugate())) <= _MOST_TURN


def _reach(curve: Arc | Bezier) -> float:
    """An upper bound on how far the curve gets from its start."""
    if isinstance(curve, Bezier):
        return max(math.dist(p, curve.start) for p in curve.points)
    phi = curve.sweep  # sin φ ≤ φ and 1 − cos φ ≤ φ²/2
    return phi * math.hypot(*curve.v) + phi**2 / 2 * math.hypot(*curve.u)
