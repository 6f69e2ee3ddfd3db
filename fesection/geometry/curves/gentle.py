"""Cutting curves into gentle pieces, which turn too little to cross themselves or double back."""

import cmath
import math
from itertools import pairwise

from fesection.geometry.curves.kinds import Arc, Bezier, Curve, Line

_QUARTER = math.pi / 2 + 1e-6
_THIRD = 2 * math.pi / 3 + 1e-6


def is_gentle(curve: Curve) -> bool:
    if isinstance(curve, Line):
        return True
    if isinstance(curve, Bezier):
        sides = [complex(q[0] - p[0], q[1] - p[1]) for p, q in pairwise(curve.points)]
        least = 1e-6 * sum(map(abs, sides))  # a repeated control point has no direction
        turns = (cmath.phase(b / a) for a, b in pairwise(s for s in sides if abs(s) > least))
        even = not curve.weights or max(curve.weights) <= 4 * min(curve.weights)
        return even and sum(map(abs, turns)) <= _QUARTER
    u, v = complex(*curve.u), complex(*curve.v)
    if abs(u * u + v * v) <= 1e-6 * abs(u * u):  # circular
        return curve.sweep <= _THIRD
    last = v * math.cos(curve.sweep) - u * math.sin(curve.sweep)
    return curve.sweep <= _THIRD and abs(cmath.phase(last * v.conjugate())) <= _QUARTER


def pieces(curve: Curve, tiny: float, depth: int = 0) -> list[Curve]:
    """The curve in gentle pieces. A piece that is about `tiny` across becomes a line."""
    if isinstance(curve, Line):
        return [curve]
    if _reach(curve) <= 2 * tiny or depth > 40:
        return [Line(curve.start, curve.end)]
    if is_gentle(curve):
        return [curve]
    halves = curve.part(0.0, 0.5), curve.part(0.5, 1.0)
    return [piece for half in halves for piece in pieces(half, tiny, depth + 1)]


def _reach(curve: Arc | Bezier) -> float:
    """Roughly how far the curve gets from its start."""
    if isinstance(curve, Bezier):
        return max(math.dist(p, curve.start) for p in curve.points)
    phi = curve.sweep
    return phi * math.hypot(*curve.v) + phi**2 / 2 * math.hypot(*curve.u)
