"""Buckling and second-order results against closed forms."""

from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import eigvalsh
from scipy.optimize import brentq
from scipy.special import jv

import fesection as fs
from fesection import InputError
from fesection.beam import Beam, Imperfection, Load, Segment, Support

L, E, G = 6000, 210e3, 81e3
A, Iy, Iz, GJ, EIw = 5381, 8.356e7, 6.038e6, G * 1.9753e5, E * 1.2426e11
Py, Pz = np.pi**2 * E * Iy / L**2, np.pi**2 * E * Iz / L**2
TORSION, POLAR = GJ + np.pi**2 * EIw / L**2, (Iy + Iz) / A
MCR = np.sqrt(Pz * TORSION)
CANTILEVER = ("fixed", "free")
analyze = cache(fs.analyze)
PUSH = Load(x=L, Fx=-1)


def uniform_moment(My):
    return Load(x=0, My=-My), Load(x=L, My=My)


def test_modes_of_a_column_are_named_and_ordered(member):
    result = member(PUSH).buckling()
    second = (GJ + 4 * np.pi**2 * EIw / L**2) / POLAR
    assert result.factors == approx(sorted([Pz, 4 * Pz, 9 * Pz, TORSION / POLAR, second]), rel=1e-6)
    first = result.modes[0]
    assert (first.kind, first.Ncr, first.Mcr) == ("flexural", approx(Pz), None)
    assert first.v == approx(np.sin(np.pi * first.x / L), abs=1e-6)
    assert sum(mode.kind == "torsional" for mode in result.modes) == 2


def test_equal_factors_are_both_found(member):
    factors = member(PUSH, constants={"Iy": Iz}).buckling(modes=4).factors
    assert factors == approx(Pz * np.array([1, 1, 4, 4]))


def test_shear_deformation_follows_the_theory(member):
    shear = {"Asy": 30, "Js": 1e5}
    column = 1 / (1 / Pz + 1 / (G * 30))
    torsion = GJ + 1 / (L**2 / (np.pi**2 * EIw) + 1 / (G * 1e5))
    assert member(PUSH, constants=shear).buckling().factors[0] == approx(column)
    assert member(PUSH, constants=shear, theory="vlasov").buckling().factors[0] == approx(Pz)
    mode = member(*uniform_moment(2), constants=shear).buckling().modes[0]
    assert (mode.kind, mode.Ncr, mode.Mcr) == (
        "lateral-torsional",
        None,
        approx((column * torsion) ** 0.5),
    )


@pytest.mark.parametrize("angle", [0, 20, -35])
def test_eccentric_compression_of_an_unsymmetric_section(member, angle):
    y0, z0, beta_y, beta_z, e = -40.0, 25.0, 60.0, -90.0, np.array([15.0, -35.0])
    K = POLAR + y0**2 + z0**2 + beta_y * e[1] + beta_z * e[0]
    geometric = [[1, 0, z0 - e[1]], [0, 1, e[0] - y0], [z0 - e[1], e[0] - y0, K]]
    expected = 1 / eigvalsh(geometric, np.diag([Pz, Py, TORSION])).max()

    c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    turn, origin = np.array([[c, -s], [s, c]]), np.array([700.0, -300.0])
    (iz, iyz), (_, iy) = turn @ np.diag([Iz, Iy]) @ turn.T
    constants = {"Iy": iy, "Iz": iz, "Iyz": iyz, "beta_y": beta_y, "beta_z": beta_z}
    constants |= dict(
        zip(("yc", "zc", "ys", "zs"), (*origin, *(origin + turn @ [y0, z0])), strict=True)
    )
    loads = [Load(x=x, Fx=F, at=origin + turn @ e) for x, F in ((0, 1), (L, -1))]
    assert member(*loads, constants=constants).buckling(modes=1).factors[0] == approx(expected)


def test_wagner_term_of_the_bimoment(member):
    loads = Load(x=0, B=1), Load(x=L, B=-1)
    mode = member(*loads, constants={"J": 0, "beta_w": 2}).buckling().modes[0]
    assert (mode.factor, mode.kind) == (approx(np.pi**2 * EIw / L**2 / 2), "torsional")


def test_narrow_cantilever_under_a_tip_force_and_a_moment(member):
    narrow = {"ends": CANTILEVER, "constants": {"Iw": 0}}
    root = brentq(lambda x: jv(-0.25, x / 2), 3, 5)
    stiffness = np.sqrt(E * Iz * GJ)
    assert member(Load(x=L, Fz=-1), **narrow).buckling().factors[0] == approx(
        root * stiffness / L**2
    )
    assert member(Load(x=L, My=1), **narrow).buckling().factors[0] == approx(
        np.pi / 2 * stiffness / L
    )


def test_height_of_a_load_on_a_narrow_cantilever(member):
    def residual(P, a=300):
        k = P * L**2 / np.sqrt(E * Iz * GJ) / 2
        # θ = √s (c1 J(−1/4) + c2 J(1/4)) from the tip, where GJ θ' = −P a θ.
        ratio = 0.9064024770554771 / 1.2254167024651776 / (k / 2) ** 0.5
        return jv(-0.25, k) - P * a * L / GJ * ratio * jv(0.25, k)

    beam = member(Load(x=L, Fz=-1, at=(0, 300)), ends=CANTILEVER, constants={"Iw": 0})
    assert beam.buckling(modes=1).factors[0] == approx(brentq(residual, 1e3, 1.6e4))


def test_a_load_on_the_top_flange_lowers_mcr(member):
    top, centre, bottom = (
        member(Load(qz=-1, at=(0, z))).buckling().modes[0].Mcr for z in (150, 0, -150)
    )
    assert top < 0.8 * centre < 0.64 * bottom


def test_reactions_act_at_their_height(member):
    def factor(supports, loads):
        ends = [Support(x, hold=["v"], springs={"twist": 2e7}) for x in (0, L)]
        return member(Load(qz=-1), *loads, supports=ends + supports).buckling(modes=1).factors[0]

    low = factor([Support(x, hold=["w"], at=(0, -150)) for x in (0, L)], [])
    pairs = [Load(x=x, Fz=F * L / 2, at=(0, z)) for x in (0, L) for F, z in ((1, -150), (-1, 0))]
    level = [Support(x, hold=["w"]) for x in (0, L)]
    assert low == approx(factor(level, pairs)) and low < 0.99 * factor(level, [])


def test_the_reference_axes_do_not_matter(member):
    # The unloaded overhang moves the reference axes, and can carry nothing.
    section = {"A": A, "Iy": Iy, "Iz": Iz, "J": 2e5, "Iw": 1e11, "zs": 40, "beta_y": -90}
    loads = Load(qz=-1, qy=0.2, end=L, at=(20, 150)), Load(x=L - 1, Fx=-5e3)
    supports = [Support(0, "fixed"), Support(L - 1, "fork")]
    overhang = {
        "length": 7000,
        "segments": [Segment(section | {"Iw": 0, "ys": 70}, start=L, move=(300, -500))],
    }
    plain, shifted = (
        member(*loads, section=section, supports=supports, **k) for k in ({}, overhang)
    )
    assert shifted.buckling(modes=2).factors == approx(plain.buckling(modes=2).factors, rel=1e-5)


def test_a_brace_needs_its_ideal_stiffness(member):
    for ratio, reached in ((0.99, False), (1.01, True)):
        brace = Support(L / 2, springs={"v": ratio * 16 * Pz / L, "twist": 1e12})
        factor = (
            member(PUSH, supports=[Support(0, "fork"), brace, Support(L, "fork")])
            .buckling()
            .factors[0]
        )
        assert (factor == approx(4 * Pz)) == reached and factor > 3.9 * Pz


def test_a_load_over_a_support_tips_it_over(member):
    supports = [Support(x, hold=["v", "w"], springs={"twist": k}) for x, k in ((0, 3e6), (L, 0))]
    beam = member(Load(x=0, Fz=-1, at=(0, 150)), supports=supports)
    assert beam.buckling().factors == approx([3e6 / 150])
    assert not member(Load(x=L, Fz=-1, Fy=0.3)).buckling().modes


def test_heat_buckles_a_held_column(member):
    beam = member(Load(temperature=1), ends=("fixed", "fixed"), expansion=1e-5)
    assert beam.buckling().factors[0] == approx(4 * Pz / (E * A * 1e-5))


def test_without_warping_every_twist_is_a_mode(member):
    result = member(PUSH, constants={"Iw": 0, "J": 1e4}).buckling()
    assert result.factors == approx([G * 1e4 / POLAR])
    assert result.modes[0].kind == "torsional" and "short waves" in result.warnings[0]


def test_nearly_equal_torsional_modes(member):
    factors = member(PUSH, constants={"Iw": 1e6, "J": 1e4}).buckling().factors
    waves = np.arange(1, 6) * np.pi / L
    assert factors == approx((G * 1e4 + E * 1e6 * waves**2) / POLAR, rel=1e-6)


def test_bending_buckles_a_tie_only_if_it_outgrows_the_tension(member):
    r = POLAR**0.5
    (factor,) = member(Load(x=L, Fx=1), *uniform_moment(1.02 * r)).buckling(modes=1).factors
    assert (1.02 * factor) ** 2 == approx((Pz + factor) * (TORSION / POLAR + factor))
    assert not member(Load(x=L, Fx=1), *uniform_moment(0.98 * r)).buckling().modes


@pytest.mark.parametrize(
    "load", [Load(x=L, Fx=1e5), Load(mT=100), Load(temperature=50), Load(qz=0)]
)
def test_loads_that_cannot_buckle_say_so(member, load):
    result = member(load, expansion=1e-5).buckling()
    assert not result.modes and result.warnings == ("These loads cannot buckle the member.",)


def test_loads_very_close_together(member):
    pair = member(Load(x=2000, Fz=-1), Load(x=2000.00001, Fz=-1)).buckling().factors
    assert pair == approx(member(Load(x=2000, Fz=-2)).buckling().factors, rel=1e-6)


@pytest.mark.parametrize("Js", [None, 1e5])
@pytest.mark.parametrize("N", [-5e4, 2e6])
def test_axial_force_changes_the_twist(member, N, Js):
    beam = member(Load(x=L, Fx=N, T=1e5), ends=CANTILEVER, constants=Js and {"Js": Js})
    p = N * POLAR / GJ
    c = 1 + (GJ / (G * Js) if Js else 0) * (1 + p)
    mu = np.sqrt(GJ * (1 + p) / (EIw * c))
    state = beam.solve(second_order=True).stations
    assert state.twist[-1] == approx(1e5 * (L - np.tanh(mu * L) / (mu * c)) / (GJ * (1 + p)))
    assert state.T + state.Tn == approx(1e5 + 0 * state.x)


@pytest.mark.parametrize("bow", [Imperfection(v=12), Imperfection(mode=1, v=12)])
def test_a_bow_grows_by_the_classical_factor(member, bow):
    result = member(Load(x=L, Fx=-0.75 * Pz), imperfections=[bow]).solve(second_order=True)
    middle = result.at(L / 2)
    assert (middle.v, middle.Mz, result.critical_factor) == approx((36, -36 * Pz, 4 / 3))
    assert result.at(0).Vy == approx(36 * Pz * np.pi / L)
    assert result.reactions[0].Fy == approx(0, abs=1e-6)


def test_a_twisted_beam_bends_sideways(member):
    beam = member(*uniform_moment(MCR / 2), imperfections=[Imperfection(twist=0.01)])
    middle = beam.solve(second_order=True).at(L / 2)
    assert (middle.twist, middle.Mz) == approx((0.01 / 3, -MCR / 2 * 0.04 / 3))


@pytest.mark.parametrize("N", [-0.9 * Pz, 1e3 * Pz])
def test_beam_column_and_cable(member, N):
    middle = member(Load(x=L, Fx=N), Load(qy=1)).solve(second_order=True).at(L / 2)
    k = np.sqrt(complex(N / (E * Iz)))
    assert middle.Mz == approx(((1 / np.cosh(k * L / 2) - 1) / k**2).real, rel=1e-5)


def test_a_load_past_the_critical_one_is_refused(member):
    with pytest.raises(InputError, match=r"buckles at 0\.8 times"):
        member(Load(x=L, Fx=-1.25 * Pz)).solve(second_order=True)


def test_a_mode_is_not_scaled_by_what_it_lacks(member):
    with pytest.raises(InputError, match="almost no w"):
        member(PUSH, imperfections=[Imperfection(mode=1, w=5)]).solve(second_order=True)


def hung(height, z_load):
    hooks = [Support(x, hold=["v", "w"], at=(0, height)) for x in (0, L)]
    return {"supports": hooks}, Load(x=L / 2, Fz=-1e4, at=(0, z_load))


def test_a_hanging_beam_is_the_limit_of_a_weak_spring(member):
    options, load = hung(150, -150)
    beam = member(load, imperfections=[Imperfection(v=6)], **options)
    weak = [Support(0, springs={"twist": 1.0}), *options["supports"]]
    sprung = member(load, supports=weak, imperfections=[Imperfection(v=6)])
    assert beam.buckling().factors == approx(sprung.buckling().factors, rel=1e-5)
    # A bow moves the load sideways, and the beam rolls until the load hangs under its hooks again.
    end = beam.solve(second_order=True).at(0)
    assert end.twist == approx(sprung.solve(second_order=True).at(0).twist, rel=1e-5)
    assert -end.twist == approx(6 / 300, rel=0.15) and "hangs" in beam.warnings[0]


def test_lifting_an_ipe_300():
    options, load = hung(150, -150)
    section = "i:h=300,b=150,tw=7.1,tf=10.7,r=15"
    beam = Beam(section, length=L, E=E, nu=0.3, loads=[load], **options)
    assert beam.buckling(modes=1).factors[0] == approx(7.41, rel=2e-3)


@pytest.mark.parametrize(("height", "z_load"), [(-150, 150), (150, 150), (0, 0)])
def test_a_beam_that_would_topple_is_a_mechanism(member, height, z_load):
    options, load = hung(height, z_load)
    with pytest.raises(InputError, match="free to twist about x"):
        member(load, **options)


def test_a_case_that_turns_a_hanging_beam_is_refused(member):
    options, load = hung(150, -150)
    torques = [Load(x=0, T=T, case=case) for T, case in ((1e4, "left"), (-1e4, "right"))]
    beam = member(load, *torques, combinations={"both": {"default": 1, "left": 1}}, **options)
    with pytest.raises(InputError, match="free to twist about x"):
        beam.solve("both")


@pytest.mark.parametrize("section", [None, "rectangle:b=60,h=120"])
@pytest.mark.parametrize("bow", [{"v": 12}, {"v": -12}, {"v": 12, "mode": 1}])
def test_the_worst_sign_bows_with_the_load(member, bow, section):
    def sway(**imperfection):
        options = {"section": section} if section else {}
        loads = Load(x=L, Fx=-5e4), Load(qy=-0.3)
        beam = member(*loads, imperfections=[Imperfection(**imperfection)], **options)
        return beam.solve(second_order=True).at(L / 2).v

    assert sway(**bow, worst=True) == approx(sway(v=-12), rel=1e-5)
    assert abs(sway(v=12)) < 0.9 * abs(sway(v=-12))


def test_imperfections_that_hide_the_lowest_mode_are_warned_of(member):
    def warned(*imperfections, loads=(), spans=1, share=0.5):
        forks = [Support(x, "fork") for x in np.linspace(0, L, spans + 1)]
        push = Load(x=L, Fx=-share * Pz)
        beam = member(push, *loads, supports=forks, imperfections=imperfections)
        return " ".join(beam.solve(second_order=True).warnings)

    assert "No imperfection sets off" in warned() and "only 2." in warned()
    assert "have no part in the lowest" in warned(Imperfection(w=12))
    assert "across the support at x = 3000" in warned(Imperfection(v=12), spans=2)
    each_span = Imperfection(v=6, end=L / 2), Imperfection(v=-6, start=L / 2)
    assert not warned(*each_span, spans=2)
    assert not warned(Imperfection(v=12)) and not warned(Imperfection(mode=1, v=6), spans=2)
    assert not warned(loads=[Load(qy=1)]) and not warned(share=0.05)


def test_an_angle_bent_about_a_leg_gets_no_false_comfort(member):
    equal_legs = {"Iy": 1.8e6, "Iz": 1.8e6, "Iyz": -1.07e6}
    (warning,) = member(*uniform_moment(1), constants=equal_legs).buckling(modes=1).warnings
    assert "err either way" in warning and "too low" not in warning


@pytest.mark.parametrize("legs", ["h=100,b=100,t=10", "h=75,b=75,t=6"])
@pytest.mark.parametrize("rounding", [1, 1.001, 0.999])
def test_the_constants_of_an_equal_angle_buckle_as_it_does(member, legs, rounding):
    section = analyze(f"angle:{legs}")
    names = ["A", "Iy", "Iz", "Iyz", "J", "Iw", "yc", "zc", "ys", "zs", "beta_y", "beta_z"]
    table = {name: getattr(section.properties, name) for name in names}
    table["Iy"] *= rounding
    real, given = (
        member(*uniform_moment(1e6), section=s, theory="vlasov").buckling(modes=1).factors
        for s in (section, table)
    )
    assert given == approx(real, rel=3e-3)


def test_short_waves_of_twist_meet_both_stiffnesses(member):
    # With so stiff a warping, every wave twists against GJ + G Js alone.
    constants = {"J": 1e3, "Js": 2e3, "Iw": 1e17}
    assert member(PUSH, constants=constants).buckling().factors == approx([G * 3e3 / POLAR])


def test_normal_stresses_carry_torque_on_the_initial_twist_too(member):
    beam = member(Load(x=L, Fx=-1e5), imperfections=[Imperfection(twist=0.01)])
    state = beam.solve(second_order=True).stations
    assert state.Tn == approx(-state.T, abs=1e-6 * abs(state.T).max()) and state.T.any()
