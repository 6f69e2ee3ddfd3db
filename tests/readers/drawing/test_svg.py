import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fesection import InputError
from fesection.readers import load

PI = math.pi
PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'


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
    ],
    ids=range(8),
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
