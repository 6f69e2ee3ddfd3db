"""Triangles inside the patches, and the two ways of making them smaller."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints, norm
from fesection.meshing.mesh import lattice
from fesection.meshing.patches import Patches
from fesection.meshing.rings import rings
from fesection.meshing.split import split_edges
from fesection.meshing.topology import NEXT, Topology

LAYER_RATIO = 0.25
"""Each layer of elements towards a corner is this fraction of the one before."""

# Halving splits the sides above this share of a triangle's longest. The others are already about
# as short as its halves, so the long elements of a thin wall get shorter, not thinner.
_LONG_SIDE = 0.6


@dataclass(frozen=True, eq=False)
class Triangulation:
    """A conforming subdivision of the patches into m triangles.

    The patches' vertices come first, and keep their numbers.
    """

    patches: Patches
    topology: Topology
    vertices: Floats  # (vertices, 2): where they would lie if the patches were straight
    patch: Ints  # (m,): the patch that each triangle lies in
    bary: Floats  # (m, 3, 3): each corner's barycentric coordinates in that patch

    @classmethod
    def of(cls, patches: Patches) -> "Triangulation":
        """The coarsest one: a triangle for each patch."""
        m = len(patches.curve)
        bary = np.broadcast_to(np.eye(3), (m, 3, 3))
        return cls(patches, patches.topology, patches.vertices, np.arange(m), bary)

    def __len__(self) -> int:
        return len(self.patch)

    @property
    def material(self) -> Ints:
        """(m,): each triangle's index into the patches' materials."""
        return self.patches.material[self.patch]

    def nodes(self, order: int) -> tuple[Floats, Ints]:
        """The nodes (n, 2) and elements of an order, with boundary nodes on the exact curves."""
        elements = self.topology.numbering(order)
        nodes = np.empty((elements.max() + 1, 2))
        nodes[elements] = self.patches.map(self.patch, lattice(order) / order @ self.bary)
        return nodes, elements

    @cached_property
    def side_lengths(self) -> Floats:
        """(m, 3): as if the patches were straight."""
        corners = self.vertices[self.topology.triangles]
        return norm(corners[:, NEXT] - corners)

    @cached_property
    def sizes(self) -> Floats:
        """(m,): each triangle's longest side."""
        return self.side_lengths.max(axis=1)

    def halved(self, levels: Ints) -> "Triangulation":
        """Halve each triangle its `levels` (m,) times, and its neighbours as far as they must."""
        mesh = self
        while levels.max() > 0:
            lengths, sides = mesh.side_lengths, mesh.topology.sides
            long = lengths > _LONG_SIDE * lengths.max(axis=1, keepdims=True)
            marked = np.zeros(len(mesh.topology.edges), dtype=bool)
            marked[sides[long & (levels > 0)[:, None]]] = True
            # A triangle that is split at all is split at its longest side, so it keeps its shape.
            longest = sides[np.arange(len(mesh)), lengths.argmax(axis=1)]
            while (lacking := marked[sides].any(axis=1) & ~marked[longest]).any():
                marked[longest[lacking]] = True
            mesh, parent = mesh.split(marked, np.full(len(marked), 0.5))
            levels = levels[parent] - 1
        return mesh

    def graded(self, layers: Ints) -> tuple["Triangulation", Ints]:
        """Add rings of ever smaller triangles round the patches' vertices, `layers` round each.

        Also returns the triangle of this mesh that each new one lies in.
        """
        mesh, origin = self, np.arange(len(self))
        count = np.zeros(len(self.vertices), dtype=np.int64)
        count[: len(layers)] = layers
        if (np.count_nonzero(count[self.topology.triangles], axis=1) > 1).any():
            # Two such vertices share an edge. The first layer halves it, which parts them.
            at_low, at_high = count[self.topology.edges].T > 0
            near_focus = np.where(at_low, LAYER_RATIO, 1 - LAYER_RATIO)
            mesh, origin = self.split(at_low | at_high, np.where(at_low & at_high, 0.5, near_focus))
            count = np.zeros(len(mesh.vertices), dtype=np.int64)
            count[: len(layers)] = np.maximum(layers - 1, 0)
        if not count.any():
            return mesh, origin
        vertices, triangles, parent, bary = rings(
            mesh.vertices, mesh.topology.triangles, count, LAYER_RATIO
        )
        patch, bary = mesh.patch[parent], bary @ mesh.bary[parent]
        return Triangulation(self.patches, Topology(triangles), vertices, patch, bary), origin[
            parent
        ]

    def split(self, marked: Bools, fraction: Floats) -> tuple["Triangulation", Ints]:
        """Split the `marked` edges, each at its `fraction` of the way from its lower vertex.

        Also returns the triangle of this mesh that each new one lies in.
        """
        vertices, triangles, parent, points = split_edges(
            self.topology, self.vertices, marked, fraction
        )
        s = fraction[self.topology.sides]
        s = np.where(self.topology.forward, s, 1 - s)[..., None]  # now from each side's start
        on_sides = (1 - s) * self.bary + s * self.bary[:, NEXT]
        six_points = np.concatenate([self.bary, on_sides], axis=1)
        bary = six_points[parent[:, None], points]
        finer = Triangulation(self.patches, Topology(triangles), vertices, self.patch[parent], bary)
        return finer, parent
