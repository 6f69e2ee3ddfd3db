"""The compiled loops that find the extreme stresses of many load cases.

Five measures of stress are searched, each for its least and its greatest value, which makes ten
rows. So that all ten are searches for a greatest value, the rows of least values are negated. τ and
von Mises are kept as squares, which peak at the same places and need no root.

A place in an element is a pair (i, j) on a fine grid: (ξ, η) = (i, j) / STEPS.
"""

import math
from enum import IntEnum
from functools import cache

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.fem.jit import kernel
from fesection.fem.reference import shape

STEPS = 96
"""A peak is placed to one part in this many of its element's side."""

SIGMA, TAU_XY, TAU_XZ = range(3)
"""The components of stress."""

OF_SIGMA, OF_TAU, OF_VON_MISES, OF_SIGMA_1, OF_SIGMA_3 = range(5)
MEASURES = 5

PER_KIND = 4
"""The resultants that cause σ, which come first among the weights; as many cause τ."""

UPHILL = 1e-13
"""A step must gain this share of the value, or round-off would lead the climb along a plateau."""

_MOVES = ((-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0))  # along the triangle's sides


class Row(IntEnum):
    """The ten searches: for each measure in turn, its least value and then its greatest."""

    SIGMA_MIN = 0
    SIGMA_MAX = 1
    TAU_MIN = 2
    TAU_MAX = 3
    VON_MISES_MIN = 4
    VON_MISES_MAX = 5
    SIGMA_1_MIN = 6
    SIGMA_1_MAX = 7
    SIGMA_3_MIN = 8
    SIGMA_3_MAX = 9


@cache
def fine_table(order: int) -> Floats:
    """The shape functions at each place of the fine grid, as (i, j, k)."""
    i, j = np.divmod(np.arange((STEPS + 1) ** 2), STEPS + 1)
    values = shape(order, np.stack([STEPS - i - j, i, j], axis=1) / STEPS)
    return np.ascontiguousarray(values.T).reshape(STEPS + 1, STEPS + 1, -1)


@kernel
def scan(samples: Floats, weights: Floats, work: Floats, best: Floats, where: Floats) -> None:
    """Find each row's best sample in each of c load cases.

    The cases are the innermost loop, and each such loop does one thing, so that it vectorises.

    Args:
        samples: (samples, 3, 4), the unit stresses at each.
        weights: (8, c).
        work: (5, c or more), work space for the measures at one sample.
        best: (10, c), −∞ on entry; receives each row's value.
        where: (10, c), receives the number of its sample, as a float so as to vectorise too.
    """
    cases = weights.shape[1]
    for i in range(samples.shape[0]):
        unit, number = samples[i], float(i)
        for c in range(cases):
            sigma = tau_xy = tau_xz = 0.0
            for f in range(PER_KIND):
                sigma += unit[SIGMA, f] * weights[f, c]
                tau_xy += unit[TAU_XY, f] * weights[PER_KIND + f, c]
                tau_xz += unit[TAU_XZ, f] * weights[PER_KIND + f, c]
            work[OF_SIGMA, c], work[OF_TAU, c] = sigma, tau_xy * tau_xy + tau_xz * tau_xz
        for c in range(cases):
            work[OF_VON_MISES, c] = work[OF_SIGMA, c] * work[OF_SIGMA, c] + 3 * work[OF_TAU, c]
        for c in range(cases):
            half = work[OF_SIGMA, c] / 2
            radius = math.sqrt(half * half + work[OF_TAU, c])  # of Mohr's circle
            work[OF_SIGMA_1, c], work[OF_SIGMA_3, c] = half + radius, half - radius
        for row in range(2 * MEASURES):
            measure, greatest = divmod(row, 2)
            sign = 1.0 if greatest else -1.0
            values, record, holder = work[measure], best[row], where[row]
            for c in range(cases):
                value, old = sign * values[c], record[c]
                holder[c] = number if value > old else holder[c]
                record[c] = value if value > old else old


@kernel
def _measure(measure: int, sigma: float, tau_squared: float) -> float:
    if measure == OF_SIGMA:
        return sigma
    if measure == OF_TAU:
        return tau_squared
    if measure == OF_VON_MISES:
        return sigma * sigma + 3 * tau_squared
    radius = math.sqrt(sigma * sigma / 4 + tau_squared)
    return sigma / 2 + radius if measure == OF_SIGMA_1 else sigma / 2 - radius


@kernel
def climb(
    basis: Floats, table: Floats, weights: Floats, element: Ints, first_stride: Ints, ij: Ints,
    nodal: Floats, best: Floats,
) -> None:  # fmt: skip
    """Walk uphill within an element, halving the stride whenever no neighbour is better.

    Args:
        basis: (m, 3, 4, k), the unit stresses at the elements' nodes.
        table: That of `fine_table`.
        weights: (8, c).
        element: (10, c), the element to climb in, for each row and case.
        first_stride: (10, c), in steps of the fine grid; 0 to stay.
        ij: (10, c, 2), the place to start from; receives the place reached.
        nodal: (3, k), work space for one element's stresses.
        best: (10, c), the value at the start; receives that at the place reached.
    """
    for row in range(2 * MEASURES):
        measure, greatest = divmod(row, 2)
        sign = 1.0 if greatest else -1.0
        for c in range(weights.shape[1]):
            e, stride = element[row, c], first_stride[row, c]
            for k in range(basis.shape[3]):
                sigma = tau_xy = tau_xz = 0.0
                for f in range(PER_KIND):
                    sigma += basis[e, SIGMA, f, k] * weights[f, c]
                    tau_xy += basis[e, TAU_XY, f, k] * weights[PER_KIND + f, c]
                    tau_xz += basis[e, TAU_XZ, f, k] * weights[PER_KIND + f, c]
                nodal[SIGMA, k], nodal[TAU_XY, k], nodal[TAU_XZ, k] = sigma, tau_xy, tau_xz
            while stride:
                moved = False
                for di, dj in _MOVES:
                    i, j = ij[row, c, 0] + stride * di, ij[row, c, 1] + stride * dj
                    if i < 0 or j < 0 or i + j > STEPS:
                        continue
                    sigma = tau_xy = tau_xz = 0.0
                    for k in range(basis.shape[3]):
                        sigma += table[i, j, k] * nodal[SIGMA, k]
                        tau_xy += table[i, j, k] * nodal[TAU_XY, k]
                        tau_xz += table[i, j, k] * nodal[TAU_XZ, k]
                    value = sign * _measure(measure, sigma, tau_xy * tau_xy + tau_xz * tau_xz)
                    if value > best[row, c] + UPHILL * abs(value):
                        best[row, c], ij[row, c, 0], ij[row, c, 1], moved = value, i, j, True
                if not moved:
                    stride //= 2
