"""Solving the section problems on one mesh, with one factorisation."""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats
from fesection.errors import AnalysisError, place
from fesection.fem.poisson import Operator
from fesection.fem.reference import element, fit
from fesection.fem.space import Cells, Space, tabulate
from fesection.meshing.refine import Triangulation
from fesection.section.solve.domain import Domain
from fesection.section.solve.problems import TS, TW, VY, Problems

NO_WARPING = 1e-13
"""An Iw below this multiple of J t² is round-off."""


@dataclass(frozen=True, eq=False)
class SecondOpinions:
    """Second opinions, from which the errors are read."""

    psi: Floats  # Prandtl's function under a unit torque, by node
    prandtl: Floats  # its stresses
    tau: Floats  # all unit stresses less their highest terms or, below order 3, by the next order
    omega: Floats  # likewise, at the quadrature points
    sensitivity: float  # of Js to an error in ω, over that of Iw


@dataclass(frozen=True, eq=False)
class Solution:
    """In the local frame. `tau` holds the stress vectors for unit resultants."""

    domain: Domain
    mesh: Triangulation
    nodes: Floats
    space: Space
    tau: Floats
    compliance: Floats  # ∫ τi·τj / g, so its first entry is 1/J
    omega: Floats  # by node
    Iw: float
    centre: Floats  # of twist, after Trefftz
    shear_centre: Floats  # from the torque of the shear fields
    wagner: Floats  # ∫y r², ∫z r² and ∫ω r²
    comparison: SecondOpinions | None

    @property
    def J(self) -> float:
        return float(1 / self.compliance[TS, TS])


def solve(domain: Domain, mesh: Triangulation, order: int, compare: bool = True) -> Solution:
    nodes, elements = mesh.nodes(order)
    cells = Cells.of(mesh.topology, nodes, elements, element(order))
    if not cells.dA.min() > 0:
        where = domain.patches.frame.world(nodes[elements[cells.dA.min(axis=1).argmin(), 0]])
        raise AnalysisError(
            f"An element of order {order} folds over near {place(where)}. Use a higher order or a "
            "smaller mesh size, or widen the sliver there."
        )
    space, problems = cells.space(order, elements), Problems.on(domain, mesh, cells)
    g, dA, r = problems.g, cells.dA, problems.r
    operator = Operator.of(space, g)
    solver = operator.neumann(problems.anchors)
    potentials = solver.solve(problems.loads(space))
    tau = problems.stresses(space, potentials)
    J = np.einsum("cmq,cmq->", tau[TS], tau[TS] * (dA / g))  # Ip − ∫|∇w|² would lose digits
    c, z0, minus_y0 = problems.projection(space.values(potentials[TS]))
    omega = potentials[TS] - c - (nodes - problems.centroid) @ (z0, minus_y0)
    omega_at = space.values(omega)
    Iw = float((omega_at**2 * problems.dEA).sum())
    source = None
    if domain.part_count == 1 and Iw > NO_WARPING * J * domain.thickness**2:
        source = -problems.e * omega_at[None] / Iw
        torque = solver.solve(space.source(source))
        tau = np.concatenate([tau, g * space.gradient(torque)])
    else:
        omega, omega_at, Iw = 0 * omega, 0 * omega_at, 0.0
    tau[TS] /= J
    rank = solver.rank
    del solver  # only one factorisation is in memory at a time

    comparison = None
    if compare:
        psi = problems.prandtl(operator, rank)
        del operator
        if order > 2:
            other, other_omega = tabulate(tau, fit(order - 2)), tabulate(omega_at, fit(order - 1))
        else:  # too crude to show anything in their own terms
            finer = cells.space(order + 1)
            loads = problems.loads(finer)
            loads = loads if source is None else np.concatenate([loads, finer.source(source)])
            potentials = Operator.of(finer, g).neumann(problems.anchors).solve(loads)
            other = problems.stresses(finer, potentials)
            other[TS] /= J
            other_omega = problems.remainder(finer.values(potentials[TS]))
        sensitivity = 1.0
        if source is not None:
            # A change δω moves Js as its integral with this does, and Iw as that with ω.
            phi = problems.remainder(space.values(torque[0]))
            weight = 2 * omega_at - Iw * phi / (phi * omega_at * problems.dEA).sum()
            sensitivity = float((weight**2 * problems.dEA).sum() / Iw) ** 0.5
        slope = space.gradient(psi / J)[0]
        prandtl = np.stack([slope[1], -slope[0]])
        comparison = SecondOpinions(psi[0] / J, prandtl, other, other_omega, sensitivity)

    centre = by_torque = problems.centroid + np.array([-minus_y0, z0])
    if domain.part_count == 1:
        under_Vy, under_Vz = np.einsum("icmq,cmq->i", tau[VY:TW], problems.spin * dA)
        by_torque = problems.centroid + np.array([under_Vz, -under_Vy])
    polar = (r[0] ** 2 + r[1] ** 2) * problems.dEA
    wagner = np.append(np.einsum("amq,mq->a", r, polar), (omega_at * polar).sum())
    compliance = np.einsum("icmq,jcmq->ij", tau * (dA / g), tau)
    return Solution(
        domain,
        mesh,
        nodes,
        space,
        tau,
        compliance,
        omega,
        Iw,
        centre,
        by_torque,
        wagner,
        comparison,
    )
