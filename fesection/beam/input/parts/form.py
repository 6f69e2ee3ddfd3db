"""The member's form: stretches with their own section, and its initial crookedness."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

from fesection.beam.input.record import Kinds, Record
from fesection.beam.input.values import Amount, amount, amounts, flag, is_list, mode_count
from fesection.errors import InputError
from fesection.units import ANGLE, LENGTH

AMPLITUDES = {"v": LENGTH, "w": LENGTH, "twist": ANGLE}


@dataclass(frozen=True)
class Segment(Record):
    """A stretch of the member with its own section. Any number may be text with its unit.

    Attributes:
        section: as for a `Beam`. A list of two sizes of one shape makes it a taper.
        start: where it begins (`from` in a file); by default 0.
        end: where it ends (`to` in a file); by default the end of the member.
        move: shifts the section by (y, z), or by one such pair at each end of a taper.

    Raises:
        InputError: if `move` varies along a section that is no taper.

    Example:
        >>> import fesection as fs
        >>> sizes = ["i:h=600,b=200,tw=8,tf=14", "i:h=300,b=200,tw=8,tf=14"]
        >>> haunch = fs.Segment(sizes, end=2000, move=[(0, -150), (0, 0)])
    """

    section: Any
    _: KW_ONLY
    start: Amount = None
    end: Amount = None
    move: Any = (0.0, 0.0)

    _KINDS: ClassVar[Kinds] = dict.fromkeys(("start", "end", "move"), LENGTH)

    def __post_init__(self) -> None:
        self._store_amounts("start", "end")
        paired = is_list(self.move) and len(self.move) == 2 and is_list(self.move[0])
        form = "[y, z], or two such pairs on a taper"
        first, last = (
            amounts(move, 2, "move", LENGTH, form)
            for move in (self.move if paired else [self.move, self.move])
        )
        if first != last and not is_list(self.section):
            raise InputError("move can vary only along a taper, whose section is a list of two.")
        self._store(move=(first, last))


@dataclass(frozen=True, kw_only=True)
class Imperfection(Record):
    """A stress-free initial shape, which acts only in a second-order analysis.

    It is half a sine wave from `start` to `end`, or a buckling mode. Any number may be text with
    its unit.

    Attributes:
        v: the amplitude along y.
        w: the amplitude along z.
        twist: the amplitude of the twist, in radians.
        start: where the wave begins (`from` in a file); by default 0.
        end: where it ends (`to` in a file); by default the end of the member.
        mode: the number of a buckling mode to take instead, scaled so that the one amplitude
            given is its largest.
        worst: try it with both signs, and keep the one that stresses the member more.

    Raises:
        InputError: if a mode has a stretch, or not exactly one amplitude.

    Example:
        >>> import fesection as fs
        >>> bow = fs.Imperfection(mode=1, v="12 mm", worst=True)
    """

    v: Amount = 0.0
    w: Amount = 0.0
    twist: Amount = 0.0
    start: Amount = None
    end: Amount = None
    mode: int | None = None
    worst: bool = False

    _KINDS: ClassVar[Kinds] = {**AMPLITUDES, "start": LENGTH, "end": LENGTH}

    def __post_init__(self) -> None:
        self._store_amounts("start", "end")
        self._store(**{k: amount(getattr(self, k), k, kind) for k, kind in AMPLITUDES.items()})
        self._store(worst=flag(self.worst, "worst"))
        if self.mode is None:
            return
        self._store(mode=mode_count(self.mode, "mode"))
        if sum(bool(getattr(self, name)) for name in AMPLITUDES) != 1:
            raise InputError("A mode is scaled by exactly one of v, w and twist.")
        if self._given("start", "end"):
            raise InputError("A mode covers the whole member: leave out from and to.")
