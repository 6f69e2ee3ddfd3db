"""Numbers, lengths, transforms and view boxes.

A transform is a (3, 3) matrix that acts on the column (x, y, 1).
"""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError

NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_QUANTITY = re.compile(rf"({NUMBER})\s*([a-zA-Z]*|%)")
_LARGEST = 1e30
_QUOTED = 40  # characters of a bad value that its error repeats

# CSS fixes the inch at 96 user units.
USER_UNITS = {"": 1.0, "px": 1.0, "in": 96.0, "pt": 96 / 72, "pc": 96 / 6}
USER_UNITS |= {"cm": 96 / 2.54, "mm": 96 / 25.4, "q": 96 / 101.6}
_RADIANS = {"": math.pi / 180, "deg": math.pi / 180, "grad": math.pi / 200}
_RADIANS |= {"rad": 1.0, "turn": math.tau}
_ALIGNMENT = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}  # the share of the spare room that comes first
_SIDES = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}


class Rectangle(NamedTuple):
    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Ruler:
    """What relative lengths refer to: the viewport and the font. NaN if the file does not say."""

    width: float
    height: float
    font_size: float = math.nan

    def length(self, text: str, along: str) -> float:
        """A length in user units. `along` is "x", "y" or, for a circle's radius, "both"."""
        value, unit = quantity(text)
        if unit in USER_UNITS:
            return value * USER_UNITS[unit]
        if unit == "em" and not math.isnan(self.font_size):
            return value * self.font_size
        if unit != "%":
            raise InputError(
                f"the length {quoted(text)} depends on the viewer; give it in mm or px"
            )
        diagonal = math.hypot(self.width, self.height) / math.sqrt(2)
        whole = {"x": self.width, "y": self.height, "both": diagonal}[along]
        if value and math.isnan(whole):
            raise InputError(f"{quoted(text)} is a share of the page, which has no size")
        return value / 100 * whole if value else 0.0


def quoted(text: str) -> str:
    return repr(text if len(text) <= _QUOTED else text[:_QUOTED] + "…")


def number(text: str) -> float:
    """A number that matches NUMBER, unless it is absurdly large."""
    value = float(text)
    if abs(value) >= _LARGEST:
        raise InputError(f"the number {quoted(text)} is beyond {_LARGEST:g}")
    return value


def quantity(text: str) -> tuple[float, str]:
    """A number and its unit, in lower case."""
    match = _QUANTITY.fullmatch(text.strip())
    if not match:
        raise InputError(f"{quoted(text)} is not valid SVG, or not a plain number with a unit")
    return number(match[1]), match[2].lower()


def numbers(text: str) -> list[float]:
    """A list of bare numbers, parted by blanks, commas or their own signs."""
    if re.sub(NUMBER, "", text).replace(",", "").strip():
        raise InputError(f"the list {quoted(text)} is not valid SVG")
    return [number(word) for word in re.findall(NUMBER, text)]


def affine(a: float, b: float, c: float, d: float, e: float, f: float) -> Floats:
    """SVG's matrix(a b c d e f)."""
    return np.array([[a, c, e], [b, d, f], [0.0, 0.0, 1.0]])


def translation(x: float, y: float) -> Floats:
    return affine(1, 0, 0, 1, x, y)


def about(matrix: Floats, x: float, y: float) -> Floats:
    """The same transform, with (x, y) in the place of the origin."""
    return translation(x, y) @ matrix @ translation(-x, -y)


def transform(text: str, ruler: Ruler) -> Floats:
    """A list of transforms, as the attribute or the CSS property writes it."""
    *functions, rest = text.split(")")
    if rest.strip(", \t\r\n").lower() not in ("", "none"):
        raise InputError(f"the transform {quoted(text)} is not valid SVG")
    matrix = np.eye(3)
    for function in functions:
        name, _, inside = function.strip(", \t\r\n").partition("(")
        words = [match[0] for match in _QUANTITY.finditer(inside)]
        step = _one_transform(name.strip().lower(), words, ruler)
        if step is None or _QUANTITY.sub("", inside).strip(", \t\r\n"):
            raise InputError(f"the transform {quoted(function + ')')} is not valid SVG in a plane")
        matrix = matrix @ step
    return matrix


def _one_transform(name: str, words: list[str], ruler: Ruler) -> Floats | None:
    match name, words:
        case "matrix", [_, _, _, _, _, _]:
            return affine(*map(factor, words))
        case "translate" | "translatex", [x]:
            return translation(ruler.length(x, "x"), 0)
        case "translatey", [y]:
            return translation(0, ruler.length(y, "y"))
        case ("translate", [x, y]) | ("translate3d", [x, y, _]):
            return translation(ruler.length(x, "x"), ruler.length(y, "y"))
        case "scale", [_] | [_, _]:
            return affine(factor(words[0]), 0, 0, factor(words[-1]), 0, 0)
        case "scalex", [x]:
            return affine(factor(x), 0, 0, 1, 0, 0)
        case "scaley", [y]:
            return affine(1, 0, 0, factor(y), 0, 0)
        case "rotate" | "rotatez", [angle]:
            return _rotation(angle)
        case "rotate", [angle, x, y]:
            return about(_rotation(angle), ruler.length(x, "x"), ruler.length(y, "y"))
        case "skewx" | "skew", [x]:
            return affine(1, 0, math.tan(_angle(x)), 1, 0, 0)
        case "skewy", [y]:
            return affine(1, math.tan(_angle(y)), 0, 1, 0, 0)
        case "skew", [x, y]:
            return affine(1, math.tan(_angle(y)), math.tan(_angle(x)), 1, 0, 0)
    return None


def factor(text: str) -> float:
    """A bare number, or a percentage of one."""
    value, unit = quantity(text)
    if unit not in ("", "%"):
        raise InputError(f"{quoted(text)} is not valid SVG where a bare number belongs")
    return value / 100 if unit else value


def _angle(text: str) -> float:
    value, unit = quantity(text)
    if unit not in _RADIANS:
        raise InputError(f"the angle {quoted(text)} is not valid SVG")
    return value * _RADIANS[unit]


def _rotation(text: str) -> Floats:
    cos, sin = math.cos(_angle(text)), math.sin(_angle(text))
    return affine(cos, sin, -sin, cos, 0, 0)


def origin(text: str, ruler: Ruler) -> tuple[float, float]:
    """The point that `transform-origin` names, from the corner of the ruler's box."""
    x, y, *_ = *text.lower().split(), "center", "center"
    if x in ("top", "bottom") or y in ("left", "right"):  # keywords may come in either order
        x, y = y, x
    return ruler.length(_SIDES.get(x, x), "x"), ruler.length(_SIDES.get(y, y), "y")


def view_box(text: str | None) -> Rectangle | None:
    if not text or text.strip() in ("", "none"):
        return None
    box = numbers(text.replace("px", ""))
    if len(box) != 4 or min(box[2:]) <= 0:
        raise InputError(f"the viewBox {quoted(text)} is not valid")
    return Rectangle(*box)


def fitted(box: Rectangle, viewport: Rectangle, aspect: str | None) -> Floats:
    """The transform that fits a view box into a viewport, as `preserveAspectRatio` says."""
    match = re.fullmatch(
        r"\s*(?:defer\s+)?(?:none|x(Min|Mid|Max)Y(Min|Mid|Max))(?:\s+(meet|slice))?\s*",
        aspect or "xMidYMid",
    )
    if not match:
        raise InputError(f"preserveAspectRatio={quoted(aspect or '')} is not valid SVG")
    across, down, fit = match.groups()
    sx, sy = viewport.width / box.width, viewport.height / box.height
    x, y = viewport.x, viewport.y
    if across:  # anything but "none" keeps the proportions
        sx = sy = max(sx, sy) if fit == "slice" else min(sx, sy)
        x += _ALIGNMENT[across] * (viewport.width - sx * box.width)
        y += _ALIGNMENT[down] * (viewport.height - sy * box.height)
    return affine(sx, 0, 0, sy, x - sx * box.x, y - sy * box.y)
