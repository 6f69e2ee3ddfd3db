"""The motions of a mesh of mixed elements, as sparse matrices on its kinematic unknowns.

For n elements with p Gauss points each, and h releases, those unknowns are:

    motions   7 (n + 1)   the seven unknowns at each edge
    rates     7 n p       their derivatives at each Gauss point
    jumps     h           one for each release of a hinge

Within an element a motion is its value at the start plus the integral of its rate.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fesection.arrays import Floats, Ints
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.hinges import Releases
from fesection.beam.solve.mixed.gauss import gauss_rule
from fesection.beam.solve.sparse import blocks, diagonal, selectors


class ConditionRows(NamedTuple):
    """r rows of `matrix · kinematic unknowns + flexibility · force = 0`."""

    matrix: sparse.csr_array
    flexibility: Floats  # (r,)
    unknown: Ints  # (r,): which of the seven motions each row is about

    @classmethod
    def stacked(cls, parts: Sequence["ConditionRows"]) -> "ConditionRows":
        matrices, flexibilities, unknowns = zip(*parts, strict=True)
        matrix = sparse.vstack(matrices, format="csr")
        return cls(matrix, np.concatenate(flexibilities), np.concatenate(unknowns))


class Kinematics:
    """Elements between `edges`, which include the grid's nodes, with `order` Gauss points each.

    `motions`, `rates` and `jumps` pick their part of the kinematic unknowns. `values` gives the
    seven motions at each Gauss point, and `before` those just before each edge.
    """

    def __init__(self, grid: Grid, releases: Releases, edges: Floats, order: int) -> None:
        self.grid, self.releases, self.edges, self.order = grid, releases, edges, order
        self.rule, self.lengths = gauss_rule(order), np.diff(edges)
        n, h = len(self.lengths), len(releases.node)
        # Of the Gauss points, (n p,) each:
        self.x = (edges[:-1, None] + np.outer(self.lengths, self.rule.points)).ravel()
        self.weights = np.outer(self.lengths, self.rule.weights).ravel()
        self.sections = grid.slices(self.x)
        self.edge_of_node = np.searchsorted(edges, grid.nodes)

        self.motions, self.rates, self.jumps = selectors([7 * (n + 1), 7 * n * order, h])
        self.size = self.motions.shape[1]
        at_starts = diagonal(np.tile(np.eye(7), (n, order, 1))) @ self.motions[:-7]
        self.values = at_starts + self.integrated_rates(self.rule.integral)
        rows = 7 * self.edge_of_node[releases.node]
        opening = blocks(releases.direction[..., None], rows, np.arange(h), (7 * (n + 1), h))
        self.before = self.motions - opening @ self.jumps

    def integrated_rates(self, rule: Floats) -> sparse.csr_array:
        """The matrix that applies `rule` (..., p) to the rates of each element, for its length."""
        return diagonal(self.lengths[:, None, None] * np.kron(rule, np.eye(7))) @ self.rates

    def at_edges(self, vectors: Floats, edge: Ints, before: bool = False) -> sparse.csr_array:
        """A row for each of `vectors` (r, 7), on the motions at its `edge` (r,) or just before."""
        return _rows_on(vectors, edge, self.before if before else self.motions)

    def at_points(self, vectors: Floats, point: Ints) -> sparse.csr_array:
        """A row for each of `vectors` (r, 7), on the motions at its Gauss `point` (r,)."""
        return _rows_on(vectors, point, self.values)


def _rows_on(vectors: Floats, place: Ints, motions: sparse.csr_array) -> sparse.csr_array:
    shape = (len(place), motions.shape[0])
    return blocks(vectors[:, None], np.arange(len(place)), 7 * place, shape) @ motions
