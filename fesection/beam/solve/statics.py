"""A member made ready for analysis, and its first-order solutions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import Bedding, Hinge, Load, Mass, Support
from fesection.beam.input.unknowns import UNKNOWNS, U
from fesection.beam.sections.segments import RIGID
from fesection.beam.solve.exact.system import ExactSystem
from fesection.beam.solve.grid import Grid, distinct
from fesection.beam.solve.loading import FactoredLoad, Loading
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.solve.mixed.refinement import converged, first_edges
from fesection.beam.solve.restraints import Restraints, restrain
from fesection.beam.solve.state import MemberSolution
from fesection.beam.stability.geometric import Prestress
from fesection.beam.stability.hanging import hangs_steadily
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
    beddings: Sequence[Bedding] = ()
    hinges: Sequence[Hinge] = ()
    masses: Sequence[Mass] = ()  # only their inertia: their weight is among the loads

    def with_loads(self, more: Sequence[Load]) -> "Statics":
        """The same member with `more` loads, and with the nodes that they need."""
        places = [x for load in more for x in (load.x, load.start, load.end) if x is not None]
        nodes = distinct(np.append(self.grid.nodes, places), self.grid.length)
        return replace(self, grid=replace(self.grid, nodes=nodes), loads=(*self.loads, *more))

    def first_order(self, factors: Mapping[str, float]) -> Prestress:
        """The linear solution for the sum of the load cases, each times its factor.

        Raises:
            InputError: If the member is free to turn about x, and these loads do not hold it.
        """
        rows, loads = self._restraints, self._factored(factors)
        loading = Loading(self.grid, loads, self._prescribed(factors), self.expansion)

        def solve(mesh: Discretisation) -> Floats:
            return mesh.factors().solve(mesh.load(loading))

        solution: MemberSolution
        if self.grid.variation.tapers or self.beddings:
            solution = converged(self.grid, rows, first_edges(self.grid), solve)
        else:
            solution = self._exact.solve(loading)
        prestress = Prestress(self.grid, loading, solution)
        if rows.hanging and not hangs_steadily(prestress, rows):
            raise InputError(rows.hanging)
        return prestress

    @cached_property
    def restraints(self) -> Restraints:
        """What holds the member.

        Raises:
            InputError: If it is a mechanism that all its loads together do not hold steady.
        """
        if self._restraints.hanging:
            self.first_order({load.case: 1.0 for load in self.loads})
        return self._restraints

    @cached_property
    def _restraints(self) -> Restraints:
        # A direction that is rigid and unloaded needs no support.
        idle = {i for name in self.rigid if name not in self.loaded_rigid for i in RIGID[name][1]}
        along_x = not self.supports and bool(self._loaded[U])
        return restrain(
            self.grid, self.supports, self.beddings, self.hinges, idle, loaded_along_x=along_x
        )

    @cached_property
    def _loaded(self) -> Bools:
        """Whether a load of any case acts on each of the seven unknowns."""
        loaded = np.zeros(7, bool)
        for case in {load.case for load in self.loads}:
            loading = Loading(self.grid, self._factored({case: 1.0}), np.zeros(0), self.expansion)
            loaded |= loading.points.forces.any(axis=0) | loading.ends.forces.any(axis=0)
            if "A" in self.rigid and loading.ends.strain.any():
                raise InputError("A change of temperature needs the section's A.")
        return loaded

    @cached_property
    def loaded_rigid(self) -> list[str]:
        """The constants that are not given, though loads act against them."""
        moved = {name for s in self.supports for name, value in s.displacements.items() if value}
        for name in self.rigid:
            if found := moved & {UNKNOWNS[i] for i in RIGID[name][1]}:
                raise InputError(f"A prescribed {min(found)} needs the section's {name}.")
        return [name for name in self.rigid if self._loaded[list(RIGID[name][1])].any()]

    @cached_property
    def _exact(self) -> ExactSystem:
        return ExactSystem(self.grid, self._restraints)

    def _factored(self, factors: Mapping[str, float]) -> list[FactoredLoad]:
        return [
            FactoredLoad(number, factors[load.case], load)
            for number, load in enumerate(self.loads, 1)
            if load.case in factors
        ]

    def _prescribed(self, factors: Mapping[str, float]) -> Floats:
        """The displacement that each row of the restraints is held at."""
        rows = self._restraints
        prescribed = np.zeros(len(rows.node))
        for k, support in enumerate(self.supports):
            for name, value in support.displacements.items():
                row = (rows.support == k) & (rows.unknown == UNKNOWNS.index(name))
                prescribed[row] = value * factors.get(support.case, 0.0)
        return prescribed
