"""Lists of corners as users give them, checked."""

import math
from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from fesection.errors import InputError, finite, place
from fesection.geometry.curves.extent import Tolerance, box_of, check_count
from fesection.geometry.curves.kinds import Loop
from fesection.geometry.curves.loops import filleted

Corner = tuple[float, float, float]
"""y, z and the fillet radius."""


def listed(value: Any, name: str, wanted: str) -> list[Any]:
    """The items of a list, tuple, array or iterator."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    try:
        if not isinstance(value, str | bytes | Mapping | Set):
            return list(value)
    except TypeError:
        pass
    raise InputError(f"{name} must be {wanted}, not {value!r:.60}.")


def checked(points: Any, name: str) -> list[Corner]:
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
        corners.append((y, z, radius))
    return corners


def distinct(corners: list[Corner], gap: float, closed: bool) -> list[Corner]:
    """Without points that repeat the one before; a repeat's fillet goes to the point kept."""
    kept: list[Corner] = []

    def absorbed(k: int, repeat: Corner) -> bool:
        y, z, radius = kept[k]
        if math.hypot(y - repeat[0], z - repeat[1]) > gap:
            return False
        if radius and repeat[2] and radius != repeat[2]:
            raise InputError(
                f"The corner at {place(repeat)} has two radii, {radius:g} and {repeat[2]:g}."
            )
        kept[k] = (y, z, radius or repeat[2])
        return True

    for corner in corners:
        if not (kept and absorbed(-1, corner)):
            kept.append(corner)
    while closed and len(kept) > 1 and absorbed(0, kept[-1]):
        kept.pop()
    return kept


def loop_through(points: Any, name: str, snap: float | None) -> Loop:
    """The loop through a user's corners, with its fillets."""
    corners = checked(points, name)
    # The overlay closes short sides. But a fillet needs its sides' directions before that.
    rounded = len(corners) > 2 and any(corner[2] for corner in corners)
    gap = Tolerance.of(box_of(c[:2] for c in corners), snap).gap if rounded else 0.0
    corners = distinct(corners, gap, closed=True)
    if len(corners) < 3:
        raise InputError(
            f"{name.capitalize()} has no area: it needs at least three different points, and has "
            f"{len(corners)}."
        )
    return filleted(corners)
