import numpy as np
import pytest

import fesection as fs
from fesection.fem.reference import quadrature, shape, shape_gradient

OUTLINE = np.array([(0, 0, 0), (90, 10, 0), (70, 40, 12), (80, 80, 5), (10, 60, 0)], dtype=float)
HOLE = np.array([(20, 15, 4), (45, 20, 4), (30, 40, 4)], dtype=float)


@pytest.fixture(scope="session")
def skew():
    """No symmetry, a hole, and both fillets and sharp corners."""
    return fs.Geometry.polygon(OUTLINE, [HOLE])


@pytest.fixture(scope="session")
def skew_section(skew):
    return fs.analyze(skew)


@pytest.fixture(scope="session")
def rail():
    return fs.analyze("A100")


@pytest.fixture(scope="session")
def box():
    def corners(y0, z0, y1, z1):
        return [(y0, z0), (y1, z0), (y1, z1), (y0, z1)]

    return corners


@pytest.fixture(scope="session")
def angle():
    return fs.analyze(
        fs.Geometry.polygon([(0, 0), (60, 0), (60, 10), (10, 10), (10, 100), (0, 100)])
    )


@pytest.fixture(scope="session")
def two_layers(box):
    """A 100 × 40 rectangle whose lower half is four times as stiff."""
    stiff = fs.Material("stiff", E=40e3, nu=0.25, fy=300, density=3.0)
    soft = fs.Material("soft", E=10e3, nu=0.25, fy=100, density=1.0)
    lower = fs.Geometry.polygon(box(0, 0, 100, 20), material=stiff)
    upper = fs.Geometry.polygon(box(0, 20, 100, 40), material=soft)
    return fs.analyze(fs.Geometry.combine([lower, upper]).with_reference(stiff))


@pytest.fixture(scope="session")
def loose_pair(skew):
    """A triangle that slides on part of the sloping underside of `skew`."""
    wedge = fs.Geometry.polygon([(18, 2), (50, -30), (72, 8)])
    return fs.analyze(fs.Geometry.combine([skew, wedge.loosened()]))


@pytest.fixture(scope="session")
def integrated():
    def at_quadrature_points(stress):
        """The stresses there, and the area that each point stands for."""
        mesh, (bary, weights) = stress.mesh, quadrature()
        nodes = mesh.nodes[mesh.elements]
        points = np.einsum("kq,mkc->mqc", shape(mesh.order, bary), nodes)
        jacobian = np.einsum("dkq,mkc->mqdc", shape_gradient(mesh.order, bary), nodes)
        return stress.at(points), np.linalg.det(jacobian) * weights

    return at_quadrature_points
