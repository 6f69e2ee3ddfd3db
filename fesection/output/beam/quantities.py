"""How a member's quantities are printed, and which of them are worth printing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam import Beam, Bedding, State
from fesection.beam.input.record import DEFAULT_CASE, stretch_of
from fesection.beam.inspection import nodes_of, round_off_of
from fesection.beam.results.round_off import DIMENSIONS
from fesection.beam.solve.grid import left_of_jumps, on_stretch
from fesection.beam.solve.state import QUANTITIES
from fesection.output.print_units import Printed, PrintUnits
from fesection.output.text import coordinate, number

# The quantities that tables list, in their order.
LISTED = ("N", "Vy", "Vz", "My", "Mz", "T", "Ts", "Tw", "Tn", "B", "u", "v", "w", "twist")
_STRESS = DIMENSIONS["sigma"]
# A flat peak does not fix its x to a millionth of the length, so that is printed so much coarser.
_COARSER_X = 100


@dataclass(frozen=True, eq=False)
class MemberPrinter:
    """Writes a member's numbers in the print units. Each quantity is known by its name."""

    beam: Beam

    @cached_property
    def units(self) -> PrintUnits:
        return PrintUnits.of(self.beam.unit, self.beam.force_unit)

    def unit(self, name: str) -> Printed:
        force, length = DIMENSIONS[name]
        if name in ("mT", "my", "mz"):  # a moment per length, which reads badly as a force
            torque, line = self.units.load(1), self.units.load(-1)
            return Printed(self.units.load().factor, f"{torque.label}/{line.label.split('/')[1]}")
        if force:
            return self.units.stress() if (force, length) == _STRESS else self.units.load(length)
        return self.units.length() if length > 0 else self.units.rate(-length)

    def heading(self, name: str, shown: str | None = None) -> str:
        """Such as "My (kNm)". `shown` stands in place of the name."""
        return f"{shown or name} ({self.unit(name).label})"

    def value(self, name: str, value: float | None, error: float = 0.0, digits: int = 5) -> str:
        """A result, with no figure finer than the absolute `error`."""
        factor = self.unit(name).factor
        text = number(None if value is None else float(value) * factor, error * factor, digits)
        # A small value that `error` has left few figures reads better as 600 than as 6e2.
        return f"{float(text):.0f}" if "e" in text and 1 <= abs(float(text)) < 10**digits else text

    def given(self, length: float) -> str:
        """A length of the input: in full, unless conversion has made it endless."""
        factor = self.units.length().factor
        return f"{length * factor + 0.0:.{10 if factor == 1 else 7}g}"

    def coordinate(self, value: float, size: float) -> str:
        """A place that was searched for, to a millionth of `size`."""
        factor = self.units.length().factor
        return coordinate(value * factor, size * factor)

    def x(self, x: float) -> str:
        """A place along the member: in full if it was given, else to 1e-4 of the length."""
        given = x in nodes_of(self.beam)
        return self.given(x) if given else self.coordinate(x, _COARSER_X * self.beam.length)

    def searched(self, x: float) -> str:
        """A place along the member that a train's search found, which holds to fewer digits."""
        return self.given(x) if x in nodes_of(self.beam) else self._rounded(x)

    def position(self, position: Any) -> str:
        """Where a train's first wheel is, or those of several trains."""
        return "" if position is None else ", ".join(map(self._rounded, np.atleast_1d(position)))

    def side_columns(self, x: float, left: list[str], right: list[str]) -> list[list[str]]:
        """The cells at `x` as one headed column, or as two if its sides differ."""
        place = self.given(x)
        if left == right:
            return [[f"x = {place}", *right]]
        return [[f"{place}, left", *left], [f"{place}, right", *right]]

    @property
    def unit_notes(self) -> list[str]:
        """What F and L mean, where they stand for units that are not known."""
        if not self.beam.force_unit:
            length = "" if self.beam.unit else ", and L that of length"
            return [f"F is the file's unit of force{length}."]
        return [] if self.beam.unit else ["L is the file's unit of length."]

    def _rounded(self, x: float) -> str:
        """To the decimal place that is about 1e-4 of the member's length."""
        factor = self.units.length().factor
        decimals = max(0, 4 - round(np.log10(self.beam.length * factor)))
        return f"{round(x * factor, decimals) + 0.0:.10g}"


def acting(beam: Beam, *states: State) -> set[str]:
    """The quantities that are not zero throughout these states."""
    floor = round_off_of(beam, *states)
    return {k for k in QUANTITIES for state in states if abs(getattr(state, k)).max() > floor[k]}


def on_bedding(beam: Beam, bedding: Bedding, x: Floats) -> Bools:
    """Which of the stations `x` lie on a bedding, without the outer sides of its ends."""
    return on_stretch(x, left_of_jumps(x), *stretch_of(bedding, beam.length))


def of_case(case: str, separator: str = ", ") -> str:
    """What a title ends with to name its case; nothing for the unnamed one."""
    return "" if case == DEFAULT_CASE else separator + case
