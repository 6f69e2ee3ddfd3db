"""How triangles are connected: edges, node numbers, parts and pinch points.

Side i of a triangle runs from its corner i to the next. Two triangles that touch have a side each
on one *edge*. Among all the sides of a mesh, side i of triangle k has the *flat index* 3k + i, and
so has corner i: it is the index into a raveled (m, 3) array.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Ints

NEXT, PREVIOUS = np.array([1, 2, 0]), np.array([2, 0, 1])
"""The corner, or side, after and before each of a triangle's three."""


@dataclass(frozen=True, eq=False)
class Topology:
    """The connections of m anticlockwise triangles."""

    triangles: Ints  # (m, 3): the vertex at each corner

    @cached_property
    def vertex_count(self) -> int:
        return int(self.triangles.max()) + 1

    @cached_property
    def forward(self) -> Bools:
        """(m, 3): whether each side runs from its lower vertex to its higher, as its edge does."""
        return self.triangles < self.triangles[:, NEXT]

    @cached_property
    def _edges_and_sides(self) -> tuple[Ints, Ints]:
        keys = edge_keys(self.triangles, self.triangles[:, NEXT], self.vertex_count)
        distinct, edge = np.unique(keys.ravel(), return_inverse=True)
        return np.stack(np.divmod(distinct, self.vertex_count), axis=1), edge.reshape(-1, 3)

    @property
    def edges(self) -> Ints:
        """(edges, 2): the two vertices of each edge, the lower first."""
        edges, _ = self._edges_and_sides
        return edges

    @property
    def sides(self) -> Ints:
        """(m, 3): the edge on each side of each triangle."""
        _, sides = self._edges_and_sides
        return sides

    @cached_property
    def twin(self) -> Ints:
        """(m, 3): the flat index of the other side on the same edge; -1 on the boundary."""
        direction = self.forward.astype(np.intp)
        side_on = np.full((len(self.edges), 2), -1)  # each edge's backward and forward side
        side_on[self.sides, direction] = np.arange(self.triangles.size).reshape(-1, 3)
        return side_on[self.sides, 1 - direction]

    def overlapping(self) -> Bools:
        """(m,): the triangles that lie on the same side of some edge as another does."""
        direction = self.forward.astype(np.intp)
        count = np.zeros((len(self.edges), 2), dtype=np.int64)
        np.add.at(count, (self.sides, direction), 1)
        return count[self.sides, direction].max(axis=1) > 1

    def borders(self, label: Ints) -> Bools:
        """(m, 3): the sides on the boundary, or between triangles of different `label` (m,)."""
        return (self.twin < 0) | (label[triangle_of(self.twin)] != label[:, None])

    def numbering(self, order: int) -> Ints:
        """(m, nodes): the elements of an order. Vertices are numbered first, then the nodes along
        each edge from its lower vertex, then those inside each triangle."""
        m, per_edge, inner = len(self.triangles), order - 1, (order - 1) * (order - 2) // 2
        steps = np.arange(per_edge)
        along = np.where(self.forward[..., None], steps, steps[::-1])
        on_edges = self.vertex_count + per_edge * self.sides[..., None] + along
        inside = self.vertex_count + per_edge * len(self.edges) + np.arange(m * inner)
        return np.hstack([self.triangles, on_edges.reshape(m, -1), inside.reshape(m, inner)])

    def owners(self, order: int) -> Ints:
        """What each node of `numbering` lies on, up to the inner ones: a vertex, by its number, or
        an edge, as `vertex_count` plus its number."""
        edges = np.repeat(np.arange(len(self.edges)), order - 1)
        return np.append(np.arange(self.vertex_count), self.vertex_count + edges)

    def parts(self) -> Ints:
        """(m,): the connected part that each triangle belongs to."""
        return components(self.vertex_count, self.edges)[self.triangles[:, 0]]

    def unpinched(self, loose: Ints | None = None) -> tuple["Topology", Ints]:
        """The same triangles with a vertex for each fan, and the old vertex of each new one.

        A *fan* is the triangles round a vertex that are joined through their sides. A point
        carries no shear, so material that only touches there must not share a node. Triangles with
        different `loose` numbers (m,) slide on each other, so they are not joined either.
        """
        free = self.twin < 0
        joined = ~free if loose is None else ~self.borders(loose)
        one_fan_each = np.bincount(self.triangles[free]).max() == 1 and (joined | free).all()
        if one_fan_each and np.bincount(self.triangles.ravel()).min() > 0:  # and none is unused
            return self, np.arange(self.vertex_count)
        # A side starts at the corner of its own flat index, and its twin ends there.
        same_vertex = np.stack([np.flatnonzero(joined), next_of(self.twin[joined])], axis=1)
        fan = components(self.triangles.size, same_vertex)
        source = np.empty(fan.max() + 1, dtype=np.int64)
        source[fan] = self.triangles.ravel()
        return Topology(fan.reshape(-1, 3)), source


def triangle_of(flat: Ints) -> Ints:
    """The triangle that each flat index of a side or corner belongs to."""
    return flat // 3


def next_of(flat: Ints) -> Ints:
    """The flat index of the next side or corner of the same triangle."""
    return 3 * triangle_of(flat) + NEXT[flat % 3]


def previous_of(flat: Ints) -> Ints:
    """The flat index of the previous side or corner of the same triangle."""
    return 3 * triangle_of(flat) + PREVIOUS[flat % 3]


def edge_keys(first: Ints, second: Ints, vertex_count: int) -> Ints:
    """One sortable number for each pair of vertices, whichever comes first. divmod undoes it."""
    return np.minimum(first, second) * vertex_count + np.maximum(first, second)


def components(count: int, links: Ints) -> Ints:
    """Label `count` items from 0, so that the pairs in `links` (n, 2) share a label.

    Each round hangs every linked item below the lowest that it is linked to, and then points all
    straight at their root. scipy's routine would cost more, in its import and its checks, than a
    small section's solve.
    """
    root = np.arange(count)
    first, second = links.T
    while len(first):
        np.minimum.at(root, np.maximum(first, second), np.minimum(first, second))
        while ((above := root[root]) != root).any():
            root = above
        first, second = root[first], root[second]
        apart = first != second
        first, second = first[apart], second[apart]
    label_of_root = np.cumsum(root == np.arange(count)) - 1
    return label_of_root[root]
