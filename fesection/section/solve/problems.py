"""The section problems in weak form, as docs/theory.md derives them.

Each seeks a potential u with ∫ g ∇u·∇v dA = load(v) for all v, and a free boundary:

    problem          load(v)                         shear stress
    warping, w       −∫ g spin·∇v                    g (∇w + spin), under unit twist
    shear, twice     ∫ e rate v + ∫ g contraction·∇v g (∇u − contraction)
    warping torque   −∫ e ω v / Iw                   g ∇u

e and g are the relative moduli. Prandtl's function solves torsion a second time, for the bound.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.fem.poisson import Operator
from fesection.fem.space import Cells, Space
from fesection.meshing.refine import Triangulation
from fesection.section.solve.domain import Domain
from fesection.section.solve.sliding import by_node, group_means

TS, VY, VZ, TW = range(4)
"""The order of the shear fields. Separate parts have only the first; a circle lacks the last."""

FORCES = slice(VY, VZ + 1)
"""The two fields of the shear forces."""


class Plane(NamedTuple):
    """In each group, the field `means` + `slopes`·(y, z), with y and z from its own centroid."""

    means: Floats  # (groups,)
    slopes: Floats  # (2,)


@dataclass(frozen=True, eq=False)
class Problems:
    """The terms of the weak forms, at one mesh's quadrature points.

    The centroid and the inertia are the mesh's own, not the exact outline's. With a free boundary a
    load must add up to zero, and only they make it do so to the last digit.
    """

    domain: Domain
    mesh: Triangulation
    e: Floats  # (m, 1)
    g: Floats  # (m, 1)
    dEA: Floats  # (m, q): e dA
    centroid: Floats  # (2,)
    r: Floats  # (2, m, q): (y, z) from the centroid
    group: Ints  # (m,)
    own_centroids: Floats  # (groups, 2)
    arm: Floats  # (2, m, q): (y, z) from the group's own centroid; `r`, unless parts are loose
    flexibility: Floats  # the inverse of [[Iz, Iyz], [Iyz, Iy]]

    @classmethod
    def on(cls, domain: Domain, mesh: Triangulation, cells: Cells) -> "Problems":
        e, g = domain.e[mesh.material, None], domain.g[mesh.material, None]
        dEA = e * cells.dA
        centroid = np.einsum("cmq,mq->c", cells.points, dEA) / dEA.sum()
        r = cells.points - centroid[:, None, None]
        group, own_centroids, arm = domain.group[mesh.patch], centroid[None], r
        if domain.slides:
            own_centroids = np.column_stack([group_means(c, dEA, group) for c in cells.points])
            arm = cells.points - own_centroids[group].T[..., None]
        flexibility = np.linalg.inv(np.einsum("amq,bmq->ab", arm * dEA, arm))
        return cls(domain, mesh, e, g, dEA, centroid, r, group, own_centroids, arm, flexibility)

    @cached_property
    def spin(self) -> Floats:
        """(2, m, q): (−z, y), the motion of each point as the section turns by a unit angle."""
        return np.stack([-self.r[1], self.r[0]])

    @cached_property
    def rate(self) -> Floats:
        """(2, m, q): the rate of the axial strain along x, under unit Vy and under unit Vz."""
        return np.einsum("ab,bmq->amq", self.flexibility, self.arm)

    @cached_property
    def contraction(self) -> Floats:
        """(2, 2, m, q): the shear strain that Poisson's contraction takes, under each of those."""
        (y, z), nu = self.arm, self.domain.poisson
        shapes = np.array([[(y * y - z * z) / 2, y * z], [y * z, (z * z - y * y) / 2]])
        return nu / (2 + 2 * nu) * np.einsum("ab,bcmq->acmq", self.flexibility, shapes)

    @cached_property
    def part(self) -> Ints:
        """(vertices,): the connected part that each belongs to."""
        return by_node(self.domain.part[self.mesh.patch], self.mesh.topology.triangles)

    @cached_property
    def anchors(self) -> Ints:
        """One vertex in each part, in its stiffest material, where holding it costs no digits."""
        stiffest_first = np.argsort(-self.g[:, 0], kind="stable")
        vertices = self.mesh.topology.triangles[stiffest_first, 0]
        return vertices[np.unique(self.part[vertices], return_index=True)[1]]

    def twisting(self, space: Space) -> Floats:
        """The load (1, m, k) of the warping problem.

        Concentric circles get none, for their elements' slight flats would make them warp.
        """
        return space.flux(self.spin * (0 if self.domain.circular else -self.g))[None]

    def shearing(self, space: Space) -> Floats:
        """The loads (2, m, k) of unit Vy and unit Vz."""
        loads = space.source(self.e * self.rate)
        if self.domain.poisson:
            loads += space.flux(self.g * self.contraction)
        return loads

    def warping_torque(self, space: Space, omega: Floats, Iw: float) -> Floats:
        """The load (1, m, k) of unit Tw, given ω (m, q)."""
        return space.source(-self.e * omega[None] / Iw)

    def first_loads(self, space: Space) -> Floats:
        """Those that need no earlier solution: of the warping and of any shear forces."""
        if not self.domain.carries_shear:
            return self.twisting(space)
        return np.concatenate([self.twisting(space), self.shearing(space)])

    def stresses(self, space: Space, potentials: Floats) -> Floats:
        """The shear stresses (r, 2, m, q) of potentials (r, n) that are in the fields' order."""
        strain = space.gradient(potentials)
        strain[TS] += self.spin
        if self.domain.poisson and self.domain.carries_shear:
            strain[FORCES] -= self.contraction
        strain *= self.g
        return strain

    def plane_of(self, field: Floats) -> Plane:
        """The projection of a field (m, q) on y, z and a constant in each group."""
        slopes = np.einsum("amq,mq->a", self.rate, field * self.dEA)
        return Plane(group_means(field, self.dEA, self.group), slopes)

    def less_plane(self, field: Floats) -> Floats:
        """A field (m, q) without that projection."""
        means, (along_y, along_z) = self.plane_of(field)
        return field - means[self.group, None] - along_y * self.arm[0] - along_z * self.arm[1]

    def prandtl(self, operator: Operator) -> Floats:
        """Prandtl's function ψ (1, n) under unit twist, whose stresses are in exact equilibrium.

        It solves ∫ ∇ψ·∇v / g dA = ∫ (−y, −z)·∇v dA. So written, and not as ∫ 2v dA, the load takes
        in the areas of the holes by itself. `operator` is that of the other problems.
        """
        space = operator.space
        dual = operator if (self.domain.g == 1).all() else Operator.of(space, 1 / self.g)
        return dual.floating(self.part).solve(space.flux(-self.r)[None])
