import json
import re

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import fesection as fs
from fesection.arrays import cross, norm
from fesection.cli.app import run
from fesection.section.en13674 import PUBLISHED
from fesection.shapes.rails import OLD_NAMES, RAILWAY_RAILS

# The standard draws these with a kink in the web, or a sharp corner in the foot.
KINKED = {"46E1", "46E4", "27E1", "35E1", "36E1", "43E1"}


def width(polygon, z):
    return polygon.intersection(shapely.LineString([(-99, z), (99, z)])).length


@pytest.mark.parametrize("name", RAILWAY_RAILS)
def test_each_rail_has_its_dimensions(drawn, name):
    rail, sizes = fs.shapes.rail(name), RAILWAY_RAILS[name]
    polygon = drawn(rail, 50)
    assert polygon.is_valid
    assert rail.bounds == pytest.approx((-sizes["b"] / 2, 0, sizes["b"] / 2, sizes["h"]))
    assert width(polygon, sizes.get("z_upper", sizes["h"] / 2)) == pytest.approx(sizes["tw"])
    loop = rail.regions[0].outline
    tangents = [
        (a.derivative(1.0), b.derivative(0.0))
        for a, b in zip(loop, loop[1:] + loop[:1], strict=True)
    ]
    kink = max(abs(cross(a, b)) / norm(a) / norm(b) for a, b in tangents)
    assert (kink > 1e-8) == (name in KINKED)
    assert rail.regions == fs.shapes.railway_rail(**sizes).regions


@pytest.mark.parametrize(
    ("name", "head"), [("49E1", 67), ("54E1", 70), ("60E2", 72), ("46E1", 65), ("50E6", 65)]
)
def test_the_crowns_arcs_add_up_to_the_nominal_width(name, head):
    loop = fs.shapes.rail(name).regions[0].outline
    sides = [c for c in loop if isinstance(c, fs.geometry.Line) and c.start[0] > 25]
    assert 2 * max(sides, key=lambda c: c.end[1]).end[0] == pytest.approx(head, abs=0.02)


def test_validate_all_meets_every_published_value(capsys):
    assert run(["validate", "--all", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    rows = [row for row in document["comparisons"] if row["rail"] in RAILWAY_RAILS]
    assert max(abs(row["computed"] / row["published"] - 1) for row in rows) < 0.002
    assert (len(RAILWAY_RAILS), len({row["rail"] for row in rows})) == (39, 30)
    assert set(document["unpublished"]) == RAILWAY_RAILS.keys() - PUBLISHED.keys()


def test_old_names():
    for name, old in OLD_NAMES.items():
        assert fs.shapes.build(old.lower()).name == name
    spelt = ["UIC54", "S49", "U50", "u 50 e", "S-40", "BS113A (BR)"]
    assert [fs.load(text).name for text in spelt] == [
        "54E1",
        "49E1",
        "50E6",
        "50E1",
        "36E2",
        "56E1",
    ]


@pytest.mark.parametrize("name", ["136RE", "115 RE", "R65", "AS60", "60R2", "60E3", "MRS87A"])
def test_a_rail_that_we_lack_says_how_to_supply_it(name):
    with pytest.raises(fs.InputError, match="supply its outline"):
        fs.load(name)


def test_a_thicker_straight_web_adds_a_known_area(drawn):
    # The fillets slide along the two faces, which slope at 1:3 and are 76 apart on the axis.
    gain = drawn(fs.shapes.build("50E6:tw=17.5")).area - drawn(fs.shapes.rail("50E6")).area
    assert gain == pytest.approx(2 * (76 + 2 * 16.5 / 2 / 3), rel=1e-6)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.sampled_from(list(RAILWAY_RAILS)), st.data())
def test_other_dimensions_give_a_sound_outline_or_an_error(drawn, name, data):
    sizes = dict(RAILWAY_RAILS[name])
    for key in data.draw(st.lists(st.sampled_from(list(sizes)), min_size=1, max_size=2)):
        sizes[key] *= data.draw(st.sampled_from([0, 0.01, 0.3, 0.8, 1.1, 2, 10]))
    try:
        rail = fs.shapes.railway_rail(**sizes)
    except fs.InputError:
        return
    assert drawn(rail, 20).is_valid
    assert rail.bounds[3] == pytest.approx(sizes["h"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("60E1:wear=25%", "Give the wear as a length"),
        ("A100:wear=100%", "below 100%"),
        ("A100:wear=x%", "below 100%"),
        ("60E1:b_crown2=10", "less than b_crown2 = 10"),
        ("60E1:n_upper=20", "one of n_upper and r_upper"),
        ("60E1:z_upper=130", "upper face does not run into its fillet"),
        ("60E1:r_toe=20", "Reduce r_toe"),
        ("60E1:height=170", "no dimension 'height'"),
    ],
)
def test_bad_dimensions_are_named(text, message):
    with pytest.raises(fs.InputError, match=re.escape(message)):
        fs.shapes.build(text)


def test_wear_as_a_share_of_the_head():
    assert fs.shapes.build("A100:wear=25%") == fs.shapes.rail("A100", wear=10)
    assert fs.shapes.rail("A120", wear="12.5 %").bounds[3] == pytest.approx(105 - 47.5 / 8)
    custom = fs.shapes.build(fs.shapes.catalogue.SHAPES["crane_rail"].example + ",wear=25%")
    assert custom.bounds[3] == pytest.approx(85)


@pytest.mark.parametrize("name", ["49E5", "54E6", "27E1"])
def test_wear_cuts_crowns_of_many_arcs_flat(drawn, name):
    new = drawn(fs.shapes.rail(name), 300)
    for wear in (0.05, 1, 3, 7, 11, 15):
        expected = shapely.clip_by_rect(new, -99, -1, 99, new.bounds[3] - wear).area
        assert drawn(fs.shapes.rail(name, wear=wear), 300).area == pytest.approx(expected)
