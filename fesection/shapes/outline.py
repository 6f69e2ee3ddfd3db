"""What the shapes are drawn with: corners, symmetry and limits on dimensions."""

from collections.abc import Sequence

from fesection.errors import InputError
from fesection.geometry import Geometry, Loop, Region
from fesection.geometry.curves.loops import filleted

Corner = tuple[float, float, float]
"""y, z and the fillet radius."""

FINEST = 1e-6
"""Lengths that differ by less than this share count as equal: nothing lies between them."""


class Misfit(InputError):
    """A radius is too large. The catalogue finds out which, and names it."""


def less(small: str, a: float, large: str, b: float) -> None:
    """Refuse dimensions unless a < b; `small` and `large` are their names."""
    if b - a <= FINEST * max(abs(a), abs(b)):
        raise InputError(f"{small} = {a:g} must be less than {large} = {b:g}.")


def loop(corners: Sequence[Corner]) -> Loop:
    try:
        return filleted(corners)
    except InputError as error:
        raise Misfit(str(error)) from None


def section(outline: Sequence[Corner], *holes: Sequence[Corner]) -> Geometry:
    """The section inside anticlockwise corners; the holes run anticlockwise too."""
    return Geometry((Region(loop(outline), tuple(loop(hole[::-1]) for hole in holes)),))


def with_left(right: Sequence[Corner]) -> list[Corner]:
    """Rising corners on the right, then their mirror images back down the left."""
    return [*right, *((-y, z, r) for y, z, r in right[::-1] if y)]


def centred(geometry: Geometry) -> Geometry:
    """The section centred on its bounding box, for shapes whose arcs may set that box."""
    ymin, zmin, ymax, zmax = geometry.bounds
    return geometry.moved(-(ymin + ymax) / 2, -(zmin + zmax) / 2)
