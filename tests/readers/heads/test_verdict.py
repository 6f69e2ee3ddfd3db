import numpy as np
import pytest
import shapely

import fesection as fs
from fesection.readers.heads import head_advice
from validation.worn_heads import WornRail, as_measured, worn_rail


def test_a_curve_without_underside_needs_the_top_wear(measure):
    rail = worn_rail("60E1", 6, 3)
    points = as_measured(rail.curve(32, 32))
    with pytest.raises(fs.InputError, match=r"too little of the head's underside.*--top-wear"):
        measure(points)
    wear = measure(points, top_wear=rail.W1).wear
    assert pytest.approx((rail.W1, rail.W2()), abs=0.1) == (wear.W1, wear.W2)
    assert (wear.height_from, wear.uncertainty) == ("top wear", None)


@pytest.mark.parametrize("mirror", [1, -1])
def test_a_worn_face_that_stops_short_is_carried_on(measure, mirror):
    rail = worn_rail("60E1", 5, 12)
    section = measure(as_measured(rail.curve(30, 30)) * (mirror, 1), top_wear=rail.W1)
    assert pytest.approx(rail.W2(), abs=0.1) == section.wear.W2
    assert section.wear.area_lost == pytest.approx(rail.new.area - rail.worn.area, abs=5)
    assert "is not measured" in section.warnings[-1]
    assert "does not confirm the head's width" in section.warnings[0]


def test_a_loose_height_is_not_mistaken_for_another_rail(measure):
    with pytest.raises(fs.InputError, match="--top-wear"):
        measure(as_measured(worn_rail("60E1", 0, 1).curve(31, 31), seed=79))


def test_a_new_head_needs_no_top_wear(measure):
    section = measure(as_measured(worn_rail("60E1", 0).curve(30, 30), noise=0.005) * (-1, -1))
    wear = section.wear
    assert pytest.approx((0, 0, 0), abs=0.02) == (wear.W1, wear.W2, wear.W3)
    assert (wear.cant, wear.gauge_side) == (pytest.approx(1 / 40, abs=3e-4), "left")
    assert "taken as unworn" in section.warnings[0]


@pytest.mark.parametrize(("name", "ground"), [("60E1", 0.5), ("60E1", 3), ("46E1", 2)])
def test_a_crown_ground_to_its_new_shape_is_not_taken_for_new(measure, name, ground):
    new = worn_rail(name, 0).new
    top = new.bounds[3]
    lowered = shapely.transform(
        new, lambda p: p * (1 + ground / 20 / 36 * (name == "60E1"), 1) - (0, ground)
    )
    rail = WornRail(name, new, new & (lowered | shapely.box(-99, -1, 99, top - 20)))
    with pytest.raises(fs.InputError, match="--top-wear"):
        measure(as_measured(rail.curve(30, 30)), name)


def test_the_undersides_overrule_a_top_wear(measure):
    section = measure(as_measured(worn_rail("60E1", 6, 3).curve()), top_wear=2)
    assert pytest.approx(6, abs=0.1) == section.wear.W1
    assert "--top-wear 2 was not used" in section.warnings[0]


def test_a_worn_face_is_not_taken_for_the_side(measure):
    rail = worn_rail("60E1", 5, 11, field=9)
    with pytest.raises(fs.InputError, match=r"worn face|not the head"):
        measure(as_measured(rail.curve(30, 30)), top_wear=5)


@pytest.mark.parametrize("side", [None, "right"])
def test_a_steep_straight_face_that_is_longer_than_the_unworn_side(measure, side):
    rail = worn_rail("60E1", 9, 8, face=6, lip=3)
    section = measure(as_measured(rail.curve(34, 34)), top_wear=9, gauge_side=side)
    assert (section.wear.gauge_side, section.wear.cant) == (
        "right",
        pytest.approx(0.025, abs=0.003),
    )
    assert any("--gauge-side" in warning for warning in section.warnings) == (side is None)


def test_one_underside_is_enough(measure):
    rail = worn_rail("60E1", 6, 3)
    wear = measure(as_measured(rail.curve(right=30))).wear
    assert pytest.approx((rail.W1, rail.W2()), abs=0.1) == (wear.W1, wear.W2)


@pytest.mark.parametrize(
    ("true", "given"), [("60E1", "54E1"), ("54E1", "60E1"), ("49E1", "54E1"), ("54E1", "A75")]
)
def test_another_rail_is_refused_and_the_right_one_named(measure, true, given):
    with pytest.raises(fs.InputError, match=f"not the head of {given}.*{true}"):
        measure(as_measured(worn_rail(true, 5, 4).curve()), given)


@pytest.mark.parametrize("excess", [-0.5, 0.5])
def test_a_head_at_the_rolling_tolerance_is_accepted(measure, excess):
    curve = worn_rail("60E1", 5, 4).curve() * (1 + excess / 72, 1)
    assert pytest.approx(5, abs=0.2) == measure(as_measured(curve)).wear.W1


def test_without_a_rail_those_that_fit_are_named(measure):
    points = as_measured(worn_rail("60E1", 5, 4).curve())
    with pytest.raises(fs.InputError, match=r"only the measured head.*: 60E., 60E.\.$"):
        measure(points, None)
    with pytest.raises(fs.InputError, match=r"only the measured head.*60E1"):
        head_advice(points / 1000)


def test_a_new_head_is_named_by_its_crown_though_one_side_is_missing():
    with pytest.raises(fs.InputError, match=r"only the measured head.*as new: .*60E1.*too little"):
        head_advice(as_measured(worn_rail("60E1", 0).curve(20, 7)))


def test_a_curve_that_is_too_wide_at_its_corners_is_warned_of(measure):
    rail = worn_rail("60E1", 4, 3)
    uncompensated = WornRail("60E1", rail.new, rail.worn.buffer(0.5))
    assert "probe's radius" in " ".join(measure(as_measured(uncompensated.curve())).warnings)


def test_a_lip_that_hides_the_side_is_not_blamed_on_the_rail(measure):
    curve = worn_rail("52E1", 6, 5, face=15).curve(22, 22)
    y, z = curve.T
    lip = np.where(y < 0, 3 * np.exp(-(((z - z.max() + 8) / 5) ** 2)), 0)
    with pytest.raises(fs.InputError, match="probably a worn face"):
        measure(as_measured(np.c_[y - lip, z], cant=0), "52E1")


ANGLES = np.linspace(0, np.pi, 200)
HEAD = worn_rail("60E1", 5, 8).curve()


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (HEAD[HEAD[:, 0] > -5], "too little of a rail's head"),
        (HEAD[HEAD[:, 1] > 160], "too little of a rail's head"),
        (worn_rail("60E1", 5, 8).curve(right=17), "short of the gauge point"),
        (np.c_[36 * np.cos(ANGLES), 36 * np.sin(ANGLES)], "too little of the head|not the head"),
        (np.c_[ANGLES * 25, 0 * ANGLES], "too little|0 mm wide"),
        (np.vstack([HEAD, HEAD[:1]]), "closed"),
        (np.random.default_rng(0).permutation(HEAD), "in order|closed"),
        (np.vstack([HEAD, HEAD + 100]), "one head"),
        (HEAD * 1.5, "not the head of 60E1"),
        (HEAD * 1e3, "not the size of a rail's head"),
        (HEAD * 1e305, "not the size of a rail's head"),
        (HEAD * 0, "not the size of a rail's head"),
        (HEAD[::60], "at least 20 points"),
    ],
)
def test_what_is_no_whole_head_is_refused(measure, points, message):
    with pytest.raises(fs.InputError, match=message):
        measure(points)
    if "gauge" not in message and "60E1" not in message:
        assert "These rails" not in head_advice(points)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"top_wear": -1}, "zero or more"),
        ({"top_wear": 50}, "leaves nothing"),
        ({"gauge_depth": 0}, "greater than zero"),
        ({"gauge_depth": 0.625}, "at least 5 mm"),
        ({"gauge_side": "inner"}, "left or right"),
        ({"rail": "60E1:wear=3"}, "needs a new rail"),
        ({"rail": "circle:d=100"}, "not an upright rail"),
        ({"rail": "rectangle:b=1,h=2"}, "not the size of a rail"),
    ],
)
def test_bad_options_are_named(measure, options, message):
    with pytest.raises(fs.InputError, match=message):
        measure(HEAD, **options)
