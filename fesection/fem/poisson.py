"""Poisson's problem: find u such that ∫ c ∇u·∇v dA = load(v) for all v.

The conductivity c is constant in each element. Interior nodes are condensed out element by
element, so only the nodes on the elements' sides reach the sparse matrix. That is factorised once,
for any number of loads.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from fesection.arrays import Floats, Ints
from fesection.errors import AnalysisError
from fesection.fem import kernels
from fesection.fem.ordering import dissection
from fesection.fem.space import Space
from fesection.meshing.topology import NEXT, components

LARGE = 25_000
"""Above this many unknowns, nested dissection beats minimum degree, and wide panels pay."""

HELD = -1
"""In place of an unknown's number, for a node whose value is zero."""


@dataclass(frozen=True, eq=False)
class Operator:
    """The element matrices, as `kernels.stiffness` gives them, before any boundary condition."""

    space: Space
    condensed: Floats  # (m, b, b): for the nodes on the sides
    recovery: Floats  # (m, k − b, k): interior values, from the sides' values and interior loads

    @classmethod
    def of(cls, space: Space, conductivity: Floats) -> "Operator":
        """`conductivity` is (m, 1)."""
        (m, k), b, q = space.dofs.shape, 3 * space.element.order, space.cells.dA.shape[1]
        condensed, recovery = np.empty((m, b, b)), np.empty((m, k - b, k))
        dN = np.hstack(list(space.element.gradients))
        work = np.empty((3, q)), np.empty(2 * q), np.empty((k, k))
        weight = conductivity * space.cells.dA
        kernels.stiffness(dN, space.cells.inverse, weight, *work, condensed, recovery)
        return cls(space, condensed, recovery)

    @property
    def side_dofs(self) -> Ints:
        """(m, b): the nodes on each element's sides. The mesh numbers all such nodes first."""
        return self.space.dofs[:, : self.condensed.shape[1]]

    def neumann(self, anchors: Ints) -> "Solver":
        """With a free boundary. That leaves a constant open, so `anchors` are held at zero.

        They must be one vertex in each connected part.
        """
        return self._factorised(np.arange(self.side_dofs.max() + 1), anchors, None)

    def floating(self, part: Ints, rank: Ints) -> "Solver":
        """With u an unknown constant on each boundary loop, and zero on each part's longest.

        `part` (vertices,) labels the connected parts. `rank` is that of another solver on the same
        mesh, and saves ordering the unknowns again.
        """
        topology, order = self.space.cells.topology, self.space.element.order
        element, side = np.nonzero(topology.twin < 0)
        start, end = topology.triangles[element, side], topology.triangles[element, NEXT[side]]
        label = components(topology.vertex_count, np.stack([start, end], axis=1))[start]
        _, first_side, loop, side_count = np.unique(
            label, return_index=True, return_inverse=True, return_counts=True
        )

        # One vertex leads each loop, and all its other nodes share that vertex's unknown.
        leader = start[first_side]
        master = np.arange(self.side_dofs.max() + 1)
        master[start] = leader[loop]
        within_side = 3 + (order - 1) * side[:, None] + np.arange(order - 1)
        master[self.side_dofs[element[:, None], within_side]] = leader[loop, None]

        # A loop's unknown takes the latest place of any on it, where it causes least fill.
        latest = np.zeros(len(leader), dtype=np.int64)
        edge_rank = rank[topology.vertex_count + topology.sides[element, side]]
        np.maximum.at(latest, loop, np.maximum(rank[start], edge_rank))
        rank = rank.copy()
        rank[leader] = latest

        longest_first = leader[np.argsort(-side_count)]
        held = longest_first[np.unique(part[longest_first], return_index=True)[1]]
        return self._factorised(master, held, rank)

    def _factorised(self, master: Ints, held: Ints, rank: Ints | None) -> "Solver":
        """Each node takes the value of its `master`, and the nodes in `held` are zero."""
        cells = self.space.cells
        owner = cells.topology.owners(self.space.element.order)  # the vertex or edge of each node
        is_free = master == np.arange(len(master))
        is_free[held] = False
        free = np.flatnonzero(is_free)
        if rank is None and len(free) > LARGE:
            rank = dissection(cells.topology, cells.points.mean(axis=2))
        if rank is not None:
            free = free[np.argsort(rank[owner[free]], kind="stable")]

        of_node = np.full(len(master), HELD)
        of_node[free] = np.arange(len(free))
        of_node = of_node[master]
        of_element = np.ascontiguousarray(of_node[self.side_dofs])
        factors = None
        if len(free):
            factors = _factors(self.condensed, of_element, len(free), ordered=rank is not None)

        if rank is None:  # keep the order that SuperLU chose
            rank = np.full(cells.topology.vertex_count + len(cells.topology.edges), len(free))
            rank[owner[free]] = factors.perm_c if factors else 0
            if self.space.element.order == 1:  # an edge has no node, and follows its first vertex
                rank[len(owner) :] = rank[cells.topology.edges].min(axis=1)
        return Solver(self, of_node, of_element, factors, rank)


@dataclass(frozen=True, eq=False)
class Solver:
    """An operator with its boundary conditions, factorised."""

    operator: Operator
    of_node: Ints  # the unknown of each node on a side, or HELD
    of_element: Ints  # (m, b): the same by element
    factors: Any  # SuperLU's; None if every node is held
    rank: Ints  # the place of each vertex, and then each edge, in the elimination

    def solve(self, loads: Floats) -> Floats:
        """The nodal values (r, n) under element loads (r, m, k)."""
        recovery, b = self.operator.recovery, self.of_element.shape[1]
        size = self.factors.shape[0] if self.factors else 0
        on_sides, interior = loads[..., :b], loads[..., b:]
        on_sides = on_sides + np.einsum("mib,rmi->rmb", recovery[..., :b], interior)

        # One column more than the unknowns: HELD, being −1, picks that last one, which is zero.
        values = np.zeros((len(loads), size + 1))
        if size:
            is_free = self.of_element != HELD
            unknown = self.of_element[is_free]
            summed = np.array([np.bincount(unknown, load[is_free], size) for load in on_sides])
            values[:, :size] = self.factors.solve(summed.T).T

        known = np.concatenate([values[:, self.of_element], interior], axis=2)
        inside = np.einsum("mik,rmk->rmi", recovery, known).reshape(len(loads), -1)
        return np.ascontiguousarray(np.hstack([values[:, self.of_node], inside]))


def _factors(local: Floats, unknown: Ints, size: int, ordered: bool) -> Any:
    """SuperLU's factors of the assembled matrix; `ordered` keeps the unknowns' given order."""
    try:
        return splu(
            assembled(local, unknown, size),
            permc_spec="NATURAL" if ordered else "MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,  # the matrix is positive definite, so it needs no pivoting
            relax=1,  # an edge's nodes make supernodes as they are, with no padding by zeros
            panel_size=10 if size > LARGE else 1,
            options={"SymmetricMode": True},
        )
    except (RuntimeError, MemoryError) as error:
        raise AnalysisError(f"{size:,} unknowns could not be solved for: {error}") from error


def assembled(local: Floats, unknown: Ints, size: int) -> csc_array:
    """The sum of symmetric element matrices (m, b, b), whose rows belong to `unknown` (m, b).

    One pass counts each column's entries and a second fills them in, so no entry is held twice.
    """
    slots = unknown.ravel()
    order = np.argsort(slots)[np.count_nonzero(slots == HELD) :]
    counts, no_rows, no_data = np.zeros(size, np.int64), np.empty(0, np.int64), np.empty(0)
    kernels.scatter(local, unknown, order, np.full(size, -1), counts, no_rows, no_data)
    starts = np.append(0, np.cumsum(counts))
    rows, data = np.empty(starts[-1], dtype=np.int64), np.zeros(starts[-1])
    kernels.scatter(local, unknown, order, np.full(size, -1), starts[:-1].copy(), rows, data)
    matrix = csc_array((data, rows.astype(np.int32), starts.astype(np.int32)), shape=(size, size))
    matrix.has_canonical_format = True
    return matrix
