import numpy as np
import pytest
from pytest import approx
from scipy.sparse.linalg import splu
from scipy.spatial import Delaunay

import fesection as fs
from fesection.fem import poisson
from fesection.fem.factors.sparse import _assembled
from fesection.fem.reference import element
from fesection.fem.space import Cells
from fesection.meshing.mesh import lattice
from fesection.meshing.topology import Topology


def square(order, inner_points):
    """The unit square: a space on it, and its nodes."""
    inner = np.random.default_rng(0).uniform(0.05, 0.95, (inner_points, 2))
    vertices = np.vstack([[(0, 0), (1, 0), (1, 1), (0, 1)], inner])
    topology = Topology(Delaunay(vertices).simplices.astype(np.int64))
    dofs = topology.numbering(order)
    nodes = np.empty((dofs.max() + 1, 2))
    nodes[dofs] = lattice(order) / order @ vertices[topology.triangles]
    return Cells.of(topology, nodes, dofs, element(order)).space(order), nodes


@pytest.mark.parametrize("order", [3, 4])
def test_a_cubic_with_a_free_boundary_is_exact(order):
    """u = 3y² − 2y³ has no slope at y = 0 and 1, and −c ∇²u = c (12y − 6)."""
    space, nodes = square(order, 12)
    solver = poisson.Operator.of(space, np.full((len(space.dofs), 1), 5.0)).neumann(np.array([0]))
    (u,) = solver.solve(space.source(5 * (12 * space.cells.points[:1] - 6)))
    assert u == approx(3 * nodes[:, 0] ** 2 - 2 * nodes[:, 0] ** 3, abs=1e-11)


def test_a_quartic_that_vanishes_on_the_boundary_is_exact():
    space, nodes = square(4, 12)
    operator = poisson.Operator.of(space, np.ones((len(space.dofs), 1)))
    solver = operator.floating(np.zeros(16, dtype=int))
    humps = space.cells.points * (1 - space.cells.points)
    (u,) = solver.solve(space.source(2 * humps.sum(axis=0, keepdims=True)))
    assert u == approx((nodes * (1 - nodes)).prod(axis=1), abs=1e-12)


def test_the_ordering_of_large_systems(monkeypatch):
    monkeypatch.setattr(poisson, "LARGE", 10)
    section = fs.analyze("chs:d=100,t=20")
    exact = np.pi * (100**4 - 60**4) / 32
    assert (section.properties.J, section.accuracy.J_lower) == approx((exact, exact), rel=1e-5)


def test_dissection_fills_in_no_more_than_minimum_degree_does(monkeypatch):
    monkeypatch.setattr(poisson, "LARGE", 10)
    space, _ = square(2, 3000)
    operator = poisson.Operator.of(space, np.ones((len(space.dofs), 1)))
    solver = operator.neumann(np.array([0]))
    matrix = _assembled(operator.condensed, solver.unknown, solver.size)
    options = {"diag_pivot_thresh": 0, "relax": 1, "options": {"SymmetricMode": True}}
    assert solver.factors.factors.nnz < 1.3 * splu(matrix, "MMD_AT_PLUS_A", **options).nnz


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize(
    "source",
    [
        "POLYGON ((0 0, 9 0, 9 5, 0 5, 0 0), (1 1, 4 1, 4 4, 1 4, 1 1), (5 1, 8 1, 8 4, 5 1))",
        "POLYGON ((0 0, 9 0, 9 5, 0 5, 0 0), (0 2, 4 1, 4 4, 0 2))",  # a hole touches the outline
        "MULTIPOLYGON (((0 0, 2 0, 2 2, 0 2, 0 0)), ((2 2, 5 2, 5 3, 2 2)), ((7 0,9 0,8 1,7 0)))",
    ],
)
@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
def test_the_frontal_method_agrees_with_superlu(monkeypatch, source, order):
    def solved():
        section = fs.analyze(source, order=order, mesh_size=0.7)
        p = section.properties
        return [v for v in (p.J, section.accuracy.J_lower, p.Iw, p.Asy, p.Js) if v is not None]

    by_fronts = solved()
    monkeypatch.setattr(poisson, "LARGE", 0)
    assert by_fronts == approx(solved(), rel=1e-9)


def test_a_mesh_without_unknowns():
    topology, nodes = Topology(np.array([[0, 1, 2]])), np.array([(0.0, 0), (1, 0), (0, 1)])
    space = Cells.of(topology, nodes, topology.triangles, element(1)).space(1)
    solver = poisson.Operator.of(space, np.ones((1, 1))).floating(np.zeros(3, dtype=int))
    assert solver.solve(np.ones((1, 1, 3))).tolist() == [[0, 0, 0]]
