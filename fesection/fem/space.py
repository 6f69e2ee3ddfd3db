"""Curved elements at their quadrature points, and the polynomial spaces on them.

A field is held by its values at those points: a scalar as (..., m, q), and a vector as
(..., 2, m, q). Its integral is then the sum of its product with `Cells.dA`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.fem import kernels
from fesection.fem.factors.dissection import dissection
from fesection.fem.factors.merging import Merges, merges
from fesection.fem.reference import Element, element, quadrature
from fesection.meshing.topology import Topology

BLOCK = 200_000
"""Multiplications at a time. For a larger product BLAS wakes its threads, which costs more."""

# glibc gives freed memory back to the system, and getting it again costs a tenth of a small
# analysis. It keeps more once it has seen a large block freed, so here is one of 16 MB.
np.empty(2**21)


def tabulate(values: Floats, table: Floats) -> Floats:
    """values (..., k) @ table (k, s), for every element at once."""
    rows = values.reshape(-1, values.shape[-1])
    step = BLOCK // table.size + 1
    if len(rows) <= step:
        out = rows @ table
    else:
        out = np.empty((len(rows), table.shape[1]))
        for first in range(0, len(rows), step):
            np.matmul(rows[first : first + step], table, out=out[first : first + step])
    return out.reshape(*values.shape[:-1], table.shape[1])


@dataclass(frozen=True, eq=False)
class Cells:
    """The elements' shapes, which spaces of any order can share."""

    topology: Topology
    points: Floats  # (2, m, q): y and z
    dA: Floats  # (m, q): the area that each point stands for; negative where an element folds
    inverse: Floats  # (4, m, q): ∂ξ/∂y, ∂η/∂y, ∂ξ/∂z and ∂η/∂z

    @classmethod
    def of(cls, topology: Topology, nodes: Floats, elements: Ints, shape: Element) -> "Cells":
        """The isoparametric `elements` (m, k) through `nodes` (n, 2)."""
        coordinates = nodes.T[:, elements]  # (2, m, k)
        points = tabulate(coordinates, shape.values)
        coordinates -= coordinates[..., :1].copy()  # tiny elements keep their digits
        y_xi, z_xi = tabulate(coordinates, shape.gradients[0])
        y_eta, z_eta = tabulate(coordinates, shape.gradients[1])
        determinant = y_xi * z_eta - z_xi * y_eta
        inverse = np.stack([z_eta, -z_xi, -y_eta, y_xi]) / determinant
        _, weights = quadrature()
        return cls(topology, points, determinant * weights, inverse)

    @cached_property
    def merges(self) -> Merges:
        """The order of elimination for a small system. Every problem on these cells shares it."""
        return merges(self.topology)

    @cached_property
    def dissection(self) -> Ints:
        """The same for a large system."""
        return dissection(self.topology, self.points.mean(axis=2))

    def space(self, order: int, dofs: Ints | None = None) -> "Space":
        """The polynomials of an order on these cells. Pass their numbering if it is at hand."""
        dofs = self.topology.numbering(order) if dofs is None else dofs
        return Space(self, element(order), dofs)


@dataclass(frozen=True, eq=False)
class Space:
    """Continuous fields that are polynomials in each element, given by their nodal values."""

    cells: Cells
    element: Element
    dofs: Ints  # (m, k): each element's nodes

    def values(self, nodal: Floats) -> Floats:
        """The fields (..., m, q) with nodal values (..., n)."""
        return tabulate(nodal[..., self.dofs], self.element.values)

    def gradient(self, nodal: Floats) -> Floats:
        """The gradients (r, 2, m, q) of the fields with nodal values (r, n)."""
        out = np.zeros((len(nodal), 2, *self.cells.dA.shape))
        kernels.gradient(nodal, self.dofs, self.element.gradients, self.cells.inverse, out)
        return out

    def source(self, f: Floats) -> Floats:
        """The element loads ∫ f v dA, (..., m, k), of scalars f (..., m, q)."""
        return tabulate(f * self.cells.dA, self.element.values.T)

    def flux(self, f: Floats) -> Floats:
        """The element loads ∫ f·∇v dA, (..., m, k), of vectors f (..., 2, m, q)."""
        f_y, f_z = f[..., 0, :, :] * self.cells.dA, f[..., 1, :, :] * self.cells.dA
        xi_y, eta_y, xi_z, eta_z = self.cells.inverse
        by_xi, by_eta = self.element.gradients
        along_xi, along_eta = xi_y * f_y + xi_z * f_z, eta_y * f_y + eta_z * f_z
        return tabulate(along_xi, by_xi.T) + tabulate(along_eta, by_eta.T)
