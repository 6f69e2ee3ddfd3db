"""The page: how long a user unit is, and what percentages refer to."""

import math
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.readers.drawing.sheet import Sheet
from fesection.readers.drawing.svg import coordinates
from fesection.readers.drawing.svg.coordinates import USER_UNITS, Rectangle, Ruler
from fesection.readers.drawing.svg.style import Style
from fesection.units import length_factor

_REAL_UNITS = ("mm", "cm", "in")  # a page in px or pt was not drawn to a real size


@dataclass(frozen=True)
class SvgPage:
    """`scale` is (2,) the section's length for one user unit, along x and along y."""

    scale: Floats
    ruler: Ruler


def page_of(root: Style, sheet: Sheet) -> SvgPage:
    """The page that the root element describes. Its unit, and a word on it, go on the sheet.

    The view box's corner and alignment are left out, so that the origin stays the drawing's own.
    """
    sides = [_side(root.get(name, "")) for name in ("width", "height")]
    box = coordinates.view_box(root.get("viewBox"))
    width, height = (value * USER_UNITS[unit] for value, unit in sides)
    ruler = Ruler(box.width, box.height) if box else Ruler(width, height)

    sheet.unit = unit = next((unit for _, unit in sides if unit in _REAL_UNITS), None)
    if unit is None:
        sheet.warn("The page has no size in mm, cm or in, so lengths are in user units.")
        return SvgPage(np.ones(2), ruler)
    if width <= 0 or height <= 0:
        raise InputError("its width and height must be greater than zero")
    if box:
        across, down = (_in_unit(value, own_unit, unit) for value, own_unit in sides)
        scale = _scale_to_fit(box, across, down, root.get("preserveAspectRatio"))
    else:
        scale = np.full(2, _in_unit(1, "px", unit))
    if not np.allclose(scale, 1, rtol=1e-9, atol=0):
        stretched = "" if math.isclose(*scale) else f" across and {scale[1]:.8g} {unit} down"
        sheet.warn(
            f"By the page's size, one unit of the picture is {scale[0]:.8g} {unit}{stretched}. "
            "Lengths are those on the page."
        )
    return SvgPage(scale, ruler)


def _side(text: str) -> tuple[float, str]:
    """A side of the page and its unit; NaN if it is missing, or depends on the viewer."""
    try:
        value, unit = coordinates.quantity(text)
    except InputError:
        return math.nan, ""
    return (value, unit) if unit in USER_UNITS else (math.nan, "")


def _in_unit(value: float, unit: str, wanted: str) -> float:
    if unit in _REAL_UNITS:  # not by way of user units, which would cost the last digit
        return value * length_factor(unit, wanted)
    return value * USER_UNITS[unit] * length_factor("in", wanted) / USER_UNITS["in"]


def _scale_to_fit(box: Rectangle, width: float, height: float, aspect: str | None) -> Floats:
    if math.isnan(width):  # a missing side follows from the view box's proportions
        return np.full(2, height / box.height)
    if math.isnan(height):
        return np.full(2, width / box.width)
    return coordinates.fitted(box, Rectangle(0, 0, width, height), aspect).diagonal()[:2]
