import numpy as np
from pytest import approx

from fesection.fem.locate import Locator
from fesection.fem.reference import shape

# Two quadratic triangles that share the side from (1, 0) to (0, 1). The first bulges below y = 0.
FIRST = [(0, 0), (1, 0), (0, 1), (0.5, -0.1), (0.5, 0.5), (0, 0.5)]
SECOND = [(1, 1), (0, 1), (1, 0), (0.5, 1), (0.5, 0.5), (1, 0.5)]
NODES = np.array([FIRST, SECOND], dtype=float)


def test_a_point_in_a_curved_element_is_found_again():
    bary = np.random.default_rng(0).dirichlet([1, 1, 1], 200)
    found = Locator.of(NODES, 1e-4).find(shape(2, bary).T @ NODES[0], np.ones(2))
    assert not found.element.any()
    assert found.bary == approx(bary, abs=1e-9)


def test_rank_decides_on_an_edge_and_reach_outside():
    locator, points = Locator.of(NODES, 0.01), np.array([(0.3, 0.7), (1.005, 0.5), (1.02, 0.5)])
    assert locator.find(points[:1], np.array([2.0, 1.0])).element == [0]
    found = locator.find(points, np.array([1.0, 2.0]))
    assert found.element[:2].tolist() == [1, 1]
    assert found.distance == approx([0, 0.005, np.inf])
    assert locator.find(points[1:2], np.array([1.0, -1.0])).distance == [np.inf]
