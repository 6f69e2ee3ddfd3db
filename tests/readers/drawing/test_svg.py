import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fesection import InputError
from fesection.readers import load

PI = math.pi
PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
HEAP = "".join(f'<rect x="{k / 99}" y="{k / 99}" width="9" height="9"/>' for k in range(120))


@pytest.fixture(scope="module")
def picture(saved):
    def read(body, page=PAGE, **options):
        spaces = (
            'xmlns="http://www.w3.org/2000/svg" '
            'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
        )
        return load(saved("a.svg", f"<svg {spaces} {page}>{body}</svg>"), **options)

    return read


@pytest.mark.parametrize(
    ("body", "expected", "centre"),
    [
        ('<polygon points="0,0 30,0 0,60"/>', 900, (10, -20)),
        ('<path d="M0 0 H30 L0 60"/>', 900, (10, -20)),
        ('<rect width="40" height="20" rx="5"/>', 700 + 25 * PI, (20, -10)),
        ('<rect width="50%" height="20"/>', 1000, (25, -10)),
        (
            '<ellipse rx="4" ry="2" transform="translate(5 6) skewX(30) scale(-2 1)"/>',
            16 * PI,
            (5, -6),
        ),
        ('<path d="M0 0 A3 3 0 0 1 6 0z"/>', 4.5 * PI, (3, 4 / PI)),
        ('<path d="M0 0 A3 3 0 0 0 6 0z" transform="scale(1 -2)"/>', 9 * PI, (3, 8 / PI)),
        ('<path d="M0 0 A6 3 90 0 0 6 0z"/>', 9 * PI, (3, -8 / PI)),
        ('<path d="M0 0 Q3 6 6 0z"/>', 12, (3, -1.2)),
        ('<path d="M0 0 C2 4 4 4 6 0z"/>', 12, (3, -1.2)),
        ('<path fill-rule="evenodd" d="M0 0h8v8h-8z m2 2h4v4h-4z"/>', 48, (4, -4)),
        ('<path d="M0 0h8v8h-8z m2 2v4h4v-4z"/>', 48, (4, -4)),
        ('<circle r="4"/><circle r="2" fill="white"/>', 12 * PI, (0, 0)),
        ('<rect width="100" height="100" fill="#fff"/><circle r="2"/>', 4 * PI, (0, 0)),
        (
            '<defs><circle id="c" r="2"/><circle r="9"/></defs><use href="#c" x="7"/>',
            4 * PI,
            (7, 0),
        ),
        ('<symbol id="s"><circle r="2"/></symbol><use href="#s" y="7"/>', 4 * PI, (0, -7)),
        (
            '<marker><circle r="9"/></marker><circle r="5" display="none"/><circle r="1"/>',
            PI,
            (0, 0),
        ),
    ],
)
def test_shapes_are_exact_and_z_points_up(picture, area, centroid, body, expected, centre):
    section = picture(body)
    assert area(section) == pytest.approx(expected, rel=1e-9)
    assert centroid(section) == pytest.approx(centre, abs=1e-7)
    assert section.unit == "mm"


@pytest.mark.parametrize(
    ("page", "unit", "side", "note"),
    [
        ('width="5cm" height="50mm" viewBox="10 10 200 200"', "cm", 2.4, "0.025 cm"),
        ('width="2in" height="2in"', "in", 1, "0.010416667 in"),
        ('width="500" height="500" viewBox="0 0 100 100"', None, 96, "user units"),
        ("", None, 96, "user units"),
    ],
)
def test_the_page_sets_the_unit(picture, said, page, unit, side, note):
    section = picture('<rect width="96" height="96"/>', page)
    assert (section.unit, section.bounds) == (unit, pytest.approx((0, -side, side, 0)))
    assert note in said(section)


def test_layers_and_filled_loops_are_not_guessed(picture, area):
    body = (
        '<g inkscape:groupmode="layer" inkscape:label="tube"><g><circle r="4"/></g></g>'
        '<g id="core"><circle r="2" fill="red"/></g>'
    )
    with pytest.raises(InputError, match=r"(?s)is filled.*'tube'.*'core'"):
        picture(body)
    assert area(picture(body, layer="core")) == pytest.approx(4 * PI)
    assert area(picture(body, part=1)) == pytest.approx(12 * PI)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("<g>", "not a readable SVG"),
        ('<path d="M0 0 H9 V9 L4"/>', "not valid SVG"),
        ('<path d="M0 0 H9 V9 H0 ? V5 H4 z"/>', "not valid SVG"),
        ('<path d="M0 0 H9 V9 H0 V1" fill="none" stroke="red"/>', r"gap of 1 between"),
        ('<g id="a"><use href="#a"/></g>', "refers to itself"),
        ("<g>" * 2000 + "</g>" * 2000, "inside one another"),
        (
            '<circle id="a0" r="1"/>'
            + "".join(f'<g id="a{k + 1}">' + f'<use href="#a{k}"/>' * 9 + "</g>" for k in range(9)),
            "200,000 curves",
        ),
        ("<text>A</text>", "no lines"),
        (f'<circle r="50"/><g fill="white">{HEAP}</g>', "5,000 overlaps of white shapes"),
        (
            f'<clipPath id="c">{HEAP}</clipPath><circle r="5" clip-path="url(#c)"/>',
            "5,000 overlaps within a clipping path",
        ),
    ],
    ids=range(10),
)
def test_bad_pictures(picture, body, cause):
    with pytest.raises(InputError, match=cause):
        picture(body)


@given(st.lists(st.sampled_from([*"MLHVCSQTAZmlaz", *"0011235", "-4", ".5", "1e400"]), max_size=30))
def test_any_path_gives_a_section_or_a_message(picture, area, words):
    try:
        assert area(picture(f'<path d="M0 0 5 0 5 5 {" ".join(words)}"/>')) > 0
    except InputError as error:
        assert "a.svg" in str(error)


PLATE = '<rect width="100" height="50"/>'
HOLE = 'cx="50" cy="25" r="10" fill="white"'
WIDE = 'width="200mm" height="100mm" viewBox="0 0 200 100"'


@pytest.mark.parametrize(
    ("data", "same_as"),
    [
        ("M0 0Q3 -6 6 -2S9 -6 12 0z", "M0 0Q3 -6 6 -2C6 -2 9 -6 12 0z"),
        ("M0 0C1 -6 4 -7 6 -4T12 0z", "M0 0C1 -6 4 -7 6 -4L12 0z"),
        ("M0 0Q2 -6 4 -5T8 -5T12 0z", "M0 0Q2 -6 4 -5Q6 -4 8 -5Q10 -6 12 0z"),
        ("M0 0C1 -6 4 -7 6 -4s5 0 6 4z", "M0 0C1 -6 4 -7 6 -4C8 -1 11 -4 12 0z"),
        ("m1 1 8 0 0 8z", "M1 1L9 1L9 9z"),
        ("M1 1h8v8zv-5h8z", "M1 1L9 1L9 9z M1 1L1 -4L9 -4z"),
        ("M0 0a1 1 0 016 0z", "M0 0A3 3 0 0 1 6 0z"),
        ("M0 0A0 3 0 0 1 6 0V6z", "M0 0H6V6z"),
        ("M.5.5L1e1.5-.5+6z", "M0.5 0.5L10 0.5L-0.5 6z"),
    ],
)
def test_shorthand_in_paths(picture, area, centroid, data, same_as):
    short, full = (picture(f'<path d="{d}"/>', layer="0") for d in (data, same_as))
    assert (area(short), *centroid(short)) == pytest.approx((area(full), *centroid(full)))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('<rect width="100" height="50" rx="10%"/>', 5000 - (4 - PI) * 20 * 20),
        ('<rect width="100" height="50" ry="10%"/>', 5000 - (4 - PI) * 10 * 10),
        ('<rect width="100" height="50" rx="40"/>', 5000 - (4 - PI) * 40 * 25),
        ('<rect width="100" height="50" rx="9" ry="0"/>', 5000),
        ('<circle r="10%"/>', PI * (200**2 + 100**2) / 2 / 100),
        ('<ellipse rx="3"/>', 9 * PI),
        ('<rect width="1in" height="3pc"/>', 96 * 48),
        ('<g font-size="4"><rect font-size="150%" width="2em" height="1"/></g>', 12),
        ('<circle r="1" style="r: 3px"/>', 9 * PI),
        ("""<path style='d: path("M0 0H4V3z")'/>""", 6),
        ('<rect width="4" height="3" style="transform: scaleX(2) rotate(.25turn)"/>', 24),
        ('<svg width="50" height="20"><rect width="50%" height="50%"/></svg>', 250),
        (
            '<symbol id="s" viewBox="0 0 10 10"><rect width="10" height="5"/></symbol>'
            '<use href="#s" width="40" height="60"/>',
            800,
        ),
    ],
)
def test_lengths(picture, area, body, expected):
    assert area(picture(body, WIDE)) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("body", "centre"),
    [
        ('<svg x="80" y="40"><circle cx="20" cy="20" r="5"/></svg>', (100, -60)),
        (
            '<rect x="10" width="8" height="2" style="transform: rotate(90deg); '
            'transform-box: fill-box; transform-origin: bottom right"/>',
            (19, 2),
        ),
        ('<circle r="2" transform="scale(-1)" transform-origin="center"/>', (200, -100)),
    ],
)
def test_places(picture, centroid, body, centre):
    assert centroid(picture(body, WIDE)) == pytest.approx(centre)


@pytest.mark.parametrize(
    ("attributes", "css", "shown"),
    [
        ('class="h"', ".h{display:none}", False),
        ('class="h" style="display:inline"', ".h{display:none}", True),
        ('class="h" style="display:inline"', ".h{display:none ! IMPORTANT}", False),
        ('class="h" style="display:inline!important"', ".h{display:none!important}", True),
        ('id="c" class="h"', "#c{display:inline} circle.h{display:none}", True),
        ('class="a b"', ".b{display:inline} .a{display:none}", False),
        ('display="none"', "*{display:inline}", True),
        ("", "svg > rect + circle[r='10']{opacity:0%}", False),
        ("", "<![CDATA[/* circle{display:none} */]]>", True),
        ("", "@media print{circle{display:none}}", True),
        ("", "@media screen{circle{display:none}}", False),
        ('visibility="visible"', "circle{visibility:inherit} svg{visibility:visible}", True),
        ('style="DISPLAY: None"', "", False),
        ('style="fill: rgb(255 255 255 / 0)"', "", False),
        ('style="fill: no-such-colour"', "", True),
        ('systemLanguage="de"', "", False),
    ],
)
def test_the_cascade(picture, area, said, attributes, css, shown):
    section = picture(f"{PLATE}<circle {HOLE} {attributes}/><style>{css}</style>")
    assert area(section) == pytest.approx(5000 - 100 * PI * shown)
    assert ("Ignored in the drawing: 1 ×" in said(section)) != shown


@pytest.mark.parametrize("state", ['style="display:none"', 'visibility="hidden"', 'opacity="0"'])
def test_a_hidden_layer_is_read_if_it_is_named(picture, area, state):
    layer = 'inkscape:groupmode="layer" inkscape:label'
    body = (
        f'<g {layer}="all" {state}><g {layer}="sec">{PLATE}<circle {HOLE} display="none"/></g></g>'
        f'<g id="old" {state}><circle r="2"/></g><g id="new"><circle r="1"/></g>'
    )
    found = [area(picture(body, layer=name)) for name in (None, "SEC", "old")]
    assert found == pytest.approx([PI, 5000, 4 * PI])


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (f'{PLATE}<circle cy="25" r="10" fill="white"/>', 5000 - 50 * PI),
        (f'{PLATE}<rect x="99" y="-20" width="90" height="90" fill="white"/>', 4950),
        (f'{PLATE}<rect x="100" width="9" height="50" fill="white"/>', 5000),
        (f"<circle {HOLE}/>{PLATE}", 5000),
        (f'<rect x="-5" y="-5" width="110" height="60" fill="white"/>{PLATE}', 5000),
        (
            f'{PLATE}<path d="M10 10h9v9h-9z" fill="#fff"/><path d="M15 15h9v9h-9z" fill="#fff"/>',
            5000 - 2 * 81 + 16,
        ),
        (f'{PLATE}<rect x="-9" y="-9" width="200" height="90" fill="none"/>', 5000),
        ('<rect width="100" height="50" fill="none"/>', 5000),
        (
            '<clipPath id="c"><rect width="9" height="9"/></clipPath>'
            '<circle r="4" clip-path="url(#c)"/><circle cx="-20" r="4" clip-path="url(#c)"/>',
            4 * PI,
        ),
        (
            '<clipPath id="c" clip-rule="evenodd"><path d="M0 0H99V99H0zM9 9h2v2h-2z"/></clipPath>'
            f"<g style=\"clip-path: url('#c')\">{PLATE}</g>",
            99 * 50 - 4,
        ),
        (f'<svg width="30" height="20">{PLATE}</svg>', 600),
    ],
)
def test_what_is_painted_over_or_clipped_is_cut_exactly(picture, area, body, expected):
    assert area(picture(body)) == pytest.approx(expected, rel=1e-12)


def test_a_filled_inner_loop_is_found_in_any_subpath(picture):
    # The second outline runs the other way round, and so does the loop inside it.
    body = '<path d="M0 0h20v20h-20z M30 0v9h9v-9z M32 2v4h4v-4z"/>'
    with pytest.raises(InputError, match="is filled"):
        picture(body, layer="0")


def test_a_white_shape_beside_filled_ones_is_not_taken_for_material(picture):
    with pytest.raises(InputError, match="is white"):
        picture(f'{PLATE}<circle cx="-20" r="5" fill="white"/>', layer="0")


@pytest.mark.parametrize(
    ("body", "word"),
    [
        ('<circle r="0"/>', "1 × <circle> that draws nothing"),
        ('<rect width="-4" height="4"/>', "1 × <rect> that draws nothing"),
        ('<path d="M9 9a4 4 0 1 0 0 0z"/>', "arc that ends where it starts"),
        ('<use href="parts.svg#hole"/>', "'parts.svg#hole', which is not in the file"),
        ("<blob/>", "1 × blob"),
        ('<circle r="4" transform="scale(0 1)"/>', "scaled to nothing"),
        ('<circle cx="9" cy="9" r="4" fill="none" stroke="red"/>', "same fill on both sides"),
        ('<path d="M0 -9h50" stroke="red" stroke-width="8"/>', "up to 8 wide"),
        ('<path d="M0 -9h50" stroke="red" marker-end="url(#a)"/>', "markers"),
        (f'<circle {HOLE} mask="url(#m)"/>', "Masks were ignored"),
        (f'<circle {HOLE} style="clip-path: inset(2px)"/>', "was not applied"),
        (f'<circle {HOLE} style="scale: 2"/>', "the property scale"),
        (f'<circle {HOLE} style="display: var(--shown)"/>', "the variable"),
        ("<style>@import 'more.css';</style>", "'@import'"),
        ("<style>@media (min-width: 9px){rect{fill:red}}</style>", "min-width"),
        (
            '<clipPath id="c"><rect width="50" height="50"/></clipPath>'
            f'<circle {HOLE} style="fill:none" stroke="red" clip-path="url(#c)"/>',
            "whole shapes were read",
        ),
    ],
)
def test_nothing_vanishes_or_is_assumed_unreported(picture, said, body, word):
    assert word in said(picture(PLATE + body))


@pytest.mark.parametrize(
    ("body", "page", "cause"),
    [
        ('<rect id="web" width="9" height="9x"/>', PAGE, "<rect> 'web'.*'9x'"),
        ('<rect width="9em" height="9"/>', PAGE, "depends on the viewer"),
        ('<rect width="50%" height="9"/>', "", "share of the page, which has no size"),
        (f'<g transform="rotate(9 9)">{PLATE}</g>', PAGE, "<g>, the transform"),
        ('<polygon points="0 0 9 0 9 9 0"/>', PAGE, "has no y"),
        (PLATE, 'viewBox="0 0 9"', "viewBox"),
        (PLATE, 'width="0mm"', "greater than zero"),
        ('<g transform="scale(1e29)">' * 20 + PLATE + "</g>" * 20, PAGE, "not a number"),
        (
            f'<clipPath id="c" clip-path="url(#c)">{PLATE}</clipPath>'
            f'<g clip-path="url(#c)">{PLATE}</g>',
            PAGE,
            "inside one another",
        ),
        (PLATE + "<style>" + "a{x:0}" * 10_001 + "</style>", PAGE, "10,000 rules"),
        (PLATE + "<style>rect{fill:" + "(" * 5000 + "}</style>", PAGE, "nested too deeply"),
    ],
    ids=range(11),
)
@pytest.mark.filterwarnings("error")
def test_bad_attributes_and_styles(picture, body, page, cause):
    with pytest.raises(InputError, match=cause):
        picture(body, page)


@pytest.mark.parametrize(("dashes", "is_solid"), [("none", True), ("4,0", True), ("4", False)])
def test_only_a_stroke_with_blanks_is_dashed(picture, area, dashes, is_solid):
    hole = f'<circle cx="50" cy="25" r="10" stroke-dasharray="{dashes}"/>'
    section = picture(f'<g fill="none" stroke="black">{PLATE}{hole}</g>')
    assert area(section) == pytest.approx(5000 - 100 * PI * is_solid)


def test_an_overlap_that_the_fill_rule_cancels_is_said(picture, said):
    section = picture('<path fill-rule="evenodd" d="M0 0h20v20h-20z M19 19h20v20h-20z"/>')
    assert "fill rule leaves the overlap blank" in said(section)
