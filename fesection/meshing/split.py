"""Splitting some edges of a mesh of straight triangles, so that it stays conforming.

A triangle has six *points*: its corners 0, 1 and 2, and a point 3 + i on each side i. With all
three sides split it has four children. With fewer it is cut from the longest split side to the
opposite corner, which keeps its angles from shrinking, and then at the other split side.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints, norm
from fesection.meshing.topology import Topology

_MOST_CHILDREN = 4


class SplitMesh(NamedTuple):
    """The finer mesh. The old vertices keep their numbers."""

    vertices: Floats  # (vertices, 2)
    triangles: Ints  # (m, 3)
    parent: Ints  # (m,): the old triangle that each lies in
    points: Ints  # (m, 3): each corner as one of its parent's six points


def split_edges(topology: Topology, vertices: Floats, marked: Bools, fraction: Floats) -> SplitMesh:
    """Split the `marked` edges, each at its `fraction` of the way from its lower vertex."""
    low, high = vertices[topology.edges.T]
    vertex_on_edge = len(vertices) - 1 + np.cumsum(marked)  # meaningful where it is marked
    vertices = np.vstack([vertices, (low + fraction[:, None] * (high - low))[marked]])
    six_points = np.hstack([topology.triangles, vertex_on_edge[topology.sides]])

    split_0, split_1, split_2 = marked[topology.sides].T.astype(np.intp)
    longest = (norm(high - low) * marked)[topology.sides].argmax(axis=1)
    pattern = split_0, split_1, split_2, longest
    parent, child = np.nonzero(np.arange(_MOST_CHILDREN) < _CHILD_COUNT[pattern][:, None])
    points = _CHILDREN[pattern][parent, child]
    return SplitMesh(vertices, six_points[parent[:, None], points], parent, points)


def _children(split: tuple[int, ...], longest: int) -> list[tuple[int, int, int]]:
    """A triangle's children by their points, given which sides are split and the longest such."""
    if not any(split):
        return [(0, 1, 2)]
    # The longest split side runs from corner a to corner b.
    a, b, c = longest, (longest + 1) % 3, (longest + 2) % 3
    if all(split):
        return [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)]
    ab, bc, ca = 3 + a, 3 + b, 3 + c
    beside_a = [(a, ab, ca), (ca, ab, c)] if split[c] else [(a, ab, c)]
    beside_b = [(ab, b, bc), (ab, bc, c)] if split[b] else [(ab, b, c)]
    return beside_a + beside_b


def _tables() -> tuple[Ints, Ints]:
    """`_children` and their count, indexed by whether each side is split and by the longest."""
    counts = np.zeros((2, 2, 2, 3), dtype=np.int64)
    table = np.zeros((*counts.shape, _MOST_CHILDREN, 3), dtype=np.int64)
    for split, longest in product(product((0, 1), repeat=3), range(3)):
        children = _children(split, longest)
        counts[split][longest] = len(children)
        table[split][longest, : len(children)] = children
    return table, counts


_CHILDREN, _CHILD_COUNT = _tables()
