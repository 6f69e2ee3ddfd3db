"""3D elasticity of a prism, on the curved triangles of its section.

Each node has three displacements q(x) = (u, v, w), with u along the prism. The strain is
B q + S q′, where B differentiates within the section and S takes the terms in ∂/∂x. So the strain
energy per length is

    ½ (qᵀ A0 q + 2 q′ᵀ A1 q + q′ᵀ A2 q′),    A0 = ∫BᵀCB dA,  A1 = ∫SᵀCB dA,  A2 = ∫SᵀCS dA.

Stresses and strains are in the order xx, yy, zz, xy, xz, yz, with engineering shear strains.
Arrays have m elements of k nodes and g quadrature points, and there are n unknowns.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array
from scipy.sparse.linalg import splu

from fesection.arrays import Bools, Floats, Ints
from fesection.errors import AnalysisError
from fesection.fem.reference import quadrature, shape, shape_gradient
from fesection.meshing.mesh import ORDER_OF_NODE_COUNT

X, Y, Z = range(3)

STRAIN = np.eye(6)[[[0, 3, 4], [3, 1, 5], [4, 5, 2]]]
"""(3, 3, 6): the strain that a unit slope along axis i of displacement j causes."""


def isotropic(E: float, nu: float) -> Floats:
    """The matrix C (6, 6) that gives an isotropic material's stress from its strain."""
    G = E / (2 * (1 + nu))
    C = np.diag([2 * G, 2 * G, 2 * G, G, G, G])
    C[:3, :3] += 2 * G * nu / (1 - 2 * nu)  # Lamé's λ
    return C


@dataclass(frozen=True, eq=False)
class ElasticSpace:
    """Displacements (u, v, w) on Lagrange triangles. All the u come first, then v, then w.

    Attributes:
        nodes: (nodes, 2), their (y, z).
        elements: (m, k), the nodes of each anticlockwise triangle.
        unknowns: (m, 3, k), the number of each element's u, v and w at each of its nodes.
    """

    nodes: Floats
    elements: Ints
    unknowns: Ints

    @classmethod
    def of(cls, nodes: Floats, elements: Ints, part: Ints | None = None) -> "ElasticSpace":
        """Elements with different labels in `part` (m,) share v and w, but slide along x."""
        axial = elements
        if part is not None:
            labelled = elements + len(nodes) * part[:, None]
            axial = np.unique(labelled, return_inverse=True)[1].reshape(elements.shape)
        lateral = axial.max() + 1 + elements
        return cls(nodes, elements, np.stack([axial, lateral, lateral + len(nodes)], axis=1))

    @property
    def order(self) -> int:
        return ORDER_OF_NODE_COUNT[self.elements.shape[1]]

    @cached_property
    def size(self) -> int:
        """The number n of unknowns."""
        return int(self.unknowns.max()) + 1

    @cached_property
    def axial(self) -> Bools:
        """(n,): which unknowns are a u."""
        return np.arange(self.size) <= self.unknowns[:, X].max()

    @cached_property
    def points(self) -> Floats:
        """(m, g, 2): the quadrature points."""
        return shape(self.order, quadrature()[0]).T @ self.nodes[self.elements]

    @cached_property
    def dA(self) -> Floats:
        """(m, g): the area that each quadrature point stands for."""
        bary, weights = quadrature()
        return np.linalg.det(self._jacobians(bary)) * weights

    def slopes(self, bary: Floats) -> Floats:
        """(m, 3, p, k): the shape functions N, ∂N/∂y and ∂N/∂z at barycentric points (p, 3).

        N stands in the place of a slope along x, for it is what multiplies q′.
        """
        reference = shape_gradient(self.order, bary).transpose(2, 0, 1)  # (p, 2, k)
        in_plane = (np.linalg.inv(self._jacobians(bary)) @ reference).transpose(0, 2, 1, 3)
        values = np.broadcast_to(shape(self.order, bary).T, in_plane[:, :1].shape)
        return np.concatenate([values, in_plane], axis=1)

    def _jacobians(self, bary: Floats) -> Floats:
        """(m, p, 2, 2): the slopes of y and z (columns) along the two reference axes (rows)."""
        nodes = self.nodes[self.elements]
        nodes = nodes - nodes[:, :1]  # tiny elements keep their digits
        return shape_gradient(self.order, bary).transpose(2, 0, 1) @ nodes[:, None]

    def field(self, u: Floats | float = 0, v: Floats | float = 0, w: Floats | float = 0) -> Floats:
        """The vector (n,) of displacements given as numbers, by element (m, 1) or node (m, k)."""
        vector = np.zeros(self.size)
        for axis, values in enumerate((u, v, w)):
            vector[self.unknowns[:, axis]] = values
        return vector

    def rigid_motions(self) -> Floats:
        """(n, 4): unit u, v, w and twist about the origin. A0 and A1 turn them into zero."""
        y, z = self.nodes[self.elements].transpose(2, 0, 1)
        motions = self.field(u=1), self.field(v=1), self.field(w=1), self.field(v=-z, w=y)
        return np.stack(motions, axis=1)

    def mass(self, weight: Floats | float = 1.0) -> csr_array:
        """The matrix of ∫ weight (u² + v² + w²) dA, for a weight at `points` (m, g) or (m, 1)."""
        values = shape(self.order, quadrature()[0])  # (k, g)
        local = (values * (weight * self.dA)[:, None]) @ values.T
        return self._assembled({(axis, axis): local for axis in (X, Y, Z)})

    def forms(self, C: Floats) -> "ElasticForms":
        """The matrices of the strain energy, given each element's material matrix C (m, 6, 6)."""
        slopes = self.slopes(quadrature()[0])
        weighted = (slopes * self.dA[:, None, :, None]).transpose(0, 1, 3, 2)
        products = weighted[:, :, None] @ slopes[:, None]  # (m, 3, 3, k, k): ∫ ∂aN ∂bN dA
        # (i, j, m, a, b): the modulus between slope a of displacement i and slope b of j.
        moduli = np.einsum("ais,mst,bjt->ijmab", STRAIN, C, STRAIN, optimize=True)

        def form(left: slice, right: slice) -> csr_array:
            blocks = {}
            for i, j in np.ndindex(3, 3):
                if (coupling := moduli[i, j][:, left, right]).any():
                    blocks[i, j] = np.einsum("mab,mabkl->mkl", coupling, products[:, left, right])
            return self._assembled(blocks)

        along, across = slice(X, Y), slice(Y, None)
        return ElasticForms(self, form(across, across), form(along, across), form(along, along))

    def _assembled(self, blocks: dict[tuple[int, int], Floats]) -> csr_array:
        """The sum of element matrices (m, k, k), each between two of the displacements."""
        values = np.stack(list(blocks.values()))
        unknowns = self.unknowns.astype(np.int32)
        rows = np.stack([unknowns[:, i, :, None] for i, _ in blocks])
        columns = np.stack([unknowns[:, j, None, :] for _, j in blocks])
        places = tuple(np.broadcast_to(index, values.shape).ravel() for index in (rows, columns))
        return coo_array((values.ravel(), places), shape=(self.size, self.size)).tocsr()


@dataclass(frozen=True, eq=False)
class ElasticForms:
    """The sparse matrices A0, A1 and A2 (n, n) of the strain energy per length."""

    space: ElasticSpace
    A0: csr_array
    A1: csr_array
    A2: csr_array

    @cached_property
    def K1(self) -> csr_array:
        """The term of `wave` that is linear in k."""
        # The slope of the wave is k (U cos kx, −V sin kx, −W sin kx), which gives these signs.
        signed = diags_array(np.where(self.space.axial, 1.0, -1.0)) @ self.A1
        return (signed + signed.T).tocsr()

    def wave(self, k: float) -> csr_array:
        """K(k) = A0 + k K1 + k² A2: the stiffness against (U sin kx, V cos kx, W cos kx).

        It is real, symmetric and positive definite. The section's plane must be a plane of
        symmetry of each material, as it is of an isotropic one.
        """
        return self.A0 + k * self.K1 + k**2 * self.A2


def factorised(matrix: Any) -> Any:
    """The factors of a sparse positive definite matrix; their `solve` takes columns of loads.

    Raises:
        AnalysisError: If the matrix is singular, or the factors do not fit in memory.
    """
    try:
        return splu(
            matrix.tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            relax=1,
            panel_size=4,
            options={"SymmetricMode": True},
        )
    except (RuntimeError, MemoryError) as error:
        size = matrix.shape[0]
        raise AnalysisError(f"{size:,} unknowns could not be solved for: {error}") from error
