"""Crane rails: the outline of DIN 536, and its seven sizes."""

import math

from fesection.errors import InputError
from fesection.geometry import Geometry
from fesection.shapes.catalogue import shape
from fesection.shapes.outline import Corner, less, loop, with_left
from fesection.shapes.rails.planing import WEAR, planed

# DIN 536-1, form A, in mm. A150 has no knee in its foot.
_KEYS = "k b1 b2 b3 f1 f2 f3 h1 h2 h3 r1 r2 r3 r4 r5 r6"
_DIN_536: dict[str, tuple[float | None, ...]] = {
    "A45": (45, 125, 54, 24, 14.5, 11, 8, 55, 24, 20, 4, 400, 3, 4, 5, 4),
    "A55": (55, 150, 66, 31, 17.5, 12.5, 9, 65, 28.5, 25, 5, 400, 5, 5, 6, 5),
    "A65": (65, 175, 78, 38, 20, 14, 10, 75, 34, 30, 6, 400, 5, 5, 6, 5),
    "A75": (75, 200, 90, 45, 22, 15.4, 11, 85, 39.5, 35, 8, 500, 6, 6, 8, 6),
    "A100": (100, 200, 100, 60, 23, 16.5, 12, 95, 45.5, 40, 10, 500, 6, 6, 8, 6),
    "A120": (120, 220, 120, 72, 30, 20, 14, 105, 55.5, 47.5, 10, 600, 6, 10, 10, 6),
    "A150": (150, 220, None, 80, 31.5, None, 14, 150, 64.5, 50, 10, 800, 10, 30, 30, 6),
}
CRANE_RAILS = {
    name: {key: size for key, size in zip(_KEYS.split(), row, strict=True) if size is not None}
    for name, row in _DIN_536.items()
}


@shape(
    ",".join(f"{key}={size}" for key, size in CRANE_RAILS["A100"].items()),
    k="width of the head",
    b1="width of the foot",
    b2="width between the knees, where the foot's slope changes; omit with f2 for no knee",
    b3="thickness of the web",
    f1="thickness of the foot at the web",
    f2="thickness of the foot at the knee",
    f3="thickness of the foot at its edge",
    h1="overall height",
    h2="depth of the head at the web",
    h3="depth of the head at its side",
    r1="radius at the head's upper corners",
    r2="radius of the crown",
    r3="radius at the head's lower corners",
    r4="radius between head and web",
    r5="radius between web and foot",
    r6="radius at the foot's upper edges",
    wear=f"{WEAR}; or a share of h3, written 25%",
)
def crane_rail(
    *,
    k: float,
    b1: float,
    b2: float | None = None,
    b3: float,
    f1: float,
    f2: float | None = None,
    f3: float,
    h1: float,
    h2: float,
    h3: float,
    r1: float,
    r2: float,
    r3: float,
    r4: float,
    r5: float,
    r6: float,
    wear: float | str = 0,
) -> Geometry:
    """Crane rail from the sixteen dimensions of DIN 536.

    Example:
        >>> import fesection as fs
        >>> foot = dict(b1=200, b2=100, f1=23, f2=16.5, f3=12)
        >>> head = dict(k=100, b3=60, h1=95, h2=45.5, h3=40)
        >>> radii = dict(r1=10, r2=500, r3=6, r4=6, r5=8, r6=6)
        >>> fs.shapes.crane_rail(**foot, **head, **radii, wear="25%").bounds
        (-100.0, 0.0, 100.0, 85.0)
    """
    less("b3", b3, "k", k)
    less("b3", b3, "b1", b1)
    less("k/2", k / 2, "r2", r2)
    less("r1", r1, "k/2", k / 2)
    less("f1 + h2", f1 + h2, "h1", h1)
    if (b2 is None) != (f2 is None):
        raise InputError("give both b2 and f2, or neither.")
    knee: list[Corner] = []
    if b2 is not None and f2 is not None:
        less("b3", b3, "b2", b2)
        less("b2", b2, "b1", b1)
        _not_above("f3", f3, "f2", f2)
        _not_above("f2", f2, "f1", f1)
        knee = [(b2 / 2, f2, 0)]
    _not_above("f3", f3, "f1", f1)
    _not_above("h3", h3, "h2", h2)

    # The crown and r1 touch where the line through their centres meets them.
    tilt = math.asin((k / 2 - r1) / (r2 - r1))
    y, drop = r2 * math.sin(tilt), 2 * r2 * math.sin(tilt / 2) ** 2
    shoulder = drop + (k / 2 - y) * math.tan(tilt)
    less("the fall of the crown r2", shoulder, "h3", h3)
    foot = [(b1 / 2, 0, 0), (b1 / 2, f3, r6), *knee, (b3 / 2, f1, r5)]
    head = [(b3 / 2, h1 - h2, r4), (k / 2, h1 - h3, r3), (k / 2, h1 - shoulder, r1)]
    crown = (0.0, h1 - drop + y * math.tan(tilt), r2)
    return planed(loop(with_left([*foot, *head, crown])), h1, h3, float(wear))


def _not_above(small: str, a: float, large: str, b: float) -> None:
    if a > b:
        raise InputError(f"{small} = {a:g} must not exceed {large} = {b:g}.")
