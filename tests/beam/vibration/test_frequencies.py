"""Natural frequencies against closed forms."""

import pickle
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import eigvalsh
from scipy.optimize import brentq
from scipy.special import iv, jv

import fesection as fs
from fesection.beam import Beam, Bedding, Hinge, Load, Mass, Support

L, E, G, RHO = 6000, 210e3, 81e3, 7.85e-9
A, Iy, Iz, J, Iw = 5381, 8.356e7, 6.038e6, 1.9753e5, 1.2426e11
K = np.pi / L
analyze = cache(fs.analyze)


def hertz(squares):
    return np.sqrt(squares) / (2 * np.pi)


def bending(I, k, added=0.0):
    """ω² of a sine wave with rotary inertia, and with the stiffness `added` per length."""
    return (E * I * k**4 + added) / (RHO * (A + I * k**2))


def torsion(k):
    return (G * J * k**2 + E * Iw * k**4) / (RHO * (Iy + Iz + Iw * k**2))


def test_modes_on_forks_are_named_and_ordered(member):
    result = member(density=RHO).vibration(modes=20)
    k = K * np.arange(1, 20)
    axial = E / RHO * (K / 2) ** 2
    squares = np.sort([*bending(Iz, k), *bending(Iy, k), *torsion(k), axial])[:20]
    assert result.converged and result.frequencies == approx(hertz(squares), rel=1e-5)
    first = result.modes[0]
    assert first.v == approx(np.sin(K * first.x), abs=1e-6) and result.case is None
    named = {(mode.kind, mode.motion) for mode in result.modes}
    assert named == {("flexural", "v"), ("flexural", "w"), ("torsional", "twist"), ("axial", "u")}
    assert "give the real hold or springs on u" in result.warnings[-1]
    pinned = member(density=RHO, ends=("pinned", "roller")).vibration(modes=20)
    assert not any(" u" in warning for warning in pinned.warnings)
    assert pickle.loads(pickle.dumps(result)).modes[0].at(L / 2).v == approx(1)


def test_an_unsymmetric_section_couples_all_three(member):
    y0, z0, Iyz = -40.0, 25.0, 1e7
    constants = {"yc": 700, "zc": -300, "ys": 700 + y0, "zs": -300 + z0, "Iyz": Iyz}
    plane = np.array([[Iz, Iyz, 0], [Iyz, Iy, 0], [0, 0, Iw]])
    stiffness = E * K**4 * plane + np.diag([0, 0, G * J * K**2])
    polar = (Iy + Iz) / A + y0**2 + z0**2
    mass = RHO * (A * np.array([[1, 0, z0], [0, 1, -y0], [z0, -y0, polar]]) + K**2 * plane)
    result = member(density=RHO, constants=constants).vibration(modes=12)
    for expected in hertz(eigvalsh(stiffness, mass)):
        assert abs(result.frequencies / expected - 1).min() < 1e-6
    assert result.modes[0].kind == "flexural-torsional"


def test_a_rail_between_two_sleepers():
    """A rigid section with shear strain in bending alone, from a separate solution."""
    p = analyze("60E1").properties
    names = ("A", "Iy", "Iz", "J", "Iw", "zc", "zs", "Asy", "Asz")
    forks = [Support(0, "pinned"), Support(600, "pinned")]
    options = {"length": 600, "E": E, "nu": 0.3, "density": RHO, "supports": forks}
    result = Beam({name: getattr(p, name) for name in names}, **options).vibration(modes=3)
    assert result.frequencies == approx([508.6, 888.8, 1063.7], rel=2e-4)
    assert [mode.motion for mode in result.modes] == ["v", "twist", "w"]
    # Against waves in the solid, whose section distorts.
    whole = Beam(analyze("60E1"), **options).vibration(modes=3)
    assert whole.frequencies == approx([502.9, 835.8, 1062.8], rel=0.06)


def test_compression_lowers_and_tension_raises_the_frequency(member):
    euler = E * Iz * K**2
    for N in (-0.75 * euler, 0.5 * euler):
        beam = member(Load(x=L, Fx=N), density=RHO)
        result = beam.vibration(modes=1, preload=True)
        assert result.frequencies == approx([hertz(bending(Iz, K, N * K**2))])
        assert result.case == "default"
        assert beam.vibration(modes=1).frequencies == approx([hertz(bending(Iz, K))])
    with pytest.raises(fs.InputError, match=r"buckles at 0\.5 times"):
        member(Load(x=L, Fx=-2 * euler), density=RHO).vibration(preload=True)


def test_a_point_mass_off_the_axis(member):
    mass = Mass(L, 2.0, at=(0, 150), inertia=(3e4, 0, 0))
    holds = [Support(0, "fixed"), Support(L, hold=["u", "w", "ry", "rz"])]
    beam = member(density=1e-20, constants={"Iw": 0}, supports=holds, masses=[mass])
    stiffness = np.diag([12 * E * Iz / L**3, G * J / L])
    inertia = [[2.0, -300.0], [-300.0, 2.0 * 150**2 + 3e4]]
    assert beam.vibration(modes=2).frequencies == approx(hertz(eigvalsh(stiffness, inertia)))


def test_a_long_member_on_bedding(member):
    pad = Bedding(springs={"w": 50}, hold=["u", "v", "twist"])
    forks = [Support(0, "fork"), Support(10 * L, "fork")]
    result = member(density=RHO, length=10 * L, supports=forks, beddings=[pad]).vibration()
    squares = np.sort(bending(Iy, K / 10 * np.arange(1, 30), 50))[:5]
    assert result.frequencies == approx(hertz(squares), rel=1e-6)


def test_a_hinge_makes_two_cantilevers(member):
    options = {"density": RHO, "ends": ("fixed", "fixed"), "hinges": [Hinge(L / 2, ["rz"])]}
    half = member(density=RHO, length=L / 2, supports=[Support(0, "fixed")]).vibration(modes=1)
    assert member(**options).vibration(modes=1).frequencies == approx(half.frequencies)


def test_a_cone(member):
    """Kirchhoff's cone, whose frequency equation is J₂ I₃ + J₃ I₂ = 0, less a tip of 1%."""
    root = brentq(lambda z: jv(2, z) * iv(3, z) + jv(3, z) * iv(2, z), 5, 7)
    cone = {"section": ["circle:d=40", "circle:d=0.4"], "length": 0.99 * L, "tol": 1e-2}
    beam = member(density=RHO, supports=[Support(0, "fixed")], theory="vlasov", **cone)
    expected = (root / 2) ** 2 / L**2 * np.sqrt(E / RHO) * 10 / (2 * np.pi)
    assert beam.vibration(modes=2).frequencies == approx([expected] * 2, rel=2e-3)


@pytest.mark.parametrize("loose", [False, True])
def test_a_composite_has_the_inertia_of_its_materials(loose):
    stiff = fs.Material("stiff", E=3.0, G=1.0, density=1.0)
    heavy = fs.Material("heavy", E=1.0, G=0.4, density=3.0)
    square = fs.Geometry.polygon([(-0.5, 0), (0.5, 0), (0.5, 1), (-0.5, 1)])
    upper = square.moved(0, 1).with_material(heavy)
    parts = [square.with_material(stiff), upper.loosened() if loose else upper]
    section, k = fs.analyze(fs.Geometry.combine(parts), tol=1e-2), np.pi / 4
    options = {"length": 4, "theory": "vlasov", "supports": [Support(x, "fork") for x in (0, 4)]}

    def lowest(*hold):
        return (
            Beam(section, beddings=[Bedding(hold=hold)], **options).vibration(modes=1).frequencies
        )

    # The centroid is at z = 0.75, and each square has I = 1/12 about its own.
    arms = np.array([-0.25, 0.75])
    own = 1 / 12 + (not loose) * arms**2
    expected = own @ [3, 1] * k**4 / (4 + own @ [1, 3] * k**2)
    assert lowest("u", "v", "twist") == approx([hertz(expected)], rel=1e-5)
    p = section.properties
    polar = (1 / 6 + (np.array([0.5, 1.5]) - p.zs) ** 2) @ [1, 3]
    # Loose squares warp by bending sideways. The inertia of any other warping is below 1%.
    polar += loose * k**2 * arms**2 @ [1, 3] / 12
    expected = (p.J * k**2 + 3 * p.Iw * k**4) / polar
    assert lowest("u", "v", "w") == approx([hertz(expected)], rel=1e-2)


def test_a_hanging_member_swings_only_with_its_weight(member):
    hooks = [Support(x, hold=["v", "w"], at=(0, 400)) for x in (0, 300)]
    beam = member(Load(gravity=9810), length=300, density=RHO, supports=hooks)
    pendulum = 9810 * 400 / (400**2 + (Iy + Iz) / A)
    assert beam.vibration(modes=1, preload=True).frequencies == approx([hertz(pendulum)], rel=1e-4)
    with pytest.raises(fs.InputError, match="only with the preload"):
        beam.vibration()


def test_what_vibration_needs(member):
    with pytest.raises(fs.InputError, match="density is missing"):
        member().vibration()
    with pytest.raises(fs.InputError, match="needs the section's Iz and J"):
        member(section={"A": 1, "Iy": 1}, density=1).vibration()
    with pytest.raises(fs.AnalysisError, match="held in every way"):
        member(density=RHO, beddings=[Bedding(hold=["u", "v", "w", "twist"])]).vibration()
    with pytest.raises(fs.InputError, match="only as a preload"):
        member(Load(qz=1), density=RHO).vibration("default")
