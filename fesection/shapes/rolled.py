"""Hot-rolled and welded open shapes."""

import math

from fesection.errors import InputError
from fesection.geometry import Geometry
from fesection.shapes.catalogue import shape
from fesection.shapes.outline import Corner, centred, less, section, with_left

_RADII = {"r": "root radius", "r_toe": "toe radius"}
_FLANGED = {
    "h": "overall height",
    "b": "flange width",
    "tw": "web thickness",
    "tf": "flange thickness, midway between the web's face and the toe",
    "slope": "slope of a flange's inner face, as a ratio: 0.08 for 8%",
    **_RADII,
}


def _taper(outstand: float, tf: float, slope: float, name: str = "tf") -> float:
    """How much a flange gains on its mean thickness at the root, and loses at the toe."""
    if slope >= 1:
        raise InputError(f"slope is a ratio below 1, not {slope:g}: write 0.08 for 8%.")
    less("the thickness that slope takes from the toe", slope * outstand / 2, name, tf)
    return slope * outstand / 2


def _flange(
    web: float, toe: float, face: float, tf: float, taper: float, r: float, r_toe: float
) -> list[Corner]:
    """Rising corners of a flange that runs from y = `web` to `toe`, its outside at z = `face`."""
    inwards = -math.copysign(1.0, face)
    corners = [
        (toe, face, 0.0),
        (toe, face + inwards * (tf - taper), r_toe),
        (web, face + inwards * (tf + taper), r),
    ]
    return corners if face < 0 else corners[::-1]


@shape(
    "h=300,b=150,tw=7.1,tf=10.7,r=15",
    **_FLANGED,
    b_bottom="width of the bottom flange, if not b",
    tf_bottom="thickness of the bottom flange, if not tf",
)
def i(
    *,
    h: float,
    b: float,
    tw: float,
    tf: float,
    r: float = 0,
    r_toe: float = 0,
    slope: float = 0,
    b_bottom: float | None = None,
    tf_bottom: float | None = None,
) -> Geometry:
    """I or H section, also with unequal or tapered flanges.

    Example:
        >>> import fesection as fs
        >>> beam = fs.shapes.i(h=300, b=150, tw=7.1, tf=10.7, r=15)
        >>> round(fs.analyze(beam).properties.A)  # an IPE 300 has 53.81 cm²
        5381
    """
    both = "2 tf" if tf_bottom is None else "tf + tf_bottom"
    lower = "tf" if tf_bottom is None else "tf_bottom"
    b_bottom, tf_bottom = b_bottom or b, tf_bottom or tf
    less("tw", tw, "b", b)
    less("tw", tw, "b_bottom", b_bottom)
    above = _taper((b - tw) / 2, tf, slope)
    below = _taper((b_bottom - tw) / 2, tf_bottom, slope, lower)
    less(both + _at_root(slope), tf + above + tf_bottom + below, "h", h)
    bottom = _flange(tw / 2, b_bottom / 2, -h / 2, tf_bottom, below, r, r_toe)
    return section(with_left(bottom + _flange(tw / 2, b / 2, h / 2, tf, above, r, r_toe)))


@shape("h=200,b=80,tw=6,tf=11,r=13", **_FLANGED)
def channel(
    *, h: float, b: float, tw: float, tf: float, r: float = 0, r_toe: float = 0, slope: float = 0
) -> Geometry:
    """Channel that opens to the right, also with tapered flanges.

    Example:
        >>> import fesection as fs
        >>> beam = fs.shapes.channel(h=200, b=80, tw=6, tf=11)
        >>> round(fs.analyze(beam).properties.A)  # 2·80·11 + 178·6
        2828
    """
    less("tw", tw, "b", b)
    taper = _taper(b - tw, tf, slope)
    less("2 tf" + _at_root(slope), 2 * (tf + taper), "h", h)
    bottom, top = (_flange(tw - b / 2, b / 2, z, tf, taper, r, r_toe) for z in (-h / 2, h / 2))
    return section([(-b / 2, -h / 2, 0), *bottom, *top, (-b / 2, h / 2, 0)])


@shape("h=150,b=150,tw=7.1,tf=10.7,r=15", **_FLANGED)
def tee(
    *, h: float, b: float, tw: float, tf: float, r: float = 0, r_toe: float = 0, slope: float = 0
) -> Geometry:
    """Tee with its flange at the top.

    Example:
        >>> import fesection as fs
        >>> beam = fs.shapes.tee(h=150, b=150, tw=7, tf=10)
        >>> round(fs.analyze(beam).properties.A)  # 150·10 + 140·7
        2480
    """
    less("tw", tw, "b", b)
    taper = _taper((b - tw) / 2, tf, slope)
    less("tf" + _at_root(slope), tf + taper, "h", h)
    flange = _flange(tw / 2, b / 2, h / 2, tf, taper, r, r_toe)
    return section(with_left([(tw / 2, -h / 2, 0), *flange]))


@shape(
    "h=100,b=65,t=8,r=10,r_toe=5",
    h="length of the upright leg",
    b="length of the level leg",
    t="thickness",
    **_RADII,
)
def angle(*, h: float, b: float, t: float, r: float = 0, r_toe: float = 0) -> Geometry:
    """Angle with its heel at the bottom left.

    Example:
        >>> import fesection as fs
        >>> bar = fs.shapes.angle(h=100, b=65, t=8)
        >>> round(fs.analyze(bar).properties.A)  # (h + b − t) t
        1256
    """
    less("t", t, "b", b)
    less("t", t, "h", h)
    y, z = -b / 2, -h / 2
    level = _flange(y + t, -y, z, t, 0, r, r_toe)
    return section([(y, z, 0), *level, (y + t, -z, r_toe), (y, -z, 0)])


@shape(
    "h=200,b=160,t=12,r=10", h="overall height", b="overall width", t="thickness", r="root radius"
)
def cruciform(*, h: float, b: float, t: float, r: float = 0) -> Geometry:
    """Cross of two plates.

    Example:
        >>> import fesection as fs
        >>> bar = fs.shapes.cruciform(h=200, b=160, t=12)
        >>> round(fs.analyze(bar).properties.A)  # (h + b − t) t
        4176
    """
    less("t", t, "b", b)
    less("t", t, "h", h)
    upper: list[Corner] = [(b / 2, t / 2, 0), (t / 2, t / 2, r), (t / 2, h / 2, 0)]
    return section(with_left([(y, -z, radius) for y, z, radius in upper[::-1]] + upper))


@shape(
    "h=200,t=10,c=28,r=8",
    h="overall height",
    t="web thickness",
    c="projection of the bulb beyond the web",
    r="radius at the bulb's tip and at its neck",
)
def bulb_flat(*, h: float, t: float, c: float, r: float = 0) -> Geometry:
    """Bulb flat with the bulb at the top right and its underside at 30 degrees.

    Example:
        >>> import fesection as fs
        >>> bar = fs.shapes.bulb_flat(h=200, t=10, c=28)
        >>> round(fs.analyze(bar).properties.A)  # h t + c² tan 30°/2
        2226
    """
    reach = c - r + r / math.tan(math.radians(15))  # to where the top and the underside meet
    depth = reach * math.tan(math.radians(30))
    less("the depth that c and r give the bulb", depth, "h", h)
    bulb = [(t, h - depth, r), (t + reach, h, r)]
    return centred(section([(0, 0, 0), (t, 0, 0), *bulb, (0, h, 0)]))


def _at_root(slope: float) -> str:
    return ", with what slope adds at the root," if slope else ""
