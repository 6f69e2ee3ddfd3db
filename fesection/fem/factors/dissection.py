"""Nested dissection, which orders a large mesh's unknowns better than minimum degree does.

The elements are halved again and again, which makes a binary tree. A vertex or an edge belongs to
the smallest branch that holds all its elements, and is eliminated after everything below that
branch. Then the two halves of a branch never fill in each other's part of the factor.
"""

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.meshing.topology import Topology

SPARE_LEVELS = 3
"""Halvings beyond log₂ of the element count. Halves are unequal, most of all at graded corners."""

MAX_HEIGHT = 64  # no path is longer, for it is held in one integer


def dissection(topology: Topology, centres: Floats) -> Ints:
    """A key for each vertex and then each edge, by which they are to be eliminated, lowest first.

    `centres` (2, m) are those of the elements.
    """
    owners = np.hstack([topology.triangles, topology.vertex_count + topology.sides])  # (m, 6)
    paths = np.repeat(_paths(topology, centres), owners.shape[1])
    count = owners.max() + 1
    first_leaf, last_leaf = np.full(count, paths.max()), np.zeros(count, dtype=np.int64)
    np.minimum.at(first_leaf, owners.ravel(), paths)
    np.maximum.at(last_leaf, owners.ravel(), paths)

    # Two paths part at the highest bit in which they differ, and frexp counts the bits up to it.
    height = np.frexp(first_leaf ^ last_leaf)[1].astype(np.int64)
    end_of_branch = last_leaf | ((1 << height) - 1)
    # Branches in the order of their last leaves; of those that end together, the lower first.
    return MAX_HEIGHT * end_of_branch + height


def _paths(topology: Topology, centres: Floats) -> Ints:
    """Each element's path from the root of the tree: one bit a halving, the first the highest."""
    count = centres.shape[1]
    itself = np.arange(count)[:, None]
    neighbours = np.where(topology.twin < 0, itself, topology.twin // 3).T  # (3, m)
    paths = np.zeros(count, dtype=np.int64)
    for _ in range(int(np.log2(count)) + SPARE_LEVELS):
        branch = np.unique(paths, return_inverse=True)[1]
        paths = 2 * paths + _in_second_half(centres, branch)
        # An element with two neighbours in the other half is a tooth of the cut. Moving the teeth
        # across shortens the cut, and the work of factorising goes as its length cubed.
        for half in (0, 1):
            other_half = paths ^ 1
            tooth = ((paths[neighbours] == other_half).sum(axis=0) > 1) & (paths % 2 == half)
            paths = np.where(tooth, other_half, paths)
    return paths


def _in_second_half(centres: Floats, branch: Ints) -> Ints:
    """1 for the elements beyond the middle of their branch, along its longest way; else 0."""
    y, z = (c - (np.bincount(branch, c) / np.bincount(branch))[branch] for c in centres)
    # The principal axis of the centres, weighted by 1/distance so that far ones do not rule it.
    distance = np.hypot(y, z) + 1e-300
    sine = np.bincount(branch, 2 * y * z / distance)
    cosine = np.bincount(branch, (y * y - z * z) / distance)
    angle = np.arctan2(sine, cosine) / 2
    return (y * np.cos(angle)[branch] + z * np.sin(angle)[branch] > 0).astype(np.int64)
