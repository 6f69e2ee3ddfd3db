"""Tapers against closed forms, and a sloping axis against the same bar turned."""

import pickle
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_bvp

import fesection as fs
from fesection.beam import Beam, Load, Segment, Support
from fesection.beam.results.stresses import stresses_at
from fesection.beam.sections.outline import Sizes
from fesection.beam.sections.slope import SlopeProblem
from fesection.section.internals import fields_of
from fesection.shapes.catalogue import SHAPES

L, E, G = 6000, 210e3, 81e3
CANTILEVER = ("fixed", "free")
analyze = cache(fs.analyze)


@pytest.fixture
def tapered():
    """An elliptical cantilever, whose constants are known in closed form."""
    return Beam(
        ["ellipse:b=200,h=60", "ellipse:b=80,h=40"],
        length=400,
        E=E,
        G=G,
        theory="vlasov",
        supports=[Support(0, "fixed")],
        loads=[Load(x=400, T=1e6, Fz=-1e3)],
        points={"edge": (60, 0)},
    )


def test_taper_against_the_differential_equation(tapered):
    """An ellipse warps by ω = c·yz, so its fibres stretch by yz·(c θ')'."""

    def constants(x):
        a, b = 100 - 0.15 * x, 30 - 0.025 * x
        J, c = np.pi * a**3 * b**3 / (a**2 + b**2), (b**2 - a**2) / (a**2 + b**2)
        return np.pi * a * b**3 / 4, J, c, np.pi * a**3 * b**3 / 24

    def slopes(x, y):
        # Twist, c θ' and B/c, scaled to be of order one.
        _, J, c, yyzz = constants(x)
        rate = y[1] / c
        return np.array(
            [rate / 400, 1e13 * y[2] / (E * yyzz), (G * J * rate / 1e6 - 1e6) / 1e7 / c]
        )

    x = np.linspace(0, 400, 200)
    ode = solve_bvp(
        slopes, lambda a, b: [a[0], a[1], b[2]], x, np.zeros((3, 200)), tol=1e-8, max_nodes=10**5
    )
    result = tapered.solve()
    assert ode.success
    assert (result.at(400).twist, result.at(0).B) == approx(
        (ode.y[0, -1] * 4e-4, ode.y[2, 0] * 1e7 * constants(0)[2]), rel=1e-4
    )
    sag = quad(lambda x: -1e3 * (400 - x) ** 2 / (E * constants(x)[0]), 0, 400)[0]
    assert result.at(400).w == approx(sag, rel=1e-5)
    edge = result.points["edge"]
    assert np.array_equal(np.isnan(edge.tau), edge.x > 400 * 2 / 3)


def test_the_worst_section_of_a_taper_is_not_at_its_root(member):
    beam = member(Load(x=L, Fz=-1e3), section=["circle:d=300", "circle:d=100"], ends=CANTILEVER)
    peak = beam.solve().extremes.sigma.max
    assert peak.x == approx(0.75 * L, rel=0.02)
    assert peak.value == approx(32 * 1e3 * L / 4 / (np.pi * 150**3), rel=1e-3)


def test_a_tapered_column(member):
    # With I proportional to the fourth power of a linear size, Ncr = π² E √(I0 I1) / L².
    beam = member(Load(x=L, Fx=-1), section=["circle:d=100", "circle:d=50"], theory="vlasov")
    assert beam.buckling(modes=1).factors == approx([np.pi**3 * E * 5000**2 / 64 / L**2], rel=1e-5)


@pytest.mark.parametrize(("support", "q"), [(7500, (-1, 0)), (0, (-1, 1.04))])
def test_a_stress_peak_between_the_sections_of_a_taper(support, q):
    forks = [Support(x, "fork") for x in {0, support, 8000}]
    sizes = ["rectangle:b=40,h=100", "rectangle:b=40,h=102"]
    loads = [Load(qz=q, start=support)]
    options = {"length": 8000, "E": 2e5, "nu": 0.3, "points": {"low": (0, -40)}}
    result = Beam(sizes, supports=forks, loads=loads, **options).solve()
    x = np.linspace(0, 8000, 16001)
    sigma = abs(result.at(x).My) / (40 * (100 + x / 4000) ** 2 / 6)
    assert result.extremes.sigma.max.value == approx(sigma.max(), rel=1e-5)
    if not support:
        low = sigma * 80 / (100 + x / 4000)
        assert abs(result.points["low"].sigma).max() == approx(low.max(), rel=3e-3)


def test_a_wedge_carries_shear_at_its_faces(member):
    """Loaded at its apex, a wedge has only radial stress: τ = σ·z/(distance from the apex)."""
    wedge = {"section": ["rectangle:b=20,h=300", "rectangle:b=20,h=100"], "length": 2000}
    loads = Load(x=2000, Fz=-1e3, My=1e6, case="across"), Load(x=2000, Fx=1e4, case="along")
    beam = member(*loads, supports=[Support(0, "fixed")], **wedge)
    z = np.array([0, 40, 100])
    found_at = np.column_stack([0 * z, z])
    for case in beam.cases:
        result = beam.solve(case)
        found = result.stress(1000).at(found_at)
        assert found.tau_xz == approx(-found.sigma * z / 2000, abs=2e-3 * abs(found.tau).max())
    at_points = stresses_at(beam._assembly.statics.grid, result.at([1000]), False, found_at)
    assert at_points[:, 0] == approx(np.array([found.sigma, found.tau_xy, found.tau_xz]))
    peak = result.extremes.tau.max
    assert (peak.x, peak.value, peak.shares["N"]) == approx((2000, 0.25, 0.25), rel=2e-3)
    assert pickle.loads(pickle.dumps(result)).stress(500).extremes.sigma.max.value == approx(2)


@pytest.mark.parametrize("theory", ["shear-deformable", "vlasov"])
@pytest.mark.parametrize("shape", ["rectangle:b=50,h=100", "channel:h=200,b=80,tw=6,tf=11,r=13"])
def test_a_sloping_axis_is_the_same_bar_turned(member, shape, theory):
    """The two differ by the square of the slope, which is 0.1% here."""
    slope = np.array([0.02, -0.025])
    axis = np.append(1, slope) / np.hypot(1, np.linalg.norm(slope))
    normal = np.cross([1, 0, 0], axis)
    spin = np.cross(np.eye(3), normal)
    turn = np.eye(3) + spin + spin @ spin / (1 + axis[0])  # takes x to the axis

    def load(force, moment, case):
        values = dict(zip(("Fx", "Fy", "Fz", "T", "My", "Mz"), (*force, *moment), strict=True))
        return Load(x=L, at="centroid", case=case, **values)

    def tip(beam, case):
        state, p = beam.solve(case).at(L), analyze(shape).properties
        v, w = state.v - (p.zc - p.zs) * state.twist, state.w + (p.yc - p.ys) * state.twist
        return np.array([[state.u, v, w], [state.twist, state.ry, state.rz]])

    none = np.zeros(3)
    cases = {"push": (np.array([-1e3, 0, 0]), none), "down": (np.array([0, 0, -1e3]), none)}
    cases |= {"aside": (np.array([0, 1e2, 0]), none), "twist": (none, np.array([1e5, 0, 0]))}
    # Warping is left free, since the root of the sloping bar is cut askew.
    root = Support(0, hold=["u", "v", "w", "twist", "ry", "rz"])
    options = {"supports": [root], "theory": theory}
    straight = member(*(load(*v, k) for k, v in cases.items()), section=analyze(shape), **options)
    sloping = member(
        *(load(turn @ force, turn @ moment, k) for k, (force, moment) in cases.items()),
        section=None,
        segments=[Segment([shape, shape], move=[(0, 0), L * slope])],
        **options,
    )
    for case in ("down", "aside", "twist"):
        expected, found = tip(straight, case) @ turn.T, tip(sloping, case)
        assert found[1, 0] == approx(expected[1, 0], abs=3e-3 * abs(expected[1]).max())
        size = max(abs(expected[0]).max(), 100 * abs(expected[1, 0]))
        assert found[0] == approx(expected[0], abs=5e-3 * size)
    for case in ("push", "down"):
        expected = straight.buckling(case, modes=1).factors
        assert sloping.buckling(case, modes=1).factors == approx(expected, rel=5e-3)
    assert not any("slopes" in w or "shifts" in w for w in sloping.warnings)


@pytest.mark.parametrize("name", SHAPES)
def test_the_outline_of_every_shape_is_followed_along_a_taper(name):
    _, first = fs.shapes.parse(SHAPES[name].example)
    whole = {d.name for d in SHAPES[name].dimensions if d.whole}
    last = {k: v if k in whole else v * (1.1 + 0.001 * i) for i, (k, v) in enumerate(first.items())}
    sizes = Sizes(name, first, last)

    for fraction in (0.0, 0.4, 1.0):
        outline, near = (sizes.outline(t, 10.0, None) for t in (fraction, abs(fraction - 0.02)))
        step = 10 * (abs(fraction - 0.02) - fraction)
        assert outline.ends + step * outline.velocity == approx(
            near.ends, abs=1e-4 * np.ptp(near.ends)
        )


def test_psi_of_an_i_is_that_of_its_sloping_flanges():
    """Kitipornchai and Trahair: a flange bends by h θ''/2 + h' θ', so ψ = 2 (h'/h) ω."""
    sizes = Sizes.of(["i:h=402,b=200,tw=2,tf=2", "i:h=602,b=200,tw=2,tf=2"])
    fields = fields_of(analyze(sizes.at(0)))
    found = SlopeProblem(fields, sizes.outline(0, 4000, None), np.zeros(2)).integrals()
    assert found.warping_strain == approx([0, 0, 0, 2 * 0.05 / 400], rel=2e-3, abs=1e-5)
    assert found.warping_strain[3] == approx(2 * 0.05 / 400, rel=2e-3)


def test_a_steep_taper_is_warned_of(member):
    options = {"supports": [Support(0, "fixed")], "section": ["circle:d=300", "circle:d=100"]}
    assert "slopes by 26.6°" in member(Load(qz=1), length=200, tol=1e-2, **options).warnings[0]
    assert not member(Load(qz=1), length=600, tol=1e-2, **options).warnings
    (warning,) = member(Load(qz=1), length=600, tol=1e-2, theory="vlasov", **options).warnings
    assert "up to 7°" in warning and "shear-deformable" in warning
