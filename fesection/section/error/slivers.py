"""The slivers between the elements' polynomial sides and the exact curves."""

from functools import cache
from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats, cross
from fesection.fem.reference import gauss, on_side, shape, side_slopes
from fesection.section.solve.solution import Solution

EXTRA_POINTS = 3
"""Gauss points on a side beyond its order, so that each lobe between two nodes gets one."""

WIDEST_OVER_SAMPLED = 2.0
"""Covers a gap that runs askew to the axes (√2), and that is widest between two Gauss points."""


class Slivers(NamedTuple):
    area: Floats  # (m,): along each element's sides; what is added and what is lost both count
    width: float  # no gap is wider


def slivers(solution: Solution) -> Slivers:
    """Those along the boundary and the interfaces. Elsewhere a side's shape does not matter."""
    mesh, order = solution.mesh, solution.space.element.order
    if not solution.domain.outline.curved.any():
        return Slivers(np.zeros(len(mesh)), 0.0)
    on_curve = mesh.topology.borders(mesh.material) & mesh.patches.curved[mesh.patch, None]
    element, side = np.nonzero(on_curve)
    bary, values, slopes, weights = _side_tables(order)
    nodes = solution.nodes[solution.space.dofs[element]]  # (sides, k, 2)
    exact = mesh.patches.map(mesh.patch[element], bary[side] @ mesh.bary[element])
    gap, tangent = exact - values[side] @ nodes, slopes[side] @ nodes  # (sides, points, 2)
    area = np.abs(cross(gap, tangent)) @ weights
    by_element = np.bincount(element, area, len(mesh)).astype(float)
    return Slivers(by_element, WIDEST_OVER_SAMPLED * float(np.abs(gap).max()))


@cache
def _side_tables(order: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Gauss points (3, n, 3) on each side, shape functions and slopes (3, n, k), and weights."""
    s, weights = gauss(order + EXTRA_POINTS)
    bary = np.array([on_side(side, s) for side in range(3)])
    values = np.array([shape(order, points).T for points in bary])
    return bary, values, side_slopes(order, s), weights
