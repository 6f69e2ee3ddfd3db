from math import factorial

import numpy as np
import pytest
from pytest import approx

from fesection.fem.reference import fit, quadrature, shape, side_nodes, side_slopes
from fesection.meshing.mesh import lattice


@pytest.mark.parametrize("degree", range(9))
def test_quadrature_is_exact_to_its_degree(degree):
    bary, weights = quadrature()
    for i in range(degree + 1):
        j = degree - i
        exact = factorial(i) * factorial(j) / factorial(i + j + 2)
        assert weights @ (bary[:, 1] ** i * bary[:, 2] ** j) == approx(exact, rel=1e-12)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_nodes_and_sides(order):
    nodes = lattice(order) / order
    assert shape(order, nodes) == approx(np.eye(len(nodes)))
    corners = np.eye(3)
    for side, slopes in enumerate(side_slopes(order, np.array([0.3]))):
        start, end = corners[side], corners[(side + 1) % 3]
        assert nodes[side_nodes(order)[side]] == approx(np.linspace(start, end, order + 1))
        assert (slopes @ nodes)[0] == approx(end - start)


def test_a_fit_keeps_its_own_degree_and_no_more():
    xi = quadrature()[0][:, 1]
    assert xi**2 @ fit(2) == approx(xi**2)
    assert np.abs(xi**3 @ fit(2) - xi**3).max() > 0.01
