"""Second opinions on a solution. Its errors are read from how far they differ from it."""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats
from fesection.fem.poisson import Operator
from fesection.fem.reference import fit
from fesection.fem.space import tabulate
from fesection.section.solve.problems import TS
from fesection.section.solve.solution import Solution

LOW_ORDER = 2
"""Up to this order, an element's polynomials are too crude to show their own error."""


@dataclass(frozen=True, eq=False)
class SecondOpinions:
    """Fields at the solution's own quadrature points."""

    prandtl: Floats  # (2, m, q): the stress under a unit torque, from Prandtl's function
    tau: Floats  # (fields, 2, m, q): the unit stresses, less their highest terms or one order up
    omega: Floats  # (m, q): likewise

    @classmethod
    def of(cls, solution: Solution) -> "SecondOpinions":
        assert solution.psi is not None
        by_y, by_z = solution.space.gradient(solution.psi[None])[0]
        low = solution.space.element.order <= LOW_ORDER
        tau, omega = _one_order_up(solution) if low else _less_highest_terms(solution)
        return cls(np.stack([by_z, -by_y]), tau, omega)


def _less_highest_terms(solution: Solution) -> tuple[Floats, Floats]:
    """The nearest polynomials of one degree less, element by element. They need no solve."""
    omega_degree = solution.space.element.order
    tau_degree = omega_degree - 1
    return (
        tabulate(solution.tau, fit(tau_degree - 1)),
        tabulate(solution.warping.values, fit(omega_degree - 1)),
    )


def _one_order_up(solution: Solution) -> tuple[Floats, Floats]:
    """The same problems, solved on the same cells with the next higher order."""
    problems, warping = solution.problems, solution.warping
    finer = solution.space.cells.space(solution.space.element.order + 1)
    loads = problems.first_loads(finer)
    if warping.Iw:
        loads = np.concatenate([loads, problems.warping_torque(finer, warping.values, warping.Iw)])
    potentials = Operator.of(finer, problems.g).neumann(problems.anchors).solve(loads)
    tau = problems.stresses(finer, potentials)
    tau[TS] /= solution.J
    return tau, problems.less_plane(finer.values(potentials[TS]))
