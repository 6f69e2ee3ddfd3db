"""A member made ready for analysis, and its first-order solutions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fesection.arrays import Floats
from fesection.beam.input.parts import UNKNOWNS, Load, Support
from fesection.beam.sections.segments import RIGID
from fesection.beam.solve.exact.system import ExactSystem
from fesection.beam.solve.grid import Grid, distinct
from fesection.beam.solve.loading import FactoredLoad, Loading
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.solve.mixed.refinement import converged, first_edges
from fesection.beam.solve.restraints import Restraints, restrain
from fesection.beam.solve.state import MemberSolution
from fesection.beam.stability.geometric import Prestress
from fesection.errors import InputError


@dataclass(frozen=True, eq=False)
class Statics:
    """All that the load cases of one member share, with its factorised equations."""

    grid: Grid
    supports: Sequence[Support]
    loads: Sequence[Load]  # of all cases
    expansion: float  # the coefficient of thermal expansion
    rigid: Sequence[str]  # the section's constants that are not given
    still: Sequence[int]  # the unknowns that these keep at zero

    @property
    def model(self) -> Grid:
        return self.grid

    def with_loads(self, more: Sequence[Load]) -> "Statics":
        """The same member with `more` loads, and with the nodes that they need."""
        places = [x for load in more for x in (load.x, load.start, load.end) if x is not None]
        nodes = distinct(np.append(self.grid.nodes, places), self.grid.length)
        return replace(self, grid=replace(self.grid, nodes=nodes), loads=(*self.loads, *more))

    def first_order(self, factors: Mapping[str, float]) -> Prestress:
        """The linear solution for the sum of the load cases, each times its factor."""
        loads, prescribed = self._factored(factors), self._prescribed(factors)
        loading = Loading(self.grid, loads, prescribed, self.expansion)

        def solve(mesh: Discretisation) -> Floats:
            return mesh.factors().solve(mesh.load(loading))

        solution: MemberSolution
        if self.grid.variation.tapers:
            solution = converged(self.grid, self.restraints, first_edges(self.grid), solve)
        else:
            solution = self._exact.solve(loading)
        return Prestress(self.grid, loading, solution)

    @cached_property
    def restraints(self) -> Restraints:
        """The conditions of the supports. A direction that is rigid and unloaded needs none."""
        idle = [i for name in self.rigid if name not in self.loaded_rigid for i in RIGID[name][1]]
        return restrain(self.grid, self.supports, idle)

    @cached_property
    def loaded_rigid(self) -> list[str]:
        """The constants that are not given, though loads act against them."""
        loaded = np.zeros(7, bool)  # by unknown
        for case in {load.case for load in self.loads} if self.rigid else ():
            loading = Loading(self.grid, self._factored({case: 1.0}), np.zeros(0), self.expansion)
            loaded |= loading.points.forces.any(axis=0) | loading.ends.forces.any(axis=0)
            if "A" in self.rigid and loading.ends.strain.any():
                raise InputError("A change of temperature needs the section's A.")
        moved = {name for s in self.supports for name, value in s.displacements.items() if value}
        for name in self.rigid:
            if found := moved & {UNKNOWNS[i] for i in RIGID[name][1]}:
                raise InputError(f"A prescribed {min(found)} needs the section's {name}.")
        return [name for name in self.rigid if loaded[list(RIGID[name][1])].any()]

    @cached_property
    def _exact(self) -> ExactSystem:
        return ExactSystem(self.grid, self.restraints)

    def _factored(self, factors: Mapping[str, float]) -> list[FactoredLoad]:
        return [
            FactoredLoad(number, factors[load.case], load)
            for number, load in enumerate(self.loads, 1)
            if load.case in factors
        ]

    def _prescribed(self, factors: Mapping[str, float]) -> Floats:
        """The displacement that each row of the restraints is held at."""
        rows = self.restraints
        prescribed = np.zeros(len(rows.node))
        for k, support in enumerate(self.supports):
            for name, value in support.displacements.items():
                row = (rows.support == k) & (rows.unknown == UNKNOWNS.index(name))
                prescribed[row] = value * factors.get(support.case, 0.0)
        return prescribed
