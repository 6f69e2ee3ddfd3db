import numpy as np
import pytest
import shapely

import fesection as fs
from fesection.geometry.curves.loops import flattened
from validation.worn_heads import WornRail, as_measured, worn_rail


def polygon(section):
    return shapely.Polygon(flattened(section.regions[0].outline, 40))


@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
@pytest.mark.parametrize(
    ("name", "top", "side", "lip"),
    [
        ("60E1", 14, 14, 0),
        ("60E1", 0, 14, 0),
        ("60E1", 14, 0, 2),
        ("54E1", 3, 2, 0),
        ("49E1", 8, 6, 1),
    ],
)
def test_wear_and_constants_are_recovered(measure, name, top, side, lip):
    rail = worn_rail(name, top, side, lip=lip)
    section = measure(as_measured(rail.curve(), cant=0.05), name)
    wear = section.wear
    assert pytest.approx((rail.W1, rail.W2(), rail.W3), abs=0.1) == (wear.W1, wear.W2, wear.W3)
    assert wear.area_lost == pytest.approx(rail.new.area - rail.worn.area, abs=2)
    assert wear.lip_area == pytest.approx((rail.worn - rail.new).area, abs=0.5)
    assert (wear.cant, wear.residual) == pytest.approx((0.05, 0.02), abs=0.005)
    assert abs(wear.W1 - rail.W1) < wear.uncertainty < 0.1
    assert wear.height_from == "underside"
    assert len(section.warnings) == (top == side == 14)  # which leaves only one side on the rail
    ours, true = fs.analyze(section).properties, rail.properties()
    assert (ours.A, ours.Iy, ours.J) == pytest.approx((true.A, true.Iy, true.J), rel=0.002)


def test_the_share_is_of_the_head_down_to_its_undersides(measure):
    wear = measure(as_measured(worn_rail("60E1", 6, 5).curve())).wear
    assert wear.area_lost / wear.head_loss == pytest.approx(3084.1, abs=0.1)


FRAMES = {
    "mirrored": (lambda p: p * (-1, 1), "left"),
    "upside down": (lambda p: p * (1, -1), "right"),
    "turned over": (lambda p: -p, "left"),
    "backwards": (lambda p: p[::-1], "right"),
    "height first": (lambda p: p[:, ::-1], "right"),
    "metres": (lambda p: p / 1000, "right"),
    "inches": (lambda p: p / 25.4, "right"),
    "far off": (lambda p: p + 1e4, "right"),
    "each point twice": (lambda p: np.repeat(p, 2, axis=0), "right"),
    "sparse": (lambda p: p[::6], "right"),
}


@pytest.mark.parametrize("frame", FRAMES)
def test_the_instruments_frame_does_not_matter(measure, frame):
    rail, (change, side) = worn_rail("60E1", 6, 8), FRAMES[frame]
    section = measure(change(as_measured(rail.curve())))
    wear = section.wear
    assert pytest.approx((rail.W1, rail.W2()), abs=0.1) == (wear.W1, wear.W2)
    assert (wear.gauge_side, wear.cant) == (side, pytest.approx(0.025, abs=0.001))
    assert polygon(section).centroid.x == pytest.approx(
        rail.worn.centroid.x * (1 if side == "right" else -1), abs=0.01
    )


@pytest.mark.parametrize("cant", [-0.25, 0, 0.25])
def test_a_steep_lean(measure, cant):
    rail = worn_rail("60E1", 6, 8)
    wear = measure(as_measured(rail.curve(), cant)).wear
    assert (wear.W2, wear.cant) == (
        pytest.approx(rail.W2(), abs=0.1),
        pytest.approx(cant, abs=1e-3),
    )


def test_a_dense_scan_with_dirt_and_the_web(measure):
    rail = worn_rail("60E1", 6, 8)
    line = shapely.LineString(rail.curve(110, 80))
    points = as_measured(shapely.get_coordinates(line.interpolate(np.arange(0, line.length, 0.03))))
    points[points[:, 1].argmax(), 1] += 2
    section = measure(points)
    assert pytest.approx((rail.W1, rail.W2()), abs=0.05) == (section.wear.W1, section.wear.W2)
    assert section.warnings == ("Lone points far off the curve were left out: 1.",)


@pytest.mark.parametrize("top", [0, 5, 13])
def test_a_head_planed_flat_with_a_side_cut_parallel(measure, top):
    new = worn_rail("60E1", 0).new
    cut = shapely.Polygon([(30, 177), (32.5, 127), (99, 127), (99, 177)])  # at 1:20, like the side
    rail = WornRail("60E1", new, new - cut - shapely.box(-99, 172 - top, 99, 199))
    wear = measure(as_measured(rail.curve())).wear
    assert pytest.approx((rail.W1, rail.W2()), abs=0.1) == (wear.W1, wear.W2)


def test_a_rail_that_was_turned_in_the_track(measure):
    rail = worn_rail("60E1", 5, 11, field=9, face=12)
    section = measure(as_measured(rail.curve(45, 45)))
    assert pytest.approx((rail.W1, rail.W2()), abs=0.1) == (section.wear.W1, section.wear.W2)
    assert "Both sides are worn" in section.warnings[0]


def test_the_gauge_point_and_side_can_be_chosen(measure):
    rail = worn_rail("60E1", 4, 6)
    points = as_measured(rail.curve())
    wear = measure(points, gauge_depth=16).wear
    assert (wear.W2, wear.W2_new_top) == pytest.approx((rail.W2(16), rail.W2(12)), abs=0.05)
    other = measure(points, gauge_side="left")
    assert (other.wear.W2, other.wear.cant) == pytest.approx((0, -0.025), abs=0.002)
    assert "field side is more worn" in other.warnings[0]
    deep = measure(points, gauge_depth=40)
    assert deep.wear.W2 is None
    assert "W2 is undefined" in deep.warnings[0]


def test_the_rail_may_be_an_outline_of_ones_own(measure):
    rail = worn_rail("54E1", 7, 5)
    own = fs.load(shapely.transform(rail.new.simplify(0.002), lambda p: (p + 500) / 1000), unit="m")
    section = measure(as_measured(rail.curve()), own)
    assert pytest.approx((rail.W1, rail.W2()), abs=0.1) == (section.wear.W1, section.wear.W2)
    assert polygon(section).area == pytest.approx(rail.worn.area, rel=5e-4)


def test_wear_follows_a_change_of_scale(measure):
    section = measure(as_measured(worn_rail("60E1", 4, 6).curve()))
    was, now = section.wear, section.rotated(3).scaled(0.1).wear
    assert (now.W1, now.area_lost, now.head_loss, now.cant) == pytest.approx(
        (was.W1 / 10, was.area_lost / 100, was.head_loss, was.cant)
    )
