import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.section.error import adapt
from fesection.units import RESULTANTS

LOADS = {"N": 2e4, "Vy": 3e3, "Vz": -5e3, "My": 4e5, "Mz": -2e5, "Ts": 1e5, "Tw": 5e4, "B": 3e6}


@pytest.fixture(scope="module")
def rectangle():
    return fs.analyze("rectangle:b=100,h=50")


def test_signs(rectangle):
    def at(point, **loads):
        return rectangle.stress(**loads).at(point)

    assert at((0, 25), My=1e6).sigma == approx(24)
    assert at((50, 0), Mz=1e6).sigma == approx(-12)
    assert at((20, 10), Vz=5e3).tau_xz == approx(1.5 * (1 - (10 / 25) ** 2))
    assert at((0, 25), Ts=1e6).tau_xy == approx(-16.267, rel=2e-3)


def test_combined_measures(rectangle):
    s = rectangle.stress(N=15e3, Vz=2e4 / 3).at((0, 0))
    assert (s.sigma, s.tau, s.von_mises, s.sigma_1, s.sigma_3) == approx((3, 2, 21**0.5, 4, -1))


def test_points_keep_their_shape(rail):
    stress = rail.stress(Vz=1)
    assert stress.at(np.zeros((3, 4, 2)) + 20).tau_xz.shape == (3, 4)
    assert stress.at([]).sigma.shape == (0,)


def test_points_on_a_curved_boundary_and_beyond():
    stress = fs.analyze("circle:d=100").stress(Ts=1e6)
    angles = np.linspace(0, 7, 200)
    rim = 50 * np.c_[np.cos(angles), np.sin(angles)]
    for points in (rim, rim * (1 + 1e-9), rim.round(3)):
        assert stress.at(points).tau == approx(16 / np.pi, rel=1e-4)
    with pytest.raises(fs.InputError, match=r"\(50.1, 0\) lies outside"):
        stress.at([(0, 0), (50.1, 0)])


@pytest.mark.parametrize(
    "points", [(30, 25), (1e300, 0), (np.nan, 0), (1, 2, 3), "here", [(1, 2), (3,)]]
)
def test_bad_points(skew_section, points):
    with pytest.raises(fs.InputError, match="oint"):
        skew_section.stress(N=1).at(points)


@pytest.mark.parametrize("load", [np.nan, np.inf, "3", None, [1, 2], 1e200])
def test_bad_loads(rectangle, load):
    with pytest.raises(fs.InputError, match="My"):
        rectangle.stress(My=load)


def test_resultants_add_up(skew_section):
    stress, points = skew_section.stress(**LOADS), [(5, 5), (60, 40), (30, 55)]
    assert list(stress.by_resultant) == list(RESULTANTS)
    for name in ("sigma", "tau_xy", "tau_xz"):
        parts = sum(getattr(alone.at(points), name) for alone in stress.by_resultant.values())
        assert parts == approx(getattr(stress.at(points), name))


def test_extremes_bound_the_field_and_are_where_they_say(skew_section):
    stress = skew_section.stress(**LOADS)
    for name in ("sigma", "tau", "von_mises", "sigma_1"):
        peak = getattr(stress.extremes, name).max
        assert getattr(stress.field, name).max() <= peak.value * (1 + 2e-3)
        assert getattr(stress.at((peak.y, peak.z)), name) == approx(peak.value, rel=2e-3)


def test_a_peak_between_nodes():
    circle = fs.analyze("circle:d=100", 1e-6)  # so that any miss is the search's
    sigma = circle.stress(My=3e5, Mz=4e5).extremes.sigma.max
    assert sigma.value == approx(16 / np.pi, rel=1e-5)
    assert (sigma.y, sigma.z) == approx((-40, 30), abs=0.2)
    tau = circle.stress(Vy=600, Vz=800).extremes.tau.max
    assert tau.value == approx(1.5 * 1000 / (np.pi * 2500), rel=1e-4)


def test_a_new_load_case_needs_no_solve(rail, monkeypatch):
    first = rail.stress(Ts=1).extremes.tau.max.value
    monkeypatch.setattr(adapt, "solve", None)
    assert rail.stress(Ts=2, N=5).extremes.tau.max.value == approx(2 * first)


def test_cases_equal_single_stresses(skew_section):
    factors = np.random.default_rng(1).normal(size=(8, 300))
    loads = {name: value * f for (name, value), f in zip(LOADS.items(), factors, strict=True)}
    cases = skew_section.cases(**loads, fy=235)
    for i in (0, 129, 299, cases.governing):
        single = skew_section.stress(**{name: v[i] for name, v in loads.items()}).extremes
        assert cases.extremes.sigma.min.value[i] == approx(single.sigma.min.value)
        assert cases.utilisation[i] == approx(single.von_mises.max.value / 235)
    assert cases.utilisation[cases.governing] == cases.utilisation.max()
    with pytest.raises(fs.InputError, match="N has 2, My has 3"):
        skew_section.cases(N=[1, 2], My=[1, 2, 3])


def test_a_circle_does_not_warp():
    section = fs.analyze(fs.shapes.chs(d=80, t=20).moved(1e4, 7))
    p = section.properties
    assert (p.Iw, p.Js, p.omega_max, p.ys, p.zs) == (0, 0, 0, p.yc, p.zc)
    assert np.isfinite([v for v in vars(p).values() if v is not None]).all()
    assert np.isfinite(section.stress(N=1, Vy=1, Ts=1).field.von_mises).all()
    for name in ("B", "Tw"):
        with pytest.raises(fs.InputError, match=f"{name} cannot act.*does not warp"):
            section.stress(**{name: 1})


def test_a_sharp_corner_is_singular(angle):
    stress = angle.stress(Ts=1e5, My=10)
    peak = stress.extremes.tau.max
    assert (peak.singular, peak.y, peak.z) == (True, approx(10), approx(10))
    assert peak.away == approx(1e5 * 10 / 48624.1, rel=0.15)
    assert not stress.extremes.sigma.max.singular
    assert len(stress.warnings) == 1
    assert "(10, 10)" in stress.warnings[0]
    assert "fillet" in stress.warnings[0]
    assert stress._warnings_at([(10, 10)])
    assert not angle.stress(My=1e6).warnings


def test_a_corner_between_materials_is_singular(box):
    soft, stiff = (fs.Material(f"{E}", E=E, nu=0.3) for E in (1, 2))
    inner = fs.Geometry.polygon([(20, 20), (80, 25), (85, 70), (50, 90), (15, 70)], material=stiff)
    whole = fs.Geometry.combine([fs.Geometry.polygon(box(0, 0, 100, 100), material=soft), inner])
    assert len(fs.analyze(whole).accuracy.singular_corners) == 5


def test_stresses_jump_at_an_interface(two_layers):
    stress = two_layers.stress(N=5e4)
    assert two_layers.accuracy.singular_corners == ()
    assert stress.at((30, 20), "stiff").sigma == stress.at((30, 20)).sigma == approx(20)
    assert stress.at((30, 20), "soft").sigma == approx(5)
    assert stress.by_material["soft"].sigma.max.value == approx(5)
    assert stress.utilisation() == approx(20 / 300)
    assert two_layers.stress(My=1e6).utilisation() == approx(
        1e6 * 26 * 10e3 / two_layers.stiffness.EIy / 100
    )
    with pytest.raises(fs.InputError, match="outside the material 'soft'"):
        stress.at((30, 5), "soft")


def test_a_cut_along_an_interface(two_layers):
    cut = two_layers.stress(Vz=1e3).cut((-10, 20), (200, 20))
    assert cut.length == approx(100)
    assert cut.flow == approx(1e3 * 10e3 * 2000 * 16 / two_layers.stiffness.EIy, rel=1e-5)


def test_a_cut_through_two_walls():
    tube = fs.analyze("chs:d=100,t=10")
    cut = tube.stress(Vz=1e3, Ts=1e6).cut((-60, 0), (60, 0), samples=4)
    assert cut.length == approx(20)
    assert cut.flow == approx(1e3 * (100**3 - 80**3) / 12 / tube.properties.Iy, rel=1e-4)
    assert cut.points.y == approx([-50, -50 + 20 / 3, 50 - 20 / 3, 50])
    with pytest.raises(fs.InputError, match="misses"):
        tube.stress(Vz=1).cut((-10, 0), (10, 0))


def test_the_warping_statical_moment_of_a_thin_i():
    section = fs.analyze("i:h=201,b=100,tw=1,tf=1")
    cut = section.stress(Ts=1e4).cut((25, 99), (25, 102))
    assert cut.Sw == approx(100 * (50**2 - 25**2) / 2, rel=1e-3)
    assert cut.flow == approx(0, abs=1e-9)


def test_forces_through_a_point(angle):
    r = angle.stress(N=100, Vy=10, Vz=20, through=(60, 0)).resultants
    assert (r.My, r.Mz) == approx((100 * -35, -100 * 45))
    assert r.Ts == approx(20 * (60 - 4.8483) + 10 * 6.5590, rel=1e-4)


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


def test_separate_parts(box):
    apart = fs.Geometry.combine([fs.Geometry.polygon(box(y, y, y + 50, y + 50)) for y in (0, 50)])
    with pytest.warns(fs.AnalysisWarning, match="2 separate parts"):
        section = fs.analyze(apart)
    p = section.properties
    assert (p.J, p.Iw, p.ys, p.Asy, p.r0) == (approx(1757213, rel=1e-4), None, None, None, None)
    assert section.stress(Ts=2e6).extremes.tau.max.value == approx(
        1e6 / (0.20817 * 50**3), rel=2e-3
    )
    with pytest.raises(fs.InputError, match="Vz cannot act"):
        section.stress(Vz=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tol": 0}, "tol"),
        ({"tol": np.nan}, "tol"),
        ({"order": 5}, "order"),
        ({"order": 0}, "order"),
        ({"mesh_size": -1}, "mesh size"),
        ({"mesh_size": 1e-4}, "limit"),
        ({"mesh_size": 1e-300}, "limit"),
        ({"poisson": 0.7}, "Poisson"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(fs.InputError, match=message):
        fs.analyze("A100", **options)


def test_a_peak_at_a_slight_kink_is_warned_of():
    dented = fs.Geometry.polygon([(0, 0), (100, 0), (100, 50), (50, 48.5), (0, 50)])
    stress = fs.analyze(dented).stress(Ts=1e6)
    peak = stress.extremes.tau.max
    assert (peak.singular, peak.y, peak.z) == (False, approx(50), approx(48.5))
    assert peak.away < peak.value
    assert ["kink" in warning for warning in stress.warnings] == [True]
