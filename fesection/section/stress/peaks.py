"""The extremes of many linear combinations of one scalar and one vector field.

A basis has twelve rows: four scalar fields, then the two components of four vector fields. A
combination has eight weights. Of its scalar s and vector length t, five measures are searched:
s, t², s² + 3t², and s/2 ± √(s²/4 + t²).
"""

import math
from functools import cache

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.fem.jit import kernel
from fesection.fem.reference import shape

STEPS = 96
"""A peak is placed to one part in this many of its element's side."""


@cache
def fine_table(order: int) -> Floats:
    """The shape functions at (i, j) / STEPS in the reference triangle, as (i, j, k)."""
    i, j = np.divmod(np.arange((STEPS + 1) ** 2), STEPS + 1)
    values = shape(order, np.stack([STEPS - i - j, i, j], axis=1) / STEPS)
    return np.ascontiguousarray(values.T).reshape(STEPS + 1, STEPS + 1, -1)


@kernel
def scan(samples: Floats, weights: Floats, work: Floats, best: Floats, where: Floats) -> None:
    """For `weights` (8, c), keep in `best` (10, c) each measure's negated least and its greatest.

    `where` gets the sample's number, as a float so that the inner loops vectorise.
    """
    for i in range(samples.shape[0]):
        f, number = samples[i], float(i)
        for c in range(weights.shape[1]):
            s = y = z = 0.0
            for k in range(4):
                s += f[k] * weights[k, c]
                y += f[4 + k] * weights[4 + k, c]
                z += f[8 + k] * weights[4 + k, c]
            work[0, c], work[1, c] = s, y * y + z * z
        for c in range(weights.shape[1]):
            work[2, c] = work[0, c] * work[0, c] + 3 * work[1, c]
        for c in range(weights.shape[1]):
            radius = math.sqrt(work[0, c] * work[0, c] / 4 + work[1, c])
            work[3, c], work[4, c] = work[0, c] / 2 + radius, work[0, c] / 2 - radius
        for kind in range(10):
            sign, values, record, index = (
                2.0 * (kind % 2) - 1,
                work[kind // 2],
                best[kind],
                where[kind],
            )
            for c in range(weights.shape[1]):
                value, old = sign * values[c], record[c]
                index[c] = number if value > old else index[c]
                record[c] = value if value > old else old


@kernel
def climb(
    basis: Floats, table: Floats, weights: Floats, place: Ints, work: Floats, best: Floats
) -> None:
    """Walk uphill within an element from each `place` (10, c, 4): element, i, j and stride."""
    steps = table.shape[0] - 1
    for kind in range(10):
        sign, measure = 2.0 * (kind % 2) - 1, kind // 2
        for c in range(weights.shape[1]):
            e, i, j, stride = (
                place[kind, c, 0],
                place[kind, c, 1],
                place[kind, c, 2],
                place[kind, c, 3],
            )
            for n in range(basis.shape[2]):
                s = y = z = 0.0
                for k in range(4):
                    s += basis[e, k, n] * weights[k, c]
                    y += basis[e, 4 + k, n] * weights[4 + k, c]
                    z += basis[e, 8 + k, n] * weights[4 + k, c]
                work[0, n], work[1, n], work[2, n] = s, y, z
            while stride:
                moved = False
                for move in range(9):
                    di, dj = move // 3 - 1, move % 3 - 1
                    a, b = i + stride * di, j + stride * dj
                    if di == dj or a < 0 or b < 0 or a + b > steps:
                        continue
                    s = y = z = 0.0
                    for n in range(basis.shape[2]):
                        s += table[a, b, n] * work[0, n]
                        y += table[a, b, n] * work[1, n]
                        z += table[a, b, n] * work[2, n]
                    t = y * y + z * z
                    if measure < 3:
                        value = s if measure == 0 else t if measure == 1 else s * s + 3 * t
                    else:
                        value = s / 2 + (7 - 2 * measure) * math.sqrt(s * s / 4 + t)
                    if sign * value > best[kind, c] + 1e-13 * abs(value):
                        best[kind, c], i, j, moved = sign * value, a, b, True
                if not moved:
                    stride //= 2
            place[kind, c, 1], place[kind, c, 2] = i, j
