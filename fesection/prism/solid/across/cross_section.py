"""The section on one mesh: its elastic forms, and the stresses that displacements cause."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from fesection.arrays import Floats, Ints
from fesection.errors import InputError, place, suggest
from fesection.fem.elastic import STRAIN, ElasticForms, ElasticSpace, isotropic
from fesection.fem.locate import Locator
from fesection.meshing.mesh import lattice
from fesection.meshing.refine import Triangulation
from fesection.prism.solid.problem import Prism

ORDER = 4

REACH = 1e-3
"""A point this far outside the section, over its size, counts as on its surface."""

INSET = 1e-5
"""Stresses are taken this far inside an element from its nodes: at a cusp it has no width."""


@dataclass(frozen=True, eq=False)
class CrossSection:
    """There are m elements of k nodes, n unknowns, and p points at which stress is kept.

    Those points are the nodes, with one for each material or loose part that meets at a node.
    """

    prism: Prism
    mesh: Triangulation

    @cached_property
    def part(self) -> Ints:
        """(m,): the loose part of each element."""
        return self.prism.part[self.mesh.patch]

    @cached_property
    def space(self) -> ElasticSpace:
        nodes, elements = self.mesh.nodes(ORDER)
        return ElasticSpace.of(self.mesh.patches.frame.world(nodes), elements, self.part)

    @cached_property
    def _moduli(self) -> Floats:
        """(m, 6, 6): each element's material matrix."""
        materials = map(isotropic, self.prism.E, self.prism.nu)
        return np.array(list(materials))[self.mesh.material]

    @cached_property
    def forms(self) -> ElasticForms:
        return self.space.forms(self._moduli)

    @cached_property
    def rigid(self) -> Floats:
        """(n, 6): unit u, v, w, twist about the shear centre, and ry and rz about the centroid."""
        field = self.space.field
        y, z = self.space.nodes[self.space.elements].transpose(2, 0, 1)
        (yc, zc), (ys, zs) = self.prism.centroid, self.prism.shear_centre
        translations = field(u=1), field(v=1), field(w=1)
        rotations = field(v=zs - z, w=y - ys), field(u=z - zc), field(u=yc - y)
        return np.stack([*translations, *rotations], axis=1)

    @cached_property
    def slides(self) -> Floats:
        """(n, parts): a unit u of each loose part; of the whole section if there are none."""
        parts = range(self.prism.part_count)
        return np.stack([self.space.field(u=self.part[:, None] == i) for i in parts], axis=1)

    @cached_property
    def point_of(self) -> Ints:
        """(m, k): the stress point at each node of each element."""
        kind = self.mesh.material * self.prism.part_count + self.part
        labelled = self.space.elements + len(self.space.nodes) * kind[:, None]
        return np.unique(labelled, return_inverse=True)[1].reshape(labelled.shape)

    @cached_property
    def points(self) -> Floats:
        """(p, 2): the stress points."""
        points = np.empty((self.point_of.max() + 1, 2))
        points[self.point_of] = self.space.nodes[self.space.elements]
        return points

    @cached_property
    def _slopes(self) -> Floats:
        return self.space.slopes(lattice(ORDER) / ORDER * (1 - 3 * INSET) + INSET)

    def element_stresses(self, q: Floats, slope: Floats) -> Floats:
        """(m, k, 6, s): each element's own stresses at its nodes, for columns q and q′ (n, s)."""
        (m, k), unknowns = self.space.elements.shape, self.space.unknowns
        gradient = np.empty((m, 3, 3, k, q.shape[1]))  # by the axis of the slope, then u, v and w
        gradient[:, 0] = slope[unknowns]
        np.matmul(self._slopes[:, 1:, None], q[unknowns][:, None], out=gradient[:, 1:])
        stresses = self._moduli @ STRAIN.reshape(9, 6).T @ gradient.reshape(m, 9, -1)
        return stresses.reshape(m, 6, k, -1).transpose(0, 2, 1, 3)

    @cached_property
    def _averaging(self) -> csr_array:
        point = self.point_of.ravel()
        return csr_array((1 / np.bincount(point)[point], (point, np.arange(len(point)))))

    def averaged(self, by_element: Floats) -> Floats:
        """(p, ...): at each stress point, the mean of the elements' values (m, k, ...)."""
        mean = self._averaging @ by_element.reshape(self.point_of.size, -1)
        return mean.reshape(-1, *by_element.shape[2:])

    @cached_property
    def _locator(self) -> Locator:
        space = self.space
        return Locator.of(self.mesh.patches.frame.local(space.nodes)[space.elements], REACH)

    def locate(self, points: Floats, material: str | None) -> tuple[Ints, Floats]:
        """The triangle of each point (y, z), and its place there; on a joint, the stiffer side."""
        mesh, where = self.mesh, "the section"
        rank = self.prism.E[mesh.material]
        if material is not None:
            names = [m.name for m in mesh.patches.materials]
            if material not in names:
                raise InputError(
                    f"There is no material {material!r}.{suggest(str(material), names)}"
                )
            rank = np.where(mesh.material == names.index(material), rank, -1.0)
            where = f"material {material!r}"
        triangle, bary, distance = self._locator.find(mesh.patches.frame.local(points), rank)
        if np.isinf(distance).any():
            raise InputError(f"The point {place(points[distance.argmax()])} is outside {where}.")
        return triangle, bary
