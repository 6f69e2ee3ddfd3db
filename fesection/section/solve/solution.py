"""Solving the section problems on one mesh, in the order of docs/theory.md.

They share one matrix. The warping and the two shear forces are solved for at once; the warping
torque follows, because its load is the warping function.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.errors import AnalysisError, place
from fesection.fem.poisson import Operator, Solver
from fesection.fem.reference import element
from fesection.fem.space import Cells, Space
from fesection.meshing.refine import Triangulation
from fesection.section.solve.domain import Domain
from fesection.section.solve.problems import FORCES, TS, Problems
from fesection.section.solve.sliding import by_node

NO_WARPING = 1e-13
"""An Iw below this multiple of J t² is round-off. t is `Domain.thickness`."""


@dataclass(frozen=True, eq=False)
class Warping:
    """The warping function ω, which is zero throughout if the section has none."""

    nodal: Floats  # (n,)
    values: Floats  # (m, q)
    Iw: float
    centre: Floats  # (2,): the centre of twist, after Trefftz


@dataclass(frozen=True, eq=False)
class Solution:
    """The unit fields on one mesh, in the local frame."""

    problems: Problems
    nodes: Floats  # (n, 2)
    space: Space
    tau: Floats  # (fields, 2, m, q): the shear stress under a unit of Ts, Vy, Vz and Tw
    compliance: Floats  # (fields, fields): ∫ τi·τj / g dA, so that of Ts is 1/J
    warping: Warping
    torque_potential: Floats | None  # (n,): that of Tw, if the section warps
    psi: Floats | None  # (n,): Prandtl's function under a unit torque, if it was asked for

    @property
    def domain(self) -> Domain:
        return self.problems.domain

    @property
    def mesh(self) -> Triangulation:
        return self.problems.mesh

    @property
    def J(self) -> float:
        return float(1 / self.compliance[TS, TS])

    @property
    def Iw(self) -> float:
        return self.warping.Iw

    def centre_of_shear(self) -> Floats:
        """Where the shear fields' resultants act. Only Poisson's effect parts it from Trefftz's."""
        arms = self.problems.spin * self.space.cells.dA
        torque_of_Vy, torque_of_Vz = np.einsum("icmq,cmq->i", self.tau[FORCES], arms)
        return self.problems.centroid + np.array([torque_of_Vz, -torque_of_Vy])

    @cached_property
    def wagner(self) -> Floats:
        """∫y r², ∫z r² and ∫ω r², weighted by E, with r from the centroid.

        y and z stand for the bending stress, so in a loose part they are from its own centroid.
        """
        r, arm = self.problems.r, self.problems.arm
        polar = (r[0] ** 2 + r[1] ** 2) * self.problems.dEA
        return np.append(np.einsum("amq,mq->a", arm, polar), (self.warping.values * polar).sum())


def solve(domain: Domain, mesh: Triangulation, order: int, prandtl: bool = True) -> Solution:
    """Solve with elements of an order. Prandtl's function costs a second factorisation."""
    nodes, elements = mesh.nodes(order)
    cells = _unfolded_cells(domain, mesh, nodes, elements, order)
    space, problems = cells.space(order, elements), Problems.on(domain, mesh, cells)
    operator = Operator.of(space, problems.g)
    solver = operator.neumann(problems.anchors)
    dA_over_g = cells.dA / problems.g

    potentials = solver.solve(problems.first_loads(space))
    tau = problems.stresses(space, potentials)
    # The equal expression Iy + Iz − ∫|∇w|² would lose digits on a thin open section.
    J = np.einsum("cmq,cmq->", tau[TS], tau[TS] * dA_over_g)
    tau[TS] /= J  # from unit twist to unit torque
    warping = _warping(problems, space, nodes, potentials[TS], J)

    torque_potential = None
    if warping.Iw:
        torque_potential, stress = _warping_torque(problems, solver, warping)
        tau = np.concatenate([tau, stress])

    del solver  # only one factorisation is in memory at a time
    return Solution(
        problems=problems,
        nodes=nodes,
        space=space,
        tau=tau,
        psi=problems.prandtl(operator)[0] / J if prandtl else None,
        compliance=np.einsum("icmq,jcmq->ij", tau * dA_over_g, tau),
        warping=warping,
        torque_potential=torque_potential,
    )


def _unfolded_cells(
    domain: Domain, mesh: Triangulation, nodes: Floats, elements: Ints, order: int
) -> Cells:
    cells = Cells.of(mesh.topology, nodes, elements, element(order))
    if not cells.dA.min() > 0:
        worst = cells.dA.min(axis=1).argmin()
        where = domain.patches.frame.world(nodes[elements[worst, 0]])
        raise AnalysisError(
            f"An element of order {order} folds over near {place(where)}. Use a higher order or a "
            "smaller mesh size, or widen the sliver there."
        )
    return cells


def _warping(problems: Problems, space: Space, nodes: Floats, w: Floats, J: float) -> Warping:
    """From w (n,), the warping about the centroid, to ω = w − c − z0 y + y0 z.

    Twisting about another point (y0, z0) tilts the warping by a plane. The centre of twist is the
    point for which no plane is left, so that restraining ω causes neither N nor a moment. Each
    loose part has its own constant c, as it takes no axial force from the others.
    """
    domain = problems.domain
    plane = problems.plane_of(space.values(w))
    z0, y0 = plane.slopes[0], -plane.slopes[1]
    centre = problems.centroid + np.array([y0, z0])
    group = by_node(problems.group, space.dofs) if domain.slides else 0
    nodal = w - plane.means[group] - (nodes - problems.own_centroids[group]) @ plane.slopes
    values = space.values(nodal)
    Iw = float((values**2 * problems.dEA).sum())
    if domain.carries_shear and Iw > NO_WARPING * J * domain.thickness**2:
        return Warping(nodal, values, Iw, centre)
    return Warping(np.zeros_like(nodal), np.zeros_like(values), 0.0, centre)


def _warping_torque(problems: Problems, solver: Solver, warping: Warping) -> tuple[Floats, Floats]:
    """The potential (n,) and the stress (1, 2, m, q) under unit Tw."""
    space = solver.operator.space
    potential = solver.solve(problems.warping_torque(space, warping.values, warping.Iw))
    return potential[0], problems.g * space.gradient(potential)
