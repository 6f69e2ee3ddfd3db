"""What a `Section` keeps behind its public face, for the layers above to draw and build on.

Nothing here is promised to users. Other layers reach it through `internals`, `fields_of` and
`unit_peak`, and never through a private attribute.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from fesection.section.error import adapt
from fesection.section.solve.domain import Domain
from fesection.section.solve.problems import TS, TW, VZ
from fesection.section.stress.fields import Fields
from fesection.section.stress.peaks import Row
from fesection.section.stress.resultants import unit_weights
from fesection.section.stress.search import Search

if TYPE_CHECKING:
    from fesection.section.section import Section
    from fesection.section.stress.load_case import Stress


@dataclass(frozen=True, eq=False)
class Internals:
    """The unit fields, how they were got, and what is kept from one load case to the next."""

    fields: Fields  # on the mesh that gave the properties
    tol: float
    adaptive: bool  # false for a fixed mesh
    warps: bool
    hardly_warps: bool  # so that Iw and Js are held only to an absolute error
    _searches: dict[int | None, Search] = field(default_factory=dict)

    @property
    def domain(self) -> Domain:
        return self.fields.domain

    @property
    def size(self) -> float:
        """The longer side of the bounding box, in the user's unit."""
        return self.domain.patches.frame.scale

    @property
    def poisson(self) -> float:
        """Poisson's ratio in the flexure problem; 0 if its effect was left out."""
        return self.domain.poisson

    @property
    def loose_parts(self) -> int:
        """How many parts slide along each other, the bonded rest included; 0 if none does."""
        return self.domain.group_count if self.domain.slides else 0

    @property
    def stress_fields(self) -> Fields:
        """Refined further on first use, so that those who want only properties never pay."""
        fields, _ = self._refined
        return fields

    @property
    def stress_error(self) -> float:
        """The largest error left in those, over the peak of its field."""
        _, error = self._refined
        return error

    @cached_property
    def _refined(self) -> tuple[Fields, float]:
        if not self.domain.carries_shear:
            last_checked = TS
        else:
            last_checked = TW if self.warps and not self.hardly_warps else VZ
        rounds = adapt.MAX_STRESS_ROUNDS if self.adaptive else 0
        return adapt.for_stresses(self.fields, last_checked + 1, self.tol, rounds)

    def search(self, material: int | None = None) -> Search:
        """For the extremes in the whole section, or in the material with that index."""
        if material not in self._searches:
            among = None if material is None else self.stress_fields.material == material
            self._searches[material] = Search(self.stress_fields, among)
        return self._searches[material]


def internals(section: "Section") -> Internals:
    """The one way to a section's private record."""
    return section._internals


def fields_of(result: "Section | Stress") -> Fields:
    """The unit fields on `result.mesh`: a stress has a finer mesh than its section."""
    if section := getattr(result, "section", None):
        return internals(section).stress_fields
    return internals(result).fields  # type: ignore[arg-type]


class UnitPeak(NamedTuple):
    """The largest shear stress away from sharp corners, and its place."""

    value: float
    y: float
    z: float
    singular: bool  # whether a sharp corner has a larger one


def unit_peak(result: "Section | Stress", resultant: str) -> UnitPeak:
    """The peak on `result.mesh` under a unit of "Ts", "Vy", "Vz" or "Tw"."""
    found = Search(fields_of(result)).run(unit_weights(resultant))
    peak = Row.TAU_MAX, 0
    y, z = found.away_point[peak]
    return UnitPeak(found.away[peak], y, z, bool(found.singular[peak]))
