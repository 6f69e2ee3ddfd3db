"""Wear as designers assume it: the head planed flat."""

import math

from fesection.geometry import Arc, Curve, Geometry, Line, Loop, Region
from fesection.shapes.outline import FINEST, less

WEAR = "height lost from the top of the head, which wears flat"


def planed(outline: Loop, height: float, head: float, wear: float) -> Geometry:
    """The rail planed flat `wear` below its top. The outline begins at the foot's right corner."""
    if wear > FINEST * height:
        less("wear", wear, "the depth of the head's side", head)
        level = height - wear
        # The crown is one arc across the axis, and both of its ends may lie below the cut.
        k = next(k for k, c in enumerate(outline) if c.end[1] >= level or c.end[0] < 0)
        right = outline[:k] + _below(outline[k], level, FINEST * height)
        left = tuple(_mirrored(curve) for curve in right[::-1])
        outline = (*right, Line(right[-1].end, left[0].start), *left, outline[-1])
    return Geometry((Region(outline),))


def _below(curve: Curve, level: float, sliver: float) -> Loop:
    """The part of a rising line or circular arc up to z = `level`; none if it is a sliver."""
    if isinstance(curve, Arc):
        rise = (level - curve.centre[1]) / math.hypot(*curve.u)
        t = (math.asin(min(rise, 1.0)) - math.atan2(curve.u[1], curve.u[0])) / curve.sweep
    else:
        t = (level - curve.start[1]) / (curve.end[1] - curve.start[1])
    part = curve.part(0.0, t)
    return (part,) if math.dist(part.start, part.end) > sliver else ()


def _mirrored(curve: Curve) -> Curve:
    """The mirror image of a line or circular arc, running the other way."""
    start, end = (-curve.end[0], curve.end[1]), (-curve.start[0], curve.start[1])
    if not isinstance(curve, Arc):
        return Line(start, end)
    turn = curve.u[0] * curve.v[1] - curve.u[1] * curve.v[0]
    return Arc.between(start, end, math.copysign(curve.sweep, turn))
