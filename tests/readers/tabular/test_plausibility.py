import numpy as np
import pytest

from fesection.geometry import Line
from fesection.readers import load


def arc(a, b, start, end, count):
    angles = np.radians(np.linspace(start, end, count))
    return np.column_stack([a * np.cos(angles), b * np.sin(angles)])


@pytest.fixture
def warnings(saved, said):
    def of(points):
        return said(load(saved("a.txt", "\n".join(f"{y:.3f} {z:.3f}" for y, z in points))))

    return of


def test_an_open_curve_names_its_jump_until_the_list_closes_it(warnings):
    head = arc(36, 14, 0, 180, 30)
    assert "jump of 72, from (-36, 0) to (36, 0)" in warnings(head)
    assert warnings([*head, head[0]]) == ""
    assert "open curve" in warnings(arc(50, 30, 100, 430, 400))


def test_a_stray_point_is_named(warnings):
    oval = arc(50, 20, 3, 357, 60)
    assert "(-20, 0) lies 69.94 from its neighbours in the list, and cuts" in warnings(
        [(-20, 0), *oval]
    )
    oval[15, 1] *= 10
    assert "draws a spike" in warnings(oval)


ORDINARY = {
    "half-round": arc(20, 20, 0, 180, 40),
    "segment": arc(20, 20, 40, 140, 12),
    "keyed shaft": arc(20, 20, 30, 330, 200),
    "quadrant": [(0, 0), *arc(20, 20, 0, 90, 30)],
    "teardrop": [(90, 0), *arc(5, 5, 90, 270, 20)],
    "ellipse": arc(50, 5, 0, 350, 36),
    "steps": [(0, 0), (0, 1), (1, 1), (1, 2), (2, 2), (2, 3), (3, 3), (3, 2), (4, 2),
              (4, 1), (5, 1), (5, 0)],
    "saw cut": [(0, 0), (9, 0), (9, 9), (5, 9), (4.9, 2), (4.8, 9), (1, 9), (0, 8)],
    "flatback": arc(50, 20, 25, 335, 900) + np.array([50, 0]),
}  # fmt: skip


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_outlines_raise_no_alarm(warnings, name):
    assert warnings(ORDINARY[name]) == ""


def from_the_foot(rail):
    """A rail as a program lists it: points along its arcs, and only the ends of its lines."""
    curves = load(rail).regions[0].outline
    points = np.vstack([c.at(np.arange(1 if isinstance(c, Line) else 8) / 8) for c in curves])
    foot = np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1).argmax()
    return np.roll(points, -foot, axis=0)


@pytest.mark.parametrize("rail", ["A45", "A150", "60E1"])
def test_a_rail_may_close_along_its_foot(warnings, rail):
    assert warnings(from_the_foot(rail)) == ""


def test_half_a_rail_is_still_an_open_curve(warnings):
    points = from_the_foot("60E1")
    assert "open curve" in warnings([(0, 0), (35, 0), *points[points[:, 0] >= 0]])


def test_a_remote_point_is_named_even_at_the_tip_of_a_wedge(warnings):
    lens = [(y, 1 - y * y) for y in np.linspace(0.9, -1, 20)]
    assert "(630, 412)" in warnings([(630, 412), *lens, *[(y, -z) for y, z in lens[-2::-1]]])


@pytest.mark.parametrize("way", [1, -1])
def test_two_rings_without_a_break_are_named(warnings, way):
    outer, inner = arc(50, 50, 0, 358, 180), arc(40, 40, 358, 0, 180)
    assert "cuts a slit 10 long" in warnings([*outer, *inner][::way])
    assert warnings([*outer, outer[0], *np.roll(inner, 1, axis=0), inner[-1]][::way]) == ""


def test_two_stray_points_in_a_row_are_named(warnings):
    oval = arc(50, 20, 1, 359, 180)
    assert "cuts a slit" in warnings([*oval[:40], (0, 0), (-1, 0), *oval[40:]])
    assert "cuts a slit" in warnings([*oval[:40], (0, 0), (-1, 0), *oval[42:]])


def test_a_slot_a_fin_and_a_hem_are_no_slits(warnings):
    assert warnings([*arc(50, 50, 5, 355, 176), *arc(40, 40, 355, 5, 176)]) == ""
    assert warnings([*arc(50, 50, 1, 359, 180), (80, -0.873), (80, 0.873)]) == ""
    fold = [*arc(2, 2, 90, 270, 20), (30, -2), (30, -0.2), *arc(0.2, 0.2, 270, 90, 20)]
    assert warnings([*fold, (40, 0.2), (40, 2), fold[0]]) == ""
