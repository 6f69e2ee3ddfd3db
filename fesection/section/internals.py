"""What a `Section` keeps behind its public face, for the layers above to draw and build on.

Nothing here is promised to users. Other layers reach it through `internals`, `fields_of` and
`unit_peak`, and never through a private attribute.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fesection.section.error import adapt
from fesection.section.solve.domain import Domain
from fesection.section.solve.problems import TW
from fesection.section.stress.fields import Fields
from fesection.section.stress.resultants import BASIS
from fesection.section.stress.search import Search

if TYPE_CHECKING:
    from fesection.section.section import Section
    from fesection.section.stress.load_case import Stress


@dataclass(frozen=True, eq=False)
class Internals:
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
    def stress_fields(self) -> Fields:
        return self._refined[0]

    @property
    def stress_error(self) -> float:
        return self._refined[1]

    @cached_property
    def _refined(self) -> tuple[Fields, float]:
        count = TW + 1 if self.warps and not self.hardly_warps else TW
        count = count if self.domain.part_count == 1 else 1
        rounds = adapt.MAX_STRESS_ROUNDS if self.adaptive else 0
        return adapt.for_stresses(self.fields, count, self.tol, rounds)

    def search(self, material: int | None = None) -> Search:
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
    found = Search(fields_of(result)).run(np.eye(8)[:, [BASIS.index(resultant)]])
    y, z = found.away_point[3, 0]
    return UnitPeak(found.away[3, 0], y, z, bool(found.corner[3, 0] >= 0))
