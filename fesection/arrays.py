"""Array types and small planar operations that every layer uses."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Point = tuple[float, float]


def cross(a: Floats, b: Floats) -> Floats:
    """The cross product of planar vectors held along the last axis."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def dot(a: Floats, b: Floats) -> Floats:
    """The dot product of planar vectors held along the last axis."""
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def norm(a: Floats) -> Floats:
    """The length of planar vectors held along the last axis."""
    return np.sqrt(dot(a, a))


def counted(counts: Ints) -> tuple[Ints, Ints]:
    """Each index as often as its count says, and beside it the numbers from 1 to that count.

    >>> [numbers.tolist() for numbers in counted(np.array([2, 0, 1]))]
    [[0, 0, 2], [1, 2, 1]]
    """
    index = np.arange(len(counts)).repeat(counts)
    return index, np.arange(1, len(index) + 1) - (counts.cumsum() - counts)[index]
