"""The units in which tables, pictures and reports print their numbers.

Results stay in the units of the work. Only what people read is converted, and only inside
`printing_in`, which acts like numpy's `printoptions`. JSON and VTK files never consult it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from fesection import units
from fesection.errors import InputError
from fesection.output.text import length_power


@dataclass(frozen=True)
class Printed:
    """A value of the work times `factor` is in the unit `label`."""

    factor: float
    label: str


@dataclass(frozen=True)
class _Convention:
    """The units of one kind of steel table."""

    length: str
    constants: str  # of areas, moduli and second moments
    lever: str  # of moments and line loads
    force: str
    stress: Printed  # from MPa
    mass_per_length: Printed  # from kg/m
    density: Printed  # from kg/m³


_POUND, _FOOT, _KSI = 0.45359237, 0.3048, 6.894757293168361  # in kg, m and MPa
_CONVENTIONS = {
    "metric": _Convention(
        "mm", "cm", "m", "kN", Printed(1, "MPa"), Printed(1, "kg/m"), Printed(1, "kg/m³")
    ),
    "us": _Convention(
        "in", "in", "in", "kip", Printed(1 / _KSI, "ksi"),
        Printed(_FOOT / _POUND, "lb/ft"), Printed(_FOOT**3 / _POUND, "lb/ft³"),
    ),
}  # fmt: skip
_chosen: ContextVar[str | None] = ContextVar("print_units", default=None)
_section_force: ContextVar[str | None] = ContextVar("section_force", default="N")


@contextmanager
def printing_in(system: str | None) -> Iterator[None]:
    """Print in `metric` or `us` units within the block. None leaves the choice as it is."""
    if system is not None and str(system).lower() not in _CONVENTIONS:
        raise InputError(f"The print units are {' or '.join(_CONVENTIONS)}, not {system!r}.")
    token = _chosen.set(_chosen.get() if system is None else system.lower())
    try:
        yield
    finally:
        _chosen.reset(token)


@contextmanager
def forces_in(force_unit: str | None) -> Iterator[None]:
    """Within the block, a section's loads are in a member's unit of force, or None if unknown."""
    token = _section_force.set(force_unit)
    try:
        yield
    finally:
        _section_force.reset(token)


@dataclass(frozen=True)
class PrintUnits:
    """How to print the results of work done in `length_unit` and `force_unit`.

    A unit that is not known is written L or F. It cannot be converted, so that is refused.
    """

    length_unit: str | None
    force_unit: str | None
    convention: _Convention | None

    @classmethod
    def of(cls, length_unit: str | None, force_unit: str | None = None) -> "PrintUnits":
        system = _chosen.get()
        if system and length_unit is None:
            raise InputError(
                "--print-units needs the section's unit of length. State it with --unit, or with "
                'unit = "mm" in the file.'
            )
        return cls(length_unit, force_unit, _CONVENTIONS[system] if system else None)

    @classmethod
    def of_section(cls, length_unit: str | None) -> "PrintUnits":
        """A section's bare loads are in newtons wherever its unit of length is known."""
        return cls.of(length_unit, _section_force.get() if length_unit else None)

    def length(self, power: int = 1) -> Printed:
        """A length, or a section constant that is this power of one."""
        if self.convention is None:
            return Printed(1.0, length_power(self.length_unit, power))
        unit = self.convention.length if power == 1 else self.convention.constants
        return Printed(self._lengths(unit) ** power, length_power(unit, power))

    def rate(self, power: int = 1) -> Printed:
        """Radians per this power of length."""
        unit = self.convention.lever if self.convention else self.length_unit
        factor = self._lengths(unit) ** -power if self.convention else 1.0
        return Printed(factor, f"rad/{length_power(unit, power)}" if power else "rad")

    def load(self, power: int = 0) -> Printed:
        """A force times this power of length: −1 for a line load, 1 a moment, 2 a bimoment."""
        force, length, factor = self.force_unit or "F", self.length_unit, 1.0
        if self.convention:
            force, length = self.convention.force, self.convention.lever
            factor = self._newtons() / _newtons_in(force) * self._lengths(length) ** power
        joint = "/" if power < 0 else "" if (force, length) == ("kN", "m") else "·"
        return Printed(factor, force + joint + length_power(length, abs(power)) if power else force)

    def stress(self) -> Printed:
        if self.convention is None:
            named = units.stress_unit(self.length_unit) if self.force_unit == "N" else None
            return Printed(1.0, named or self.load(-2).label)
        megapascals = self._newtons() / self._lengths("mm") ** 2
        return _times(megapascals, self.convention.stress)

    def mass_per_length(self) -> Printed:
        """For a mass in the consistent unit, force·s²/length: the tonne with N and mm."""
        if self.convention is None:
            return Printed(1.0, f"{self._mass_name()}/{length_power(self.length_unit, 1)}")
        return _times(self._kilograms() / self._lengths("m"), self.convention.mass_per_length)

    def density(self) -> Printed:
        """For a mass in the consistent unit, as in `mass_per_length`."""
        if self.convention is None:
            return Printed(1.0, f"{self._mass_name()}/{length_power(self.length_unit, 3)}")
        return _times(self._kilograms() / self._lengths("m") ** 3, self.convention.density)

    def _mass_name(self) -> str:
        named = {("N", "mm"): "t", ("N", "m"): "kg", ("kN", "m"): "t"}
        consistent = f"({self.force_unit or 'F'}·s²/{self.length_unit or 'L'})"
        return named.get((self.force_unit or "", self.length_unit or ""), consistent)

    def _lengths(self, unit: str | None) -> float:
        """How many of `unit` make one length of the work."""
        assert self.length_unit and unit
        return units.length_factor(self.length_unit, unit)

    def _newtons(self) -> float:
        """How many newtons make one force of the work."""
        if self.force_unit is None:
            raise InputError(
                '--print-units needs the unit of force. State it with force_unit = "N", or give '
                "the loads and moduli their units."
            )
        return _newtons_in(self.force_unit)

    def _kilograms(self) -> float:
        return self._newtons() / self._lengths("m")


def _newtons_in(force_unit: str) -> float:
    return units.load_factor(force_unit, "N", "m")


def _times(factor: float, printed: Printed) -> Printed:
    return Printed(factor * printed.factor, printed.label)
