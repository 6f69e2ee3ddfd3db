"""A member made ready for analysis, and its solutions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.beam.input.parts import UNKNOWNS, Load, Support
from fesection.beam.sections.segments import RIGID
from fesection.beam.solve.exact import ExactSystem
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.loading import Loading
from fesection.beam.solve.refinement import converged, first_edges
from fesection.beam.solve.restraints import Restraints, restrain
from fesection.beam.solve.state import MemberSolution
from fesection.beam.stability.geometric import Prestress
from fesection.errors import InputError


@dataclass(frozen=True, eq=False)
class Statics:
    """`rigid` names the constants not given, and `still` the unknowns that stay at zero."""

    model: Grid
    supports: Sequence[Support]
    loads: Sequence[Load]
    expansion: float
    rigid: Sequence[str]
    still: Sequence[int]

    def _factored(self, factors: Mapping[str, float]) -> list[tuple[int, float, Load]]:
        numbered = enumerate(self.loads, 1)
        return [(k, factors[load.case], load) for k, load in numbered if load.case in factors]

    @cached_property
    def loaded_rigid(self) -> list[str]:
        """The constants that are not given, though loads act against them."""
        loaded = np.zeros(7, bool)
        for case in {load.case for load in self.loads} if self.rigid else ():
            loading = Loading(self.model, self._factored({case: 1.0}), np.zeros(0), self.expansion)
            loaded |= loading.points.forces.any(axis=0) | loading.ends.forces.any(axis=0)
            if "A" in self.rigid and loading.ends.strain.any():
                raise InputError("A change of temperature needs the section's A.")
        moved = {name for s in self.supports for name, value in s.displacements.items() if value}
        for name in self.rigid:
            if found := moved & {UNKNOWNS[i] for i in RIGID[name][1]}:
                raise InputError(f"A prescribed {min(found)} needs the section's {name}.")
        return [name for name in self.rigid if loaded[list(RIGID[name][1])].any()]

    @cached_property
    def restraints(self) -> Restraints:
        idle = [i for name in self.rigid if name not in self.loaded_rigid for i in RIGID[name][1]]
        return restrain(self.model, self.supports, idle)

    @cached_property
    def _exact(self) -> ExactSystem:
        return ExactSystem(self.model, self.restraints)

    def first_order(self, factors: Mapping[str, float]) -> Prestress:
        """The linear solution for the load cases times their `factors`."""
        r = self.restraints
        prescribed = np.zeros(len(r.node))
        for k, support in enumerate(self.supports):
            for name, value in support.displacements.items():
                row = (r.support == k) & (r.unknown == UNKNOWNS.index(name))
                prescribed[row] = value * factors.get(support.case, 0.0)
        loading = Loading(self.model, self._factored(factors), prescribed, self.expansion)
        solution: MemberSolution
        if self.model.profile.tapers:
            edges = first_edges(self.model, 2)
            solution = converged(self.model, r, edges, lambda m: m.factors().solve(m.load(loading)))
        else:
            solution = self._exact.solve(loading)
        return Prestress(self.model, loading, solution)
