"""DXF entities, blocks and files."""

import math

import ezdxf
import numpy as np
import pytest
from ezdxf.xclip import XClip
from hypothesis import given
from hypothesis import strategies as st

from fesection import InputError
from fesection.readers import load
from fesection.readers.drawing.dxf.curves import paths

PI = math.pi


def test_bulges_arcs_and_ellipses_are_exact(drawing, area):
    drawing.space.add_lwpolyline(
        [(0, 0, 0), (100, 0, 1), (100, 50, 0), (0, 50, 0)], "xyb", close=True
    )
    drawing.space.add_circle((20, 25), 5)
    drawing.space.add_ellipse((50, 25), (6, 8), 0.5)
    drawing.space.add_arc((80, 25), 4, 270, 90)
    drawing.lines((80, 21), (80, 29))
    section = drawing.load()
    assert area(section) == pytest.approx(5000 + PI * (312.5 - 25 - 50 - 8), rel=1e-13)
    assert (section.unit, section.warnings) == ("mm", ())


def test_a_rational_spline_is_an_exact_circle(drawing, area):
    drawing.space.add_spline().apply_construction_tool(
        ezdxf.math.rational_bspline_from_arc(radius=3)
    )
    assert area(drawing.load()) == pytest.approx(9 * PI, rel=1e-12)


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
def test_a_periodic_spline_follows_ezdxf(drawing, area, degree):
    corners = [(0, 0), (9, -1), (12, 4), (8, 9), (3, 7), (-2, 8), (-3, 3)]
    spline = drawing.space.add_spline()
    spline.set_closed([(y, z, 0) for y, z in corners], degree)
    tool = spline.construction_tool()
    t = np.linspace(tool.knots()[degree], tool.knots()[tool.count], 7 * 200 + 1)
    y, z, _ = np.array([point.xyz for point in tool.points(t)]).T
    assert len(paths(spline, print)[0]) == 7
    assert area(drawing.load()) == pytest.approx((y[:-1] @ z[1:] - z[:-1] @ y[1:]) / 2, rel=1e-5)


def test_a_flipped_extrusion_mirrors_the_entity(drawing, centroid):
    drawing.space.add_arc((-10, 0), 3, 270, 90, dxfattribs={"extrusion": (0, 0, -1)})
    drawing.lines((10, -3), (10, 3))
    assert centroid(drawing.load()) == pytest.approx((10 - 4 / PI, 0), abs=1e-12)


def test_nested_mirrored_and_stretched_blocks(drawing, area, centroid):
    half = drawing.doc.blocks.new("half", base_point=(1, 0))
    half.add_lwpolyline([(1, -3, 1), (1, 3, 0)], "xyb", close=True)
    drawing.doc.blocks.new("outer").add_blockref("half", (5, 0), {"xscale": -2})
    drawing.space.add_blockref("outer", (100, 0), {"rotation": 90, "layer": "steel"})
    section = drawing.load(layer="STEEL")
    assert area(section) == pytest.approx(9 * PI)
    assert centroid(section) == pytest.approx((100, 5 - 8 / PI))


def test_an_array_of_blocks(drawing, area):
    drawing.box(0, 0, 100, 50)
    drawing.doc.blocks.new("hole").add_circle((0, 0), 2)
    drawing.space.add_blockref("hole", (10, 10)).grid((2, 3), (20, 20))
    assert area(drawing.load()) == pytest.approx(5000 - 24 * PI)


@pytest.mark.parametrize("outlined", [False, True])
def test_hatch_boundaries(drawing, area, outlined):
    hatch = drawing.space.add_hatch(dxfattribs={"layer": "hatch"})
    hatch.paths.add_polyline_path([(0, 0), (100, 0), (100, 50), (0, 50)])
    hatch.paths.add_edge_path().add_ellipse((70, 25), (10, 0), 0.5)
    edges = hatch.paths.add_edge_path()
    edges.add_line((20, 20), (20, 30))
    edges.add_arc((20, 25), 5, -90, 90, ccw=False)
    if outlined:
        drawing.box(0, 0, 100, 50)
        drawing.space.add_ellipse((70, 25), (10, 0), 0.5)
        drawing.space.add_lwpolyline([(20, 20, 1), (20, 30, 0)], "xyb", close=True)
    assert area(drawing.load()) == pytest.approx(5000 - 62.5 * PI)


def test_what_is_ignored_is_said(drawing, area, said):
    drawing.box(0, 0, 100, 50)
    drawing.doc.layers.add("old").freeze()
    drawing.space.add_circle((50, 25), 9, {"layer": "old"})
    drawing.space.add_circle((50, 25), 20, {"linetype": "AXIS"})
    drawing.space.add_text("PLATE").set_placement((0, 60))
    drawing.space.add_linear_dim((0, -9), (0, 0), (100, 0), override={"dimlfac": 5}).render()
    drawing.lines((0, 0), (-20, -20))
    section = drawing.load()
    assert area(section) == pytest.approx(5000)
    for part in (
        "frozen layer 'old'",
        "dashed",
        "text",
        "dimension",
        "closes no loop",
        "--scale 5",
    ):
        assert part in said(section)
    assert area(drawing.load(layer="old")) == pytest.approx(81 * PI)


def test_a_drawing_in_another_plane(drawing, centroid, said):
    drawing.space.add_polyline3d([(0, 7, 0), (6, 7, 0), (0, 7, 3)], close=True)
    section = drawing.load()
    assert centroid(section) == pytest.approx((2, 1))
    assert "XZ plane" in said(section)


@pytest.mark.parametrize(("version", "form"), [("R12", "asc"), ("R2000", "bin"), ("R2018", "asc")])
def test_versions_and_layer_names(tmp_path, area, version, form):
    document = ezdxf.new(version, units=0)
    corners = [(0, 0), (3, 0), (0, 4)]
    document.modelspace().add_polyline2d(corners, close=True, dxfattribs={"layer": "钢é"})
    document.saveas(tmp_path / "a.dxf", fmt=form)
    section = load(tmp_path / "a.dxf", layer="钢é")
    assert (area(section), section.unit) == (pytest.approx(6), None)


BARE = "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n2\n0\nENDSEC\n0\nEOF\n"


def test_bare_and_damaged_files(saved, area, said):
    assert area(load(saved("a.dxf", BARE))) == pytest.approx(4 * PI)
    section = load(saved("a.dxf", BARE.removesuffix("0\nEOF\n")))
    assert area(section) == pytest.approx(4 * PI)
    assert "damaged" in said(section)
    for content in ("y,z\n0,0\n", bytes(range(256)), BARE.replace("\n2\n0\n", "\nnan\n0\n")):
        with pytest.raises(InputError, match=r"a.dxf"):
            load(saved("a.dxf", content))


@given(
    st.lists(st.tuples(st.integers(0, 17), st.sampled_from(["", "0", "-1", "1e300", "x", "ARC"])))
)
def test_a_damaged_file_gives_a_section_or_a_message(saved, area, edits):
    lines = BARE.split("\n")
    for line, text in edits:
        lines[line] = text
    try:
        assert area(load(saved("a.dxf", "\n".join(lines)))) > 0
    except InputError as error:
        assert "a.dxf" in str(error)


@pytest.mark.parametrize(
    ("levels", "copies", "innermost", "cause"),
    [(3, 1, "b3", "contains itself"), (40, 1, None, "32 blocks"), (12, 10, None, "200,000 curves")],
)
def test_blocks_are_bounded(drawing, levels, copies, innermost, cause):
    drawing.doc.blocks.new("b0").add_circle((0, 0), 1)
    if innermost:
        drawing.doc.blocks["b0"].add_blockref(innermost, (0, 0))
    for level in range(1, levels + 1):
        block = drawing.doc.blocks.new(f"b{level}")
        for _ in range(copies):
            block.add_blockref(f"b{level - 1}", (0, 0))
    drawing.space.add_blockref(f"b{levels}", (0, 0))
    with pytest.raises(InputError, match=cause):
        drawing.load()


def _entities(*tags):
    """A file with no header, from group codes and values in turn."""
    return "\n".join(map(str, (0, "SECTION", 2, "ENTITIES", *tags, 0, "ENDSEC", 0, "EOF", "")))


CIRCLE = (0, "CIRCLE", 10, 0, 20, 0, 40, 2)


@pytest.mark.parametrize("ending", ["", "0\nEOF\n"])
def test_a_file_that_states_no_unit_has_none(saved, ending):
    assert load(saved("a.dxf", BARE.removesuffix(ending))).unit is None


@pytest.mark.parametrize(
    ("begin", "end"),
    [
        *((0, round(2 * PI, digits)) for digits in range(1, 9)),
        (0, 6.28318),
        (0, float(np.float32(2 * PI))),
        (-3.142, 3.142),
        (-3.14, 3.14),
        (1.5708, 7.854),
        (6.28319, 12.56637),
    ],
)
def test_a_rounded_full_turn_is_a_whole_ellipse(drawing, area, begin, end):
    drawing.box(0, 0, 100, 50)
    drawing.space.add_ellipse((50, 25), (30, 0), 0.5, begin, end)
    assert area(drawing.load()) == pytest.approx(5000 - 450 * PI, rel=1e-12)


def test_a_rounded_full_turn_in_an_arc_or_a_hatch(drawing, area):
    drawing.space.add_arc((0, 0), 2, 0, 360.0003)
    assert area(drawing.load()) == pytest.approx(4 * PI)
    drawing.space.delete_all_entities()
    edges = drawing.space.add_hatch().paths.add_edge_path()
    edges.add_ellipse((0, 0), (4, 0), 0.5, 0, 360.0003)
    assert area(drawing.load()) == pytest.approx(8 * PI)


def test_arcs_that_leave_a_narrow_slit_are_not_whole(drawing):
    angle = math.radians(359.95)
    for radius in (9, 10):
        drawing.space.add_arc((0, 0), radius, 0, 359.95)
    drawing.lines((9, 0), (10, 0))
    drawing.lines(*((r * math.cos(angle), r * math.sin(angle)) for r in (9, 10)))
    (region,) = drawing.load().regions
    assert region.holes == ()


@pytest.mark.parametrize("flags", [1, 2, 3])
@pytest.mark.parametrize("repeats", [0, 1])
def test_a_closed_spline_through_fit_points_is_periodic(drawing, area, flags, repeats):
    points = [(50, 15), (60, 25), (50, 35), (40, 25)]
    drawing.box(0, 0, 100, 50)
    drawing.space.add_spline(points + points[:repeats], dxfattribs={"flags": flags})
    # By symmetry each quarter is a Bézier curve, and continuous curvature makes its handles half
    # the radius. With handles k, such a quarter has the area r² (10 + 12 k − 3 k²) / 20.
    assert area(drawing.load()) == pytest.approx(5000 - 4 * 100 * (10 + 6 - 0.75) / 20)


SQUARE = [(0, 0), (6, 0), (6, 6), (0, 6)]


@pytest.mark.parametrize(
    ("points", "knots", "word"),
    [
        (SQUARE + SQUARE[:2], range(9), ""),
        (SQUARE + SQUARE[:2], range(7), ""),
        (SQUARE, range(9), ""),
        (SQUARE, range(5), "one period"),
        (SQUARE, range(7), "stops short"),
        (SQUARE, [], "no knots"),
    ],
)
def test_every_way_to_write_a_periodic_spline(saved, area, said, points, knots, word):
    tags = [0, "SPLINE", 100, "AcDbEntity", 100, "AcDbSpline", 70, 3, 71, 2]
    tags += [tag for knot in knots for tag in (40, knot)]
    tags += [tag for y, z in points for tag in (10, y, 20, z)]
    section = load(saved("a.dxf", _entities(*tags)))
    # Each corner loses a third of the triangle between it and the middles of its sides.
    assert area(section) == pytest.approx(36 - 4 * 4.5 / 3)
    assert word in said(section)


def test_a_spline_that_is_marked_closed_is_never_dropped(drawing, area):
    drawing.box(-9, -9, 20, 20)
    drawing.space.add_open_spline(SQUARE, degree=1).closed = True
    with pytest.raises(InputError, match="marked as closed, but does not close"):
        drawing.load()
    drawing.lines(SQUARE[-1], SQUARE[0])
    assert area(drawing.load()) == pytest.approx(29**2 - 36)


def test_a_coarse_knot_tolerance_moves_no_knot(drawing, area):
    points = [(0, 0), (9, -1), (12, 4), (8, 9), (3, 7), (0, 0)]
    spline = drawing.space.add_open_spline(points, 3, [0] * 4 + [0.149, 0.651] + [1] * 4)
    y, z, _ = np.array(list(spline.construction_tool().approximate(3000))).T
    spline.dxf.knot_tolerance = 0.1
    assert area(drawing.load()) == pytest.approx((y[:-1] @ z[1:] - z[:-1] @ y[1:]) / 2, rel=1e-5)


@pytest.mark.parametrize(("style", "expected"), [(0, 100 - 36 + 4), (1, 100 - 36), (2, 100)])
def test_the_island_style_of_a_hatch(drawing, area, said, style, expected):
    hatch = drawing.space.add_hatch()
    hatch.dxf.hatch_style = style
    drawing.lines((20, 0), (30, 0))
    for a in (5, 3, 1):
        hatch.paths.add_polyline_path([(-a, -a), (a, -a), (a, a), (-a, a)])
    section = drawing.load(layer="0")
    assert area(section) == pytest.approx(expected)
    assert ("island style" in said(section)) == bool(style)


@pytest.mark.parametrize(
    ("tags", "word"),
    [
        ((0, "LINE", 10, 1, 20, 1, 11, 1, 21, 1), "1 × LINE that draws nothing"),
        ((0, "LINE", 10, 1, 20, 1, 11, 1.00001, 21, 1), "1 × line or curve of next to no length"),
        ((0, "LINE", 10, 1, 20, 1, 11, 1 + 1e-12, 21, 1), "1 × line or curve of next to no length"),
        ((0, "CIRCLE", 10, 1, 20, 1, 40, 0), "1 × CIRCLE that draws nothing"),
        ((0, "ARC", 10, 0, 20, 0, 40, 1, 50, 30, 51, 30), "meant to be whole"),
        ((0, "POLYLINE", 66, 1, 0, "SEQEND"), "1 × POLYLINE that draws nothing"),
        ((0, "CIRCLE", 40, 1), "does not state its center"),
        ((0, "CIRCLE", 10, 0, 20, 0, 40, 1, 210, 0, 220, 0, 230, 0), "no extrusion direction"),
        ((0, "CIRCLE", 67, 1, 10, 0, 20, 0, 40, 1), "1 × entity in paper space"),
        ((0, "INSERT", 2, "nut"), "'nut' is not in the file"),
        ((0, "WIDGET", 8, 0), "1 × WIDGET"),
        ((0, "ENDSEC", 0, "POINT", 0, "SECTION", 2, "OTHER"), "outside its sections"),
    ],
)
def test_nothing_vanishes_or_is_assumed_unreported(saved, said, caplog, capfd, tags, word):
    assert word in said(load(saved("a.dxf", _entities(*CIRCLE, *tags))))
    assert (caplog.text, *capfd.readouterr()) == ("", "", "")


HEADER = "0\nSECTION\n2\nHEADER\n{}0\nENDSEC\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("markers", [False, True])
@pytest.mark.parametrize(
    "header",
    [
        "",
        "\ufeff",
        HEADER.format("9\n$MEASUREMENT\n70\n1\n"),
        HEADER.format("9\n$ACADVER\n1\nAC1009\n"),
        HEADER.format("9\n$ACADVER\n1\nAC1024\n"),
    ],
    ids=["no header", "byte order mark", "no version", "R12", "R2010"],
)
def test_a_short_writers_polyline_keeps_its_layer_flag_and_plane(
    saved, area, centroid, header, markers, newline
):
    tags = [0, "LWPOLYLINE", *[100, "AcDbEntity"] * markers, 8, "web"]
    tags += [*[100, "AcDbPolyline"] * markers, 90, 3, 70, 1]
    tags += [10, 0, 20, 0, 10, 6, 20, 0, 10, 0, 20, 3, 210, 0, 220, 0, 230, -1]
    text = (header + _entities(*tags)).replace("\n", newline)
    section = load(saved("a.dxf", text), layer="web")
    assert (area(section), *centroid(section)) == pytest.approx((9, -2, 1))
    assert (section.unit, section.warnings) == (None, ())


def test_the_edges_that_a_hatch_loses_are_counted(drawing, said):
    hatch = drawing.space.add_hatch()
    hatch.paths.add_polyline_path(SQUARE)
    hatch.paths.add_edge_path().add_arc((3, 3), 1, 90, 90)
    hatch.paths.add_edge_path().add_line((1, 1), (2, 1))
    warnings = said(drawing.load())
    assert "1 × edge of a hatch that draws nothing" in warnings
    assert "1 × edge of a hatch that closes no loop" in warnings


def test_no_size_is_invented(saved):
    with pytest.raises(InputError, match=r"CIRCLE .* has no radius"):
        load(saved("a.dxf", _entities(*CIRCLE[:-2])))


def test_a_clipped_block_is_said(drawing, said):
    drawing.doc.blocks.new("disc").add_circle((0, 0), 2)
    XClip(drawing.space.add_blockref("disc", (0, 0))).set_block_clipping_path([(0, 0), (3, 3)])
    assert "'disc' is clipped" in said(drawing.load())


@pytest.mark.parametrize("with_a_line", [False, True])
@pytest.mark.parametrize(
    ("kind", "advice"), [("REGION", "EXPLODE"), ("3DSOLID", "STEP"), ("3DFACE", "outline")]
)
def test_a_drawing_of_solids_only_says_what_to_do(saved, kind, advice, with_a_line):
    line = (0, "LINE", 10, 0, 20, 0, 11, 1, 21, 1) * with_a_line
    with pytest.raises(InputError, match=f"{kind} entities are not read.*{advice}"):
        load(saved("a.dxf", _entities(0, kind, 8, 0, *line)))


def test_a_drawing_in_paper_space_says_what_to_do(drawing):
    drawing.doc.paperspace().add_circle((0, 0), 2)
    with pytest.raises(InputError, match="Only model space is read"):
        drawing.load()
