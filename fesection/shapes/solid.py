"""Solid bars."""

import math

from fesection.errors import InputError
from fesection.geometry import Arc, Geometry, Region
from fesection.geometry.curves import loops
from fesection.shapes.catalogue import shape
from fesection.shapes.outline import Corner, centred, less, loop, section, with_left

POLYGON = {
    "n": "number of sides",
    "side": "length of a side; or give d_flats or d_corners",
    "d_flats": "diameter of the circle that touches the sides",
    "d_corners": "diameter of the circle through the sharp corners",
}


def box_corners(b: float, h: float, r: float) -> list[Corner]:
    return with_left([(b / 2, -h / 2, r), (b / 2, h / 2, r)])


def apothem(n: int, side: float | None, d_flats: float | None, d_corners: float | None) -> float:
    """The distance from a regular polygon's centre to its sides."""
    if n < 3:
        raise InputError(f"n must be at least 3, not {n}.")
    half = math.pi / n
    sizes = [(side, 1 / math.tan(half)), (d_flats, 1.0), (d_corners, math.cos(half))]
    given = [size * factor / 2 for size, factor in sizes if size is not None]
    if len(given) != 1:
        raise InputError("give exactly one of side, d_flats and d_corners.")
    return given[0]


def polygon_corners(n: int, apothem: float, r: float) -> list[Corner]:
    reach = apothem / math.cos(math.pi / n)
    angles = [(2 * k + 1) * math.pi / n for k in range(n // 2)]
    right = [(reach * math.sin(a), -reach * math.cos(a), r) for a in angles]
    return with_left([*right, (0.0, reach, r)] if n % 2 else right)


@shape("b=100,h=50", b="width", h="height", r="corner radius")
def rectangle(*, b: float, h: float, r: float = 0) -> Geometry:
    """Rectangle.

    Example:
        >>> import fesection as fs
        >>> bar = fs.shapes.rectangle(b=100, h=50)
        >>> bar.bounds
        (-50.0, -25.0, 50.0, 25.0)
    """
    return section(box_corners(b, h, r))


@shape("d=50", d="diameter")
def circle(*, d: float) -> Geometry:
    """Circle.

    Example:
        >>> import fesection as fs
        >>> bar = fs.shapes.circle(d=50)
        >>> round(fs.analyze(bar).properties.A)  # π d²/4
        1963
    """
    return Geometry((Region(loops.ellipse(d / 2, d / 2)),))


@shape("b=100,h=60", b="full width", h="full height")
def ellipse(*, b: float, h: float) -> Geometry:
    """Ellipse.

    Example:
        >>> import fesection as fs
        >>> bar = fs.shapes.ellipse(b=100, h=60)
        >>> round(fs.analyze(bar).properties.A)  # π b h/4
        4712
    """
    return Geometry((Region(loops.ellipse(b / 2, h / 2)),))


@shape(
    "b=100,h=80",
    b="width of the base",
    h="height to the sharp apex",
    offset="shift of the apex along y from the base's middle; -b/2 gives a right angle on the left",
    r="corner radius",
)
def triangle(*, b: float, h: float, offset: float = 0, r: float = 0) -> Geometry:
    """Triangle on a level base.

    Example:
        >>> import fesection as fs
        >>> bar = fs.shapes.triangle(b=100, h=80, offset=-50)
        >>> round(fs.analyze(bar).properties.A)  # b h/2
        4000
    """
    return centred(section([(-b / 2, 0, r), (b / 2, 0, r), (offset, h, r)]))


@shape(
    "b=100,b_top=60,h=50",
    b="width of the base",
    b_top="width of the top",
    h="height",
    offset="distance along y to the middle of the top from the middle of the base",
    r="corner radius",
)
def trapezoid(*, b: float, b_top: float, h: float, offset: float = 0, r: float = 0) -> Geometry:
    """Trapezoid with a level base and top.

    Example:
        >>> import fesection as fs
        >>> bar = fs.shapes.trapezoid(b=100, b_top=60, h=50)
        >>> round(fs.analyze(bar).properties.A)  # (b + b_top) h/2
        4000
    """
    top = [(offset + b_top / 2, h, r), (offset - b_top / 2, h, r)]
    return centred(section([(-b / 2, 0, r), (b / 2, 0, r), *top]))


@shape("n=6,d_flats=50", **POLYGON, r="corner radius")
def regular_polygon(
    *,
    n: int,
    side: float | None = None,
    d_flats: float | None = None,
    d_corners: float | None = None,
    r: float = 0,
) -> Geometry:
    """Regular polygon, standing on a side.

    Example:
        >>> import fesection as fs
        >>> hexagon = fs.shapes.regular_polygon(n=6, d_flats=50)
        >>> round(fs.analyze(hexagon).properties.A)  # √3 d²/2
        2165
    """
    return centred(section(polygon_corners(n, apothem(n, side, d_flats, d_corners), r)))


@shape(
    "d=50,b=14,t=5.5,r=0.4",
    d="diameter",
    b="width of the keyway",
    t="depth of the keyway, from the top of the full circle",
    r="radius in the keyway's corners",
)
def keyed_shaft(*, d: float, b: float, t: float, r: float = 0) -> Geometry:
    """Round shaft with a keyway at the top.

    Example:
        >>> import fesection as fs
        >>> shaft = fs.shapes.keyed_shaft(d=50, b=14, t=5.5, r=0.4)
        >>> [round(v, 3) for v in shaft.bounds]  # the keyway takes the top off
        [-25.0, -24.5, 25.0, 24.5]
    """
    less("b", b, "d", d)
    half = math.asin(b / d)
    rim, floor = d / 2 * math.cos(half), d / 2 - t
    less("the depth at which the keyway reaches its width b", d / 2 - rim, "t", t)
    less("t", t, "the depth at which the keyway cuts through", d / 2 + rim)
    keyway = loop(with_left([(b / 2, floor, r), (b / 2, rim, 0)])[::-1])
    # The closed slot, turned to begin at the right rim and left open across the top.
    first = next(k for k, curve in enumerate(keyway) if curve.start == (b / 2, rim))
    keyway = (keyway[first:] + keyway[:first])[:-1]
    sweep = (math.pi - half) / 2
    y, z = d / 2 * math.sin(sweep), -d / 2 * math.cos(sweep)
    ends = [(-b / 2, rim), (-y, z), (0.0, -d / 2), (y, z), (b / 2, rim)]
    shaft = tuple(Arc.between(ends[k], ends[k + 1], sweep) for k in range(4))
    return centred(Geometry((Region(keyway + shaft),)))
