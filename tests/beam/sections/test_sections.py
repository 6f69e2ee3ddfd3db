"""Members of analysed sections: stresses and composites."""

from dataclasses import asdict
from functools import cache

import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.beam import Beam, Bedding, Load, Support

L, E, G = 6000, 210e3, 81e3
CANTILEVER = ("fixed", "free")
analyze = cache(fs.analyze)
CHANNEL = "channel:h=200,b=80,tw=6,tf=11,r=13"
ANGLE = fs.Geometry.polygon([(0, 0), (60, 0), (60, 10), (10, 10), (10, 100), (0, 100)])


def test_extreme_stress_lies_between_stations(member):
    extremes = member(Load(qz=[0, -3]), section=analyze("rectangle:b=50,h=100")).solve().extremes
    peak = extremes.sigma.max
    assert peak.value == approx(3 * L**2 / (9 * 3**0.5) / (50 * 100**2 / 6), rel=1e-6)
    assert (peak.x, peak.z) == approx((L / 3**0.5, -50), rel=1e-3)
    assert peak.shares["My"] == approx(peak.value)
    assert (extremes.tau.max.value, extremes.tau.max.x) == approx((1.5 * L / 5000, L), rel=2e-3)


def test_no_station_exceeds_the_extremes(member):
    loads = Load(qz=-2, qy=[1, -1], at="top"), Load(x=2100, Fx=3e4, T=4e5, at=(0, 95))
    beam = member(*loads, section=analyze(CHANNEL), ends=("fixed", "fork"), points={"p": (0, -95)})
    result = beam.solve()
    dense = analyze(CHANNEL).cases(**result.at(np.linspace(0, L, 601)).resultants()).extremes
    for name in ("sigma", "tau", "von_mises"):
        peak = getattr(result.extremes, name).max
        assert peak.value >= getattr(dense, name).max.value.max() * (1 - 1e-6)
        assert sum(peak.shares.values()) == approx(peak.value)
        there = result.stress(peak.x, peak.side).at((peak.y, peak.z))
        assert getattr(there, name) == approx(peak.value, rel=1e-4)
    point = result.points["p"]
    assert point.von_mises[7] == approx(result.stress(point.x[7]).at((0, -95)).von_mises)


def test_an_axial_force_brings_its_bimoment(member):
    section, at = analyze(CHANNEL), (35, 95)
    result = member(Load(x=L, Fx=1e3, at=at), section=section, ends=CANTILEVER).solve()
    assert approx(1e3 * section.omega(at)) == result.at(L).B
    # The lower flange's tip has the opposite ω, so the force's own flange carries more.
    upper, lower = result.stress(L).by_resultant["B"].at([at, (35, -95)]).sigma
    assert upper > 0 > lower


def test_a_circle_carries_torque_without_warping(member):
    peak = (
        member(Load(x=L, T=1e6), section="circle:d=100", ends=CANTILEVER).solve().extremes.tau.max
    )
    assert peak.value == approx(16e6 / (np.pi * 100**3), rel=1e-3)


def test_a_sharp_corner_is_marked(member):
    envelope = member(Load(x=L, T=1e5), section=analyze(ANGLE), ends=CANTILEVER).envelope()
    peak = envelope.extremes.tau.max
    assert peak.singular and (peak.y, peak.z) == approx((10, 10), abs=0.5)
    assert not peak.away.singular and peak.away.value < peak.value
    assert any("re-entrant" in warning for warning in envelope.warnings)


def test_constants_give_what_their_section_gives(member):
    section = analyze(ANGLE.rotated(50))
    names = ["A", "Iy", "Iz", "Iyz", "J", "Iw", "yc", "zc", "ys", "zs"]
    names += ["beta_y", "beta_z", "beta_w"]
    table = {name: asdict(section.properties)[name] for name in names}
    loads = Load(qz=-1, qy=0.4, at=(5, 60)), Load(x=L, Fx=-300, B=2e6)
    real, given = (member(*loads, section=s, theory="vlasov").buckling() for s in (section, table))
    assert given.factors == approx(real.factors, rel=1e-6)


def test_turning_the_section_with_its_loads_changes_nothing(member):
    def results(degrees):
        c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        (qy, qz), at = np.array([(0.1, -0.3), (5, 100)]) @ [[c, s], [-s, c]]
        section = analyze(ANGLE.rotated(degrees))
        beam = member(Load(qy=qy, qz=qz, at=at), section=section, ends=("fixed", "fork"))
        result = beam.solve(second_order=True)
        return result.critical_factor, result.at(0).B, result.extremes.sigma.max.value

    assert results(50) == approx(results(0), rel=1e-3)


def test_vlasov_warns_on_a_box(member):
    beam = member(Load(mT=1), section=analyze("rectangle:b=50,h=100"), theory="vlasov")
    assert "Cs = 0.36" in beam.warnings[0]


def test_a_composite_brings_its_moduli_and_its_centre_of_mass():
    stiff = fs.Material("stiff", E=3.0, G=1.0, density=1.0)
    heavy = fs.Material("heavy", E=1.0, G=0.4, density=3.0)
    square = fs.Geometry.polygon([(0, 0), (1, 0), (1, 1), (0, 1)])
    parts = [square.with_material(stiff), square.moved(1, 0).with_material(heavy)]
    section = fs.analyze(fs.Geometry.combine(parts), tol=1e-2)
    options = {"length": 10, "supports": [Support(0, "fixed")], "loads": [Load(gravity=1)]}
    result = Beam(section, theory="vlasov", **options).solve()
    assert result.at(10).w == approx(-4 * 10**4 / (8 * 4 / 12))
    assert approx(-40 * (1.25 - section.properties.ys)) == result.at(0).T
    with pytest.raises(fs.InputError, match="E is 7, but the section's material has 3"):
        Beam(section, E=7, **options)


def test_loose_parts_bend_by_the_sum_of_their_stiffnesses_and_twist_as_one(member):
    plank = fs.Geometry.polygon([(-20, 0), (20, 0), (20, 30), (-20, 30)])
    stack = analyze(fs.Geometry.combine([plank, plank.moved(0, 30).loosened()]))
    result = member(Load(x=L / 2, Fz=-100), section=stack, theory="vlasov").solve()
    assert result.at(L / 2).w == approx(-100 * L**3 / (48 * E * 2 * 40 * 30**3 / 12))
    assert result.extremes.sigma.max.value == approx(100 * L / 4 / (2 * 40 * 30**2 / 6))
    assert not any("N " in warning for warning in result.warnings)
    # Compression works on the twist through the whole polar moment, which is not Iy + Iz here.
    held = [Bedding(hold=["v", "w"])]
    column = member(Load(x=L, Fx=-1), section=stack, theory="vlasov", beddings=held)
    torsion = G * stack.properties.J + E * stack.properties.Iw * (np.pi / L) ** 2
    assert column.buckling(modes=1).factors[0] == approx(torsion / ((40**2 + 60**2) / 12))


def test_separate_parts_are_pointed_to_loose(member):
    apart = fs.Geometry.combine([ANGLE.moved(5, 0), ANGLE.moved(5, 0).mirrored("z")])
    with pytest.raises(fs.InputError, match="loose = true"):
        member(section=fs.analyze(apart, tol=1e-2))


def test_the_middle_of_a_flange_is_a_place(member):
    section = analyze("angle:h=100,b=60,t=8")
    (left, _, right, _), ys = section.geometry.bounds, section.properties.ys
    for at, y in (("top-flange", left + 4), ("bottom-flange", (left + right) / 2)):
        result = member(Load(x=L, Fz=1, at=at), section=section, ends=CANTILEVER).solve()
        assert approx(y - ys) == result.at(0).T


def test_self_weight_is_a_line_load_at_the_centre_of_mass():
    light = fs.Material("light", E=3.0, G=1.0, density=1.0)
    heavy = fs.Material("heavy", E=1.0, G=0.4, density=30.0)
    web = fs.Geometry.polygon([(0, 0), (1, 0), (1, 4), (0, 4)]).with_material(light)
    lump = fs.Geometry.polygon([(0, 4), (2, 4), (2, 5), (0, 5)]).with_material(heavy)
    section, g = fs.analyze(fs.Geometry.combine([web, lump]), tol=1e-2), np.array([-1, 2, -9])
    qx, qy, qz = 64 * g
    (y, z), p = section.mass_centre, section.properties
    options = {"length": 30, "theory": "vlasov", "supports": [Support(0, "fixed")]}
    along = Beam(section, loads=[Load(gravity=(g[0], 0, 0))], **options).solve().at(0)
    assert (along.My, along.Mz) == approx((30 * qx * (z - p.zc), -30 * qx * (y - p.yc)))
    weight, line = (
        Beam(section, loads=loads, **options).buckling(modes=1).factors
        for loads in ([Load(gravity=(0, *g[1:]))], [Load(qy=qy, qz=qz, at=(y, z))])
    )
    assert weight == approx(line, rel=1e-6)
