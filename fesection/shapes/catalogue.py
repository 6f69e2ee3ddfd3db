"""The register of shapes, and the checks that every shape's dimensions pass."""

import functools
import inspect
import math
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ParamSpec

from fesection.errors import InputError, finite, positive, suggest
from fesection.geometry import Geometry
from fesection.shapes.outline import FINEST, Misfit

P = ParamSpec("P")

_NOT_LENGTHS = {
    "slope", "lip_angle", "n_side", "n_head", "n_upper", "n_lower", "n_foot", "n_toe",
}  # fmt: skip
_SIGNED = {"offset"}
# The warping constant goes with the sixth power of size, and must stay a float.
_SIZES = 1e-15, 1e15
_MOST = 1000  # sides or cells
_BISECTIONS = 50  # enough to use up the digits of a float

_HELP = """{summary}

Args:
{arguments}

Returns:
    A Geometry with exact lines and arcs, y to the right and z up. Lengths may be in any one unit,
    which it does not record: `analyze(..., unit="mm")` labels it. A shape is centred on its
    bounding box, but a rail stands on z = 0.

Raises:
    InputError: A dimension is missing, unknown, out of range or does not fit with the others.
        The message names it.
    TypeError: A dimension is given without its name.

{example}
"""


@dataclass(frozen=True)
class Dimension:
    """One keyword of a shape. `whole` marks a count, such as the number of sides."""

    name: str
    meaning: str
    required: bool
    default: float | None
    whole: bool

    @property
    def is_radius(self) -> bool:
        return self.name.startswith("r")

    def checked(self, value: Any) -> float | None:
        """The value as a number; zero passes only where it means "none" or "sharp"."""
        if value is None and not self.required:
            return self.default
        number = finite(value, self.name) + 0.0
        if self.whole:
            if not (number.is_integer() and 1 <= number <= _MOST):
                raise InputError(
                    f"{self.name} must be a whole number from 1 to {_MOST}, not {number:g}."
                )
            return int(number)
        if not (self.is_radius or self.default == 0):
            return positive(number, self.name)
        if number < 0 and self.name not in _SIGNED:
            raise InputError(f"{self.name} must be zero or more, not {number:g}.")
        return number


@dataclass(frozen=True)
class Shape:
    """A registered shape. `draw` takes checked dimensions, and `example` is text that builds it."""

    name: str
    summary: str
    dimensions: tuple[Dimension, ...]
    example: str
    draw: Callable[..., Geometry]

    def build(self, given: Mapping[str, Any]) -> Geometry:
        """The checked section, named by the text that builds it."""
        geometry, values = self.drawn(given, self.name)
        stated = [f"{d.name}={values[d.name]:.12g}" for d in self._stated(values)]
        rail = self.name if self.name.endswith("_rail") else None
        return replace(geometry, name=f"{self.name}:{','.join(stated)}", rail=rail)

    def drawn(self, given: Mapping[str, Any], label: str) -> tuple[Geometry, dict[str, Any]]:
        """The section, and the checked value of every dimension. Errors begin with `label`."""
        try:
            values = self._checked(given)
            try:
                geometry = self.draw(**values)
            except Misfit:
                raise InputError(self._blame(values)) from None
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        return geometry, values

    def _stated(self, values: Mapping[str, Any]) -> list[Dimension]:
        return [d for d in self.dimensions if values[d.name] != d.default]

    def _checked(self, given: Mapping[str, Any]) -> dict[str, Any]:
        names = [d.name for d in self.dimensions]
        for key in given:
            if key not in names:
                raise InputError(
                    f"there is no dimension {key!r}.{suggest(key, names)} "
                    f"The dimensions are {', '.join(names)}."
                )
        if missing := [d for d in self.dimensions if d.required and d.name not in given]:
            wanted = ", ".join(f"{d.name} ({d.meaning})" for d in missing)
            raise InputError(f"give {wanted}, as in {self.example}")
        if is_share(given.get("wear")):
            given = {**given, "wear": wear_from_share(given["wear"], given.get("h3"))}
        values = {d.name: d.checked(given.get(d.name)) for d in self.dimensions}
        lengths = {
            d.name: abs(value)
            for d in self.dimensions
            if (value := values[d.name]) and not d.whole and d.name not in _NOT_LENGTHS
        }
        lengths.pop("wear", None)  # too little to resolve is drawn as none
        _check_scale(lengths)
        return values

    def _fits(self, values: Mapping[str, Any]) -> bool:
        try:
            self.draw(**values)
        except InputError:
            return False
        return True

    def _blame(self, values: Mapping[str, Any]) -> str:
        """Name each radius that can mend a misfit alone, with the largest value that fits."""
        radii = [d.name for d in self.dimensions if d.is_radius and values[d.name]]
        cures = []
        for name in radii:
            if self._fits({**values, name: 0.0}):
                low, high = 0.0, values[name]
                for _ in range(_BISECTIONS):
                    middle = (low + high) / 2
                    fits = self._fits({**values, name: middle})
                    low, high = (middle, high) if fits else (low, middle)
                most = _rounded_down(low) if low > FINEST * values[name] else 0
                cures.append(f"{name} from {values[name]:g} to {most:g} or less")
        if cures:
            return f"the corners do not fit. Reduce {', or '.join(cures)}."
        stated = [f"{d.name} = {values[d.name]:g}" for d in self._stated(values)]
        return f"the corners do not fit with {', '.join(stated)}. Reduce the radii."


SHAPES: dict[str, Shape] = {}


def shape(
    example: str, **meanings: str
) -> Callable[[Callable[P, Geometry]], Callable[P, Geometry]]:
    """Register a function that draws a shape from keyword dimensions, and check its arguments.

    Dimensions whose names begin with r are radii. They, and those that default to 0, may be zero.
    The function's docstring is a summary and an example. Its `help()` gains the `meanings`, which
    `fesection shapes` shows too.
    """

    def register(draw: Callable[P, Geometry]) -> Callable[P, Geometry]:
        dimensions = tuple(
            Dimension(
                name,
                meanings[name],
                required=p.default is p.empty,
                default=None if p.default is p.empty else p.default,
                whole=p.annotation is int,
            )
            for name, p in inspect.signature(draw).parameters.items()
        )
        name = draw.__name__
        summary, _, usage = (inspect.getdoc(draw) or "").partition("\n\n")
        entry = SHAPES[name] = Shape(name, summary, dimensions, f"{name}:{example}", draw)

        @functools.wraps(draw)
        def checked(*args: P.args, **given: P.kwargs) -> Geometry:
            if args:
                raise TypeError(f"Give dimensions by name: {name}({example.replace(',', ', ')})")
            return entry.build(given)

        checked.__doc__ = _HELP.format(
            summary=summary, arguments="\n".join(map(_described, dimensions)), example=usage
        )
        return checked

    return register


def is_share(value: Any) -> bool:
    return isinstance(value, str) and value.rstrip().endswith("%")


def wear_from_share(text: str, h3: float | None) -> float:
    """The height that a wear such as "25%" takes off a crane rail whose head is h3 deep."""
    if h3 is None:
        raise InputError(
            f"wear = {text} is a share of h3, the depth of a crane rail's head, and there is no h3 "
            "here. Give the wear as a length."
        )
    try:
        percent = float(text.strip().removesuffix("%"))
    except ValueError:
        percent = math.nan
    if not 0 <= percent < 100:
        raise InputError(f"wear must be a share from 0% to below 100%, not {text!r}.")
    return positive(h3, "h3") * percent / 100


def _described(dimension: Dimension) -> str:
    """A dimension's entry under Args."""
    text = f"{dimension.name}: {dimension.meaning[0].upper()}{dimension.meaning[1:]}."
    if dimension.is_radius and dimension.default == 0:
        text += " By default 0, for none."
    elif dimension.default is not None:
        text += f" By default {dimension.default:g}."
    return textwrap.fill(text, 96, initial_indent=" " * 4, subsequent_indent=" " * 8)


def _check_scale(lengths: Mapping[str, float]) -> None:
    """Refuse a size that would overflow, and a detail that no mesh could resolve."""
    if not lengths:
        return
    least, most = min(lengths, key=lengths.__getitem__), max(lengths, key=lengths.__getitem__)
    if not _SIZES[0] <= lengths[most] <= _SIZES[1]:
        raise InputError(
            f"{most} = {lengths[most]:g} lies outside {_SIZES[0]:g} to {_SIZES[1]:g}. "
            "Use another unit of length."
        )
    if lengths[least] < FINEST * lengths[most]:
        raise InputError(
            f"{least} = {lengths[least]:g} is less than a millionth of {most} = {lengths[most]:g}."
        )


def _rounded_down(value: float) -> float:
    """To four digits, so that the figure in a message can be typed back in."""
    step = 10.0 ** (math.floor(math.log10(value)) - 3)
    return math.floor(value / step + 1e-7) * step
