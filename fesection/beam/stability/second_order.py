"""Second-order equilibrium: (K + G) x = loads − G · (the initial shape).

G is that of the first-order solution, so one linear solve is enough. x is measured from the initial
shape.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import TWIST, Imperfection
from fesection.beam.results.stations import stations
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.solve.mixed.field import Field
from fesection.beam.solve.mixed.refinement import converged, first_edges
from fesection.beam.solve.restraints import Restraints
from fesection.beam.solve.state import State
from fesection.beam.stability.geometric import TWIST_RATE, Geometric, Prestress
from fesection.beam.stability.imperfections import InitialShape
from fesection.beam.stability.modes import Buckling
from fesection.errors import InputError

# In radians. At this angle the cosine, which the theory takes as 1, is 2% less.
_SMALL_ROTATION = 0.2


@dataclass(frozen=True, eq=False)
class SecondOrder:
    """A `MemberSolution` of the second order."""

    field: Field
    prestress: Prestress
    initial: InitialShape

    @property
    def reactions(self) -> Floats:
        return self.field.reactions

    @property
    def warnings(self) -> tuple[str, ...]:
        state = self.field.state(*stations(self.prestress.grid))
        if (angle := abs(np.array([state.twist, state.ry, state.rz])).max()) <= _SMALL_ROTATION:
            return ()
        return (f"A section turns by {angle:.2g} rad, but the theory holds for small rotations.",)

    def state(self, x: Floats, left: Bools | bool = False) -> State:
        """The state, with the torque Tn = K θ' of the normal stresses on the whole twist."""
        state, (_, initial_rates) = self.field.state(x, left), self.initial.at(x, left)
        K = self.prestress.at_shear_centre(x, left)[:, TWIST_RATE, TWIST_RATE]
        return replace(state, Tn=K * (state.twist_1 + initial_rates[:, TWIST]))


def solve_second_order(
    prestress: Prestress,
    restraints: Restraints,
    imperfections: Sequence[Imperfection],
    buckling: Buckling,
) -> SecondOrder:
    """The second-order solution. `buckling` gives the modes that imperfections ask for.

    Raises:
        InputError: If the lowest factor of `buckling` is not above 1.
    """
    grid = prestress.grid
    if buckling.modes and (factor := buckling.modes[0].factor) <= 1:
        raise InputError(
            f"The loads of case {buckling.case!r} are past the critical ones: the member buckles "
            f"at {factor:.5g} times them, in a {buckling.modes[0].kind} mode."
        )
    initial = InitialShape.of(grid, imperfections, buckling)

    def solve(mesh: Discretisation) -> Floats:
        geometric = Geometric(mesh, prestress)
        at_nodes, _ = initial.at(grid.nodes)
        load = mesh.load(prestress.loading) - geometric.force(*initial.at(mesh.x), at_nodes)
        return mesh.factors(geometric.matrix).solve(load)

    edges = first_edges(grid)
    if initial.modes:  # A mode is smooth only within its own elements.
        _, mode = initial.modes[0]
        edges = np.union1d(mode.edges, grid.nodes)
    return SecondOrder(converged(grid, restraints, edges, solve), prestress, initial)
