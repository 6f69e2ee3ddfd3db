"""Bedding, as springs and as continuous holds, against closed forms."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import fesection as fs
from fesection.beam import Beam, Bedding, Hinge, Load, Segment, Support
from fesection.beam.input.unknowns import FORCES, UNKNOWNS

L, E, G = 6000, 210e3, 81e3
A, EIy, EIz, GJ, EIw = 5381, E * 8.356e7, E * 6.038e6, G * 1.9753e5, E * 1.2426e11
THEORIES = ["vlasov", "shear-deformable"]
SHEAR = {"Asy": 2700, "Asz": 2100, "Js": 5e7}
analyze = cache(fs.analyze)


def solved(beam):
    """The solver's own solution, which has the forces of the bedding."""
    statics = beam._assembly.statics
    return statics.grid, statics.first_order({"default": 1}).solution


def rail(*loads, theory="vlasov", length=14400, at=None):
    pad = Bedding(springs={"w": 50, "v": 66.667, "twist": 375e3}, at=at)
    options = {"length": length, "E": E, "nu": 0.3, "theory": theory}
    return Beam(analyze("60E1"), beddings=[pad], loads=loads, **options)


@pytest.mark.parametrize(
    ("theory", "w", "My"), [("vlasov", 1.1831, 2.1131e7), ("shear-deformable", 1.2472, 2.0754e7)]
)
def test_an_endless_rail_under_a_wheel(theory, w, My):
    under = rail(Load(x=7200, Fz=-1e5), theory=theory).solve().at(7200)
    assert (under.w, under.My) == approx((-w, -My), rel=1e-4)


def test_an_endless_rail_under_a_torque():
    under = rail(Load(x=7200, T=2e6)).solve().at(7200)
    twist_alone = Beam(
        {name: getattr(analyze("60E1").properties, name) for name in ("J", "Iw")},
        length=14400,
        E=E,
        nu=0.3,
        beddings=[Bedding(springs={"twist": 375e3})],
        loads=[Load(x=7200, T=2e6)],
    )
    for state in (under, twist_alone.solve().at(7200)):
        assert (state.twist, -state.B) == approx((3.27022e-3, 1.15975e8), rel=1e-4)


@pytest.mark.parametrize(
    ("load", "sizes"),
    [
        (
            Load(x=7200, Fz=-1e5, at=(20, 0)),
            [1.1831, 0.11848, 3.2347e-3, 2.1131e7, 2.382e5, 1.1489e8],
        ),
        (Load(x=7200, Fy=5e4, at=(0, 158)), [0, 1.2008, 1.1998e-2, 0, 7.142e6, 3.3949e8]),
    ],
)
def test_bedding_under_the_foot_couples_bending_and_twist(load, sizes):
    """The sizes are from a Fourier integral."""
    under = rail(load, at=(0, 0)).solve().at(7200)
    found = [abs(getattr(under, name)) for name in ("w", "v", "twist", "My", "Mz", "B")]
    assert found == approx(sizes, rel=3e-4, abs=1e-6)


def test_the_wave_beside_a_wheel_on_a_very_long_track():
    beam = rail(Load(x=3e5, Fz=-1e5), length=6e5)
    beta = (50 / (4 * E * analyze("60E1").properties.Iy)) ** 0.25
    stations = beam.solve().stations
    assert stations.My.max() == approx(1e5 / (4 * beta) * np.exp(-np.pi / 2), rel=1e-2)
    _, solution = solved(beam)
    t = beta * np.array([0, 700, 3000])
    pressure = 1e5 * beta / 2 * np.exp(-t) * (np.cos(t) + np.sin(t))
    assert solution.bedding(3e5 + t / beta)[0, :, 2] == approx(pressure, rel=1e-5)


def test_springs_on_u_and_on_the_rotations(member):
    springs = {"u": 300.0, "ry": 2e6, "rz": 4e5}
    load = Load(x=L, Fx=1e3, My=1e5, Mz=1e5)
    tip = member(load, ends=("fixed", "free"), beddings=[Bedding(springs=springs)]).solve().at(L)
    for name, force, stiffness in (("u", 1e3, E * A), ("ry", 1e5, EIy), ("rz", 1e5, EIz)):
        rate = np.sqrt(springs[name] / stiffness)
        assert getattr(tip, name) == approx(force * np.tanh(rate * L) / (stiffness * rate))


def test_a_rigid_member_sinks_and_tilts_on_its_bedding():
    pad = Bedding(springs={"w": 2}, start=0, end=3)
    beam = Beam({"A": 1}, length=4, E=1, beddings=[pad], loads=[Load(x=2, Fz=-6)])
    assert beam.solve().at([0, 1.5, 3]).w == approx([0, -1, -2], abs=1e-6)


def test_an_axial_load_needs_something_to_take_it(member):
    pad = Bedding(springs={"v": 1, "w": 1, "twist": 1})
    with pytest.raises(fs.InputError, match="slide along x"):
        member(Load(x=L, Fx=1), supports=[], beddings=[pad])
    with pytest.raises(fs.InputError, match="move along y"):
        member(Load(qz=1), supports=[], beddings=[Bedding(springs={"w": 1, "twist": 1})])


@pytest.mark.parametrize("theory", THEORIES)
@pytest.mark.parametrize("hold", [["v", "twist"], ["v", "twist", "rz", "warping"]])
@pytest.mark.parametrize("Iw", [1.2426e11, 0])
def test_a_member_kept_in_its_plane(member, theory, hold, Iw):
    """With Iyz, only the hold keeps it from moving sideways, and takes q·Iyz/Iy to do so."""
    constants = {"Iyz": 1e7, "Iw": Iw, "Asy": 2700}
    beddings = [Bedding(hold=hold, at=(0, 150))]
    beam = member(Load(qz=-1), constants=constants, beddings=beddings, theory=theory)
    state = beam.solve().stations
    assert abs(state.v).max() < 1e-9 and abs(state.twist).max() < 1e-12
    if theory == "vlasov" or "rz" in hold:
        assert state.w.min() == approx(-5 * L**4 / (384 * EIy), rel=1e-6)
    if theory == "vlasov":
        _, solution = solved(beam)
        assert solution.bedding(np.array([900.0]))[0, 0, 1] == approx(-1e7 / 8.356e7, rel=1e-6)


def test_a_held_stretch_is_a_fixed_end(member):
    loads = Load(x=L, Fz=-10), Load(qz=-2, end=2000)
    beddings = [Bedding(hold=["w"], end=2000), Bedding(hold=["w"], start=500, end=1500)]
    beam = member(*loads, supports=[Support(0, "fixed")], beddings=beddings)
    assert beam.solve().at(L).w == approx(-10 * 4000**3 / (3 * EIy))
    grid, solution = solved(beam)
    assert solution.bedding(np.array([300.0, 1000, 3000]))[..., 2].sum(axis=0) == approx([2, 2, 0])
    at_its_end = solution.bedding_forces[0, grid.nodes.tolist().index(2000)]
    assert at_its_end == approx([0, 0, 10, 0, -4e4, 0, 0], abs=1e-6)


def test_a_held_stretch_with_shear_strain_is_a_rotational_spring(member):
    beddings = [Bedding(hold=["w"], end=2000)]
    beam = member(Load(x=L, My=1e6), ends=("fixed", "free"), beddings=beddings, constants=SHEAR)
    rate = np.sqrt(G * 2100 / EIy)
    assert beam.solve().at(2000).ry == approx(1e6 * np.tanh(rate * 2000) / (EIy * rate))


@pytest.mark.parametrize("theory", THEORIES)
def test_a_hold_is_the_limit_of_springs(member, theory):
    def twist(**how):
        loads = Load(qz=-2, qy=0.5, at=(30, 150)), Load(x=4000, T=1e5)
        options = {"constants": SHEAR, "theory": theory, "hinges": [Hinge(2500, ["rz", "v"])]}
        return (
            member(*loads, beddings=[Bedding(at=(0, 150), **how)], **options).solve().at(3000).twist
        )

    assert twist(hold=["v"]) == approx(twist(springs={"v": 1e13}), rel=1e-3)


@pytest.mark.parametrize("theory", THEORIES)
def test_a_hold_follows_the_top_of_a_taper(member, theory):
    beam = member(
        Load(qy=1, mT=300),
        section=["rectangle:b=30,h=300", "rectangle:b=30,h=200"],
        beddings=[Bedding(hold=["v"], at="top")],
        theory=theory,
        tol=1e-3,
    )
    state = beam.solve().stations
    top = 150 - 50 * state.x / L
    assert state.v == approx(top * state.twist, abs=1e-6 * abs(state.v).max()) and state.v.any()


def test_a_hold_does_not_let_a_support_move(member):
    supports = [Support(0, "fork"), Support(L, hold=["w"], displacements={"v": 1})]
    with pytest.raises(fs.InputError, match="prescribes v, which bedding 1 holds"):
        member(supports=supports, beddings=[Bedding(hold=["v"])])


@settings(max_examples=8)
@given(st.integers(0, 2**32), st.sampled_from(THEORIES))
def test_reciprocity_and_equilibrium(seed, theory):
    rng = np.random.default_rng(seed)
    section = {name: rng.uniform(1, 3) for name in ("A", "Iy", "Iz", "J", "Iw", "Asy", "Asz", "Js")}
    section |= {name: rng.uniform(-0.5, 0.5) for name in ("Iyz", "yc", "zc", "ys", "zs")}
    (i, j), (a, b), points = rng.integers(0, 7, 2), rng.uniform(0, 10, 2), rng.normal(size=(2, 2))
    springs = dict(zip(UNKNOWNS[1:], rng.uniform(0.1, 1, 6), strict=True))
    beam = Beam(
        section,
        length=10,
        E=2,
        G=1,
        theory=theory,
        supports=[Support(1, "pinned")],
        segments=[Segment(section | {"zs": 0.7}, start=8)],
        beddings=[
            Bedding(springs=springs, start=2, at=points[0]),
            Bedding(hold=[rng.choice(["v", "w", "twist"])], start=1, end=6, at=points[1]),
        ],
        hinges=[Hinge(4, [rng.choice(UNKNOWNS[1:])], springs={"u": 3})],
        loads=[Load(x=a, **{FORCES[i]: 1}), Load(x=b, case="other", **{FORCES[j]: 1})],
    )
    first = beam.solve("default")
    there = getattr(first.at(b), UNKNOWNS[j])
    assert getattr(beam.solve("other").at(a), UNKNOWNS[i]) == approx(there, rel=1e-5, abs=1e-7)

    _, solution = solved(beam)
    points, weights = np.polynomial.legendre.leggauss(9)
    lengths = np.diff(solution.edges)[:, None]
    x = (solution.edges[:-1, None] + lengths * (points + 1) / 2).ravel()
    total = solution.bedding(x).sum(axis=0).T @ (lengths * weights / 2).ravel()
    total += solution.bedding_forces.sum(axis=(0, 1)) + np.eye(7)[i]
    assert total[1:3] == approx([-first.reactions[0].Fy, -first.reactions[0].Fz], abs=1e-5)


def test_a_column_on_bedding_buckles_in_many_waves(member):
    beam = member(Load(x=L, Fx=-1), beddings=[Bedding(springs={"v": 20}, hold=["twist", "w"])])
    k = np.arange(1, 20) * np.pi / L
    assert beam.buckling(modes=3).factors == approx(np.sort(EIz * k**2 + 20 / k**2)[:3], rel=1e-5)


def test_a_held_tension_flange_and_springs_against_twist(member):
    """About the held axis, a below the shear centre: 2 a M = (EIz a² + EIw) k² + GJ + kt/k²."""
    sheeting = Bedding(hold=["v"], springs={"twist": 500}, at=(0, -150))
    beam = member(Load(x=0, My=1), Load(x=L, My=-1), beddings=[sheeting])
    k = np.arange(1, 9) * np.pi / L
    expected = ((EIz * 150**2 + EIw) * k**2 + GJ + 500 / k**2).min() / 300
    assert beam.buckling(modes=1).modes[0].Mcr == approx(expected, rel=1e-5)


def test_held_twist_leaves_no_short_torsional_wave(member):
    beam = member(
        Load(x=L, Fx=-1), constants={"Iw": 0, "J": 1e4}, beddings=[Bedding(hold=["twist"])]
    )
    assert beam.buckling(modes=2).factors == approx(np.pi**2 * EIz / L**2 * np.array([1, 4]))


@pytest.mark.parametrize("how", [{"hold": ["w"]}, {"springs": {"w": 1e5}}])
def test_the_pressure_of_bedding_acts_at_its_height(member, how):
    """The load goes straight into the bedding, 300 below it, and so only tips the sections."""
    beam = member(Load(qz=-1, at=(0, 150)), beddings=[Bedding(at=(0, -150), **how)])
    k = np.pi / L
    assert beam.buckling(modes=1).factors[0] == approx((GJ * k**2 + EIw * k**4) / 300, rel=1e-3)


def test_the_concentrated_force_of_a_hold_acts_at_its_height(member):
    beam = member(
        Load(x=L / 2, Fz=-1, at=(0, 150)),
        constants={"Iw": 0},
        beddings=[Bedding(hold=["w"], at=(0, -150))],
    )
    assert beam.buckling(modes=1).factors[0] == approx(4 * GJ / L / 300)


def test_second_order_on_bedding(member):
    k, bow = np.pi / L, fs.Imperfection(v=10)
    critical = EIz * k**2 + 0.05 / k**2
    beddings = [Bedding(springs={"v": 0.05})]
    beam = member(Load(x=L, Fx=-critical / 2), beddings=beddings, imperfections=[bow])
    assert beam.solve(second_order=True).at(L / 2).v == approx(10)


@pytest.mark.parametrize("theory", THEORIES)
@pytest.mark.parametrize("gap", [1e-5, 0.1, 29, 31])
def test_loads_very_close_together_on_a_hold(member, theory, gap):
    def results(*more):
        loads = Load(qz=-10, qy=1), Load(x=2500, Fy=300, at=(0, 150)), *more
        held = [Bedding(hold=["v"], at=(0, -150))]
        result = member(*loads, beddings=held, constants=SHEAR, theory=theory).solve()
        return result.at(4000).twist, result.largest("Vy")[1], result.largest("B")[1]

    close = Load(x=2500 + gap, Fz=0), Load(x=gap, Fz=0)
    found, expected = results(*close), results()
    assert found == approx(expected, rel=1e-2) and found[0] == approx(expected[0], rel=1e-5)


def test_a_held_rotation_alone_is_refused_where_it_makes_a_span_rigid(member):
    with pytest.raises(fs.InputError, match="v is rigid between two supports"):
        member(Load(qy=1), beddings=[Bedding(hold=["rz"])])
    sheared = member(Load(qy=1), beddings=[Bedding(hold=["rz"])], constants=SHEAR)
    assert sheared.solve().at(L / 2).v == approx(L**2 / (8 * G * 2700))
