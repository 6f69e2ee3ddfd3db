"""The exact curves of the elements that draw: paths and the basic shapes."""

import math
import re
from itertools import pairwise

from fesection.arrays import Point
from fesection.errors import InputError
from fesection.geometry import Arc, Curve, Line, Loop
from fesection.readers.drawing.svg import path_data
from fesection.readers.drawing.svg.coordinates import Rectangle, Ruler, numbers
from fesection.readers.drawing.svg.style import Style

SHAPES = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}
_QUARTER = math.pi / 2


def subpaths(tag: str, style: Style, ruler: Ruler) -> tuple[list[Loop], int]:
    """A shape's runs of curves, and how many arcs of a path draw nothing.

    A shape of no size, or of a negative one, has no curves.
    """
    if tag == "path":
        data = style.get("d", "none")
        in_css = re.fullmatch(r"""path\(\s*["'](.*)["']\s*\)""", data, re.DOTALL)
        return path_data.subpaths(in_css[1] if in_css else "" if data == "none" else data)
    curves = _basic_shape(tag, style, ruler)
    return [curves] if curves else [], 0


def _basic_shape(tag: str, style: Style, ruler: Ruler) -> Loop:
    def point(x: str, y: str) -> Point:
        return length(style, x, "x", ruler) or 0.0, length(style, y, "y", ruler) or 0.0

    if tag == "line":
        return _lines([point("x1", "y1"), point("x2", "y2")])
    if tag in ("polyline", "polygon"):
        values = numbers(style.get("points", ""))
        if len(values) % 2:
            raise InputError("its points are not valid SVG, as the last one has no y")
        corners = list(zip(values[::2], values[1::2], strict=True))
        return _lines(corners + corners[:1] if tag == "polygon" else corners)
    if tag == "rect":
        box = Rectangle(*point("x", "y"), *point("width", "height"))
        return rectangle(box, *_radii(style, ruler))
    if tag == "circle":
        rx = ry = length(style, "r", "both", ruler) or 0.0
    else:
        rx, ry = _radii(style, ruler)
    if min(rx, ry) <= 0:
        return ()
    return _closed([_quarter(point("cx", "cy"), rx, ry, k) for k in range(4)])


def length(style: Style, name: str, along: str, ruler: Ruler) -> float | None:
    """A length of an element in user units, or None if it is left to its default."""
    text = style.get(name, "auto")
    return None if text.lower() == "auto" else ruler.length(text, along)


def _radii(style: Style, ruler: Ruler) -> tuple[float, float]:
    """rx and ry. One that is missing or negative takes the other's length."""
    given = (length(style, "rx", "x", ruler), length(style, "ry", "y", ruler))
    valid = [radius for radius in given if radius is not None and radius >= 0] or [0.0]
    return valid[0], valid[-1]


def rectangle(box: Rectangle, rx: float = 0.0, ry: float = 0.0) -> Loop:
    """A rectangle, with its corners rounded if both radii are above zero."""
    if box.width <= 0 or box.height <= 0:
        return ()
    left, top, right, bottom = box.x, box.y, box.x + box.width, box.y + box.height
    if not (rx and ry):
        return _lines([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])
    rx, ry = min(rx, box.width / 2), min(ry, box.height / 2)
    left, top, right, bottom = left + rx, top + ry, right - rx, bottom - ry
    centres = [(right, bottom), (left, bottom), (left, top), (right, top)]
    corners = [_quarter(centre, rx, ry, k) for k, centre in enumerate(centres)]
    has_side = [2 * rx < box.width, 2 * ry < box.height] * 2  # after each corner
    curves: list[Curve] = []
    for corner, following, side in zip(corners, corners[1:] + corners[:1], has_side, strict=True):
        curves += [corner, Line(corner.end, following.start)] if side else [corner]
    return _closed(curves)


def _quarter(centre: Point, rx: float, ry: float, quadrant: int) -> Arc:
    return Arc.elliptical(centre, (rx, 0.0), (0.0, ry), quadrant * _QUARTER, _QUARTER)


def _closed(curves: list[Curve]) -> Loop:
    """The curves with the round-off between each end and the next start taken out."""
    following = curves[1:] + curves[:1]
    return tuple(a.with_ends(a.start, b.start) for a, b in zip(curves, following, strict=True))


def _lines(points: list[Point]) -> Loop:
    return tuple(Line(a, b) for a, b in pairwise(points) if a != b)
