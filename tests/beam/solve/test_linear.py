"""First-order results against closed forms."""

from decimal import Decimal, localcontext

import numpy as np
import pytest
from pytest import approx

from fesection.beam import Beam, Load, Segment, Support

L, E, G = 6000, 210e3, 81e3
EA, EIy, EIz, GJ, EIw = E * 5381, E * 8.356e7, E * 6.038e6, G * 1.9753e5, E * 1.2426e11
CANTILEVER = ("fixed", "free")


def tanh(x):
    return 1 - 2 * (-2 * x).exp() / (1 + (-2 * x).exp())


@pytest.mark.parametrize("Js", [None, 0.1])
@pytest.mark.parametrize("lam", [1e-6, 1e-3, 0.5, 1.999, 2.001, 40, 1e3, 1e6])
def test_cantilever_is_exact_for_any_decay(lam, Js):
    Cs = 1 / (1 + 1 / Js) if Js else 1.0
    section = {"J": 1, "Iw": Cs / lam**2} | ({"Js": Js} if Js else {})
    loads = [Load(x=1, T=1, case="point"), Load(mT=1, case="uniform")]
    beam = Beam(section, length=1, E=1, G=1, supports=[Support(0, "fixed")], loads=loads)
    with localcontext(prec=60):
        k, c = Decimal(lam), Decimal(Cs)
        sech = 2 * (-k).exp() / (1 + (-2 * k).exp())
        B = {"point": c * tanh(k) / k, "uniform": c * (tanh(k) / k - (1 - sech) / k**2)}
        twist = {"point": 1 - B["point"], "uniform": Decimal("0.5") - B["uniform"]}
    for case in B:
        ends = beam.solve(case).at([0, 1])
        assert ends.twist[1] == approx(float(twist[case]), rel=1e-11, abs=0)
        assert ends.B[0] == approx(float(B[case]), rel=1e-11, abs=0)
        assert ends.Tw[0] == approx(Cs, rel=1e-11)


def test_derivatives_of_the_twist(member):
    state = member(Load(x=L, T=1e6), ends=CANTILEVER).solve().stations
    lam = np.sqrt(GJ / EIw)
    shape = np.cosh(lam * (L - state.x)) / np.cosh(lam * L)
    assert state.twist_1 == approx(1e6 / GJ * (1 - shape), abs=1e-16)
    assert EIw * state.twist_2 == approx(state.B, abs=1e-3)
    assert -EIw * state.twist_3 == approx(1e6 * shape)
    assert state.Ts + state.Tw == approx(1e6 + 0 * shape)


def test_without_warping_torsion_is_st_venants(member):
    result = member(Load(x=2000, T=3e6), ends=("fixed", "fixed"), constants={"Iw": 0}).solve()
    assert result.at(2000).twist == approx(2e6 * 2000 / GJ)
    assert (result.at(2000, "left").Ts, result.at(2000).Ts) == approx((2e6, -1e6))
    assert not result.stations.B.any() and not result.stations.Tw.any()


def test_without_j_torsion_is_like_bending(member):
    middle = member(Load(mT=10), constants={"J": 0}).solve().at(L / 2)
    assert (middle.twist, middle.B) == approx((5 * 10 * L**4 / (384 * EIw), -10 * L**2 / 8))


def test_a_segment_without_warping_frees_its_neighbour(member):
    shaft = Segment({"A": 1e3, "Iy": 1e6, "Iz": 1e6, "J": 2e6, "Iw": 0}, start=4000)
    result = member(Load(x=L, T=1e6), ends=CANTILEVER, segments=[shaft]).solve()
    lam = np.sqrt(GJ / EIw)
    expected = (4000 - np.tanh(4000 * lam) / lam) / GJ + 2000 / (G * 2e6)
    assert result.at(L).twist == approx(1e6 * expected)


def test_signs_of_a_cantilever(member):
    result = member(Load(x=L, Fx=1, Fy=2, Fz=3, T=4), ends=CANTILEVER).solve()
    root, tip, (reaction, _) = result.at(0), result.at(L), result.reactions
    assert (root.N, root.Vy, root.Vz, root.T) == approx((1, 2, 3, 4))
    assert (root.My, root.Mz) == approx((-3 * L, 2 * L))
    assert (tip.u, tip.v, tip.w) == approx((L / EA, 2 * L**3 / (3 * EIz), L**3 / EIy))
    assert (tip.ry, tip.rz) == approx((-1.5 * L**2 / EIy, L**2 / EIz))
    assert (reaction.Fz, reaction.My, reaction.B) == approx((-3, 3 * L, -root.B))


def test_timoshenko_shear_only_in_the_default_theory(member):
    for theory, shear in (("shear-deformable", L**2 / (8 * G * 2075)), ("vlasov", 0)):
        beam = member(Load(qz=-1), constants={"Asz": 2075}, theory=theory)
        assert beam.solve().largest("w") == approx((L / 2, -5 * L**4 / (384 * EIy) - shear))


def test_triangular_load_peaks_between_stations(member):
    x, My = member(Load(qz=[0, -3])).solve().largest("My")
    assert (x, My) == approx((L / 3**0.5, -3 * L**2 / (9 * 3**0.5)), rel=1e-4)
    assert My == approx(-3 * L**2 / (9 * 3**0.5), rel=1e-7)


@pytest.mark.parametrize("gap", [0, 1e-13, 1e-9, 1e-6, 1e-3])
def test_loads_very_close_together(member, gap):
    halves = [Load(x=x, Fz=-500, T=5e4) for x in (2500, 2500 + gap * L)]
    whole = member(Load(x=2500 + gap * L / 2, Fz=-1e3, T=1e5)).solve().at([1000, 4000])
    found = member(*halves).solve().at([1000, 4000])
    for name in ("w", "twist", "B", "Tw", "My"):
        assert getattr(found, name) == approx(getattr(whole, name), rel=1e-11 + 10 * gap**2, abs=0)


def test_two_forks_very_close_together_are_a_fixed_end(member):
    load = Load(x=L, Fz=-1e3, T=1e5)
    pair = member(load, supports=[Support(0, "fork"), Support(1e-5, "fork")]).solve().at(L)
    fixed = member(load, ends=CANTILEVER).solve().at(L)
    assert (pair.w, pair.twist) == approx((fixed.w, fixed.twist), rel=1e-7)


def test_springs_on_each_unknown(member):
    springs = {"u": 1e3, "v": 2e3, "w": 3e3, "twist": 4e6, "ry": 5e9, "rz": 6e9, "warping": 7e12}
    load = Load(x=L, Fx=1e3, Fy=10, Fz=20, T=3e4)
    root = member(load, supports=[Support(0, springs=springs)]).solve().at(0)
    forces = (root.N, root.Vy, root.Vz, root.T, root.My, root.Mz, root.B)
    assert [k * getattr(root, name) for name, k in springs.items()] == approx(forces)
    lam = np.sqrt(GJ / EIw)
    assert approx(3e4 / (lam / np.tanh(lam * L) + GJ / 7e12)) == root.B


def test_settlement_follows_its_case(member):
    supports = [Support(0, "fixed"), Support(L, displacements={"w": -10}, case="settle")]
    beam = member(
        Load(qz=-1), supports=supports, combinations={"both": {"settle": 2, "default": 1}}
    )
    assert beam.solve("default").reactions[1].Fz == approx(3 * L / 8)
    assert beam.solve().reactions[1].Fz == approx(3 * L / 8 - 60 * EIy / L**3)


def test_temperature_and_self_weight(member):
    options = {"expansion": 1.2e-5, "density": 7.85e-9}
    loads = Load(temperature=30), Load(gravity=9810)
    held = member(*loads, ends=("fixed", "fixed"), constants={"ys": -40}, **options).solve()
    q = 7.85e-9 * 9810 * 5381
    assert (held.at(0).N, held.at(0).My) == approx((-EA * 3.6e-4, q * L**2 / 12))
    assert approx(-q * 40 * L / 2) == held.at(0).T
    assert member(*loads, **options).solve().at(L).u == approx(3.6e-4 * L)


def test_a_placed_load_brings_its_moments(member):
    constants = {"yc": 10, "zc": 20, "ys": -30, "zs": 25}
    load = Load(x=L, Fx=1, Fy=2, Fz=3, at=(50, 100))
    result = member(load, ends=CANTILEVER, constants=constants).solve()
    tip = result.at(L)
    assert (tip.T, tip.My, tip.Mz) == approx((3 * 80 - 2 * 75, 80, -40))
    assert any("no bimoment" in warning for warning in result.warnings)


def test_a_support_off_the_shear_centre(member):
    supports = [Support(0, "fixed"), Support(L, hold=["v"], at=(0, 150))]
    result = member(Load(x=L, T=1e6), supports=supports).solve()
    tip = result.at(L)
    assert tip.v == approx(150 * tip.twist)
    assert approx(1e6 - 150 * result.reactions[1].Fy) == tip.T


def test_a_step_that_shifts_the_axes(member):
    segments = [
        Segment({"A": 3e3, "Iy": 2e7, "Iz": 3e6, "J": 1e5, "Iw": 2e10}, start=3000, move=(0, 50))
    ]
    result = member(Load(x=L, Fx=10, Fy=1), ends=CANTILEVER, segments=segments).solve()
    before, after = result.at(3000, "left"), result.at(3000)
    assert (before.My, after.My, before.T, after.T) == approx((500, 0, -50, 0), abs=1e-8)
    assert after.v == approx(before.v - 50 * before.twist)
    assert (before.B, before.rz) == approx((after.B, after.rz))


def test_flanges_run_straight_through_a_change_of_width(member):
    def flanges(top, bottom, h=300):
        Iz = top + bottom
        return {
            "A": 1e3,
            "Iy": 1e7,
            "Iz": Iz,
            "J": 0,
            "Iw": top * bottom * h**2 / Iz,
            "zs": top * h / Iz,
        }

    # With J = 0 each flange is a cantilever of its own, and only the top one is loaded.
    segments = [Segment(flanges(8e6, 3e6), end=2000)]
    load = Load(x=L, Fy=1, at=(0, 300))
    tip = member(load, section=flanges(2e6, 3e6), segments=segments, ends=CANTILEVER).solve().at(L)
    top = ((L**3 - 4000**3) / 8e6 + 4000**3 / 2e6) / (3 * E)
    assert (tip.v, tip.twist) == approx((0.4 * top, -top / 300))


def test_rigid_members_share_loads_as_stiff_ones_do():
    supports = [Support(x, "fork") for x in (0, 1, 2)]
    beam = Beam({"J": 1, "Iw": 1}, length=2, E=1, G=1, supports=supports, loads=[Load(qz=-8)])
    assert [r.Fz for r in beam.solve().reactions] == approx([3, 10, 3])
    assert not beam.solve().stations.w.any()
    assert "Iy is not given" in beam.warnings[0]
    supports = [Support(x, springs={"w": k}) for x, k in ((0, 1), (1, 2), (2, 1))]
    result = Beam({"A": 1}, length=2, E=1, supports=supports, loads=[Load(qz=-8)]).solve()
    assert result.at([0, 0.5, 2]).w == approx([-4] * 3, rel=1e-7)


def test_a_plane_beam_needs_only_its_own_plane():
    supports = [Support(x, hold=["w"]) for x in (0, 2)]
    beam = Beam({"Iy": 1}, length=2, E=1, supports=supports, loads=[Load(x=1, Fz=6)])
    assert beam.solve().at(1).w == approx(1)
    assert not beam.warnings


def test_envelope_bounds_the_combinations(member):
    loads = Load(qz=-1, case="dead"), Load(qz=3, case="wind"), Load(qz=-9, case="spare")
    combinations = {"down": {"dead": 1.35}, "up": {"dead": 1, "wind": 1.5}}
    envelope = member(*loads, combinations=combinations).envelope()
    assert (envelope.min.My.min(), envelope.max.My.max()) == approx(
        np.array([-1.35, 3.5]) * L**2 / 8
    )
    assert envelope.warnings == ("Load case 'spare' is in no combination.",)


def test_a_thousand_spans():
    supports = [Support(x, "fork") for x in range(1001)]
    section = {"Iy": 1, "J": 1, "Iw": 0.1}
    beam = Beam(section, length=1000, E=1, G=1, supports=supports, loads=[Load(qz=-12, mT=1)])
    middle, lam = beam.solve().at(500), 10**0.5
    assert (middle.My, middle.B) == approx((1, (lam / 2 / np.tanh(lam / 2) - 1) / lam**2), rel=1e-9)
