"""Poisson's problem: find u such that ∫ c ∇u·∇v dA = load(v) for all v.

The conductivity c is constant in each element. Interior nodes are condensed out element by
element, so only the nodes on the elements' sides are unknowns of the system. That is factorised
once, for any number of loads.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.fem import kernels
from fesection.fem.factors import HELD
from fesection.fem.factors.frontal import Fronts
from fesection.fem.space import Space
from fesection.meshing.topology import NEXT, components

LARGE = 60_000
"""Above this many nodes on sides, SuperLU needs less memory than fronts, and soon less time."""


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

    @property
    def side_count(self) -> int:
        """The number of such nodes in the mesh."""
        topology = self.space.cells.topology
        return topology.vertex_count + (self.space.element.order - 1) * len(topology.edges)

    def neumann(self, anchors: Ints) -> "Solver":
        """With a free boundary. That leaves a constant open, so `anchors` are held at zero.

        They must be one vertex in each connected part.
        """
        return self._factorised(np.arange(self.side_count), anchors, self._sequence())

    def floating(self, part: Ints) -> "Solver":
        """With u an unknown constant on each boundary loop, and zero on each part's longest.

        `part` (vertices,) labels the connected parts.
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
        master = np.arange(self.side_count)
        master[start] = leader[loop]
        within_side = 3 + (order - 1) * side[:, None] + np.arange(order - 1)
        master[self.side_dofs[element[:, None], within_side]] = leader[loop, None]

        sequence = self._sequence()
        if sequence is not None:  # a loop's unknown causes least fill in the place of its last node
            np.maximum.at(sequence, master, sequence.copy())

        longest_first = leader[np.argsort(-side_count)]
        held = longest_first[np.unique(part[longest_first], return_index=True)[1]]
        return self._factorised(master, held, sequence)

    def _sequence(self) -> Ints | None:
        """For a large system, a key for each node on a side: the lowest is eliminated first."""
        if self.side_count <= LARGE:
            return None
        cells = self.space.cells
        return cells.dissection[cells.topology.owners(self.space.element.order)]

    def _factorised(self, master: Ints, held: Ints, sequence: Ints | None) -> "Solver":
        """Each node takes the value of its `master`, and the nodes in `held` are zero.

        `sequence` is as `_sequence` gives it.
        """
        is_free = master == np.arange(len(master))
        is_free[held] = False
        (free,) = is_free.nonzero()
        if sequence is not None:
            free = free[np.argsort(sequence[free], kind="stable")]
        of_node = np.full(len(master), HELD)
        of_node[free] = np.arange(len(free))
        unknown = np.ascontiguousarray(of_node[master][self.side_dofs])

        factors: _Factorisation
        if sequence is None:
            factors = Fronts.of(self.condensed, unknown, len(free), self.space.cells.merges)
        else:
            from fesection.fem.factors.sparse import SparseFactors  # scipy.sparse loads slowly

            factors = SparseFactors.of(self.condensed, unknown, len(free))
        return Solver(self, unknown, len(free), factors)


class _Factorisation(Protocol):
    def solve(self, values: Floats) -> None: ...


@dataclass(frozen=True, eq=False)
class Solver:
    """An operator with its boundary conditions, factorised."""

    operator: Operator
    unknown: Ints  # (m, b): that of each node on an element's sides, or HELD
    size: int  # the number of unknowns
    factors: _Factorisation

    def solve(self, loads: Floats) -> Floats:
        """The nodal values (r, n) under element loads (r, m, k)."""
        recovery, dofs = self.operator.recovery, self.operator.space.dofs
        loads, values = np.ascontiguousarray(loads), np.zeros((len(loads), self.size))
        kernels.condense(loads, recovery, self.unknown, values)
        self.factors.solve(values)
        nodal = np.empty((len(loads), self.operator.side_count + len(dofs) * recovery.shape[1]))
        kernels.recover(values, loads, recovery, self.unknown, dofs, nodal)
        return nodal
