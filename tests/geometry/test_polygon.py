import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fesection import Geometry, InputError
from fesection.geometry import Arc, Bezier, Line, Region, healed
from fesection.geometry.curves import extent
from tests.geometry.checks import STEEL, area, assert_sound, box, corners, curves, disc, oval

R = corners(0, 0, 100, 50)
ANGLE = [[0, 0], [60, 0], [60, 10], [10, 10, 8], [10, 100], [0, 100]]


@pytest.mark.parametrize(
    "outline",
    [
        R,
        R[::-1],
        [*R, R[0]],
        [R[0], R[1], R[1], R[2], R[3]],
        np.array(R),
        np.array(R, dtype=np.float32),
        [np.array(p) for p in R],
        [(*p, 0) for p in R],
        [(30, 0), (60, 0), *R[1:], R[0]],
        [*R, (0, 1e-10)],
        [(0, 0), (100, 0), (100 + 1e-9, 1e-9), (100, 50), (0, 50)],
    ],
)
def test_ways_to_write_a_rectangle(outline):
    g = Geometry.polygon(outline)
    assert_sound(g)
    assert sorted(c.start for c in curves(g)) == sorted(R)
    assert g.warnings == ()


@pytest.mark.parametrize("step", [1, -1])
def test_holes_of_either_winding_as_an_array(step):
    holes = np.array([corners(10, 10, 20, 20)[::step], corners(50, 10, 70, 40)])
    g = Geometry.polygon(R, holes)
    assert_sound(g)
    assert area(g) == pytest.approx(5000 - 100 - 600)


@pytest.mark.parametrize("scale, offset", [(1, 0), (1e-3, 0), (1, 1e8), (1e-3, 5e6)])
def test_a_fillet_is_exact_at_any_scale_and_place(scale, offset):
    rows = [
        [offset + scale * p[0], offset + scale * p[1], *np.multiply(p[2:], scale)] for p in ANGLE
    ]
    g = Geometry.polygon(rows)
    assert area(g) / scale**2 == pytest.approx(1500 + 64 * (1 - math.pi / 4), rel=1e-6)
    assert (len(curves(g)), g.warnings) == (7, ())


def test_fillets_may_use_up_their_sides_and_sit_on_a_repeated_point():
    g = Geometry.polygon([(0, 0), (2, 0, 1), (2, 2, 1), (0, 2, 1), (0, 1e-12, 1)])
    assert area(g) == pytest.approx(math.pi)
    assert [type(c) for c in curves(g)] == [Arc] * 4


@pytest.mark.parametrize(
    "outline, message",
    [
        ([(0, 0), (4, 4), (4, 0), (0, 4)], r"outline crosses itself at \(2, 2\)"),
        ([(0, 0), (1, 1), (2, 2), (2, 0), (1, 1), (0, 2)], r"crosses itself at \(1, 1\)"),
        ([(0, 0), (4, 0), (4, 2), (2, 0), (1, -1)], r"crosses itself at \(2, 0\)"),
        (R * 2, "crosses itself"),
        ([(0, 0), (10, 0, 20), (10, 10)], r"radius 20 at \(10, 0\) does not fit"),
        ([(0, 0), (10, 0, -1), (10, 10)], "Point 2 .* negative radius"),
        ([(0, 0, 1), (10, 0), (10, 10), (0, 0, 2)], "two radii"),
        ([(0, 0), (1, 0), (1, math.nan)], "Point 3 of the outline: z .* nan"),
        ([(0, 0), (math.inf, 0), (1, 1)], "Point 2 of the outline: y .* inf"),
        ([(0, 0), ("1", 0), (1, 1)], "Point 2"),
        ([(0, 0), (1,), (1, 1)], r"Point 2 of the outline must be \[y, z\]"),
        ([0, 0, 1, 0, 1, 1], "Point 1"),
        ([(0, 0), (1, 1), (2, 2)], "no area"),
        ([(0, 0), (1, 1), (0, 0)], "no area"),
        ([], "no area"),
        (None, "list of points"),
        ("0 0, 1 0, 1 1", "list of points"),
        (corners(0, 0, 1, 1e-9), "thinner than the snapping tolerance"),
        (corners(0, 0, 1e200, 1e200), "Lengths must lie between"),
        (corners(1e15, 0, 1e15 + 1, 1), "Move it towards the origin"),
    ],
)
def test_bad_outlines_are_refused_with_their_place(outline, message):
    with pytest.raises(InputError, match=message):
        Geometry.polygon(outline)


@pytest.mark.parametrize(
    "holes, message",
    [
        ([corners(200, 0, 210, 10)], r"Hole 1 lies outside its outline at \(200, 0\)"),
        ([corners(90, 10, 110, 20)], r"Hole 1 lies outside its outline at \(100, [12]0\)"),
        ([corners(-1, -1, 101, 51)], "Hole 1 lies outside"),
        ([corners(10, 10, 30, 30), corners(20, 20, 40, 40)], r"Hole 2 overlaps hole 1 at \([23]0"),
        ([corners(10, 10, 40, 40), corners(20, 20, 30, 30)], "Hole 2 overlaps hole 1"),
        ([[(10, 10), (20, 20), (20, 10), (10, 20)]], r"Hole 1 crosses itself at \(15, 15\)"),
        ([[(10, 10), (20, 20), (30, 30)]], "Hole 1.* no area"),
        ([R], "no area"),
        (corners(10, 10, 20, 20), "Point 1 of hole 1"),
    ],
)
def test_bad_holes_are_refused_with_their_place(holes, message):
    with pytest.raises(InputError, match=message):
        Geometry.polygon(R, holes)


def test_a_hole_in_the_corner_that_a_fillet_cuts_off_is_outside():
    rounded = [(0, 0, 20), *R[1:]]
    edge = 20 - 20 / math.sqrt(2)
    with pytest.raises(InputError, match="outside"):
        Geometry.polygon(rounded, [corners(1, 1, edge - 1e-3, edge - 1e-3)])
    inside = Geometry.polygon(rounded, [corners(edge + 1e-3, edge + 1e-3, 8, 8)])
    assert len(inside.regions[0].holes) == 1


def test_a_spline_that_loops_is_refused_at_the_crossing():
    loop = Bezier(((0.0, 0.0), (3.0, 2.0), (-1.0, 2.0), (2.0, 0.0)))
    with pytest.raises(InputError, match=r"crosses itself at \(1, 0.857142857"):
        healed([Region((loop, Line(loop.end, loop.start)))])


def test_raw_curves_may_be_closed_on_themselves_or_hold_integers():
    circle = Arc.elliptical((0, 0), (2, 0), (0, 2), 0.3, -math.tau)
    p = [(-1, -1), (0, -1), (1, -1), (1, 1), (-1, 1)]
    g = healed([Region((circle,), (tuple(Line(p[k - 1], p[k]) for k in range(5)),))])
    assert_sound(g)
    assert area(g) == pytest.approx(4 * math.pi - 4)
    assert len(g.regions[0].holes[0]) == 4


def test_a_fine_outline_keeps_its_area_and_a_shuffled_one_is_refused():
    n = 10_000
    angle = np.arange(n) * math.tau / n
    points = np.column_stack([np.cos(angle), np.sin(angle)])
    assert len(curves(Geometry.polygon(points))) == n
    with pytest.raises(InputError, match="crosses itself"):
        Geometry.polygon(np.random.default_rng(0).permutation(points))


def test_too_many_points_are_refused_at_once():
    with pytest.raises(InputError, match="limit is 200,000"):
        Geometry.polygon(np.zeros((extent.MOST_CURVES + 1, 2)))


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 2, st.sampled_from([0, 0, 0.5])), max_size=7))
def test_any_list_of_corners_is_sound_or_refused(points):
    try:
        g = Geometry.polygon(points)
    except InputError:
        return
    assert_sound(g)


def test_motions():
    g = box(1, 2, 4, 3, material=STEEL, unit="millimetres")
    assert g.moved(1, -2).bounds == (2, 0, 5, 1)
    assert g.rotated(90).bounds == g.rotated(-270).bounds == (-3, 1, -2, 4)
    assert g.mirrored("z").bounds == (-4, 2, -1, 3)
    assert g.mirrored("y").bounds == (1, -3, 4, -2)
    assert g.scaled(2).bounds == (2, 4, 8, 6)
    assert (g.scaled(2).unit, g.mirrored("y").regions[0].material) == ("mm", STEEL)
    assert_sound(Geometry.polygon(ANGLE, [corners(2, 2, 4, 4)]).mirrored("z"))


@pytest.mark.parametrize(
    "call",
    [
        lambda g: g.moved(math.nan, 0),
        lambda g: g.moved(1e20, 0),
        lambda g: g.rotated("30"),
        lambda g: g.mirrored("x"),
        lambda g: g.scaled(-1),
        lambda g: g.with_material("steel"),
        lambda g: g.with_reference(None),
        lambda g: g.without("circle:d=1"),
        lambda g: Geometry.combine([]),
        lambda g: Geometry.combine(g),
        lambda g: Geometry.combine([g], snap=0.5),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(InputError):
        call(disc(1))


@given(st.floats(0, 360))
def test_bounds_are_exact_on_an_ellipse(degrees):
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    y, z = math.hypot(5 * c, 3 * s), math.hypot(5 * s, 3 * c)
    assert oval(5, 3).rotated(degrees).bounds == pytest.approx((-y, -z, y, z), abs=1e-12)


def test_bounds_are_exact_on_a_spline():
    arch = Bezier(((1.0, 0.0), (0.5, 1.0), (0.2, 0.0), (0.0, 0.0)))  # z = 3t(1 − t)²
    g = Geometry((Region((Line(arch.end, arch.start), arch)),))
    assert g.bounds == pytest.approx((0, 0, 1, 4 / 9), abs=1e-14)
