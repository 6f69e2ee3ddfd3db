"""Tubes and boxes."""

import math

from fesection.geometry import Geometry, Region
from fesection.geometry.curves import loops
from fesection.shapes.bends import BENDS, bend_radii
from fesection.shapes.catalogue import shape
from fesection.shapes.outline import Corner, centred, less, section, with_left
from fesection.shapes.solid import POLYGON, apothem, box_corners, polygon_corners

_WALL = "wall thickness"


def _ring(b: float, h: float, t: float) -> Geometry:
    bore = loops.reversed_loop(loops.ellipse(b / 2 - t, h / 2 - t))
    return Geometry((Region(loops.ellipse(b / 2, h / 2), (bore,)),))


@shape("b=100,h=200,t=8,r_out=16", b="outer width", h="outer height", t=_WALL, **BENDS)
def rhs(
    *, b: float, h: float, t: float, r_out: float | None = None, r_in: float | None = None
) -> Geometry:
    """Rectangular or square hollow section.

    Example:
        >>> import fesection as fs
        >>> tube = fs.shapes.rhs(b=100, h=200, t=8)
        >>> round(fs.analyze(tube).properties.A)  # 100·200 − 84·184
        4544
    """
    less("2 t", 2 * t, "b", b)
    less("2 t", 2 * t, "h", h)
    outer, inner = bend_radii(t, r_out, r_in)
    return section(box_corners(b, h, outer), box_corners(b - 2 * t, h - 2 * t, inner))


@shape("d=114.3,t=5", d="outer diameter", t=_WALL)
def chs(*, d: float, t: float) -> Geometry:
    """Circular hollow section.

    Example:
        >>> import fesection as fs
        >>> tube = fs.shapes.chs(d=100, t=5)
        >>> round(fs.analyze(tube).properties.A)  # π (d − t) t
        1492
    """
    less("2 t", 2 * t, "d", d)
    return _ring(d, d, t)


@shape("b=100,h=200,t=8", b="outer width", h="outer height", t="wall thickness on the axes")
def ehs(*, b: float, h: float, t: float) -> Geometry:
    """Elliptical hollow section, between two ellipses.

    Example:
        >>> import fesection as fs
        >>> tube = fs.shapes.ehs(b=100, h=200, t=8)
        >>> round(fs.analyze(tube).properties.A)  # π (50·100 − 42·92)
        3569
    """
    less("2 t", 2 * t, "b", b)
    less("2 t", 2 * t, "h", h)
    return _ring(b, h, t)


@shape("n=8,d_flats=200,t=6,r_in=12", **POLYGON, t=_WALL, **BENDS)
def hollow_polygon(
    *,
    n: int,
    t: float,
    side: float | None = None,
    d_flats: float | None = None,
    d_corners: float | None = None,
    r_out: float | None = None,
    r_in: float | None = None,
) -> Geometry:
    """Regular polygonal hollow section, standing on a side and sized by its outside.

    Example:
        >>> import fesection as fs
        >>> tube = fs.shapes.hollow_polygon(n=4, d_flats=200, t=6)
        >>> round(fs.analyze(tube).properties.A)  # 200² − 188²
        4656
    """
    reach = apothem(n, side, d_flats, d_corners)
    less("t", t, "the distance from the centre to a side", reach)
    outer, inner = bend_radii(t, r_out, r_in, 2 * math.pi / n)
    return centred(section(polygon_corners(n, reach, outer), polygon_corners(n, reach - t, inner)))


@shape(
    "h=2000,b=9000,tf=250,tw=350,cells=2,overhang=1800,b_bottom=4400,r=200",
    h="overall height",
    b="width of the top flange, overhangs included",
    tf="thickness of the top flange",
    tw="thickness of the outer webs, square to their faces",
    cells="number of cells, equally wide at their mid-height",
    overhang="reach of the top flange's underside beyond each outer web",
    b_bottom="width of the bottom face; by default b - 2 overhang, for upright webs",
    tf_bottom="thickness of the bottom flange, if not tf",
    tw_inner="thickness of the upright inner webs, if not tw",
    r="radius in the cells' corners",
)
def box_girder(
    *,
    h: float,
    b: float,
    tf: float,
    tw: float,
    cells: int = 1,
    overhang: float = 0,
    b_bottom: float | None = None,
    tf_bottom: float | None = None,
    tw_inner: float | None = None,
    r: float = 0,
) -> Geometry:
    """Box girder of one or more cells, with upright or leaning outer webs.

    Example:
        >>> import fesection as fs
        >>> box = fs.shapes.box_girder(h=200, b=500, tf=20, tw=20, cells=2)
        >>> round(fs.analyze(box).properties.A)  # 500·200 − 2·220·160
        29600
    """
    less("2 tf" if tf_bottom is None else "tf + tf_bottom", tf + (tf_bottom or tf), "h", h)
    less("2 overhang", 2 * overhang, "b", b)
    top, inner = b / 2 - overhang, tw_inner or tw
    bottom = top if b_bottom is None or math.isclose(b_bottom / 2, top) else b_bottom / 2
    floor, ceiling = -h / 2 + (tf_bottom or tf), h / 2 - tf
    lean = (top - bottom) / (h - tf)
    # The outer webs' inner faces, at the cells' floor and ceiling.
    high = top - tw * math.hypot(1, lean)
    low = high - lean * (ceiling - floor)
    webs = (cells - 1) * inner
    span = top + top - lean * (ceiling - floor)
    less("the width of all the webs, from tw and cells,", span - high - low + webs, "the box", span)
    pitch = (high + low + inner) / cells
    # A leaning web takes from the narrow end of an outer cell, or from both sides of a single one.
    taken = abs(high - low) / (1 if cells == 1 else 2)
    less("the width that a leaning web (b_bottom) takes", taken, "a cell's", pitch - inner)

    holes: list[list[Corner]] = []
    for k in range(cells):
        y = (k - (cells - 1) / 2) * pitch
        left = (-low, -high) if k == 0 else (y - (pitch - inner) / 2,) * 2
        right = (low, high) if k == cells - 1 else (y + (pitch - inner) / 2,) * 2
        corners = [(left[0], floor), (right[0], floor), (right[1], ceiling), (left[1], ceiling)]
        holes.append([(y, z, r) for y, z in corners])
    outline: list[Corner] = [(bottom, -h / 2, 0)]
    outline += [(top, ceiling, 0)] if overhang or lean else []
    outline += [(b / 2, ceiling, 0)] if overhang else []
    return section(with_left([*outline, (b / 2, h / 2, 0)]), *holes)
