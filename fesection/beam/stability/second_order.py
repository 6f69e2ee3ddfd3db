"""Second-order equilibrium: (K + G) x = loads − G · (the initial shape).

G is that of the first-order solution, so one linear solve is enough. x is measured from the initial
shape.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import Imperfection
from fesection.beam.input.unknowns import TWIST
from fesection.beam.results.stations import stations
from fesection.beam.results.stresses import TARGETS, Target, estimated_values
from fesection.beam.sections.slices import bending_compliance
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.solve.mixed.field import Field
from fesection.beam.solve.mixed.refinement import converged, first_edges
from fesection.beam.solve.restraints import Restraints
from fesection.beam.solve.state import State
from fesection.beam.stability import cautions
from fesection.beam.stability.buckling import refuse_past_critical
from fesection.beam.stability.geometric import TWIST_RATE, Geometric, Prestress
from fesection.beam.stability.imperfections import InitialShape
from fesection.beam.stability.modes import Buckling

# Signs whose stresses differ by less than this share are equally bad, and the first are kept.
_EQUAL = 1e-4


@dataclass(frozen=True, eq=False)
class SecondOrder:
    """A `MemberSolution` of the second order."""

    field: Field
    prestress: Prestress
    initial: InitialShape
    warnings: tuple[str, ...] = ()

    @property
    def reactions(self) -> Floats:
        return self.field.reactions

    @property
    def bedding_forces(self) -> Floats:
        return self.field.bedding_forces

    def bedding(self, x: Floats, left: Bools | bool = False) -> Floats:
        return self.field.bedding(x, left)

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
    """The second-order solution, with the worst signs of the imperfections that ask for them.

    `buckling` gives the critical factor, and the modes that imperfections name. Under a moving
    train it is that of the least stable position, wherever the train now stands.

    Raises:
        InputError: If the lowest critical factor is not above 1.
    """
    refuse_past_critical(buckling)
    solutions = []
    for signs in product(*((1, -1) if part.worst else (1,) for part in imperfections)):
        initial = InitialShape.of(prestress.grid, imperfections, signs, buckling)
        field = _solved(prestress, restraints.unpinned(), initial)
        solutions.append(SecondOrder(field, prestress, initial))
    worst = solutions[0]
    if len(solutions) > 1:
        severity = np.array([_severity(solution.field) for solution in solutions])
        worst = solutions[np.argmax(severity >= (1 - _EQUAL) * severity.max())]
    warnings = (
        *cautions.large_rotation(worst.field),
        *cautions.imperfect_shape(worst.field, restraints, imperfections, buckling),
    )
    return replace(worst, warnings=warnings)


def _solved(prestress: Prestress, restraints: Restraints, initial: InitialShape) -> Field:
    def solve(mesh: Discretisation) -> Floats:
        geometric = Geometric(mesh, prestress)
        load = mesh.load(prestress.loading) - geometric.force(initial.at)
        return mesh.factors(geometric.matrix).solve(load)

    grid = prestress.grid
    edges = first_edges(grid)
    if initial.modes:  # A mode is smooth only within its own elements.
        _, mode = initial.modes[0]
        edges = np.union1d(mode.edges, grid.nodes)
    return converged(grid, restraints, edges, solve)


def _severity(field: Field) -> float:
    """The largest von Mises stress away from sharp corners, or a measure of σ from constants."""
    grid = field.grid
    x, left = stations(grid)
    state = field.state(x, left)
    if grid.variation.analysed:
        column = TARGETS.index(Target("von_mises", "max", "away"))
        return float(estimated_values(grid, state, left)[:, column].max())
    # Constants tell only the root mean square of each resultant's strain. These are added.
    s = grid.slices(x, left)
    C = bending_compliance(s)
    curvatures = np.einsum("nij,jn->in", C, [state.My, state.Mz])
    strain = abs(state.N) / s["EA"] + (
        abs(curvatures) * np.sqrt([s["EIy"], s["EIz"]] / s["EA"])
    ).sum(axis=0)
    strain += abs(state.B) / np.sqrt(s["EA"] * np.where(s["EIw"] > 0, s["EIw"], np.inf))
    return float(strain.max())
