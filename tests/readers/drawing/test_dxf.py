"""DXF entities, blocks and files."""

import math

import ezdxf
import numpy as np
import pytest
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
    assert len(paths(spline)[0]) == 7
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
