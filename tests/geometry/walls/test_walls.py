import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from fesection import Geometry, InputError, analyze
from tests.geometry.checks import STEEL, TIMBER, area, assert_sound, corners, curves, faceted

CHANNEL = [(50, 0), (0, 0), (0, 100), (50, 100)]


def assert_outline(g, points):
    assert_sound(g)
    assert g.warnings == ()
    assert sorted(np.round([c.start for c in curves(g)], 9).tolist()) == sorted(
        np.round(points, 9).tolist()
    )


def test_a_channel_is_the_same_in_one_wall_or_three():
    outline = [(-1, -1), (50, -1), (50, 1), (1, 1), (1, 99), (50, 99), (50, 101), (-1, 101)]
    assert_outline(Geometry.wall(np.array(CHANNEL), 2), outline)
    assert_outline(Geometry.walls([(CHANNEL[k : k + 2], 2) for k in range(3)]), outline)


def test_unequal_walls_meet_in_a_full_corner_or_a_step():
    corner = Geometry.walls([([(0, 0), (50, 0)], 4), ([(0, 50), (0, 0)], 10)])
    assert_outline(corner, [(-5, -2), (50, -2), (50, 2), (5, 2), (5, 50), (-5, 50)])
    step = Geometry.walls([([(0, 0), (9, 0)], 2), ([(0, 0), (-9, 0)], 4)])
    assert_outline(
        step, [(y, s * z) for y, z in [(9, 1), (0, 1), (0, 2), (-9, 2)] for s in (1, -1)]
    )


@pytest.mark.parametrize("degrees", [90, 45, 12])
@pytest.mark.parametrize("order", [1, -1])
def test_a_thick_branch_abuts_a_thin_wall(degrees, order):
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    walls = [([(-90, 0), (0, 0), (90, 0)], 2, STEEL), ([(0, 0), (60 * c, 60 * s)], 10, TIMBER)]
    g = Geometry.walls(walls[::order])
    assert_sound(g)
    assert area(g, STEEL) == pytest.approx(360)
    assert area(g, TIMBER) == pytest.approx(10 * (60 - 1 / s))


def test_cells_however_they_are_drawn():
    expected = [*corners(-1, -1, 91, 41), *corners(1, 1, 49, 39), *corners(51, 1, 89, 39)]
    left, right, whole = corners(0, 0, 50, 40), corners(50, 0, 90, 40), corners(0, 0, 90, 40)
    for midlines in (
        [[*whole, whole[0]], [(50, 0), (50, 40)]],
        [[*left, left[0]], [*right, right[0]]],
        [[*left, left[0]], right],
        [[(50, 40), (0, 40), (0, 0), (90, 0), (90, 40), (50, 40), (50, 0)]],
    ):
        assert_outline(Geometry.walls([(points, 2) for points in midlines]), expected)


@pytest.mark.parametrize("radius", [1, 3, 25])
@pytest.mark.parametrize("offset", [0, 1e8])
def test_rounded_bends_keep_the_thickness(radius, offset):
    midline = [(y + offset, z + offset, radius) for y, z in corners(0, 0, 100, 50)]
    g = Geometry.wall(midline, 2, closed=True)
    assert area(g) == pytest.approx(2 * (300 - (8 - math.tau) * radius), rel=1e-7)
    assert len(curves(g)) == {1: 12, 3: 16, 25: 12}[radius]
    assert g.warnings == ()


@given(st.floats(0, 360), st.floats(-3, 3))
def test_junctions_do_not_depend_on_direction_or_scale(degrees, power):
    k = 10**power * np.exp(1j * math.radians(degrees))
    lines = [([0, 50, 50 + 40j, 40j, 0], 3), ([20, 35 + 40j], 5), ([50 + 40j, 80 + 60j], 2)]

    def built(k):
        return Geometry.walls(
            [([((k * p).real, (k * p).imag) for p in line], t * abs(k)) for line, t in lines]
        )

    g, plain = built(k), built(1 + 0j)
    assert area(g) == pytest.approx(abs(k) ** 2 * area(plain))
    assert (len(curves(g)), g.warnings) == (len(curves(plain)), ())


@pytest.mark.parametrize("seed", range(30))
def test_random_midlines_agree_with_shapely(seed):
    rng = np.random.default_rng(seed)
    steps = rng.uniform(2, 20, 6) * np.exp(1j * np.cumsum(rng.uniform(-2.8, 2.8, 6)))
    points, t = np.cumsum(steps).view(float).reshape(-1, 2), rng.uniform(0.1, 3)
    # Bend by bend, since shapely trims the square ends of a line that comes back to itself.
    bends = [shapely.LineString(points[k : k + 3]) for k in range(4)]
    wanted = shapely.buffer(bends, t / 2, cap_style="flat", join_style="mitre", mitre_limit=100)
    g = Geometry.wall(points, t)
    assert_sound(g)
    assert faceted(g).symmetric_difference(shapely.union_all(wanted)).area < 1e-9


def test_ends_that_just_miss_are_joined_and_reported():
    square = corners(0, 0, 100, 100)
    g = Geometry.wall([*square, (0, 1e-5)], 2)
    assert area(g) == pytest.approx(800) and len(curves(g)) == 8
    assert "joined" in g.warnings[0]
    assert Geometry.wall([*square, (0, 1.1)], 2).regions[0].holes == ()


@pytest.mark.parametrize(
    "walls, message",
    [
        ([([(0, 0)], 1)], "wall 1 needs at least two"),
        ([(CHANNEL, 2), (CHANNEL, 0)], "thickness t of wall 2"),
        ([([(0, 0), (9, 0, 0.5), (9, 9)], 2)], r"at \(9, 0\).* at least half"),
        ([([(0, 0), (9, 0, 10), (9, 9)], 2)], "does not fit"),
        ([([(0, 0, 2), (9, 0)], 2)], "the wall ends there"),
        ([([(0, 0), (99, 0), (0, 1)], 1)], r"at \(99, 0\) meet at 0.58°"),
        ([([(0, 0), (9, 0, 5), (9, 9)], 1), ([(9, 0), (20, 0)], 1)], "is rounded"),
        ([CHANNEL], r"\(points, t\)"),
        ([], "no walls"),
    ],
)
def test_bad_walls(walls, message):
    with pytest.raises(InputError, match=message):
        Geometry.walls(walls)


@pytest.mark.parametrize(
    "points, t, J, Iw",  # converged on a separate solver
    [
        (CHANNEL, 2, 532.292, 1.826409e8),
        ([*corners(0, 0, 100, 200), (0, 0)], 1, 2674623, 5.623294e8),
    ],
)
def test_walls_give_the_reference_constants(points, t, J, Iw):
    found = analyze(Geometry.wall(points, t)).properties
    assert (found.J, found.Iw) == pytest.approx((J, Iw), rel=1e-4)
