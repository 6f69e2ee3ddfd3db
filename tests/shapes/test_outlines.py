"""Each shape against its closed form, and against shapely for any dimensions it accepts."""

import math
import random
from math import pi, sqrt

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import fesection as fs
from fesection.shapes.catalogue import SHAPES

CORNER = 1 - pi / 4  # what a fillet of radius 1 adds to a right angle, or takes from it
SEGMENT = 25**2 * (math.asin(7 / 25) - 7 * 24 / 25**2)  # of a 50 circle, over a chord of 14

# Text, area, width, height.
CLOSED_FORMS = [
    ("rectangle:b=100,h=50,r=10", 5000 - 400 * CORNER, 100, 50),
    ("rectangle:b=100,h=50,r=25", 2500 + pi * 625, 100, 50),
    ("circle:d=50", pi * 625, 50, 50),
    ("ellipse:b=100,h=60", pi * 1500, 100, 60),
    ("triangle:b=100,h=80,offset=70", 4000, 120, 80),
    ("trapezoid:b=100,b_top=60,h=50,offset=-30", 4000, 110, 50),
    ("regular_polygon:n=3,side=60", 900 * sqrt(3), 60, 30 * sqrt(3)),
    ("regular_polygon:n=6,d_flats=50", 1250 * sqrt(3), 100 / sqrt(3), 50),
    ("regular_polygon:n=4,d_corners=20", 200, sqrt(200), sqrt(200)),
    ("regular_polygon:n=5,d_flats=50,r=25", pi * 625, 50, 50),
    ("keyed_shaft:d=50,b=14,t=6,r=1", pi * 625 - SEGMENT - 14 * 5 + 2 * CORNER, 50, 49),
    ("i:h=300,b=150,tw=7,tf=10,r=15", 3000 + 1960 + 900 * CORNER, 150, 300),
    ("i:h=300,b=150,tw=7,tf=10,r_toe=10", 3000 + 1960 - 400 * CORNER, 150, 300),
    ("i:h=300,b=150,tw=7,tf=10,slope=0.14", 3000 + 1960, 150, 300),
    ("i:h=300,b=100,tw=10,tf=10,b_bottom=200,tf_bottom=20", 1000 + 4000 + 2700, 200, 300),
    ("channel:h=200,b=80,tw=6,tf=11,r=13", 1760 + 1068 + 338 * CORNER, 80, 200),
    ("channel:h=200,b=80,tw=6,tf=11,slope=0.08", 1760 + 1068, 80, 200),
    ("tee:h=100,b=80,tw=6,tf=10,r=8,r_toe=3", 800 + 540 + 110 * CORNER, 80, 100),
    ("angle:h=100,b=60,t=10,r=12,r_toe=10", 1500 - 56 * CORNER, 60, 100),
    ("cruciform:h=200,b=160,t=10,r=10", 3500 + 400 * CORNER, 160, 200),
    ("bulb_flat:h=200,t=10,c=30", 2000 + 450 / sqrt(3), 40, 200),
    ("lipped_c:h=200,b=70,c=20,t=2", 2 * (198 + 136 + 38), 70, 200),
    ("lipped_c:h=200,b=70,c=20,t=2,r_in=3", 744 - 4 * 16 * CORNER, 70, 200),
    ("lipped_c:h=200,b=70,t=2,b_bottom=50,r_out=2", 2 * (198 + 118) - 8 * CORNER, 70, 200),
    ("lipped_z:h=200,b=70,c=20,t=2,r_out=5", 744 - 4 * 16 * CORNER, 138, 200),
    ("lipped_z:h=200,b=70,c=20,t=2,lip_angle=60", 2 * (376 - 4 / sqrt(3)), 158, 200),
    ("hat:h=60,b=50,c=25,t=2", 2 * (48 + 116 + 48), 96, 60),
    ("rhs:b=100,h=200,t=8,r_out=16", 4544 - 4 * 192 * CORNER, 100, 200),
    ("rhs:b=100,h=200,t=8,r_out=12,r_in=8", 4544 - 4 * 80 * CORNER, 100, 200),
    ("chs:d=100,t=5", pi * 475, 100, 100),
    ("ehs:b=100,h=200,t=10", pi * (5000 - 3600), 100, 200),
    ("hollow_polygon:n=6,d_flats=50,t=5", 450 * sqrt(3), 100 / sqrt(3), 50),
    ("box_girder:h=60,b=100,tf=3,tw=4,cells=3,tw_inner=2", 6000 - 54 * 88, 100, 60),
    # Webs at 3 in 4, so 10 thick along y.
    ("box_girder:h=90,b=300,tf=10,tw=8,overhang=50,b_bottom=80", 3000 + 875 + 1400, 300, 90),
]


@pytest.mark.parametrize(("text", "area", "width", "height"), CLOSED_FORMS)
def test_area_and_centred_bounds(drawn, text, area, width, height):
    geometry = fs.shapes.build(text)
    polygon = drawn(geometry)
    assert polygon.area == pytest.approx(area, rel=1e-6)
    assert polygon.bounds == pytest.approx((-width / 2, -height / 2, width / 2, height / 2), 1e-6)
    assert geometry.unit is None


def test_every_shape_has_a_closed_form():
    assert {row[0].split(":")[0] for row in CLOSED_FORMS} == set(SHAPES) - {
        "crane_rail",
        "railway_rail",
    }


@pytest.mark.parametrize(
    ("text", "solid", "empty"),
    [
        ("channel:h=200,b=80,tw=6,tf=11", (-38, 0), (38, 0)),
        ("tee:h=100,b=80,tw=6,tf=10", (30, 45), (30, -45)),
        ("angle:h=100,b=60,t=10", (-25, -45), (25, 45)),
        ("i:h=300,b=100,tw=10,tf=10,b_bottom=200", (90, -145), (90, 145)),
        ("lipped_c:h=200,b=70,c=20,t=2,b_bottom=50", (34, 90), (34, -90)),
        ("lipped_z:h=200,b=70,c=20,t=2", (68, 90), (-68, 90)),
        ("hat:h=60,b=50,c=25,t=2", (0, 29), (0, -29)),
        ("bulb_flat:h=200,t=10,c=30", (10, 98), (10, -98)),
        ("keyed_shaft:d=50,b=14,t=6", (0, -22), (0, 22)),
    ],
)
def test_orientation(drawn, text, solid, empty):
    polygon = drawn(fs.shapes.build(text), 16)
    assert polygon.contains(shapely.Point(solid))
    assert not polygon.contains(shapely.Point(empty))


def test_cells_are_equally_wide_at_mid_height(drawn):
    box = drawn(fs.shapes.box_girder(h=100, b=300, tf=8, tw=8, cells=3, b_bottom=240))
    areas = [shapely.Polygon(cell).area for cell in box.interiors]
    assert areas == pytest.approx([areas[0]] * 3)


def varied(shape, rng):
    """The example with some dimensions changed: scaled, zeroed, or tied to another one."""
    _, sizes = fs.shapes.parse(shape.example)
    for d in rng.sample(shape.dimensions, rng.randint(1, min(5, len(shape.dimensions)))):
        other = rng.choice(list(sizes.values()))
        if d.whole:
            sizes[d.name] = rng.randint(1, 12)
        elif d.name in ("slope", "lip_angle"):
            sizes[d.name] = rng.random() * (90 if d.name == "lip_angle" else 0.5)
        else:
            scaled = sizes.get(d.name, other) * 10 ** rng.uniform(-1.2, 1.2)
            sizes[d.name] = rng.choice([scaled, scaled, scaled, 0, other, other / 2, -other])
    return sizes


def accepted(shape, sizes):
    try:
        return shape.build(sizes)
    except fs.InputError:
        return None


def towards_the_limit(shape, good, bad):
    """The last accepted section on the way from accepted dimensions to refused ones."""
    whole = {d.name for d in shape.dimensions if d.whole}
    for _ in range(12):
        middle = {k: good[k] if k in whole else (good[k] + bad[k]) / 2 for k in good}
        good, bad = (middle, bad) if accepted(shape, middle) else (good, middle)
    return accepted(shape, good)


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
@settings(max_examples=12)
@given(seed=st.integers(0, 2**32))
def test_accepted_dimensions_never_cross(drawn, shape, seed):
    rng = random.Random(seed)
    good = fs.shapes.parse(shape.example)[1]
    for _ in range(5):
        sizes = varied(shape, rng)
        geometry = accepted(shape, sizes)
        if geometry is None:
            geometry = towards_the_limit(shape, good, good | sizes)
        else:
            good = sizes
        # Arcs in a thin wall need fine chords, or the chords cross where the arcs do not.
        polygon = drawn(geometry, 32)
        polygon = polygon if polygon.is_valid else drawn(geometry, 4000)
        assert polygon.is_valid, f"{geometry.name}: {shapely.is_valid_reason(polygon)}"
        assert polygon.exterior.is_ccw, geometry.name
        assert not any(hole.is_ccw for hole in polygon.interiors), geometry.name
