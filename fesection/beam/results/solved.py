"""One load case as the solver leaves it, before it is dressed as a `Response`."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Bools, Floats
from fesection.beam.input.unknowns import FORCES, TWIST, UNKNOWNS
from fesection.beam.input.values import float_array, one_of
from fesection.beam.solve.grid import SAME_PLACE, Grid, nearest
from fesection.beam.solve.state import MemberSolution, State
from fesection.beam.solve.statics import Statics
from fesection.errors import InputError

_WITH_TWIST = ("warping", "twist_1", "twist_2", "twist_3")


@dataclass(frozen=True)
class Reaction:
    """What a support and its springs put on the member, at the point that it holds.

    Attributes:
        x: the support's place.
        Fx: the force along the member.
        Fy: the force along y.
        Fz: the force along z.
        T: the torque about x.
        My: the moment about y.
        Mz: the moment about z.
        B: the bimoment.
    """

    x: float
    Fx: float
    Fy: float
    Fz: float
    T: float
    My: float
    Mz: float
    B: float


@dataclass(frozen=True, eq=False)
class SolvedCase:
    statics: Statics
    solution: MemberSolution
    warnings: tuple[str, ...] = ()
    critical_factor: float | None = None

    @property
    def grid(self) -> Grid:
        return self.statics.grid

    def state(self, x: Floats, left: Bools | bool = False) -> State:
        """The state at `x`. Rigid directions were solved with a stand-in, and are zero here."""
        still = [UNKNOWNS[i] for i in self.statics.still]
        still += _WITH_TWIST * (TWIST in self.statics.still)
        return replace(self.solution.state(x, left), **{name: np.zeros(len(x)) for name in still})

    def reactions(self) -> Floats:
        """The forces (supports, 7) on the member, at the points that the supports hold."""
        restraints = self.statics.restraints
        forces = np.zeros((len(self.statics.supports), len(FORCES)))
        rows = restraints.support >= 0  # the others belong to no support
        forces[restraints.support[rows], restraints.unknown[rows]] = self.solution.reactions[rows]
        return forces


def checked_places(grid: Grid, x: ArrayLike, side: str) -> tuple[Floats, Bools]:
    """A user's `x`, moved onto any node that it all but meets, and where to take the left side."""
    left = one_of(side, ("left", "right"), "side") == "left"
    x = float_array(x, "x")
    node = grid.nodes[nearest(grid.nodes, x)]
    on_node = abs(x - node) <= SAME_PLACE * grid.length
    x = np.where(on_node, node, x)
    if (off := ~((x >= 0) & (x <= grid.length))).any():
        raise InputError(
            f"x = {x[off][0]:g} is off the member, which runs from 0 to {grid.length:g}."
        )
    # Nothing jumps between the nodes, though finite elements differ slightly where they meet.
    return x, np.asarray(on_node & left)
