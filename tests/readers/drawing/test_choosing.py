"""Chaining, nesting and choosing, which all drawings share."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fesection import InputError
from fesection.geometry import Arc, Line
from fesection.readers.drawing import Sheet, Stroke, section_of
from fesection.readers.options import Options

PI = math.pi
PLATE = [(0, 0), (100, 0), (100, 50), (0, 50), (0, 0)]


@given(st.integers(3, 12), st.integers(0, 10**6), st.floats(-3, 3), st.floats(-1e4, 1e4))
def test_loose_curves_in_any_order_direction_and_place(area, count, seed, power, offset):
    rng, scale = random.Random(seed), 10**power
    angles = np.linspace(0, 2 * PI, count + 1) + rng.random()
    curves = []
    for radius in (3, 2, 1):  # an outline, a hole and an island
        ends = [
            tuple(scale * (offset + radius * f(a)) for f in (math.cos, math.sin)) for a in angles
        ]
        for a, b in pairwise(ends):
            b = (b[0] + 1e-5 * scale * rng.random(), b[1])
            curve = Arc.between(a, b, 2 * PI / count) if radius == 3 else Line(a, b)
            curves += [rng.choice([curve, curve.reversed()]) for _ in range(rng.choice([1, 1, 2]))]
    rng.shuffle(curves)
    section = section_of(Sheet([Stroke((curve,)) for curve in curves]), Options(parts=(1, 2)))
    expected = 9 * PI - 3 * count / 2 * math.sin(2 * PI / count)
    assert area(section) == pytest.approx(expected * scale**2, rel=1e-4)


def test_what_is_drawn_twice_counts_once(drawing, area, said):
    drawing.box(0, 0, 100, 50)
    drawing.lines(*PLATE)
    drawing.lines((20, 0), (60, 0), (100, 0))
    drawing.space.add_circle((50, 25), 5)
    for begin, end in ((10, 200), (180, 10), (30, 90)):
        drawing.space.add_arc((50, 25), 5, begin, end)
    section = drawing.load()
    assert area(section) == pytest.approx(5000 - 25 * PI)
    assert "duplicate" in said(section)


def test_a_very_thin_tube_is_not_a_duplicate(drawing, area):
    drawing.space.add_circle((0, 0), 1000)
    drawing.space.add_arc((0, 0), 999.8, 7, 367)
    assert area(drawing.load(part=1)) == pytest.approx(PI * (1000**2 - 999.8**2))


def test_a_narrow_slit_stays_open_on_a_large_sheet(drawing):
    drawing.lines((0, 0), (49.95, 0), (49.95, 5), (5, 5), (5, 95), (95, 95), (95, 5), (50.05, 5))
    drawing.lines((50.05, 5), (50.05, 0), (100, 0), (100, 100), (0, 100), (0, 0))
    drawing.lines((5000, 0), (5000, 10))
    (region,) = drawing.load().regions
    assert (len(region.outline), region.holes) == (12, ())


@pytest.mark.parametrize("far", [1e7, 1e15])
def test_a_stray_line_far_away_changes_nothing(drawing, area, far):
    drawing.lines((0, 0), (100, 0), (100, 0.5), (0.5, 0.5), (0.5, 50), (0, 50), (0, 0))
    drawing.lines((1, 51), (20, 70))
    drawing.lines((far, far), (far, far + 10))
    assert area(drawing.load()) == pytest.approx(74.75, rel=1e-12)


def test_a_small_gap_is_closed_and_said(drawing, area, said):
    drawing.lines(*PLATE[:-1], (0, 0.005))
    section = drawing.load()
    assert area(section) == pytest.approx(5000, rel=1e-4)
    assert "The widest was 0.005" in said(section)


def test_a_wide_gap_has_its_place_and_size(drawing, area):
    drawing.lines(*PLATE[:-1], (0, 0.25))
    with pytest.raises(InputError, match=r"gap of 0.25 between \(0, 0\) and \(0, 0.25\).*--snap"):
        drawing.load()
    assert area(drawing.load(snap=0.004)) == pytest.approx(5000, rel=0.003)


def test_a_large_sheet_closes_no_wider_gaps(drawing):
    drawing.lines(*PLATE[:-1], (0, 0.25))
    drawing.lines((5000, 0), (5000, 10))
    with pytest.raises(InputError, match=r"gap of 0.25"):
        drawing.load()


@pytest.mark.parametrize(
    "chains",
    [
        [[*PLATE[:-1], (0, 2)]],
        [PLATE[:-1]],
        [[(1, 0), (100, 0), (100, 49)], [(99, 50), (0, 50), (0, 1)]],
        [[(-3, 0), (103, 0)], [(100, -3), (100, 53)], [(103, 50), (-3, 50)], [(0, 53), (0, -3)]],
        [[*PLATE[:-1], (0, 2)], [(100, 50), (120, 70)], [(0, 0), (-1, -30)]],
        [[(0, 0), (100, 0)], [(100, 50), (0, 50), (0, 0)], [(100, 20), (100, 40)]],
    ],
    ids=["gap", "missing side", "two gaps", "untrimmed", "with leaders", "wide gaps"],
)
def test_the_hole_of_a_broken_outline_is_never_the_section(drawing, chains):
    drawing.space.add_circle((50, 25), 20)
    for chain in chains:
        drawing.lines(*chain)
    with pytest.raises(InputError, match=r"does not close|trim them"):
        drawing.load()


def test_a_broken_hole_is_never_filled(drawing):
    drawing.box(0, 0, 100, 50)
    drawing.space.add_arc((50, 25), 10, 0, 355)
    for options in ({}, {"part": 1}):
        with pytest.raises(InputError, match=r"gap of 0.872"):
            drawing.load(**options)


def test_a_thread_symbol_is_no_broken_hole(drawing, area):
    drawing.box(0, 0, 100, 50)
    drawing.space.add_circle((50, 25), 5)
    drawing.space.add_arc((50, 25), 6, 0, 270)
    assert area(drawing.load()) == pytest.approx(5000 - 25 * PI)


def test_a_chain_that_ends_on_itself_is_closed(drawing, area):
    drawing.lines((-5, 0), *PLATE[1:])
    # Two holes in one open polyline. Its first arc grazes the line that it ends on.
    corners = [(40, 9.9999, 0.415), (50, 20, 0), (60, 10, 0), (10, 10, 0), (20, 20, 0), (30, 10, 0)]
    drawing.space.add_lwpolyline(corners, "xyb")
    assert area(drawing.load()) == pytest.approx(5000 - 100 - 50 - (100 - 25 * PI), abs=0.1)


def test_exploded_dimensions_and_lettering(drawing, area, said):
    drawing.lines(*PLATE)
    drawing.lines((0, 0), (0, -12))
    drawing.lines((100, 10), (100, -12))
    drawing.lines((0, -10), (100, -10))
    drawing.lines((50, 0), (50, 50))
    drawing.lines((50, 50), (49.5, 47), (50.5, 47), (50, 50))
    drawing.box(48, -9, 50, -6)
    drawing.box(48.5, -8.5, 49.5, -6.5)
    section = drawing.load()
    assert area(section) == pytest.approx(5000)
    assert "lettering" in said(section)
    assert "arrowhead" in said(section)


def test_separate_parts_are_listed_for_choosing(drawing, area):
    drawing.box(200, 0, 210, 20)
    drawing.box(0, 0, 100, 50)
    with pytest.raises(InputError, match=r"(?s)2 separate.*'0' \(2\).*1: 100 × 50.*2: 10 × 20"):
        drawing.load()
    chosen = [drawing.load(**o) for o in ({"part": 2}, {"part": [1, 2]}, {"layer": "0"})]
    assert list(map(area, chosen)) == pytest.approx([200, 5200, 5200])
    with pytest.raises(InputError, match="no part 3"):
        drawing.load(part=3)


def test_plates_that_touch_are_one_section(drawing, area):
    drawing.box(0, 0, 100, 10)
    drawing.box(45, 10, 55, 100)
    section = drawing.load()
    assert (area(section), len(section.regions)) == (pytest.approx(1900), 1)


def test_layers_are_chosen_or_mapped_to_materials(drawing, area, said):
    drawing.box(0, 0, 100, 50, layer="concrete")
    drawing.box(10, 10, 20, 20, layer="steel")
    with pytest.raises(InputError, match="several layers"):
        drawing.load()
    with pytest.raises(InputError, match="Did you mean steel"):
        drawing.load(layer="steal")
    assert area(drawing.load(layer="concrete")) == pytest.approx(5000)
    both = drawing.load(layer=["concrete", "steel"])
    assert area(both) == pytest.approx(4900)
    assert "layer steel were read as holes" in said(both)


@pytest.mark.parametrize("frame", [(-20, -20, 277, 190), (-50, -50, 300, 300)])
def test_a_frame_is_not_taken_for_a_plate(drawing, area, frame):
    drawing.box(*frame)
    drawing.box(0, 0, 100, 50)
    drawing.space.add_circle((50, 25), 5)
    if frame[2] == 300:
        drawing.space.add_text("SECTION A-A").set_placement((0, 60))
    with pytest.raises(InputError, match="frame"):
        drawing.load(layer="0")
    assert area(drawing.load(part=2)) == pytest.approx(5000 - 25 * PI)


def test_doubtful_loops_are_not_guessed(drawing, area):
    drawing.lines(*PLATE, (100, 50))
    with pytest.raises(InputError, match="into cells"):
        drawing.load()
    assert area(drawing.load(part=[1, 2])) == pytest.approx(5000)

    drawing.space.delete_all_entities()
    drawing.box(0, 0, 100, 50)
    notch = drawing.box(0, 0, 10, 10)
    with pytest.raises(InputError, match="a notch or a piece"):
        drawing.load()
    assert [area(drawing.load(part=p)) for p in (1, [1, 2])] == pytest.approx([4900, 5000])

    notch.translate(-5, 20, 0)
    with pytest.raises(InputError, match="overlap"):
        drawing.load()


def test_a_line_across_a_hole_changes_nothing(drawing, area):
    drawing.box(0, 0, 100, 50)
    drawing.lines((10, 10), (30, 10), (30, 30), (10, 30), (10, 10), (30, 30))
    assert area(drawing.load()) == pytest.approx(4600)


def test_lines_heaped_on_one_another_are_refused():
    strokes = [Stroke((Line((k + 0.0, 0.0), (k + 2000.5, 0.0)),)) for k in range(2000)]
    with pytest.raises(InputError, match="ends of lines on other lines"):
        section_of(Sheet(strokes), Options())


def test_a_loop_that_crosses_itself_is_refused(drawing):
    drawing.lines((0, 0), (20, 20), (20, 0), (0, 20), (0, 0))
    with pytest.raises(InputError, match=r"crosses itself at \(10, 10\)"):
        drawing.load()


@given(
    st.lists(st.tuples(*[st.integers(0, 3)] * 4, st.sampled_from([0, 0, 0, PI, -1.0])), max_size=14)
)
def test_any_scribble_gives_a_section_or_a_message(area, rows):
    curves = [
        Arc.between((a, b), (c, d), sweep) if sweep and (a, b) != (c, d) else Line((a, b), (c, d))
        for a, b, c, d, sweep in (map(float, row) for row in rows)
    ]
    try:
        assert area(section_of(Sheet([Stroke((curve,)) for curve in curves]), Options())) > 0
    except InputError as error:
        assert str(error)


def test_a_plain_border_round_a_profile_is_doubted(drawing, area):
    drawing.box(-40, -40, 140, 240)
    drawing.lines((0, 0), (100, 0), (100, 10), (10, 10), (10, 200), (0, 200), (0, 0))
    assert any("only a border" in warning for warning in drawing.load().warnings)
    assert area(drawing.load(part=2)) == pytest.approx(100 * 10 + 190 * 10)
    assert not any("border" in warning for warning in drawing.load(part=1).warnings)

    drawing.space.delete_all_entities()
    drawing.box(-40, -40, 140, 240)
    drawing.space.add_circle((50, 100), 20)
    assert not drawing.load().warnings
