import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import fesection as fs
from fesection.fem.reference import quadrature, shape, shape_gradient
from fesection.section.solve.solution import solve
from fesection.units import RESULTANTS


def integrals(section, stress):
    """N, Vy, Vz, My, Mz, the torque and B, integrated from stresses asked for point by point."""
    mesh, p = stress.mesh, section.properties
    bary, weights = quadrature()
    nodes = mesh.nodes[mesh.elements]
    points = np.einsum("kq,mkc->mqc", shape(mesh.order, bary), nodes)
    jacobian = np.einsum("dkq,mkc->mqdc", shape_gradient(mesh.order, bary), nodes)
    dA, s = np.linalg.det(jacobian) * weights, stress.at(points)
    twisting = (s.y - p.ys) * s.tau_xz - (s.z - p.zs) * s.tau_xy
    parts = s.sigma, s.tau_xy, s.tau_xz, s.sigma * (s.z - p.zc), -s.sigma * (s.y - p.yc), twisting
    return np.array([(f * dA).sum() for f in (*parts, s.sigma * section.omega(points))])


@pytest.mark.parametrize("name", RESULTANTS)
@pytest.mark.parametrize("which", ["skew_section", "two_layers"])
def test_each_unit_field_gives_back_its_own_resultant(name, which, request):
    section = request.getfixturevalue(which)
    r, omega = section.properties.r0, section.properties.omega_max
    scale = np.array([1, 1, 1, r, r, r, omega])
    own = {"Ts": 5, "Tw": 5, "B": 6}.get(name, RESULTANTS.index(name))
    found = integrals(section, section.stress(**{name: scale[own]})) / scale
    assert found == approx(np.eye(7)[own], abs=5e-5)


def test_both_routes_to_the_shear_centre_agree(skew_section):
    solution = solve(skew_section._domain, skew_section._first.triangulation, 4)
    assert np.hypot(*(solution.centre - solution.domain.moments[1])) > 0.01
    assert solution.shear_centre == approx(solution.centre, abs=1e-10)


@settings(max_examples=12)
@given(
    degrees=st.floats(-180, 180),
    power=st.integers(-6, 6),
    shift=st.tuples(st.floats(-1e6, 1e6), st.floats(-1e6, 1e6)),
    mirror=st.booleans(),
)
def test_rigid_motion_and_scale(skew, skew_section, degrees, power, shift, mirror):
    k, c, s = 10.0**power, np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    moved = (skew.mirrored("y") if mirror else skew).rotated(degrees).moved(*shift).scaled(k)
    p, q = skew_section.properties, fs.analyze(moved).properties
    for name, n in {"A": 2, "I1": 4, "I2": 4, "Wpl_1": 3, "Wel_2": 3, "perimeter": 1}.items():
        assert getattr(q, name) / k**n == approx(getattr(p, name), rel=1e-8)
    for name, n in {"J": 4, "Iw": 6, "Js": 4, "As1": 2, "As2": 2, "r0": 1}.items():
        assert getattr(q, name) / k**n == approx(getattr(p, name), rel=2e-4)
    y, z = p.ys, -p.zs if mirror else p.zs
    centre = np.array([q.ys, q.zs]) / k - shift
    assert centre == approx([c * y - s * z, s * y + c * z], abs=2e-4 * 90)


@pytest.mark.filterwarnings("ignore:Lengths were converted")
def test_metres_and_a_far_offset(rail):
    far = fs.analyze(rail.geometry.moved(1e8, -1e8)).properties
    metres = fs.analyze(fs.load("A100", unit="m")).properties
    for J, Iw in [(far.J, far.Iw), (metres.J * 1e12, metres.Iw * 1e18)]:
        assert (J, Iw) == approx((6706550, 3.994385e9), rel=1e-4)
    assert (far.alpha, far.zs + 1e8) == approx((90, 32.5161), abs=1e-3)


@pytest.mark.parametrize(
    ("shape", "degrees", "alpha"),
    [
        ("rectangle:b=100,h=50", 180, 90),
        ("rectangle:b=50,h=100", 90, 90),
        ("rectangle:b=50,h=100", -90, 90),
        ("rectangle:b=50,h=50", 33, 0),
        ("circle:d=1", 10, 0),
    ],
)
def test_alpha_does_not_flip_with_round_off(shape, degrees, alpha):
    assert fs.analyze(fs.load(shape).rotated(degrees).moved(1e5, 3)).properties.alpha == alpha


@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_each_order_converges_at_its_rate(order):
    """The gap between the two torsion solutions is their true error in energy."""
    ring = fs.shapes.circle(d=2).without(fs.shapes.circle(d=0.8).moved(0.25, 0))
    section = fs.analyze(ring, order=1, mesh_size=0.2)
    mesh, gaps = section._first.triangulation, []
    for _ in range(2):
        mesh = mesh.split(
            np.ones(len(mesh.topology.edges), bool), np.full(len(mesh.topology.edges), 0.5)
        )[0]
        solution = solve(section._domain, mesh, order)
        gaps.append(
            ((solution.tau[0] - solution.comparison.prandtl) ** 2 * solution.space.cells.dA).sum()
        )
    assert np.log2(gaps[0] / gaps[1]) == approx(2 * order, abs=0.35)
