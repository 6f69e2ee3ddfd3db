"""What the slope of a taper's surface adds to the stresses of one section. See docs/tapers.md.

The section's points move with a velocity V = d(y, z)/dx. It is known on the outline, and any smooth
continuation inside will do. A dot marks the derivative that follows a moving point.

**Normal strain.** The warping Ω·f, taken about a fixed axis, strains a fibre by Ω f' + ψ f, where
ψ = ∂Ω/∂x at fixed y and z, which is Ω̇ − V·∇Ω. St Venant's problem, ∫∇v·t dA = 0 with
t = ∇Ω + (−z, y), holds at every x. Its derivative is a Neumann problem for Ω̇:

    ∫∇v·∇Ω̇ dA = ∫∇v·(∇Vᵀ∇Ω + ∇V t − t div V − (−Vz, Vy)) dA

The part of ψ along the four shapes of the normal stress, b = (1, z, −y, ω), adds to the strains
of N, My, Mz and B. The remainder is a normal stress of its own.

**Shear stress.** Equilibrium of the changing section is ∫∇v·τ dA = d/dx ∫σ v dA for all v(y, z).
The four shapes, taken as v, give the member's own equations of equilibrium, which the fields of Vy,
Vz and Tw already satisfy. What is left is a field τ = ∇φ without resultants for each of N, My, Mz
and B: it is how a sloping flange takes shear force from the web.

Only one material is considered, since a taper is made of one shape.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.sections.outline import MovingOutline
from fesection.fem.poisson import Operator
from fesection.fem.reference import element, side_nodes
from fesection.fem.space import Cells, tabulate
from fesection.section.stress.fields import Fields

# The resultants of the normal stress, and those of the shear stress that have a shear strain.
NORMAL, SHEARING = ("N", "My", "Mz", "B"), ("Vy", "Vz", "Tw")


@dataclass(frozen=True, eq=False)
class SlopeIntegrals:
    """What the slope adds to a slice, for E = G = 1. The fields of a slice explain them."""

    warping_strain: Floats  # (4,)
    Ipsi: float
    centroid_slope: Floats  # (2,)
    shear_shift: Floats  # (3, 4)
    slope_compliance: Floats  # (4, 4)


@dataclass(frozen=True, eq=False)
class SlopeStresses:
    """The added stresses at the nodes (m, k) of each element of the section's mesh."""

    strain: Floats  # (m, k): the remainder of ψ, which is σ/E under a unit f
    tau: Floats  # (4, 2, m, k): τxy and τxz under a unit of each of NORMAL


class SlopeProblem:
    """The problems of one section, on the mesh of its `fields`.

    A scalar is an array (m, q) of values at the quadrature points, and a vector (2, m, q).
    `drift` (2,) is the velocity of the whole section, from a `move` that varies.
    """

    def __init__(self, fields: Fields, outline: MovingOutline, drift: Floats) -> None:
        self.fields, self.drift = fields, drift
        nodes = fields.domain.patches.frame.world(fields.nodes)
        cells = Cells.of(
            fields.triangulation.topology, nodes, fields.elements, element(fields.order)
        )
        self.space, self.dA = cells.space(fields.order, fields.elements), cells.dA
        self.operator = Operator.of(self.space, np.ones((len(fields.elements), 1)))
        self.neumann = self.operator.neumann(fields.elements[:1, 0])

        velocity = self._continued(outline, nodes) + drift[:, None]
        self.V = self.space.values(velocity)
        self.grad_V = self.space.gradient(velocity)  # [i, j] is ∂Vi/∂xj
        self.div_V = self.grad_V[0, 0] + self.grad_V[1, 1]

        self.area = float(self.dA.sum())
        y, z = cells.points - self._integral(cells.points)[:, None, None] / self.area
        self.warps = bool(fields.omega.any())
        shapes = [np.ones_like(y), z, -y, self.space.values(fields.omega)]
        self.shapes = np.array(shapes[: 4 if self.warps else 3])  # b
        self.grad_omega = self.space.gradient(fields.omega[None])[0]
        moments = np.einsum("imq,jmq->ij", self.shapes * self.dA, self.shapes)
        self.flexibility = _inverse(moments)
        # σ under a unit of each resultant. Its integral with one shape is 1, and with the others 0.
        self.unit_sigma = np.einsum("ij,jmq->imq", self.flexibility, self.shapes)

    def _integral(self, values: Floats) -> Floats:
        return (values * self.dA).sum(axis=(-2, -1))

    def _continued(self, outline: MovingOutline, nodes: Floats) -> Floats:
        """The harmonic velocity (2, nodes) with the outline's values on the boundary."""
        fields, order = self.fields, self.fields.order
        owner, side = np.nonzero(fields.triangulation.topology.twin < 0)
        boundary = np.unique(fields.elements[owner[:, None], side_nodes(order)[side]])
        velocity = np.zeros((2, len(nodes)))
        velocity[:, boundary] = outline.velocity_at(nodes[boundary]).T
        load = -self.space.flux(self.space.gradient(velocity))
        return velocity + self.operator.neumann(boundary).solve(load)

    @cached_property
    def _omega_dot(self) -> Floats:
        """Ω̇, up to a constant, with the fixed axis through this section's shear centre."""
        if not self.warps:
            return np.zeros_like(self.dA)
        # St Venant's stress under a unit torque, times J.
        unit = self._at_points(self.fields.unit_shear("Ts"))
        t = unit / self._integral(unit**2).sum()
        flux = (
            np.einsum("jimq,jmq->imq", self.grad_V, self.grad_omega)
            + np.einsum("ijmq,jmq->imq", self.grad_V, t)
            - t * self.div_V
            - np.stack([-self.V[1], self.V[0]])
        )
        return self.space.values(self.neumann.solve(self.space.flux(flux)[None])[0])

    @cached_property
    def _psi(self) -> tuple[Floats, Floats]:
        """The coefficients of ψ along the shapes, and its remainder."""
        psi = self._omega_dot - (self.V * self.grad_omega).sum(axis=0)
        along = self._integral(self.unit_sigma * psi)
        return along, psi - np.einsum("i,imq->mq", along, self.shapes)

    @cached_property
    def _tau(self) -> Floats:
        """The shear stress (4, 2, m, q) under a unit of each of NORMAL.

        The load of a shape b is d/dx ∫b v dA = ∫(ḃ v + b V·∇v + b v div V) dA. Any sum of the
        shapes may be added to ḃ, since the load is then cleared of its resultants.
        """
        count = len(self.shapes)
        zero, one = np.zeros_like(self.dA), np.ones_like(self.dA)
        dots = np.array([zero, self.V[1], -self.V[0], self._omega_dot])[:count]
        gradients = np.array([[zero, zero], [zero, one], [-one, zero], self.grad_omega])[:count]
        source, flux = dots + self.shapes * self.div_V, self.shapes[:, None] * self.V
        resultants = np.einsum("imq,jmq->ij", source * self.dA, self.shapes)
        resultants += np.einsum("icmq,jcmq->ij", flux * self.dA, gradients)
        source -= np.einsum("ij,jmq->imq", resultants, self.unit_sigma)
        phi = self.neumann.solve(self.space.source(source) + self.space.flux(flux))
        tau = np.zeros((len(NORMAL), *self.V.shape))
        tau[:count] = self.space.gradient(self.flexibility @ phi)
        return tau

    def _at_points(self, nodal: Floats) -> Floats:
        """A vector field from its values (m, k, 2) at each element's own nodes."""
        return tabulate(np.moveaxis(nodal, -1, 0), self.space.element.values)

    def integrals(self) -> SlopeIntegrals:
        """What the member's stiffness needs."""
        along, remainder = self._psi
        warping_strain = np.zeros(len(NORMAL))
        if self.warps:
            # ω keeps a mean of zero, which settles the constant in ψ: −∮ω V·n ds / A.
            omega = self.shapes[-1]
            outflow = (self.V * self.grad_omega).sum(axis=0) + omega * self.div_V
            warping_strain[:] = -self._integral(outflow) / self.area, *along[1:]
            # The member's unknowns keep the pole of ω where it was before the section was moved.
            warping_strain[1:3] += self.drift
        _, z, minus_y = self.shapes[:3]
        centroid_slope = self._integral(self.V + np.stack([-minus_y, z]) * self.div_V) / self.area

        # Each added field is split into the fields of Vy, Vz and Tw, and the rest.
        names = SHEARING if self.warps else SHEARING[:-1]
        own = np.array([self._at_points(self.fields.unit_shear(name)) for name in names])
        shift = np.zeros((len(SHEARING), len(NORMAL)))
        shift[: len(own)] = _inverse(self._products(own, own)) @ self._products(own, self._tau)
        rest = self._tau - np.einsum("ik,icmq->kcmq", shift[: len(own)], own)
        return SlopeIntegrals(
            warping_strain=warping_strain,
            Ipsi=float(self._integral(remainder**2)),
            centroid_slope=centroid_slope,
            shear_shift=shift,
            slope_compliance=self._products(rest, rest),
        )

    def stresses(self, away: Bools) -> SlopeStresses:
        """What the member's stresses need. `away` (m, k) marks the nodes away from sharp corners.

        At such a corner ψ is unbounded, being St Venant's shear strain seen along the slope. The
        shear stress already reports that, so the normal stress is kept to its range elsewhere.
        """
        to_nodes = self.space.element.projection
        strain = tabulate(self._psi[1], to_nodes)
        if away.any():
            strain = strain.clip(strain[away].min(), strain[away].max())
        return SlopeStresses(strain, tabulate(self._tau, to_nodes))

    def _products(self, first: Floats, second: Floats) -> Floats:
        """∫ first[i]·second[j] dA of two lists of vector fields."""
        return np.einsum("icmq,jcmq->ij", first * self.dA, second)


def _inverse(matrix: Floats) -> Floats:
    """The inverse of a positive definite matrix whose rows have different dimensions."""
    size = np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))
    return np.linalg.inv(matrix / size) / size
