"""What holds a member: supports at points and bedding along it, and the hinges within it."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import ClassVar

from fesection.beam.input import record
from fesection.beam.input.record import DEFAULT_CASE, Kinds, Place, Record
from fesection.beam.input.unknowns import BEDDING_KINDS, MOTION_KINDS, SPRING_KINDS, UNKNOWNS
from fesection.beam.input.values import Amount, amount, one_of, positive_amount
from fesection.errors import InputError
from fesection.units import LENGTH

_FORK = ("v", "w", "twist")
# The unknowns that each type holds.
SUPPORT_TYPES = {
    "fixed": UNKNOWNS,
    "fork": _FORK,
    "pinned": ("u", *_FORK),
    "roller": _FORK,
    "free": (),
}


@dataclass(frozen=True)
class Support(Record):
    """What holds the member at one place, or at many evenly spaced ones.

    The unknowns are u, v, w, twist, ry, rz and warping. Any number may be text with its unit.

    Attributes:
        x: its place along the member.
        type: "fixed" holds all seven unknowns; "fork" and "roller" hold v, w and twist; "pinned"
            holds u as well; "free" holds none.
        hold: further unknowns to hold.
        springs: a stiffness for each of some unknowns: a force per displacement, or a moment per
            radian.
        displacements: unknowns that are held at these values in the load case `case`, and at zero
            in the others.
        case: the load case of `displacements`.
        at: the point of the section where u, v and w are held; as for a `Load`.
        every: repeats the support at this spacing, as for sleepers.
        end: where the repeats stop (`to` in a file); by default the end of the member.
        seat: the sides (along, across) of the patch at `at` that the solid member bears on. Beam
            theories hold the point `at`.

    Raises:
        InputError: if it holds nothing, or an unknown is both held and on a spring.

    Example:
        >>> import fesection as fs
        >>> sorted(fs.Support(0, "fork", hold=["warping"]).held)
        ['twist', 'v', 'w', 'warping']
        >>> sleepers = fs.Support(0, every="0.6 m", springs={"w": "30 kN/mm"})
    """

    x: Amount
    type: str | None = None
    _: KW_ONLY
    hold: Sequence[str] = ()
    springs: Mapping[str, Amount] = field(default_factory=dict)
    displacements: Mapping[str, Amount] = field(default_factory=dict)
    case: str = DEFAULT_CASE
    at: Place = None
    every: Amount = None
    end: Amount = None
    seat: Sequence[Amount] | None = None

    _KINDS: ClassVar[Kinds] = {
        **dict.fromkeys(("x", "at", "every", "end", "seat"), LENGTH),
        "springs": SPRING_KINDS,
        "displacements": MOTION_KINDS,
    }

    def __post_init__(self) -> None:
        self._store(
            x=amount(self.x, "x", LENGTH),
            hold=record.unknown_names(self.hold, "hold"),
            springs=record.stiffnesses(self.springs, SPRING_KINDS),
            displacements=record.by_unknown(self.displacements, "displacements", MOTION_KINDS),
            case=record.case_name(self.case),
            at=record.place(self.at),
            seat=record.footprint(self.seat, "seat", self.at),
        )
        self._store_amounts("end")
        if self.every is not None:
            self._store(every=positive_amount(self.every, "every", LENGTH))
        elif self.end is not None:
            raise InputError("to ends a support's repeats, so it needs every.")
        if self.type is not None:
            one_of(self.type, list(SUPPORT_TYPES), "type of support")
        elif not (self.held or self.springs):
            raise InputError("A support needs a type, hold, springs or displacements.")
        if self.case != DEFAULT_CASE and not self.displacements:
            raise InputError("A support acts in every case: case only names that of displacements.")
        _refuse_both(self.held, self.springs, "held")

    @property
    def held(self) -> set[str]:
        """The unknowns that it holds rigidly, by its type, `hold` and `displacements`."""
        return {*SUPPORT_TYPES[self.type or "free"], *self.hold, *self.displacements}


@dataclass(frozen=True, kw_only=True)
class Bedding(Record):
    """Springs or a rigid restraint all along a stretch: a pad under a rail, sheeting on a purlin.

    It pulls as readily as it pushes. Any number may be text with its unit.

    Attributes:
        springs: a stiffness per length of the member for each of some unknowns.
        hold: unknowns that it holds at zero.
        start: where it begins (`from` in a file); by default 0.
        end: where it ends (`to` in a file); by default the end of the member.
        at: the point of the section where it acts; as for a `Load`.
        width: that of a pad, centred on `at`. Its springs on w then resist twist too, with
            width²/12 times their stiffness, and results give the pressure under it.

    Raises:
        InputError: if it holds nothing, or has a width but no springs on w.

    Example:
        >>> import fesection as fs
        >>> pad = fs.Bedding(springs={"w": "50 N/mm2"}, width=150, at="bottom")
        >>> sheeting = fs.Bedding(hold=["v"], at="top")
    """

    springs: Mapping[str, Amount] = field(default_factory=dict)
    hold: Sequence[str] = ()
    start: Amount = None
    end: Amount = None
    at: Place = None
    width: Amount = None

    _KINDS: ClassVar[Kinds] = {
        **dict.fromkeys(("start", "end", "at", "width"), LENGTH),
        "springs": BEDDING_KINDS,
    }

    def __post_init__(self) -> None:
        self._store(
            springs=record.stiffnesses(self.springs, BEDDING_KINDS),
            hold=record.unknown_names(self.hold, "hold"),
            at=record.place(self.at),
        )
        self._store_amounts("start", "end")
        if not (self.hold or any(self.springs.values())):
            raise InputError("Bedding needs hold, or springs that are greater than zero.")
        _refuse_both(set(self.hold), self.springs, "held")
        if self.width is not None:
            self._store(width=positive_amount(self.width, "width", LENGTH))
            if not self.springs.get("w"):
                raise InputError("width is that of a pad, so it needs springs on w.")


def acting_springs(bedding: Bedding) -> dict[str, float]:
    """The springs per length that have a stiffness, with what a pad adds against twist."""
    springs = {name: value for name, value in bedding.springs.items() if value}
    if bedding.width is not None and "twist" not in bedding.hold:
        springs["twist"] = springs.get("twist", 0.0) + pad_against_twist(bedding)
    return springs


def pad_against_twist(pad: Bedding) -> float:
    """The second moment of a pad's springs on w, which are spread evenly over its width."""
    return pad.springs["w"] * pad.width**2 / 12


@dataclass(frozen=True)
class Hinge(Record):
    """A joint within the member, across which some unknowns are free or joined by a spring.

    A load or a support at the same x acts on the piece after it.

    Attributes:
        x: its place, between the member's ends.
        release: the unknowns that may jump, so that their forces are zero there.
        springs: a stiffness against the jump of each of some unknowns.

    Raises:
        InputError: if it releases nothing, or an unknown is both released and on a spring.

    Example:
        >>> import fesection as fs
        >>> pin = fs.Hinge(3000, release=["ry", "warping"])
        >>> splice = fs.Hinge("3 m", springs={"ry": "4000 kNm/rad"})
    """

    x: Amount
    release: Sequence[str] = ()
    _: KW_ONLY
    springs: Mapping[str, Amount] = field(default_factory=dict)

    _KINDS: ClassVar[Kinds] = {"x": LENGTH, "springs": SPRING_KINDS}

    def __post_init__(self) -> None:
        springs = record.stiffnesses(self.springs, SPRING_KINDS)
        release = record.unknown_names(self.release, "release")
        if not (release or springs):
            raise InputError('A hinge needs release, such as ["ry"], or springs.')
        _refuse_both(set(release), springs, "released")
        # A spring without stiffness is a release.
        self._store(
            x=amount(self.x, "x", LENGTH),
            release=(*release, *(name for name, value in springs.items() if not value)),
            springs={name: value for name, value in springs.items() if value},
        )


def _refuse_both(names: set[str], springs: Mapping[str, Amount], verb: str) -> None:
    for name in springs:
        if name in names:
            raise InputError(f"{name} is both {verb} and on a spring. Give only one.")
