"""The reference triangle, with corners (ξ, η) = (0, 0), (1, 0), (0, 1): shapes and quadrature.

Places in it are barycentric, (1 − ξ − η, ξ, η). Side i runs from corner i to the next, and the
nodes are in the order of `meshing.mesh.lattice`: corners, then sides, then the interior.
"""

from dataclasses import dataclass
from functools import cache
from itertools import permutations

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.meshing.mesh import lattice

SIDE_DIRECTIONS = np.array([(1.0, 0.0), (-1.0, 1.0), (0.0, -1.0)])
"""The change of (ξ, η) from the start of each side to its end."""


def _silvester(order: int, x: Floats) -> tuple[Floats, Floats]:
    """Silvester's polynomials of degree 0 to `order` at x, and their slopes: (order + 1, ...).

    That of degree d is 1 at x = d/order, and 0 at each smaller multiple of 1/order. So a node's
    shape function is the product of three, one in each barycentric coordinate.
    """
    value, slope = np.ones((order + 1, *x.shape)), np.zeros((order + 1, *x.shape))
    for d in range(1, order + 1):
        factor = (order * x - d + 1) / d
        value[d] = value[d - 1] * factor
        slope[d] = slope[d - 1] * factor + value[d - 1] * order / d
    return value, slope


def shape(order: int, bary: Floats) -> Floats:
    """The shape functions (k, n) at barycentric points (n, 3)."""
    value, _ = _silvester(order, bary.T)
    i, j, k = lattice(order).T
    return value[i, 0] * value[j, 1] * value[k, 2]


def shape_gradient(order: int, bary: Floats) -> Floats:
    """The shape functions' derivatives (2, k, n) by ξ and by η, at barycentric points (n, 3)."""
    value, slope = _silvester(order, bary.T)
    i, j, k = lattice(order).T
    a, b, c = value[i, 0], value[j, 1], value[k, 2]
    by_first = slope[i, 0] * b * c  # the first coordinate falls as either ξ or η rises
    return np.stack([a * slope[j, 1] * c - by_first, a * b * slope[k, 2] - by_first])


def on_side(side: int, s: Floats) -> Floats:
    """The barycentric points (n, 3) at fractions `s` (n,) along a side."""
    return np.roll(np.stack([1 - s, s, np.zeros_like(s)], axis=1), side, axis=1)


def side_slopes(order: int, s: Floats) -> Floats:
    """The shape functions' derivatives (3, n, k) along each side, at fractions `s` (n,) of it."""
    gradients = np.array([shape_gradient(order, on_side(side, s)) for side in range(3)])
    return np.einsum("sd,sdkn->snk", SIDE_DIRECTIONS, gradients)


@cache
def slopes_at_side_nodes(order: int) -> Floats:
    """`side_slopes` (3, order + 1, k) at the nodes of each side."""
    return side_slopes(order, np.linspace(0, 1, order + 1))


@cache
def side_nodes(order: int) -> Ints:
    """(3, order + 1): the nodes of each side, from its start to its end."""
    between = 3 + np.arange(3 * (order - 1)).reshape(3, -1)
    return np.column_stack([(0, 1, 2), between, (1, 2, 0)])


@cache
def gauss(count: int) -> tuple[Floats, Floats]:
    """Gauss points and weights on (0, 1), exact to degree 2 `count` − 1."""
    x, w = np.polynomial.legendre.leggauss(count)
    return (x + 1) / 2, w / 2


@cache
def quadrature() -> tuple[Floats, Floats]:
    """Dunavant's barycentric points (16, 3) and weights (16,), exact for a product of two quartics.

    The weights add up to the reference triangle's area, 1/2.
    """
    # A weight and a point. Each distinct permutation of the point has that weight.
    orbits = [
        (0.144315607677787, 1 / 3, 1 / 3, 1 / 3),
        (0.095091634267285, 0.081414823414554, 0.459292588292723, 0.459292588292723),
        (0.103217370534718, 0.658861384496480, 0.170569307751760, 0.170569307751760),
        (0.032458497623198, 0.898905543365938, 0.050547228317031, 0.050547228317031),
        (0.027230314174435, 0.008394777409958, 0.263112829634638, 0.728492392955404),
    ]
    rows = np.array([(w, *p) for w, *point in orbits for p in sorted(set(permutations(point)))])
    return rows[:, 1:], rows[:, 0] / 2


@dataclass(frozen=True, eq=False)
class Element:
    """Shape functions tabulated at the quadrature points."""

    order: int
    values: Floats  # (k, q)
    gradients: Floats  # (2, k, q): by ξ and by η
    projection: Floats  # (q, k): from values at the points to the nodal values that fit them best


@cache
def element(order: int) -> Element:
    """The Lagrange triangle of an order."""
    bary, weights = quadrature()
    values = np.ascontiguousarray(shape(order, bary))
    mass = values * weights @ values.T
    projection = np.linalg.solve(mass, values * weights)
    gradients = np.ascontiguousarray(shape_gradient(order, bary))
    return Element(order, values, gradients, np.ascontiguousarray(projection.T))


@cache
def fit(degree: int) -> Floats:
    """(q, q): from values at the quadrature points to those of their least-squares polynomial."""
    return element(degree).projection @ element(degree).values
