import numpy as np
import pytest
from pytest import approx

import fesection as fs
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


def test_forces_through_a_point(angle):
    r = angle.stress(N=100, Vy=10, Vz=20, through=(60, 0)).resultants
    assert (r.My, r.Mz) == approx((100 * -35, -100 * 45))
    assert r.Ts == approx(20 * (60 - 4.8483) + 10 * 6.5590, rel=1e-4)
