import json
import math

import numpy as np
import pytest
import shapely
from pytest import approx

import fesection as fs
from fesection.cli.app import run
from fesection.geometry import Arc, Bezier, Line
from fesection.geometry.curves.loops import flattened
from tests.geometry.checks import STEEL, TIMBER, area, assert_sound, box, curves, disc, oval

pytestmark = pytest.mark.filterwarnings("error", "ignore::fesection.AnalysisWarning")

P = fs.Geometry.polygon
ANGLE = [(0, 0), (40, 0), (40, 8), (8, 8), (8, 30), (0, 30)]


def sampled(loop, seed=0, spacing=0.5, noise=0.01):
    """Points at equal steps from a random start, so that they miss the corners."""
    rng, ring = np.random.default_rng(seed), shapely.LinearRing(flattened(loop, 256))
    count = round(ring.length / spacing)
    stops = (np.arange(count) + rng.uniform()) / count
    points = shapely.get_coordinates(shapely.line_interpolate_point(ring, stops, normalized=True))
    return rng.normal(points, noise)


def scanned(geometry, seed=0, **options):
    (region,) = geometry.regions
    outline, *holes = (sampled(loop, seed, **options) for loop in region.loops)
    return P(outline, holes, material=region.material)


def corners(geometry):
    """The turn in degrees at each joint that is not tangent, sorted."""
    turns = [
        np.angle(complex(*curve.derivative(0.0)) / complex(*loop[k - 1].derivative(1.0)), deg=True)
        for region in geometry.regions
        for loop in region.loops
        for k, curve in enumerate(loop)
    ]
    return sorted(turn for turn in turns if abs(turn) > 0.01)


def count(geometry, kind):
    return sum(isinstance(curve, kind) for curve in curves(geometry))


@pytest.mark.parametrize("name, seed", [("60E1", 0), ("60E1", 1), ("A100", 0), ("A100", 1)])
def test_a_scanned_rail_gets_its_peak_stress_back(name, seed):
    rail = fs.load(name)
    smooth = scanned(rail, seed).smoothed(0.05)
    assert_sound(smooth)
    assert corners(smooth) == approx(corners(rail), abs=0.5)
    found, exact = fs.analyze(smooth).properties, fs.analyze(rail).properties
    assert found.Wt == approx(exact.Wt, rel=0.02) and approx(exact.J, rel=1e-3) == found.J


def test_an_ellipse_gets_splines_and_its_closed_form():
    smooth = scanned(oval(30, 15)).smoothed(0.05)
    assert count(smooth, Bezier) and not count(smooth, Line) and not corners(smooth)
    assert fs.analyze(smooth).properties.Wt == approx(math.pi * 30 * 15**2 / 2, rel=0.005)


@pytest.mark.parametrize("seed", range(4))
def test_corners_between_the_points_are_restored(seed):
    smooth = scanned(P(ANGLE), seed).smoothed(0.05)
    assert count(smooth, Line) == len(curves(smooth)) == 6
    assert max(min(math.dist(c.start, p) for p in ANGLE) for c in curves(smooth)) < 0.03


def test_a_small_fillet_and_a_chamfer_are_told_apart():
    g = P([(0, 0), (40, 0), (40, 6), (38, 8), (8, 8, 1.5), (8, 30), (0, 30)])
    smooth = scanned(g).smoothed(0.05)
    (fillet,) = (curve for curve in curves(smooth) if isinstance(curve, Arc))
    assert math.hypot(*fillet.u) == approx(1.5, abs=0.1)
    assert corners(smooth) == approx(corners(g), abs=1.5)


def test_a_slight_corner_between_curves_is_kept():
    waisted = fs.Geometry.combine([disc(20), disc(20, 4)])
    assert corners(scanned(waisted).smoothed(0.05)) == approx(corners(waisted), abs=0.5)


@pytest.mark.parametrize("gap", [0.03, 0.05, 0.5])
def test_the_points_stay_within_the_gap_and_the_report_is_true(gap):
    points = sampled(P([(*p, 3) for p in ANGLE]).regions[0].outline, seed=3)
    smooth = P(points, unit="mm").smoothed(gap)
    ring = shapely.LinearRing(flattened(smooth.regions[0].outline, 500))
    moved = shapely.distance(shapely.points(points), ring).max()
    assert moved <= gap
    assert f"moved the outline by at most {moved:.2g} mm" in smooth.warnings[-1]


def test_rounded_coordinates():
    g = P([(0, 0), (40, 0), (40, 5), (8, 8, 6), (6, 30), (0, 30)]).rotated(2)
    smooth = P(sampled(g.regions[0].outline, noise=0).round(1)).smoothed(0.1)
    assert (count(smooth, Line), count(smooth, Arc)) == (6, 1)
    assert area(smooth) == approx(area(g), rel=2e-3)


def test_facets_become_arcs_and_drawn_corners_stay():
    g = P([(*p, 5 if p == (8, 8) else 0) for p in ANGLE])
    smooth = P(flattened(g.regions[0].outline, 8)).smoothed(0.01)
    assert area(smooth) == approx(area(g), abs=0.01)  # the facets had added 0.13
    assert set(ANGLE) - {(8, 8)} < {curve.start for curve in curves(smooth)}


@pytest.mark.parametrize("source", ["A100", "regular_polygon:n=8,side=10", "angle:h=100,b=60,t=8"])
def test_what_was_not_sampled_stays(source):
    g = fs.load(source)
    smooth = g.smoothed(0.2)
    assert smooth.regions == g.regions and "changed nothing" in smooth.warnings[-1]


def test_a_blunt_end_does_not_grow():
    y = np.linspace(0, 100, 41)
    top = np.column_stack([y, 0.1 + y * (100 - y) / 200])
    smooth = P(np.vstack([top * (1, -1), top[::-1]])).smoothed(0.01)
    assert smooth.bounds == approx((0, -12.6, 100, 12.6), abs=0.01)


def test_holes():
    smooth = scanned(disc(20).without(disc(8, 5))).smoothed(0.05)
    assert count(smooth, Arc) == len(curves(smooth))
    assert area(smooth) == approx(math.pi * (400 - 64), rel=1e-3)


@pytest.mark.parametrize("around", [box(-20, -20, 20, 20), box(-20, -20, 20, 0), disc(12, 8)])
def test_regions_that_touch_share_their_new_border(around):
    core = scanned(disc(10, material=TIMBER))
    smooth = fs.Geometry.combine([around.with_material(STEEL), core.loosened()]).smoothed(0.05)
    assert_sound(smooth)
    assert [(r.material, r.loose) for r in smooth.regions] == [(STEEL, 0), (TIMBER, 1)]
    assert area(smooth, TIMBER) == approx(100 * math.pi, rel=2e-3)
    assert len(curves(smooth)) < 40


def test_the_place_and_the_unit_make_no_difference():
    scan = scanned(P([(*p, 3) for p in ANGLE]))
    far = scan.rotated(33).mirrored("y").scaled(1e-3).moved(5e5, 5e6)
    here, there = scan.smoothed(0.05), far.smoothed(0.05e-3)
    assert len(curves(here)) == len(curves(there)) == 12
    assert 1e6 * area(there) == approx(area(here), rel=1e-4)


def test_a_stray_point_makes_no_notch():
    points = sampled(disc(20).regions[0].outline)
    points[100] *= (20 - 0.1) / np.hypot(*points[100])
    reached, ignored = P(points).smoothed(0.05), P(points).smoothed(0.15)
    assert "bump to reach the stray point" in reached.warnings[-1] and not corners(reached)
    assert fs.analyze(ignored).properties.Wt == approx(math.pi * 20**3 / 2, rel=1e-3)


def test_a_detail_with_too_few_points_is_named():
    grooved = box(0, 0, 20, 10).without(P([(10, 9.5), (10.5, 10.1), (9.5, 10.1)]))
    assert "Too few points show" in scanned(grooved).smoothed(0.05).warnings[-1]


@pytest.mark.parametrize(
    "gap, message",
    [
        (0, "greater than zero"),
        (math.nan, "finite number"),
        ("wide", "finite number"),
        (1e-9, "too small for a section 40 across"),
        (0.002, "scatter by about 0.0"),
        (0.015, "Give a smoothing gap of about 0.05"),
        (6, "too large for walls about 20 thick"),
    ],
)
def test_a_senseless_gap_is_refused(gap, message):
    with pytest.raises(fs.InputError, match=message):
        scanned(disc(20)).smoothed(gap)


def test_the_command_line(tmp_path, capsys):
    np.savetxt(tmp_path / "scan.txt", sampled(disc(20).regions[0].outline))
    assert run(["analyze", str(tmp_path / "scan.txt"), "--smooth", "0.05", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["properties"]["Wt"] == approx(math.pi * 20**3 / 2, rel=1e-3)
    assert "Smoothing moved the outline" in result["warnings"][0]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_joints_of_a_bump_are_tangent(seed):
    points = sampled(disc(20).regions[0].outline, seed)
    points[100] *= (20 - 0.1) / np.hypot(*points[100])
    assert not corners(P(points).smoothed(0.05))
