"""The habits of particular drawing programs, and of scripts that write DXF."""

import math

import pytest

from fesection import InputError
from fesection.readers import load

PAGE = 'width="200mm" height="200mm" viewBox="0 0 200 200"'
SPACES = (
    'xmlns="http://www.w3.org/2000/svg" xmlns:lc="https://librecad.org" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
)
BOX = 'x="10" y="10" width="100" height="50"'
SIDES = '<path d="M10 10h100v50"/><path d="M10 10v50h100"/>'
HOLE = '<circle cx="50" cy="30" r="10"/>'


@pytest.fixture
def picture(saved):
    def read(body, page=PAGE, **options):
        return load(saved("a.svg", f"<svg {SPACES} {page}>{body}</svg>"), **options)

    return read


@pytest.mark.parametrize(
    ("paper", "pen"),
    [
        ('width="100%" height="100%" fill="#212830"', "white"),
        ('width="200" height="200" fill="white" stroke="white"', "black"),
        ('x="5" y="5" width="150" height="150" fill="white"', "black"),
    ],
)
def test_the_paper_under_lines_is_not_material(picture, area, said, paper, pen):
    section = picture(f'<rect {paper}/><g fill="none" stroke="{pen}">{SIDES}</g>')
    assert area(section) == pytest.approx(5000)
    assert "page background" in said(section)


def test_a_coloured_page_under_dark_lines_is_doubted(picture, said):
    lines = f'<g fill="none" stroke="black">{SIDES}</g>'
    assert "background" in said(picture(f'<rect width="200" height="200" fill="#eee"/>{lines}'))


def test_a_plate_that_fills_its_page_is_material(picture, area):
    section = picture(f'<rect width="200" height="200"/><g fill="white">{HOLE}</g>')
    assert (area(section), section.warnings) == (pytest.approx(40000 - 100 * math.pi), ())


def test_a_hole_that_only_the_fill_closes_is_named(picture, said):
    path = '<path d="M10 10h100v50h-100z M30 20v20h20v-20" stroke="red"/>'
    assert "open piece from (30, -20)" in said(picture(path))


def test_a_white_stroke_does_not_make_an_eraser_material(picture, area):
    eraser = '<rect x="50" y="-19" width="20" height="30" fill="white" stroke="white"/>'
    assert area(picture(f"<rect {BOX}/>{eraser}")) == pytest.approx(5000 - 20)


@pytest.mark.parametrize(
    ("pen", "warns"),
    [
        ('stroke-width="1"', False),
        ('stroke-width="2"', True),
        ('stroke-width="9" vector-effect="non-scaling-stroke"', False),
    ],
)
def test_a_stroke_that_may_be_the_wall(picture, said, pen, warns):
    assert ("midlines" in said(picture(f'<rect {BOX} fill="none" stroke="red" {pen}/>'))) == warns


@pytest.mark.parametrize(
    "layers",
    [
        '<g lc:layername="steel">{}</g><g lc:layername="balloon">{}</g>',
        '<switch><g><g id="steel">{}</g><g id="balloon">{}</g></g></switch>',
    ],
)
def test_the_layers_of_librecad_and_illustrator(picture, area, said, layers):
    body, page = layers.format(SIDES, HOLE), f'{PAGE} fill="none" stroke="black"'
    together = picture(body, page)
    assert area(together) == pytest.approx(5000 - 100 * math.pi)
    assert "balloon, steel were read together" in said(together)
    assert area(picture(body, page, layer="steel")) == pytest.approx(5000)


def test_old_inkscape_drew_90_units_to_the_inch(picture, area, said):
    inch, page = '<rect width="90" height="90"/>', 'width="2in" height="2in" inkscape:version='
    assert "--scale 1.066667" in said(picture(inch, f'{page}"0.48.4 r9939"'))
    assert area(picture(inch, f'{page}"0.48"', scale=1.066667)) == pytest.approx(1, rel=1e-6)
    assert "--scale" not in said(picture(inch, f'{page}"0.92.4"'))


def test_an_east_asian_encoding(saved, area):
    declaration = '<?xml version="1.0" encoding="Shift_JIS"?>'
    text = f'{declaration}<svg {SPACES} {PAGE}><g id="断面"><rect {BOX}/></g></svg>'
    assert area(load(saved("a.svg", text, "shift_jis"), layer="断面")) == pytest.approx(5000)


TRIANGLE = "90 3 70 1 10 0 20 0 10 8 20 0 10 0 20 5"
CIRCLE = "0 CIRCLE 8 0 10 0 20 0 40 2"


def script(entities, newline="\n"):
    return "".join(w + newline for w in f"0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF".split())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (script("0 CIRCLE 8 0 10 0,5 20 -1,5E+01 40 2,5", "\r\n"), 6.25 * math.pi),
        (script(CIRCLE, "\r"), 4 * math.pi),
        (script(f"0 LWPOLYLINE 8 0 100 AcDbPolyline {TRIANGLE}"), 20),
        (script(f"0 LWPOLYLINE 100 AcDbEntity 8 0 {TRIANGLE}"), 20),
    ],
    ids=["decimal commas", "carriage returns", "second marker only", "first marker only"],
)
def test_what_scripts_write(saved, area, text, expected):
    section = load(saved("a.dxf", text))
    assert (area(section), section.warnings) == (pytest.approx(expected), ())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (script(CIRCLE) * 2, "2 ENTITIES sections"),
        (script(f"{CIRCLE} 0 ENDSEC 0 SECTION 2 ENTITIES {CIRCLE}"), "2 ENTITIES sections"),
        (script(CIRCLE).partition("0\nENDSEC")[0], "cut short"),
        (script("0 POLYLINE 66 1 0 VERTEX 8 0 0 SEQEND"), "has no coordinates"),
    ],
    ids=["two files", "two sections", "cut short", "bare vertex"],
)
def test_a_broken_file_is_refused_with_its_cause(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        load(saved("a.dxf", text))


def test_a_gap_that_projection_made_is_blamed_on_it(drawing):
    drawing.lines((0, 0, 0), (100, 0, 0), (100, 0, 50), (0, 0, 50), (0, 0, 0), (200, 200, 0))
    with pytest.raises(InputError, match="not flat"):
        drawing.load()


def test_a_rough_plane_is_not_called_inclined(drawing):
    drawing.box(0, 0, 100, 50)
    drawing.space.add_circle((50, 25, 5e-4), 10)
    assert drawing.load().warnings == ()
