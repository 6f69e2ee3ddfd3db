"""Checking a user's list of corners, and making a loop of it."""

import math
from collections.abc import Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from fesection.arrays import Point
from fesection.errors import InputError, finite, place
from fesection.geometry.curves.extent import Tolerance, box_of, check_count
from fesection.geometry.curves.kinds import Loop
from fesection.geometry.curves.loops import filleted


class Corner(NamedTuple):
    """A corner of an outline or a midline, and the radius of its fillet: zero if it is sharp."""

    y: float
    z: float
    radius: float

    @property
    def point(self) -> Point:
        return self.y, self.z


def loop_through(points: Any, name: str, snap: float | None) -> Loop:
    """The loop through a user's corners, with its fillets. Messages call it `name`."""
    corners = checked(points, name)
    # The overlay closes short sides later. But a fillet needs its sides' directions before that.
    rounded = len(corners) > 2 and any(corner.radius for corner in corners)
    gap = Tolerance.of(box_of(corner.point for corner in corners), snap).gap if rounded else 0.0
    corners = distinct(corners, gap, closed=True)
    if len(corners) < 3:
        raise InputError(
            f"{name.capitalize()} has no area: it needs at least three different points, and has "
            f"{len(corners)}."
        )
    return filleted(corners)


def listed(value: Any, name: str, wanted: str) -> list[Any]:
    """The items of a list, tuple, array or iterator. Anything else is refused as not `wanted`."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    try:
        if not isinstance(value, str | bytes | Mapping | Set):
            return list(value)
    except TypeError:
        pass
    raise InputError(f"{name} must be {wanted}, not {value!r:.60}.")


def checked(points: Any, name: str) -> list[Corner]:
    """A user's rows [y, z] or [y, z, fillet radius] as corners. A bad row is refused by number."""
    rows = listed(points, name.capitalize(), "a list of points [y, z]")
    check_count(len(rows), f"points in {name}")
    corners = []
    for k, row in enumerate(rows, 1):
        where, wanted = f"Point {k} of {name}", "[y, z] or [y, z, fillet radius]"
        values = row if isinstance(row, list | tuple) else listed(row, where, wanted)
        if len(values) not in (2, 3):
            raise InputError(f"{where} must be {wanted}, not {row!r:.60}.")
        y, z = finite(values[0], f"{where}: y"), finite(values[1], f"{where}: z")
        radius = finite(values[2], f"{where}: the radius") if len(values) > 2 else 0.0
        if radius < 0:
            raise InputError(f"{where}, at {place((y, z))}, has a negative radius, {radius:g}.")
        corners.append(Corner(y, z, radius))
    return corners


def distinct(corners: Sequence[Corner], gap: float, closed: bool) -> list[Corner]:
    """The corners less those within `gap` of the one before, which takes over their fillet."""
    kept: list[Corner] = []
    for corner in corners:
        if kept and math.dist(kept[-1].point, corner.point) <= gap:
            kept[-1] = _merged(kept[-1], corner)
        else:
            kept.append(corner)
    while closed and len(kept) > 1 and math.dist(kept[0].point, kept[-1].point) <= gap:
        kept[0] = _merged(kept[0], kept.pop())
    return kept


def _merged(corner: Corner, repeat: Corner) -> Corner:
    if corner.radius and repeat.radius and corner.radius != repeat.radius:
        raise InputError(
            f"The corner at {place(repeat)} has two radii, {corner.radius:g} and {repeat.radius:g}."
        )
    return corner._replace(radius=corner.radius or repeat.radius)
