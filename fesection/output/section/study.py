"""What was asked of a section's stresses, gathered once for every kind of output."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fesection import units
from fesection.arrays import Point
from fesection.section import Cases, Stress
from fesection.section.stress.cut import Cut
from fesection.section.stress.load_case import warnings_at
from fesection.section.stress.values import StressValues


@dataclass(frozen=True, eq=False)
class StressStudy:
    """With `cases`, `stress` is the governing one."""

    stress: Stress
    places: Sequence[Point] = ()
    cuts: Sequence[Cut] = ()
    fy: float | None = None
    cases: Cases | None = None
    names: Sequence[str] = ()
    notes: Sequence[str] = ()

    @cached_property
    def points(self) -> StressValues:
        return self.stress.at(self.places)

    @cached_property
    def _alone(self) -> Cases:
        return self.stress.section.cases(**vars(self.stress.resultants), fy=self.fy)

    @property
    def utilisation(self) -> float | None:
        return None if self._alone.utilisation is None else float(self._alone.utilisation[0])

    @property
    def stress_unit(self) -> str | None:
        return units.stress_unit(self.stress.section.unit)

    @property
    def warnings(self) -> tuple[str, ...]:
        self.points  # noqa: B018  (a point outside is refused before anything is written)
        own = (self.cases or self._alone).warnings + warnings_at(self.stress, self.places)
        return (*self.stress.section.warnings, *self.notes, *own)
