"""Open shapes folded from a sheet."""

import math
from collections.abc import Sequence

from fesection.errors import InputError
from fesection.geometry import Geometry
from fesection.shapes.bends import BENDS, bend_radii
from fesection.shapes.catalogue import shape
from fesection.shapes.outline import Corner, centred, less, section

_SHEET = {"h": "overall height", "t": "thickness", **BENDS}
_LIPPED = {
    "b": "flange width, outside to outside",
    "c": "lip length, from the flange's outside; 0 for none",
    "b_bottom": "width of the bottom flange, if not b",
    "lip_angle": "degrees through which the lips are bent, up to 90",
    **_SHEET,
}


def _folded(
    legs: Sequence[tuple[float, float]], t: float, r_out: float | None, r_in: float | None
) -> Geometry:
    """The sheet along legs (heading in degrees, length to the outside of the sharp bends)."""
    if r_out is not None and r_in is not None:
        raise InputError("give r_out or r_in, not both: a sheet's bends are concentric.")
    outer, inner = bend_radii(t, r_out, r_in)
    headings = [legs[0][0], *(heading for heading, _ in legs), legs[-1][0]]
    turns = [math.radians(headings[k + 1] - headings[k]) for k in range(len(legs) + 1)]
    mitres = [t / 2 * math.tan(turn / 2) for turn in turns]
    right: list[Corner] = []
    left: list[Corner] = []
    y = z = 0.0
    for k, (turn, mitre) in enumerate(zip(turns, mitres, strict=True)):
        # Rounded, so that level and upright legs are exactly so.
        dy, dz = (round(f(math.radians(headings[k])), 15) for f in (math.cos, math.sin))
        if k:
            midline = legs[k - 1][1] - abs(mitres[k - 1]) - abs(mitre)
            y, z = y + midline * dy, z + midline * dz
        ny, nz = t / 2 * dz + mitre * dy, -t / 2 * dy + mitre * dz
        radii = (0.0, 0.0) if not turn else (outer, inner) if turn > 0 else (inner, outer)
        right.append((y + ny, z + nz, radii[0]))
        left.append((y - ny, z - nz, radii[1]))
    return centred(section(right + left[::-1]))


def _check_lipped(
    h: float, b: float, b_bottom: float, c: float, t: float, lip_angle: float
) -> None:
    if not 1 <= lip_angle <= 90:
        raise InputError(f"lip_angle must lie from 1 to 90 degrees, not {lip_angle:g}.")
    bend = t * math.tan(math.radians(lip_angle / 2)) if c else 0.0
    less("2 t", 2 * t, "h", h)
    if c:
        less("the length that t takes up in the bend", bend, "c", c)
    less("the width that t takes up in the bends", t + bend, "b", b)
    less("the width that t takes up in the bends", t + bend, "b_bottom", b_bottom)


@shape("h=200,b=70,c=20,t=2,r_in=3", **_LIPPED)
def lipped_c(
    *,
    h: float,
    b: float,
    t: float,
    c: float = 0,
    r_out: float | None = None,
    r_in: float | None = None,
    b_bottom: float | None = None,
    lip_angle: float = 90,
) -> Geometry:
    """Cold-formed C that opens to the right.

    Example:
        >>> import fesection as fs
        >>> purlin = fs.shapes.lipped_c(h=200, b=70, c=20, t=2)
        >>> round(fs.analyze(purlin).properties.A)  # (h + 2b + 2c − 4t) t
        744
    """
    _check_lipped(h, b, b_bottom or b, c, t, lip_angle)
    bent = math.radians(lip_angle)
    if c:
        less("the depth of both lips c", 2 * (c * math.sin(bent) + t * math.cos(bent)), "h", h)
    legs = [(180 - lip_angle, c), (180, b), (270, h), (360, b_bottom or b), (360 + lip_angle, c)]
    return _folded([leg for leg in legs if leg[1]], t, r_out, r_in)


@shape("h=200,b=70,c=20,t=2,r_in=3", **_LIPPED)
def lipped_z(
    *,
    h: float,
    b: float,
    t: float,
    c: float = 0,
    r_out: float | None = None,
    r_in: float | None = None,
    b_bottom: float | None = None,
    lip_angle: float = 90,
) -> Geometry:
    """Cold-formed Z with its top flange to the right.

    Example:
        >>> import fesection as fs
        >>> purlin = fs.shapes.lipped_z(h=200, b=70, c=20, t=2)
        >>> round(fs.analyze(purlin).properties.A)  # (h + 2b + 2c − 4t) t
        744
    """
    _check_lipped(h, b, b_bottom or b, c, t, lip_angle)
    less("c", c, "h", h)
    legs = [(-lip_angle, c), (0, b_bottom or b), (90, h), (0, b), (-lip_angle, c)]
    return _folded([leg for leg in legs if leg[1]], t, r_out, r_in)


@shape(
    "h=60,b=50,c=25,t=2,r_in=3",
    b="width of the crown, outside to outside",
    c="width of each brim, the web's thickness included",
    **_SHEET,
)
def hat(
    *, h: float, b: float, c: float, t: float, r_out: float | None = None, r_in: float | None = None
) -> Geometry:
    """Cold-formed top hat that opens downwards.

    Example:
        >>> import fesection as fs
        >>> batten = fs.shapes.hat(h=60, b=50, c=25, t=2)
        >>> round(fs.analyze(batten).properties.A)  # (2h + b + 2c − 4t) t
        424
    """
    less("2 t", 2 * t, "h", h)
    less("2 t", 2 * t, "b", b)
    less("t", t, "c", c)
    return _folded([(0, c), (90, h), (0, b), (-90, h), (0, c)], t, r_out, r_in)
