"""What acts on a member: loads that stand, trains of wheels that move, and masses."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

from fesection import units
from fesection.beam.input import record
from fesection.beam.input.record import DEFAULT_CASE, Kinds, Place, Record
from fesection.beam.input.unknowns import FORCES, LINE_LOADS
from fesection.beam.input.values import Amount, amount, amounts, is_list, listed, positive_amount
from fesection.errors import InputError
from fesection.units import LENGTH

MAX_WHEELS = 100
# The loads that act at a point of the section, unlike moments.
POINT_FORCES, LINE_FORCES = FORCES[:3], LINE_LOADS[:3]


@dataclass(frozen=True, kw_only=True)
class Load(Record):
    """A load at the place `x`, or over the stretch from `start` to `end`.

    Forces are positive along the axes, so a weight has a negative Fz. Any number may be text with
    its unit, such as "-200 kN".

    Attributes:
        x: the place of a point load.
        Fx: its force along the member.
        Fy: its force along y.
        Fz: its force along z.
        T: its torque about x.
        My: its moment about y.
        Mz: its moment about z.
        B: its bimoment.
        start: where any other load begins (`from` in a file); by default 0.
        end: where it ends (`to` in a file); by default the end of the member.
        qx: a force per length along x: one number, or its values at both ends of the stretch.
        qy: the same along y.
        qz: the same along z.
        mT: a torque per length, in the same way.
        gravity: self-weight: the acceleration in −z, or a vector. It weighs each `Mass` too.
        temperature: a uniform rise.
        at: where the forces act in the section: a point (y, z); "centroid" or "shear-centre";
            "top" or "bottom", the extreme z in line with the shear centre; or "top-flange" or
            "bottom-flange", the middle of the highest or lowest face. By default axial forces act
            at the centroid, and the others at the shear centre.
        case: the name of its load case.
        patch: the sides (along, across) of the surface that the forces press on, centred on `x`
            and `at`. Beam theories spread a point force along x. On a line load only `across`
            counts, and only in the solid member.

    Raises:
        InputError: if it has no value, or mixes a point load with one over a stretch.

    Example:
        >>> import fesection as fs
        >>> wheel = fs.Load(x="0.9 m", Fz="-200 kN", at=(25, 95), case="crane")
        >>> fs.Load(qz=-5, end=2000).qz
        (-5.0, -5.0)
    """

    x: Amount = None
    Fx: Amount = None
    Fy: Amount = None
    Fz: Amount = None
    T: Amount = None
    My: Amount = None
    Mz: Amount = None
    B: Amount = None
    start: Amount = None
    end: Amount = None
    qx: Amount = None
    qy: Amount = None
    qz: Amount = None
    mT: Amount = None
    gravity: Amount = None
    temperature: Amount = None
    at: Place = None
    case: str = DEFAULT_CASE
    patch: Sequence[Amount] | None = None

    _KINDS: ClassVar[Kinds] = {
        **dict.fromkeys(("x", "start", "end", "at", "patch"), LENGTH),
        **{name: units.LOAD_KINDS[name] for name in (*FORCES, *LINE_LOADS)},
        "gravity": units.ACCELERATION,
        "temperature": units.TEMPERATURE,
    }

    def __post_init__(self) -> None:
        self._store(
            at=record.place(self.at),
            case=record.case_name(self.case),
            patch=record.footprint(self.patch, "patch", self.at),
        )
        self._store_amounts("start", "end", "x", *FORCES, "temperature")
        for name in self._given(*LINE_LOADS):
            value, kind = getattr(self, name), units.LOAD_KINDS[name]
            ends = value if is_list(value) else [value, value]
            self._store(**{name: amounts(ends, 2, name, kind, "a number or two numbers")})
        if self.gravity is not None:
            self._store(gravity=_gravity_vector(self.gravity))
        self._check_kind()

    def _check_kind(self) -> None:
        """A load acts either at a point or over a stretch."""
        point, spread = self._given(*FORCES), self._given(*LINE_LOADS, "gravity", "temperature")
        if not point and not spread:
            raise InputError(f"A load needs a value, such as {', '.join(FORCES + LINE_LOADS)}.")
        if point and spread:
            raise InputError(f"{point[0]} acts at a point and {spread[0]} does not: use two loads.")
        if point and (self.x is None or self._given("start", "end")):
            raise InputError(f"{point[0]} acts at a point: give x, and neither from nor to.")
        if spread and self.x is not None:
            raise InputError(f"{spread[0]} acts over a stretch: give from and to in place of x.")
        forces = self._given(*POINT_FORCES, *LINE_FORCES)
        if self.at is not None and not forces:
            raise InputError(f"at places a force, and has no effect on {(point + spread)[0]}.")
        if self.patch is not None and (others := [k for k in point + spread if k not in forces]):
            raise InputError(f"A patch carries only forces: give {others[0]} as another load.")


def _gravity_vector(given: Amount) -> tuple[Amount, ...]:
    if not is_list(given):
        given = (0, 0, -positive_amount(given, "gravity, which acts in −z,", units.ACCELERATION))
    return amounts(given, 3, "gravity", units.ACCELERATION, "a number or [gx, gy, gz]")


@dataclass(frozen=True)
class Wheel(Record):
    """One wheel of a `Train`. Any number may be text with its unit.

    Attributes:
        x: its place in the train. Only its distance from the first wheel counts.
        Fx: its force along the member, as from braking.
        Fy: its lateral force.
        Fz: its vertical force; negative for a weight.
        at: where it bears on the section; as for a `Load`.
        patch: the sides (along, across) of its contact; as for a `Load`.

    Raises:
        InputError: if it has no force.

    Example:
        >>> import fesection as fs
        >>> wheel = fs.Wheel(0, Fz="-120 kN", Fy="12 kN", at=(14, 265))
    """

    x: Amount = 0.0
    _: KW_ONLY
    Fx: Amount = None
    Fy: Amount = None
    Fz: Amount = None
    at: Place = None
    patch: Sequence[Amount] | None = None

    _KINDS: ClassVar[Kinds] = {
        **dict.fromkeys(("x", "at", "patch"), LENGTH),
        **dict.fromkeys(POINT_FORCES, units.FORCE),
    }

    def __post_init__(self) -> None:
        self._store(
            x=amount(self.x, "x", LENGTH),
            at=record.place(self.at),
            patch=record.footprint(self.patch, "patch", self.at),
        )
        self._store_amounts(*POINT_FORCES)
        if not self._given(*POINT_FORCES):
            raise InputError("A wheel needs a force: Fx, Fy or Fz.")


@dataclass(frozen=True)
class Train(Record):
    """Wheels that move along the member together. Its position is the x of its first wheel.

    A wheel that is off the member carries nothing. Trains in one case or combination move
    independently. Any number may be text with its unit.

    Attributes:
        wheels: from 1 to 100.
        case: the name of its load case.
        start: the least position (`from` in a file); by default the train is just off the member.
        end: the greatest position (`to` in a file); by default it has just run off.
        gap: keeps it beyond the train listed before it, with at least this distance between their
            nearest wheels. Without it, the two may pass through each other.
        position: makes it stand there, in place of `start` and `end`.

    Raises:
        InputError: if it has no wheels or too many, or both stands and travels.

    Example:
        >>> import fesection as fs
        >>> wheels = [fs.Wheel(0, Fz="-120 kN"), fs.Wheel("3.6 m", Fz="-120 kN")]
        >>> cranes = [fs.Train(wheels), fs.Train(wheels, gap="1.5 m")]
    """

    wheels: Sequence[Wheel]
    _: KW_ONLY
    case: str = DEFAULT_CASE
    start: Amount = None
    end: Amount = None
    gap: Amount = None
    position: Amount = None

    _KINDS: ClassVar[Kinds] = dict.fromkeys(("start", "end", "gap", "position"), LENGTH)

    def __post_init__(self) -> None:
        if not is_list(self.wheels) or not all(isinstance(w, Wheel) for w in self.wheels):
            raise InputError("wheels must be a list of Wheel objects.")
        check_wheel_count(len(self.wheels))
        self._store(wheels=tuple(self.wheels), case=record.case_name(self.case))
        self._store_amounts("start", "end", "position")
        if self.gap is not None:
            self._store(gap=positive_amount(self.gap, "gap", LENGTH, or_zero=True))
        if self.position is not None and self._given("start", "end"):
            raise InputError("position makes a train stand: leave out from and to.")


def check_wheel_count(count: int) -> None:
    if not 1 <= count <= MAX_WHEELS:
        raise InputError(f"A train has from 1 to {MAX_WHEELS} wheels, not {count:,}.")


@dataclass(frozen=True)
class Mass(Record):
    """A mass fixed to the member. It vibrates with it, and a load with `gravity` weighs it.

    Attributes:
        x: its place along the member.
        mass: in the mass unit that goes with force and length (t with N and mm), or as "250 kg".
        at: its centre in the section, as for a `Load`; by default the centroid.
        inertia: its moments of inertia about axes along x, y and z through its own centre.

    Raises:
        InputError: if the mass is not above zero, or a moment of inertia is negative.

    Example:
        >>> import fesection as fs
        >>> motor = fs.Mass("3 m", "250 kg", at=(0, 400))
    """

    x: Amount
    mass: Amount
    _: KW_ONLY
    at: Place = None
    inertia: Sequence[Amount] = (0.0, 0.0, 0.0)

    _KINDS: ClassVar[Kinds] = {
        **dict.fromkeys(("x", "at"), LENGTH),
        "mass": units.MASS,
        "inertia": units.ROTARY_INERTIA,
    }

    def __post_init__(self) -> None:
        inertia = listed(self.inertia, [3], "inertia", "three numbers, about x, y and z")
        self._store(
            x=amount(self.x, "x", LENGTH),
            mass=positive_amount(self.mass, "mass", units.MASS),
            at=record.place(self.at),
            inertia=tuple(
                positive_amount(value, "inertia", units.ROTARY_INERTIA, or_zero=True)
                for value in inertia
            ),
        )
