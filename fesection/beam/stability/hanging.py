"""A member that is free to turn about x, and that its loads hold steady: a beam being lifted.

Its stiffness is singular, so the first-order solution pins the twist at one place. That is right if
the loads put no torque on the pin, and if turning lifts them. Buckling and second-order analysis
take the pin out again, for there the geometric stiffness holds the member.
"""

import numpy as np

from fesection.beam.results.stations import stations
from fesection.beam.sections.slices import gyration
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.solve.mixed.refinement import first_edges
from fesection.beam.solve.restraints import Restraints
from fesection.beam.stability.geometric import Geometric, Prestress

# A torque below this share of the largest shear force times the section's size is round-off, or the
# error of the shear centre of a symmetric section.
_NEGLIGIBLE = 1e-6
# The free motion is linear in x, so any order integrates its work well.
_ORDER = 5


def hangs_steadily(prestress: Prestress, restraints: Restraints) -> bool:
    """Whether the loads balance about the free axis, and resist a turn about it."""
    grid = prestress.grid
    state = prestress.solution.state(*stations(grid))
    force = abs(np.array([state.N, state.Vy, state.Vz])).max()
    negligible = _NEGLIGIBLE * force * gyration(grid.sections).max()
    if abs(prestress.solution.reactions[-1]) > negligible:
        return False
    # The free motion is the solution for a pin that is turned by one radian.
    mesh = Discretisation(grid, restraints, first_edges(grid), _ORDER)
    turned = np.zeros(len(restraints.node))
    turned[-1] = 1.0
    motion = mesh.factors().solve(-mesh.reactions.T @ turned)
    return bool(motion @ (Geometric(mesh, prestress).matrix @ motion) > negligible)
