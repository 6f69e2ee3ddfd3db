"""Splines as drawing programs write them: straight, or with handles of almost no length.

A *handle* runs from an end of a Bézier curve to the next control point. One of no length is
harmless. A tiny one that points astray ends the curve in a *hook*, far too small to see, which
would give the corner there a wrong angle and may cross the next curve.
"""

import cmath
import math

import numpy as np

from fesection.geometry.curves.bundle import Complexes, complexes, to_segment
from fesection.geometry.curves.formulas import bernstein, raised, spline_offsets
from fesection.geometry.curves.kinds import Bezier, Curve, Line, as_point

_STRAIGHT = 1e-6  # of the chord: control points this near to it make a line
# A handle is tiny below this share of the control polygon's length. Its hook is then at most 1e-4
# of that length, and removing it moves the curve by at most about 3e-4 of it.
_TINY = 5e-3
_ASTRAY = math.radians(2)  # from the direction in which the curve goes on
_REFIT_POINTS = 8  # control points of a curve without its hooks: enough to follow the old one
_REFIT_AT = np.linspace(0, 1, 65)


def tidied(curve: Curve, noise: float) -> tuple[Curve, float]:
    """A straight spline as a line, or a spline without its hooks; and how far that moved it.

    Lengths below `noise` are round-off.
    """
    if not isinstance(curve, Bezier):
        return curve, 0.0
    points = complexes(curve.points)
    _, off_chord = to_segment(points, points[0], points[-1])
    if off_chord.max() <= _STRAIGHT * abs(points[-1] - points[0]):
        return Line(curve.start, curve.end), 0.0
    leading, trailing = _hook_points(points, noise), _hook_points(points[::-1], noise)
    if not (leading or trailing) or leading + trailing > len(points) - 2:
        return curve, 0.0
    between = curve.points[1 + leading : len(points) - 1 - trailing]
    plain = Bezier(
        (*[curve.start] * (1 + leading), *between, *[curve.end] * (1 + trailing)), curve.weights
    )
    if np.abs(complexes(plain.points) - points).max() <= noise:
        return plain, 0.0
    refitted = _refitted(plain, curve, max(leading, 1), max(trailing, 1))
    return refitted, _distance(refitted, curve)


def _hook_points(points: Complexes, noise: float) -> int:
    """How many control points after the first lie almost on it, if they make a hook; or else 0."""
    arms = points[1:] - points[0]
    clear = np.abs(arms) > _TINY * np.abs(np.diff(points)).sum()
    count = int(clear.argmax())
    astray = (
        abs(arm) <= noise or abs(cmath.phase(arm / arms[count])) > _ASTRAY
        for arm in arms[:count]
        if arm
    )
    return count if any(astray) else 0


def _refitted(plain: Bezier, drawn: Bezier, leading: int, trailing: int) -> Bezier:
    """`plain` drawn back towards the curve as it was, so that the section keeps its area.

    Its degree is raised, and the inner control points are fitted by least squares. So many
    `leading` and `trailing` ones beside its ends stay, which keeps its handles.
    """
    net = raised(plain.homogeneous(), _REFIT_POINTS)
    free = slice(1 + leading, len(net) - 1 - trailing)
    basis = bernstein(len(net) - 1, _REFIT_AT) * net[:, 2]
    basis /= basis.sum(axis=1, keepdims=True)
    miss = spline_offsets(drawn.homogeneous(), _REFIT_AT) - spline_offsets(net, _REFIT_AT)
    by_length = np.sqrt(np.abs(complexes(plain.derivative(_REFIT_AT))))[:, None]
    points = net[:, :2] / net[:, 2:] + plain.start
    points[free] += np.linalg.lstsq(by_length * basis[:, free], by_length * miss, rcond=None)[0]
    points[-1] = plain.end
    if plain.points[-2] == plain.end:  # bit for bit, which raising the degree does not keep
        points[free.stop :] = plain.end
    return Bezier(
        tuple(map(as_point, points)), tuple(net[:, 2].tolist()) if plain.weights else None
    )


def _distance(first: Bezier, second: Bezier) -> float:
    """The greatest distance between two close curves, across their direction."""
    inner = _REFIT_AT[1:-1]
    apart, direction = (
        complexes(first.at(inner) - second.at(inner)),
        complexes(first.derivative(inner)),
    )
    return float(np.abs(apart * np.sin(np.angle(apart) - np.angle(direction))).max())
