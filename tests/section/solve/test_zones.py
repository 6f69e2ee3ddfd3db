import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.section.internals import internals
from fesection.section.solve.circles import crossings, within
from fesection.section.stress.load_case import warnings_at


def polygon(count, radius=1.0):
    angles = np.arange(count) * 2 * np.pi / count
    return radius * np.c_[np.cos(angles), np.sin(angles)]


def test_a_sharp_corner_is_singular(angle):
    stress = angle.stress(Ts=1e5, My=10)
    peak = stress.extremes.tau.max
    assert (peak.singular, peak.y, peak.z) == (True, approx(10), approx(10))
    assert peak.away == approx(1e5 * 10 / 48624.1, rel=0.15)
    assert not stress.extremes.sigma.max.singular
    assert len(stress.warnings) == 1
    assert "(10, 10)" in stress.warnings[0]
    assert "fillet" in stress.warnings[0]
    assert warnings_at(stress, [(10, 10)])
    assert not angle.stress(My=1e6).warnings


def test_a_corner_between_materials_is_singular(box):
    soft, stiff = (fs.Material(f"{E}", E=E, nu=0.3) for E in (1, 2))
    inner = fs.Geometry.polygon([(20, 20), (80, 25), (85, 70), (50, 90), (15, 70)], material=stiff)
    whole = fs.Geometry.combine([fs.Geometry.polygon(box(0, 0, 100, 100), material=soft), inner])
    assert len(fs.analyze(whole).accuracy.singular_corners) == 5


def test_a_peak_at_a_slight_kink_is_warned_of():
    dented = fs.Geometry.polygon([(0, 0), (100, 0), (100, 50), (50, 48.5), (0, 50)])
    stress = fs.analyze(dented).stress(Ts=1e6)
    peak = stress.extremes.tau.max
    assert (peak.singular, peak.y, peak.z) == (False, approx(50), approx(48.5))
    assert peak.away < peak.value
    assert ["kink" in warning for warning in stress.warnings] == [True]


@pytest.mark.parametrize("tol", [1e-4, 1e-6])
def test_away_from_its_kinks_a_faceted_hole_has_the_smooth_peak(tol):
    """A small round hole doubles a shear stress."""
    plate = fs.shapes.rectangle(b=100, h=100).without(fs.Geometry.polygon(polygon(24, 0.5)))
    stress = fs.analyze(plate, tol).stress(Vz=1e4)
    peak = stress.extremes.tau.max
    assert not peak.singular
    assert peak.value > peak.away == approx(2 * 1.5, rel=0.03)


def test_a_faceted_circle_needs_no_huge_mesh():
    section = fs.analyze(fs.Geometry.polygon(polygon(360), [polygon(200, 0.5)]))
    assert section.accuracy.converged
    assert len(section.mesh.elements) < 2500
    assert approx(np.pi / 2 * (1 - 0.5**4), rel=2e-4) == section.properties.J
    stress = section.stress(Vz=1)
    assert not stress.extremes.tau.max.singular
    assert [w for w in stress.warnings if "faceted" in w] == list(stress.warnings)
    assert any("hardly warps" in w for w in section.stress(B=1).warnings)


@pytest.mark.parametrize("count", [5, 25, 400])
def test_within_looks_at_every_circle(count):
    rng = np.random.default_rng(count)
    points, centres = rng.random((3000, 2)), rng.random((count, 2))
    radii = 10 ** rng.uniform(-3, -0.9, count)
    covered = (np.linalg.norm(points[:, None] - centres, axis=2) < radii).any(axis=1)
    assert 0 < covered.sum() < len(points)
    assert (within(points, centres, radii) == covered).all()


def angle_with(*root):
    return fs.Geometry.polygon([(0, 0), (100, 0), (100, 10), *root, (10, 100), (0, 100)])


def nominal(geometry):
    section = fs.analyze(geometry)
    stress = section.stress(Ts=1e5, Vz=1e3, My=1e5)
    peak = stress.extremes.tau.max
    return section.properties.Wt, peak.away, stress.utilisation(fy=235), peak.singular


BLUNTED = {
    "chamfer": lambda c: angle_with((10 + c, 10), (10, 10 + c)),
    "square notch": lambda c: angle_with((10, 10)).without(
        fs.shapes.rectangle(b=2 * c, h=2 * c).moved(10, 10)
    ),
    "round notch": lambda c: angle_with((10, 10)).without(fs.shapes.circle(d=c).moved(10, 10)),
    "notch in a face": lambda c: angle_with((50 + c, 10), (50, 10 - c), (50 - c, 10), (10, 10)),
    "a point on an edge": lambda c: angle_with((10 + c, 10), (10, 10)),
}


@pytest.mark.parametrize("size", [0.01, 0.1])
@pytest.mark.parametrize("detail", BLUNTED)
def test_a_tiny_detail_counts_as_the_corner_it_blunts(detail, size):
    sharp = nominal(angle_with((10, 10)))
    assert nominal(BLUNTED[detail](size)) == approx(sharp, rel=0.02)


def test_a_tiny_chamfer_between_materials(box):
    def Wt(corners):
        soft, stiff = (fs.Material(f"{E}", E=E, nu=0.3) for E in (1, 8))
        core = fs.Geometry.polygon(corners, material=soft)
        tube = fs.Geometry.polygon(box(0, 0, 60, 60), material=stiff)
        return fs.analyze(fs.Geometry.combine([tube, core])).properties.Wt

    chamfered = [(10.01, 10), (50, 10), (50, 50), (10, 50), (10, 10.01)]
    assert Wt(chamfered) == approx(Wt(box(10, 10, 50, 50)), rel=0.02)


def test_Wt_does_not_jump_as_a_chamfer_grows():
    moduli = [fs.analyze(BLUNTED["chamfer"](c)).properties.Wt for c in np.geomspace(0.3, 4, 12)]
    assert np.abs(np.diff(np.log(moduli))).max() < 0.1


@pytest.mark.parametrize("size", [2.0, 2.2, 2.5, 2.8])
def test_the_peak_between_the_circles_of_a_chamfer_is_found(size):
    """A fine mesh, probed densely along the bisector, must not show more than the search finds."""
    geometry = BLUNTED["chamfer"](size)
    fine = fs.analyze(geometry, 1e-6)
    domain = internals(fine).stress_fields.domain
    bisector = np.linspace(10 + size / 2, 8, 2000)[1:, None] * (1, 1)
    outside = bisector[~domain.zones.skips(domain.patches.frame.local(bisector))]
    probed = fine.stress(Ts=1).at(outside).tau.max()
    for section in (fs.analyze(geometry), fine):
        assert section.properties.Wt * probed == approx(1, abs=section.accuracy.error["Wt"])
        assert section.stress(Ts=1).extremes.tau.max.away == approx(probed, rel=0.005)


@pytest.mark.parametrize("count", [2, 40])
def test_where_a_row_of_circles_cross(count):
    """Radii of 5, with centres 8 apart, make triangles of 3, 4 and 5."""
    centres = np.arange(count)[:, None] * (8.0, 0.0)
    found = np.unique(crossings(centres, np.full(count, 5.0)).round(9), axis=0)
    assert found.tolist() == [[8 * k + 4, z] for k in range(count - 1) for z in (-3, 3)]


def test_a_tiny_notch_does_not_hide_the_peak_of_a_flat_face():
    """Notched in the middle of both long sides, just where a rectangle's peak lies."""
    side = [(-50, -25), (-0.1, -25), (0, -24.9), (0.1, -25), (50, -25)]
    notched = fs.Geometry.polygon(side + [(-y, -z) for y, z in side])
    assert fs.analyze(notched).properties.Wt == approx(1e6 / 16.267, rel=0.02)


def test_a_tiny_fillet_keeps_its_real_peak():
    """At a square corner it goes as the radius to the power −1/3."""
    with pytest.warns(fs.AnalysisWarning, match="fillet or notch of radius"):
        small, large = (nominal(angle_with((10, 10, r))) for r in (0.01, 0.08))
    assert (large[0] / small[0], small[3]) == (approx(2, rel=0.01), False)


@pytest.mark.parametrize("facets", [3, 4, 6])
def test_a_coarsely_drawn_fillet_keeps_its_peak(facets):
    turn = np.linspace(0, np.pi / 2, facets + 1)
    coarse = fs.analyze(angle_with(*(15 - 5 * np.c_[np.sin(turn), np.cos(turn)])))
    error = abs(coarse.properties.Wt / fs.analyze(angle_with((10, 10, 5))).properties.Wt - 1)
    assert error < min(0.05, coarse.accuracy.error["Wt"])
    assert not coarse.warnings


def test_Wt_of_a_fine_mesh_lies_outside_the_zone_of_its_corner(angle):
    """Most of the mesh's elements in that zone do not touch the corner."""
    mesh = fs.analyze(angle.geometry, 1e-6).mesh
    assert fs.analyze(mesh).properties.Wt == approx(angle.properties.Wt, rel=0.015)


def test_a_tiny_round_notch_in_a_face_is_named():
    notched = angle_with((10, 10)).without(fs.shapes.circle(d=0.1).moved(50, 10))
    with pytest.warns(fs.AnalysisWarning, match=r"radius 0.05 at \((50|49.9)"):
        fs.analyze(notched)
