"""A load case with further stresses laid over it, as a member's taper adds to a section's own."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.section.internals import internals
from fesection.section.section import Section
from fesection.section.stress.load_case import Stress
from fesection.section.stress.peaks import TAU_XY
from fesection.section.stress.resultants import Resultants, unit_weights
from fesection.section.stress.search import Found, Search


def superposed(stress: Stress, added: Mapping[str, Floats]) -> Stress:
    """`stress` plus, by the resultant that causes them, σ, τxy and τxz (3, m, k) on its mesh."""
    return _Superposed(stress.section, stress.resultants, dict(added))


def away_from_corners(section: Section) -> Bools:
    """(m, k) on the mesh of the stresses: the nodes outside the zones that `away` skips."""
    fields = internals(section).stress_fields
    return ~fields.domain.zones.skips(fields.nodes)[fields.elements]


@dataclass(frozen=True, eq=False, repr=False)
class _Superposed(Stress):
    __doc__ = Stress.__doc__

    _added: dict[str, Floats]

    @cached_property
    def by_resultant(self) -> dict[str, Stress]:
        """The stresses that each resultant causes alone, by its name, for those that cause any."""
        alone: dict[str, Stress] = {}
        for name, value in asdict(self.resultants).items():
            added = {k: field for k, field in self._added.items() if k == name and field.any()}
            if value or added:
                alone[name] = _Superposed(self.section, Resultants(**{name: value}), added)
        return alone

    @cached_property
    def _nodal(self) -> Floats:
        own = self._inner.stress_fields.combined(self._weights[:, 0])
        return sum(self._added.values(), own)

    def _search(self, material: int | None) -> Found:
        # The sum poses as the unit fields of N and Ts, which are the first of σ and of τ.
        fields = self._inner.stress_fields
        basis = np.zeros_like(fields.basis)
        basis[:, :, 0] = self._nodal.transpose(1, 0, 2)
        weights = unit_weights("N") + unit_weights("Ts") * self._nodal[TAU_XY:].any()
        among = None if material is None else fields.material == material
        return Search(replace(fields, basis=basis), among).run(weights)
