"""The solid member against elasticity's own solutions, and against beam theory far from loads."""

import numpy as np
import pytest

import fesection as fs
from validation import solid

pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")

B, H, L, E = 20.0, 40.0, 400.0, 200e3
BAR, I = f"rectangle:b={B},h={H}", B * H**3 / 12
FORKS = [fs.Support(0, "pinned"), fs.Support(L, "roller")]


def solve(loads, supports=FORKS, section=BAR, nu=0.3, tol=0.01, **more):
    beam = fs.Beam(section, length=L, E=E, nu=nu, supports=supports, loads=loads, **more)
    return fs.solve_solid(beam, tol=tol)


@pytest.mark.parametrize("make", [solid.rail_on_forks, solid.runway])
def test_the_fourier_series_under_a_wheel(make):
    result = solid.solved(make)
    assert [row for row in solid.series_rows(make, result) if not row.passed] == []
    assert result.accuracy.converged
    if make is solid.rail_on_forks:
        peak = result.extremes.sigma.max
        assert (peak.x, peak.z) == pytest.approx((300, 0), abs=0.5)
        assert (
            peak.value + 1e-3
            > result.probe([(300, y, 0) for y in range(-100, 101)]).sigma.max()
            > 193.8
        )
        assert peak.beam_theory == pytest.approx(
            result.beam_theory.stress(300).at((peak.y, 0)).sigma
        )
        assert result.probe((300, 25, 85)).sigma_z == pytest.approx(-200e3 / 600, rel=0.015)


def test_a_uniform_pressure_gives_timoshenko_and_goodiers_stresses():
    q, c, z = 10.0, H / 2, np.linspace(-H / 2, H / 2, 9)
    result = solve([fs.Load(qz=-q, at="top", patch=(0, B))], nu=0, tol=1e-3)
    found = result.probe([(L / 2, 3, each) for each in z])
    sigma = -q / (2 * I) * (L**2 / 4 * z + 2 / 3 * z**3 - 2 / 5 * c**2 * z)
    assert found.sigma == pytest.approx(sigma, abs=1e-3)
    assert found.sigma_z == pytest.approx(
        q / (2 * I) * (z**3 / 3 - c**2 * z - 2 / 3 * c**3), abs=1e-3
    )


def test_pure_bending_curves_the_section_the_other_way():
    M, nu = 1e5, 0.3
    result = solve([fs.Load(x=0, My=-M), fs.Load(x=L, My=M)], nu=nu)
    middle, edge = result.probe((L / 2, 0, 0)), result.probe((L / 2, B / 2, 0))
    assert edge.w - middle.w == pytest.approx(nu * M / (E * I) * B**2 / 8, rel=1e-3)
    assert result.probe((L / 2, 5, H / 2)).sigma == pytest.approx(M / I * H / 2, rel=1e-4)


def test_a_round_cantilever_has_st_venants_shear_with_poissons_effect():
    r, nu, F, T = 15.0, 0.3, 1e3, 2e4
    result = solve(
        [fs.Load(x=L, Fz=F, T=T)], [fs.Support(0, "fixed")], f"circle:d={2 * r}", tol=0.03
    )
    mean = F / (np.pi * r**2)
    assert result.probe((200, 0, 0)).tau_xz == pytest.approx(
        mean * (3 + 2 * nu) / (2 + 2 * nu), rel=3e-3
    )
    assert result.probe((200, 0, r)).tau_xy == pytest.approx(-2 * T / (np.pi * r**3), rel=3e-3)
    assert vars(result.reactions[0]) == pytest.approx(
        {"x": 0, "Fx": 0, "Fy": 0, "Fz": -F, "T": -T, "My": F * L, "Mz": 0}, abs=0.01
    )
    peak = result.extremes.von_mises.max
    assert peak.singular and peak.x < 1 and "support 1" in peak.cause
    assert peak.away.value < peak.value and not peak.away.singular
    assert peak.away.value == pytest.approx(peak.away.beam_theory, rel=0.05)
    assert "unbounded" in result.warnings[-1]


def test_a_slender_member_keeps_its_digits():
    length, supports = 40_000, [fs.Support(0, "pinned"), fs.Support(40_000, "roller")]
    loads = [fs.Load(gravity=1.0)]
    beam = fs.Beam(BAR, length=length, E=E, nu=0.3, density=1e-6, supports=supports, loads=loads)
    sag = 5 * 1e-6 * B * H * length**4 / (384 * E * I)
    assert fs.solve_solid(beam).at(length / 2).w == pytest.approx(-sag, rel=1e-4)


def test_springs_settlements_and_every_kind_of_load_agree_with_beam_theory():
    supports = [
        fs.Support(0, "pinned", springs={"ry": 1e8}, at=(2, -5)),
        fs.Support(250, hold=["v"], springs={"w": 2e4, "twist": 1e7}, at=(4, 10)),
        fs.Support(L, hold=["v", "twist"], displacements={"w": -0.2}, springs={"u": 1e5}),
    ]
    loads = [
        fs.Load(x=120, Fx=900, Fy=300, Fz=-2000, at=(5, 20), patch=(20, 8)),
        fs.Load(x=330, T=4e3, Mz=2e4, My=1e4),
        fs.Load(start=50, end=300, qz=(-2, -6), qy=1, qx=0.5, mT=10),
    ]
    result = solve(loads, supports, tol=0.05)
    ours, theirs = result.at([60, 200, 290, 380]), result.beam_theory.at([60, 200, 290, 380])
    for name in ("u", "v", "w", "twist", "N", "Vy", "Vz", "T", "My", "Mz"):
        expected = getattr(theirs, name)
        assert getattr(ours, name) == pytest.approx(expected, abs=0.02 * abs(expected).max()), name
    for name in ("Fx", "Fy", "Fz", "T", "My"):
        found, expected = (
            [getattr(r, name) for r in x.reactions] for x in (result, result.beam_theory)
        )
        assert found == pytest.approx(expected, abs=0.02 * np.abs(expected).max()), name


def test_a_seat_rocks_and_is_held_flat_across():
    seats = [fs.Support(x, "fork", at="bottom", seat=(30, B)) for x in (50, 350)]
    result = solve([fs.Load(x=200, Fz=-1e3)], seats, tol=0.05)
    assert result.at(200).My == pytest.approx(-1e3 * 300 / 4, rel=1e-6)
    x, weights = np.polynomial.legendre.leggauss(12)
    under = result.probe([[(50 + 15 * at, y, -H / 2) for at in x] for y in (-7, 0, 4)])
    assert under.w @ weights == pytest.approx(0, abs=1e-3 * abs(result.at(200).w))
    assert result.probe((50, 0, -H / 2)).sigma_z < 0


def test_a_pad_carries_a_uniform_load_straight_down():
    k, q = 500.0, 30.0
    pad = fs.Bedding(springs={"w": k, "v": k}, width=B, at="bottom")
    result = solve([fs.Load(qz=-q, at="top", patch=(0, B))], [], nu=0, beddings=[pad])
    found = result.probe([(10, 4, -H / 2), (200, -9, H / 2)])
    assert found.w == pytest.approx([-q / k, -q / k - q / B * H / E], rel=1e-5)
    assert found.sigma_z == pytest.approx(-q / B, rel=1e-3)
    assert result.bedding_reactions[0].Fz == pytest.approx(q * L)


def layer(z0, z1, material):
    corners = [(-B / 2, z0), (B / 2, z0), (B / 2, z1), (-B / 2, z1)]
    return fs.Geometry.polygon(corners).with_material(material)


def test_a_loose_layer_slides_and_bends_about_its_own_axis():
    steel = fs.Material("steel", E=E, nu=0)
    section = fs.Geometry.combine([layer(0, 20, steel).loosened(), layer(20, 30, steel)])
    beam = fs.Beam(section, length=L, supports=FORKS, loads=[fs.Load(qz=-2)])
    result, curvature = fs.solve_solid(beam, tol=0.05), 2 * L**2 / 8 / (B * (20**3 + 10**3) / 12)
    sigma = result.probe([(L / 2, 0, z) for z in (0, 10, 25, 30)]).sigma
    assert sigma == pytest.approx(curvature * np.array([10, 0, 0, -5]), abs=0.01 * curvature * 10)
    peak = result.extremes.sigma.min  # on top of the lower layer, against the other's tension
    assert (peak.value, peak.beam_theory) == pytest.approx([-10 * curvature] * 2, rel=0.02)
    assert result.probe((peak.x, peak.y, peak.z)).sigma == pytest.approx(peak.value, rel=0.01)
    assert not any("slide off" in note for note in result.warnings)


def test_each_material_contracts_by_its_own_ratio():
    """Two thin layers of one E, pulled along x. Across, their mean strain is that of the mean ν."""
    nus, strain = np.array([0.1, 0.4]), 1e-3
    inner, outer = (fs.Material(f"nu {nu}", E=E, nu=nu) for nu in nus)
    section = fs.Geometry.combine([layer(-1, 1, inner), layer(1, 2, outer), layer(-2, -1, outer)])
    ends = [fs.Support(0, "pinned"), fs.Support(L, "fork", displacements={"u": strain * L})]
    result = fs.solve_solid(fs.Beam(section, length=L, supports=ends), tol=0.1)
    found, plane = result.probe([(200, 0, 0), (200, 0, 1.5)]), E / (1 - nus**2)
    across = -strain * (plane @ nus) / plane.sum()
    assert found.sigma_y == pytest.approx(plane * (across + nus * strain), rel=0.01)
    assert list(found.material) == ["nu 0.1", "nu 0.4"]


def test_the_results_follow_the_section_when_it_is_turned_moved_and_scaled():
    def probed(k, turn, origin):
        rotation = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])

        def placed(point):
            return tuple(k * rotation @ point + origin)

        section = fs.Geometry.polygon([placed(p) for p in [(0, 0), (30, 0), (20, 40), (0, 40)]])
        Fy, Fz = k**2 * rotation @ (500, -3000)
        load = fs.Load(x=k * 80, Fy=Fy, Fz=Fz, at=placed((10, 40)), patch=(16 * k, 14 * k))
        forks = [fs.Support(0, "fork"), fs.Support(k * 200, "fork")]
        beam = fs.Beam(section, length=k * 200, E=E, nu=0.3, supports=forks, loads=[load])
        found = fs.solve_solid(beam, tol=0.03).probe(
            [(k * 80, *placed(p)) for p in [(10, 25), (30, 0)]]
        )
        return np.array([found.sigma, found.von_mises, 1e3 * np.hypot(found.v, found.w) / k])

    assert probed(1e-3, 2.0, (5e3, -2e3)) == pytest.approx(probed(1, 0, (0, 0)), abs=0.03)


@pytest.mark.parametrize("make", solid.DISTORTED, ids=lambda make: make.__name__)
def test_members_that_distort_agree_with_brick_models(make):
    assert [row for row in solid.brick_rows(make, solid.solved(make)) if not row.passed] == []
