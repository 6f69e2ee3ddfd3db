"""What a member is described with: supports, loads, segments and imperfections."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from difflib import get_close_matches
from typing import Any

import numpy as np

from fesection.arrays import Point
from fesection.errors import InputError, finite, positive, suggest

# The seven unknowns of a station, and the force that does work on each.
UNKNOWNS = ("u", "v", "w", "twist", "ry", "rz", "warping")
FORCES = ("Fx", "Fy", "Fz", "T", "My", "Mz", "B")
U, V, W, TWIST, RY, RZ, WARPING = range(7)

LINE_LOADS = ("qx", "qy", "qz", "mT")
SUPPORT_TYPES = {"fixed": UNKNOWNS, "fork": ("v", "w", "twist"), "free": ()}
PLACES = ("shear-centre", "centroid", "top", "bottom")
DEFAULT_CASE = "default"

Place = Point | str | None
Varying = float | Sequence[float]


def bounded(value: Any, name: str) -> float:
    """`value` as a float that products and powers can be formed from."""
    if isinstance(value, str) and re.match(r"\s*[-+]?\.?\d", value):
        raise InputError(
            f"{name} must be a plain number, without quotes or a unit, not {value!r}. A member "
            "declares no unit of force, so nothing can be converted to match E: give every number "
            "in one system, such as N and mm."
        )
    number = finite(value, name)
    if number and not 1e-60 <= abs(number) <= 1e60:
        raise InputError(f"{name} is {number:g}, and its size must lie between 1e-60 and 1e60.")
    return number


def above_zero(value: Any, name: str) -> float:
    return positive(bounded(value, name), name)


def one_of(word: Any, known: Sequence[str], what: str) -> str:
    """`word`, if it is among the `known` ones."""
    if isinstance(word, str) and word in known:
        return word
    # A loose likeness would mislead: "pinned" is not "fixed".
    near = get_close_matches(str(word).lower(), [name.lower() for name in known], cutoff=0.7)
    hint = suggest(str(word), [name for name in known if name.lower() in near])
    hint = hint or f" Choose from {', '.join(known)}."
    raise InputError(f"Unknown {what} {word!r}.{hint}")


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def numbers(value: Any, counts: Sequence[int], name: str, form: str) -> tuple[float, ...]:
    """`value` as a tuple of finite numbers, whose length is one of `counts`."""
    if not is_list(value) or len(value) not in counts:
        raise InputError(f"{name} must be {form}, not {value!r}.")
    return tuple(bounded(item, name) for item in value)


def table(value: Any, name: str, example: str) -> Mapping[str, Any]:
    """`value`, if it maps names to values."""
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be a table such as {example}, not {value!r}.")
    return value


def _place(at: Any) -> Any:
    if isinstance(at, str):
        return one_of(at, PLACES, "place")
    return None if at is None else numbers(at, [2], "at", "a point [y, z] or the name of a place")


def _case(name: Any) -> str:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"case must be a name in quotes, not {name!r}.")
    return name


def _store(part: Any, **values: Any) -> None:
    for name, value in values.items():
        object.__setattr__(part, name, value)


def _store_stretch(part: Any) -> None:
    for name, key in (("start", "from"), ("end", "to")):
        if getattr(part, name) is not None:
            _store(part, **{name: bounded(getattr(part, name), key)})


@dataclass(frozen=True)
class Support:
    """What holds the member at `x`.

    `type` is "fixed", "fork" or "free", and `hold` adds single unknowns. `springs` maps unknowns
    to stiffnesses. `displacements` holds unknowns at the given values in load case `case`, and at
    zero in the others. `at` is the point of the section where u, v and w are held.
    """

    x: float
    type: str | None = None
    _: KW_ONLY
    hold: Sequence[str] = ()
    springs: Mapping[str, float] = field(default_factory=dict)
    displacements: Mapping[str, float] = field(default_factory=dict)
    case: str = DEFAULT_CASE
    at: Place = None

    def __post_init__(self) -> None:
        hold = [self.hold] if isinstance(self.hold, str) else self.hold
        if not is_list(hold):
            raise InputError(f'hold must be a list such as ["v", "twist"], not {hold!r}.')
        _store(
            self,
            x=bounded(self.x, "x"),
            hold=tuple(one_of(name, UNKNOWNS, "motion") for name in hold),
            case=_case(self.case),
            at=_place(self.at),
        )
        for key in ("springs", "displacements"):
            given = table(getattr(self, key), key, "{ twist = 1e5 }").items()
            values = {one_of(k, UNKNOWNS, "motion"): bounded(v, f"{key}.{k}") for k, v in given}
            _store(self, **{key: values})
        if self.type is not None:
            one_of(self.type, list(SUPPORT_TYPES), "type of support")
        elif not (self.held or self.springs):
            raise InputError("A support needs a type, hold, springs or displacements.")
        if self.case != DEFAULT_CASE and not self.displacements:
            raise InputError("A support acts in every case: case only names that of displacements.")
        for name, stiffness in self.springs.items():
            if name in self.held:
                raise InputError(f"{name} is both held and on a spring. Give only one.")
            if stiffness:
                above_zero(stiffness, f"springs.{name}")

    @property
    def held(self) -> set[str]:
        return {*SUPPORT_TYPES[self.type or "free"], *self.hold, *self.displacements}


@dataclass(frozen=True, kw_only=True)
class Load:
    """A load at `x`, or over the stretch from `start` to `end` (by default the whole member).

    A line load is one number, or its values at both ends of the stretch. `at` is where the forces
    act in the section: a point (y, z), "shear-centre", "centroid", "top" or "bottom". `gravity` is
    the acceleration in −z, or a vector, and `temperature` a uniform rise.
    """

    x: float | None = None
    Fx: float | None = None
    Fy: float | None = None
    Fz: float | None = None
    T: float | None = None
    My: float | None = None
    Mz: float | None = None
    B: float | None = None
    start: float | None = None
    end: float | None = None
    qx: Varying | None = None
    qy: Varying | None = None
    qz: Varying | None = None
    mT: Varying | None = None
    gravity: Varying | None = None
    temperature: float | None = None
    at: Place = None
    case: str = DEFAULT_CASE

    def __post_init__(self) -> None:
        _store(self, at=_place(self.at), case=_case(self.case))
        _store_stretch(self)
        for name in self._given("x", *FORCES, "temperature"):
            _store(self, **{name: bounded(getattr(self, name), name)})
        for name in self._given(*LINE_LOADS):
            value = getattr(self, name)
            pair = value if is_list(value) else [value, value]
            _store(self, **{name: numbers(pair, [2], name, "a number or two numbers")})
        if self.gravity is not None:
            vector = self.gravity
            if not is_list(vector):
                vector = (0, 0, -above_zero(vector, "gravity, which acts in −z,"))
            _store(self, gravity=numbers(vector, [3], "gravity", "a number or [gx, gy, gz]"))

        point, spread = self._given(*FORCES), self._given(*LINE_LOADS, "gravity", "temperature")
        if not point and not spread:
            raise InputError(f"A load needs a value, such as {', '.join(FORCES + LINE_LOADS)}.")
        if point and spread:
            raise InputError(f"{point[0]} acts at a point and {spread[0]} does not: use two loads.")
        if point and (self.x is None or self._given("start", "end")):
            raise InputError(f"{point[0]} acts at a point: give x, and neither from nor to.")
        if spread and self.x is not None:
            raise InputError(f"{spread[0]} acts over a stretch: give from and to in place of x.")
        if self.at is not None and not self._given(*FORCES[:3], *LINE_LOADS[:3]):
            raise InputError(f"at places a force, and has no effect on {(point + spread)[0]}.")

    def _given(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) is not None]


@dataclass(frozen=True)
class Segment:
    """A stretch with its own section; a list of two sizes of one shape makes it tapered.

    `move` shifts the section by (y, z), or by one such pair at each end of a taper.
    """

    section: Any
    _: KW_ONLY
    start: float | None = None
    end: float | None = None
    move: Any = (0.0, 0.0)

    def __post_init__(self) -> None:
        _store_stretch(self)
        paired = is_list(self.move) and len(self.move) == 2 and is_list(self.move[0])
        moves = self.move if paired else [self.move, self.move]
        form = "[y, z], or two such pairs on a taper"
        _store(self, move=tuple(numbers(move, [2], "move", form) for move in moves))
        if self.move[0] != self.move[1] and not is_list(self.section):
            raise InputError("move can vary only along a taper, whose section is a list of two.")


@dataclass(frozen=True, kw_only=True)
class Imperfection:
    """A stress-free initial shape, for second-order analysis.

    `v`, `w` and `twist` are the amplitudes of half a sine wave from `start` to `end`. With `mode`,
    the shape is that buckling mode instead, scaled so that the one amplitude given is its largest.
    """

    v: float = 0.0
    w: float = 0.0
    twist: float = 0.0
    start: float | None = None
    end: float | None = None
    mode: int | None = None

    def __post_init__(self) -> None:
        _store_stretch(self)
        _store(self, **{name: bounded(getattr(self, name), name) for name in ("v", "w", "twist")})
        if self.mode is None:
            return
        _store(self, mode=mode_count(self.mode, "mode"))
        if np.count_nonzero([self.v, self.w, self.twist]) != 1:
            raise InputError("A mode is scaled by exactly one of v, w and twist.")
        if self.start is not None or self.end is not None:
            raise InputError("A mode covers the whole member: leave out from and to.")


def mode_count(value: Any, name: str) -> int:
    """`value` as a number of buckling modes."""
    number = bounded(value, name)
    if number != int(number) or not 1 <= number <= 50:
        raise InputError(f"{name} must be a whole number from 1 to 50, not {value!r}.")
    return int(number)
