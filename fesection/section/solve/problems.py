"""The weak forms of warping, flexure and Prandtl's function. docs/theory.md derives them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.fem.poisson import Operator
from fesection.fem.space import Cells, Space
from fesection.meshing.refine import Triangulation
from fesection.section.solve.domain import Domain

TS, VY, VZ, TW = range(4)
"""The order of the shear fields. Separate parts have only the first; a circle lacks the last."""


@dataclass(frozen=True, eq=False)
class Problems:
    """The centroid and inertia are the mesh's own, for only they balance its loads."""

    domain: Domain
    mesh: Triangulation
    e: Floats
    g: Floats
    dEA: Floats
    centroid: Floats
    r: Floats  # (y, z) from the centroid
    flexibility: Floats  # the inverse of [[Iz, Iyz], [Iyz, Iy]]

    @classmethod
    def on(cls, domain: Domain, mesh: Triangulation, cells: Cells) -> "Problems":
        e, g = domain.e[mesh.material, None], domain.g[mesh.material, None]
        dEA = e * cells.dA
        centroid = np.einsum("cmq,mq->c", cells.points, dEA) / dEA.sum()
        r = cells.points - centroid[:, None, None]
        flexibility = np.linalg.inv(np.einsum("amq,bmq->ab", r * dEA, r))
        return cls(domain, mesh, e, g, dEA, centroid, r, flexibility)

    @cached_property
    def spin(self) -> Floats:
        return np.stack([-self.r[1], self.r[0]])

    @cached_property
    def bending(self) -> Floats:
        """The rate along the beam of the axial strain, under unit Vy and under unit Vz."""
        return np.einsum("ab,bmq->amq", self.flexibility, self.r)

    @cached_property
    def contraction(self) -> Floats:
        """The shear strain that Poisson's contraction takes from each of those."""
        (y, z), nu = self.r, self.domain.poisson
        shapes = np.array([[(y * y - z * z) / 2, y * z], [y * z, (z * z - y * y) / 2]])
        return nu / (2 + 2 * nu) * np.einsum("ab,bcmq->acmq", self.flexibility, shapes)

    @cached_property
    def part(self) -> Ints:
        """By vertex."""
        part = np.empty(self.mesh.topology.vertex_count, dtype=np.int64)
        part[self.mesh.topology.triangles] = self.domain.part[self.mesh.patch, None]
        return part

    @cached_property
    def anchors(self) -> Ints:
        """One vertex in each part, in its stiffest material."""
        vertices = self.mesh.topology.triangles[np.argsort(-self.g[:, 0], kind="stable"), 0]
        return vertices[np.unique(self.part[vertices], return_index=True)[1]]

    def loads(self, space: Space) -> Floats:
        """For the warping and, if the section is of one piece, the two shears."""
        twisting = space.flux(self.spin * (0 if self.domain.circular else -self.g))[None]
        if self.domain.part_count > 1:
            return twisting
        shearing = space.source(self.e * self.bending)
        if self.domain.poisson:
            shearing += space.flux(self.g * self.contraction)
        return np.concatenate([twisting, shearing])

    def stresses(self, space: Space, potentials: Floats) -> Floats:
        strain = space.gradient(potentials)
        strain[TS] += self.spin
        if self.domain.poisson and len(strain) > VY:
            strain[VY:TW] -= self.contraction
        strain *= self.g
        return strain

    def projection(self, w: Floats) -> Floats:
        """The coefficients of 1, y and z in the projection of w on them."""
        weighted = w * self.dEA
        slopes = np.einsum("amq,mq->a", self.bending, weighted)
        return np.append(weighted.sum() / self.dEA.sum(), slopes)

    def remainder(self, w: Floats) -> Floats:
        """w less that projection."""
        c, a, b = self.projection(w)
        return w - c - a * self.r[0] - b * self.r[1]

    def prandtl(self, operator: Operator, rank: Ints) -> Floats:
        """Prandtl's function under unit twist, whose stresses are in exact equilibrium.

        Written as ∫∇v·(−y, −z) dA, the load takes in the areas of the holes by itself.
        """
        space = operator.space
        dual = operator if (self.domain.g == 1).all() else Operator.of(space, 1 / self.g)
        return dual.floating(self.part, rank).solve(space.flux(-self.r)[None])
