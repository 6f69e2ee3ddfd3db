"""Hinges against closed forms, in both solvers and in buckling."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from fesection import InputError
from fesection.beam import Bedding, Hinge, Imperfection, Load, Segment, Support
from fesection.beam.input.unknowns import FORCES, UNKNOWNS

L, E, G = 6000, 210e3, 81e3
EIy, EIz, GJ, EIw = E * 8.356e7, E * 6.038e6, G * 1.9753e5, E * 1.2426e11
RESULTANTS = ("N", "Vy", "Vz", "T", "My", "Mz", "B")
FIXED = ("fixed", "fixed")
# Bedding too soft to matter, which takes the member to the mixed elements.
SOLVERS = pytest.mark.parametrize("beddings", [[], [Bedding(springs={"w": 1e-12})]])


@SOLVERS
def test_a_gerber_beam(member, beddings):
    hinges = [Hinge(2000, ["ry"])]
    result = member(Load(qz=-1), ends=("fixed", "fork"), hinges=hinges, beddings=beddings).solve()
    assert [r.Fz for r in result.reactions] == approx([4000, 2000])
    assert result.at(2000).w == approx(-(2000**4) * (1 / 8 + 1 / 3) / EIy)


@SOLVERS
@pytest.mark.parametrize("i", range(7))
@pytest.mark.parametrize("sprung", [False, True])
def test_the_force_across_a_hinge_is_stiffness_times_jump(member, beddings, i, sprung):
    name, stiffness = UNKNOWNS[i], sprung * [1e5, 1e2, 1e3, 1e7, 1e9, 1e8, 1e13][i]
    load = Load(x=4000, **dict(zip(FORCES, [1e3, 1e3, 1e3, 1e5, 1e6, 1e6, 1e8], strict=True)))
    # The step elsewhere moves the reference axes off those of the hinge's section.
    step = Segment(
        {"A": 3e3, "Iy": 2e7, "Iz": 3e6, "J": 1e5, "Iw": 2e10, "zs": 60, "yc": 9}, start=5000
    )
    hinges = [Hinge(2000, springs={name: stiffness})]
    result = member(load, ends=FIXED, hinges=hinges, beddings=beddings, segments=[step]).solve()
    before, after = result.at(2000, "left"), result.at(2000)
    jump, size = getattr(after, name) - getattr(before, name), getattr(load, FORCES[i])
    assert getattr(before, RESULTANTS[i]) == approx(stiffness * jump, abs=1e-6 * size)
    assert abs(jump) > 1e-3 * abs(getattr(result.stations, name)).max()
    for other in set(UNKNOWNS) - {name}:
        largest = abs(getattr(result.stations, other)).max()
        assert getattr(after, other) == approx(getattr(before, other), abs=1e-7 * largest)


@SOLVERS
def test_a_load_at_a_hinge_acts_on_the_piece_after_it(member, beddings):
    beam = member(
        Load(x=2000, Fz=-1), ends=FIXED, hinges=[Hinge(2000, ["w", "ry"])], beddings=beddings
    )
    assert [r.Fz for r in beam.solve().reactions] == approx([0, 1], abs=1e-9)


def test_released_warping_shortens_the_restraint(member):
    beam = member(Load(x=L, T=1e6), ends=("fixed", "free"), hinges=[Hinge(1000, ["warping"])])
    rate = np.sqrt(GJ / EIw)
    assert beam.solve().at(L).twist == approx(1e6 * (L - np.tanh(1000 * rate) / rate) / GJ)


@pytest.mark.parametrize("name", ["u", "twist", "ry", "rz", "w"])
def test_a_mechanism_is_named_by_its_hinge(member, name):
    with pytest.raises(InputError, match=f"free to move in {name} at the hinge at x = 2500"):
        member(Load(qz=-1), ends=("fixed", "free"), hinges=[Hinge(2500, [name])])


def test_three_hinges_in_a_line_are_a_mechanism_unless_bedded(member):
    hinges = [Hinge(3000, ["ry"])]
    with pytest.raises(InputError, match="ry at the hinge at x = 3000"):
        member(Load(qz=-1), hinges=hinges)
    pad = Bedding(springs={"w": 1e-4}, start=3000)
    # So soft that the two halves stay straight.
    sag = member(Load(x=3000, Fz=-1), hinges=hinges, beddings=[pad]).solve().at(3000).w
    assert sag == approx(-3 / (1e-4 * 3000), rel=1e-4)


def test_a_column_with_a_spring_hinge(member):
    stiffness = 4e8
    kl = brentq(lambda kl: kl * np.tan(kl) - stiffness * L / EIz, 0, 1.57)
    critical = EIz * (2 * kl / L) ** 2
    options = {"hinges": [Hinge(L / 2, springs={"rz": stiffness})]}
    assert member(Load(x=L, Fx=-1), **options).buckling(modes=1).factors[0] == approx(critical)
    options["imperfections"] = [Imperfection(mode=1, v=5)]
    result = member(Load(x=L, Fx=-critical / 3), **options).solve(second_order=True)
    assert result.at(L / 2).v == approx(2.5)


def test_a_sliding_hinge_turns_with_the_column(member):
    """Haringx: the spring feels the shear force N·rz, so the slide adds N² rz²/k to the work."""
    stiffness, half = 300.0, L / 2

    def residual(N):  # The antisymmetric mode, v = sin kx: the slide is 2 v, and rz is v'.
        k = np.sqrt(N / EIz)
        return 2 * np.sin(k * half) + N * k * np.cos(k * half) / stiffness

    euler = np.pi**2 * EIz / L**2
    options = {"hinges": [Hinge(half, springs={"v": stiffness})]}
    critical = brentq(residual, 1.001 * euler, 3.999 * euler)
    assert member(Load(x=L, Fx=-1), **options).buckling(modes=2).factors == approx(
        [euler, critical]
    )
    options["imperfections"] = [Imperfection(mode=2, v=5)]
    result = member(Load(x=L, Fx=-euler / 2), **options).solve(second_order=True)
    assert abs(result.largest("v")[1]) == approx(5 / (2 * critical / euler - 1), rel=1e-5)


def test_a_hinge_does_not_depend_on_the_reference_axes(member):
    overhang = Segment(
        {"A": 3e3, "Iy": 2e7, "Iz": 3e6, "J": 1e5, "Iw": 0}, start=L, move=(300, -500)
    )
    options = {
        "hinges": [Hinge(2000, ["twist"], springs={"v": 50, "w": 500})],
        "supports": [Support(0, "fixed"), Support(L - 1, "fork")],
    }
    loads = Load(qz=-1, qy=0.3, end=L, at=(0, 150)), Load(x=L - 1, Fx=-3e3)
    plain = member(*loads, **options).buckling(modes=2)
    shifted = member(*loads, length=7000, segments=[overhang], **options).buckling(modes=2)
    assert shifted.factors == approx(plain.factors, rel=1e-5)


def test_a_sliding_hinge_follows_the_slope_of_a_bow(member):
    """Two opposite half waves slope at the hinge, so the thrust pushes its guide sideways."""
    bows = [Imperfection(v=5, end=L / 2), Imperfection(v=-5, start=L / 2)]
    options = {"hinges": [Hinge(L / 2, springs={"v": 300})], "imperfections": bows}
    result = member(Load(x=L, Fx=-10), **options).solve(second_order=True)
    slide = result.at(L / 2).v - result.at(L / 2, "left").v
    assert slide == approx(-10 * 5 * 2 * np.pi / L / 300, rel=1e-3)
