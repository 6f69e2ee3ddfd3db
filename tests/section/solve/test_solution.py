import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.section.error.opinions import SecondOpinions
from fesection.section.internals import internals
from fesection.section.solve.solution import solve
from fesection.units import RESULTANTS


def resultants(section, s, dA):
    """N, Vy, Vz, My, Mz, the torque and B, integrated from stresses asked for point by point."""
    p, points = section.properties, np.stack([s.y, s.z], axis=-1)
    twisting = (s.y - p.ys) * s.tau_xz - (s.z - p.zs) * s.tau_xy
    parts = s.sigma, s.tau_xy, s.tau_xz, s.sigma * (s.z - p.zc), -s.sigma * (s.y - p.yc), twisting
    return np.array([(f * dA).sum() for f in (*parts, s.sigma * section.omega(points))])


@pytest.mark.parametrize("name", RESULTANTS)
@pytest.mark.parametrize("which", ["skew_section", "two_layers", "loose_pair"])
def test_each_unit_field_gives_back_its_own_resultant(name, which, request, integrated):
    section = request.getfixturevalue(which)
    r, omega = section.properties.r0, section.properties.omega_max
    scale = np.array([1, 1, 1, r, r, r, omega])
    own = {"Ts": 5, "Tw": 5, "B": 6}.get(name, RESULTANTS.index(name))
    found = resultants(section, *integrated(section.stress(**{name: scale[own]}))) / scale
    assert found == approx(np.eye(7)[own], abs=5e-5)


def test_both_routes_to_the_shear_centre_agree(skew_section):
    solution = solve(
        internals(skew_section).domain, internals(skew_section).fields.triangulation, 4
    )
    assert np.hypot(*(solution.warping.centre - solution.domain.moments.centroid)) > 0.01
    assert solution.centre_of_shear() == approx(solution.warping.centre, abs=1e-10)


@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_each_order_converges_at_its_rate(order):
    """The gap between the two torsion solutions is their true error in energy."""
    ring = fs.shapes.circle(d=2).without(fs.shapes.circle(d=0.8).moved(0.25, 0))
    section = fs.analyze(ring, order=1, mesh_size=0.2)
    mesh, gaps = internals(section).fields.triangulation, []
    for _ in range(2):
        mesh = mesh.split(
            np.ones(len(mesh.topology.edges), bool), np.full(len(mesh.topology.edges), 0.5)
        )[0]
        solution = solve(internals(section).domain, mesh, order)
        gaps.append(
            (
                (solution.tau[0] - SecondOpinions.of(solution).prandtl) ** 2
                * solution.space.cells.dA
            ).sum()
        )
    assert np.log2(gaps[0] / gaps[1]) == approx(2 * order, abs=0.35)


def test_a_circle_does_not_warp():
    section = fs.analyze(fs.shapes.chs(d=80, t=20).moved(1e4, 7))
    p = section.properties
    assert (p.Iw, p.Js, p.omega_max, p.ys, p.zs) == (0, 0, 0, p.yc, p.zc)
    assert np.isfinite([v for v in vars(p).values() if v is not None]).all()
    assert np.isfinite(section.stress(N=1, Vy=1, Ts=1).field.von_mises).all()
    for name in ("B", "Tw"):
        with pytest.raises(fs.InputError, match=f"{name} cannot act.*does not warp"):
            section.stress(**{name: 1})


def test_poisson_flexure_of_a_circle():
    nu, mean = 0.3, 1e3 / (np.pi * 2500)
    section = fs.analyze("circle:d=100", poisson=nu)
    tau = section.stress(Vz=1e3).at([(0, 0), (50, 0)]).tau_xz
    assert tau == approx(mean * np.array([3 + 2 * nu, 2 + 4 * nu]) / (2 + 2 * nu), rel=1e-3)
    ratio = 6 * (1 + nu) ** 2 / (7 + 14 * nu + 8 * nu * nu)
    assert section.properties.Asz == approx(ratio * np.pi * 2500, rel=1e-4)


def test_poisson_moves_the_shear_centre_of_a_half_circle():
    """Leibenzon's closed form, from the flat side."""
    half = fs.shapes.circle(d=2).without(fs.shapes.rectangle(b=4, h=4).moved(-2, 0))
    for nu in (0.0, 0.3):
        expected = 8 / (15 * np.pi) * (3 + (40 / np.pi**2 - 4) * nu / (1 + nu))
        assert fs.analyze(half, 1e-6, poisson=nu).properties.ys == approx(expected, rel=1e-5)


def test_a_slit_tube_stays_open():
    slit = fs.shapes.rectangle(b=20, h=0.1).moved(50, 0)
    p = fs.analyze(fs.shapes.chs(d=100.5, t=0.5).without(slit)).properties
    assert (p.J, p.ys) == approx((2 * np.pi * 50 * 0.5**3 / 3, -100), rel=3e-3)


@pytest.mark.parametrize("hole", [20, 80, 98])
def test_a_hole_that_touches_the_outline_leaves_the_ring_open(hole):
    def crescent(gap):
        return fs.shapes.circle(d=100).without(
            fs.shapes.circle(d=hole).moved(50 - hole / 2 - gap, 0)
        )

    touching = fs.analyze(crescent(0), 1e-3)
    assert touching.accuracy.converged
    assert approx(fs.analyze(crescent(-1e-3), 1e-3).properties.J, rel=2e-3) == touching.properties.J


def test_two_layers_in_torsion(two_layers):
    """Prandtl's function as a sine series along the width, matched at the interface."""
    G1, G2, h, b = 16e3, 4e3, 20, 100
    n = 2 * np.arange(2000) + 1
    k = n * np.pi / b
    load, half = 8 / (n * np.pi * k * k), np.tanh(k * h / 2)
    interface = 2 * load * half * np.tanh(k * h) / (1 / G1 + 1 / G2)
    through_depth = (G1 + G2) * load * (h - 2 * half / k) + 2 * interface * half / k
    assert approx(2 * (2 / k * through_depth).sum(), rel=1e-4) == two_layers.stiffness.GJ
