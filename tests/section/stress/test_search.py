import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.section.error import adapt
from fesection.section.stress import peaks

LOADS = {"N": 2e4, "Vy": 3e3, "Vz": -5e3, "My": 4e5, "Mz": -2e5, "Ts": 1e5, "Tw": 5e4, "B": 3e6}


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


def test_peaks_of_combined_stress_inside_a_section():
    """σ is linear and τ parabolic over the depth, so each measure's peak follows from one line."""
    stress = fs.analyze("rectangle:b=60,h=100").stress(N=3000, My=6e4, Vz=6000)
    z = np.linspace(-50, 50, 20001)
    sigma, tau = 0.5 + 0.012 * z, 1.5 * (1 - (z / 50) ** 2)
    radius, found = np.hypot(sigma / 2, tau), stress.extremes
    assert found.von_mises.max.value == approx(np.hypot(sigma, 3**0.5 * tau).max(), rel=1e-4)
    assert found.sigma_1.max.value == approx((sigma / 2 + radius).max(), rel=1e-4)
    assert found.sigma_3.min.value == approx((sigma / 2 - radius).min(), rel=1e-4)


def test_von_mises_weighs_shear_rightly_in_choosing_between_peaks():
    """At the faces it is σ = 2.8. In the middle it is √3 τ = 2.6, where Tresca's 2τ would win."""
    peak = fs.analyze("rectangle:b=60,h=100").stress(My=2.8e5, Vz=6000).extremes.von_mises.max
    assert (peak.value, abs(peak.z)) == approx((2.8, 50))


def test_a_sharp_corner_decides_neither_principal_stresses_nor_the_governing_case(angle):
    twisted = angle.stress(Ts=1e5).extremes
    assert twisted.sigma_1.max.away == -twisted.sigma_3.min.away == approx(twisted.tau.max.away)
    between = (twisted.von_mises.max.away + twisted.von_mises.max.value) / 2
    assert angle.cases(Ts=[1e5, 0], N=[0, between * angle.properties.A]).governing == 1


def test_the_climb_uses_the_same_measures():
    """σ = 3 and τ = 2 give Mohr's circle a radius of 2.5. τ and von Mises stay squared."""
    assert [peaks._measure(i, 3.0, 4.0) for i in range(peaks.MEASURES)] == [3, 4, 21, 4, -1]
