"""Natural input that would give a wrong answer without a word, and its cure."""

from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

import fesection as fs
from fesection.beam import Beam, Load, Mass, Support, Train, Wheel

EXAMPLES = sorted((Path(__file__).parents[3] / "examples").glob("*.toml"))


@pytest.fixture(scope="module")
def channel():
    return fs.analyze(fs.load("channel:h=240,b=90,tw=7,tf=12.5,r=15", unit="mm"), tol=1e-2)


def span(section, *loads, length=5000, **options):
    supports = [Support(0, "pinned"), Support(length, "roller")]
    defaults = {"E": 210e3, "nu": 0.3, "supports": supports}
    return Beam(section, length=length, loads=loads, **defaults | options)


@pytest.mark.parametrize(
    ("density", "gravity", "word"),
    [
        (7.85e-6, 9810, "large"),
        (7.85e-9, 9.81, "small"),
        ("7850 kg/m3", 9.81, "small"),
        (7.85e-9, 9810, None),
        (7.85e-6, 9.81, None),
        (7.85e-9, 20 * 9810, None),
    ],
)
def test_self_weight_out_by_a_thousand(channel, density, gravity, word):
    warnings = span(channel, Load(gravity=gravity), density=density).warnings
    assert [note.split()[5] for note in warnings] == ([word] if word else [])


def test_self_weight_without_a_unit_of_length(member):
    assert "far too large" in member(Load(gravity=9810), density=7.85e-6).warnings[0]
    assert not member(Load(gravity=9810), density=7.85e-9).warnings


def test_a_length_in_metres_beside_a_section_in_millimetres(channel):
    (warning,) = span(channel, Load(qz=-10), length=5).warnings
    assert "only 5 mm long" in warning and "units" in warning


def test_a_load_far_from_the_section(channel):
    far, turned = span(channel, Load(x=2500, Fz=-1e3, at=(25e3, 95e3))).solve().warnings
    assert "Load 1 acts at (25000, 95000)" in far and "turns by" in turned
    assert not span(channel, Load(x=2500, Fz=-100, at=(1000, 0))).solve().warnings


def test_the_top_of_a_channel_is_in_the_air(channel):
    (warning,) = span(channel, Load(qz=-10, at="top")).warnings
    assert "load 1 acts in the air" in warning and '"top-flange"' in warning
    assert not span(channel, Load(qy=-1, at="top")).warnings


def test_a_spring_of_zero_is_no_hinge(member):
    beam = member(Load(qz=-1))
    beam = replace(beam, supports=[*beam.supports, Support(2000, "free", springs={"ry": 0})])
    assert "[[hinge]]" in beam.warnings[0]


def test_pinned_holds_u_and_a_roller_does_not(member):
    result = member(Load(x=2000, Fx=9), ends=("roller", "pinned")).solve()
    assert [r.Fx for r in result.reactions] == approx([0, -9])


def test_every_repeats_a_support_up_to_its_end(member):
    beam = member(Load(qz=-1), supports=[Support(0, "fork", every=857.2)])
    assert [r.x for r in beam.solve().reactions] == approx([6000 * k / 7 for k in range(8)])
    beam = member(Load(qz=-1), supports=[Support(500, "fork", every=1000, end=2600)])
    assert [r.x for r in beam.solve().reactions] == [500, 1500, 2500]


def test_two_supports_that_all_but_coincide(member):
    supports = [Support(x, "fork") for x in (0, 5999.99, 6000)]
    assert "clamp the member" in member(Load(qz=-1), supports=supports).warnings[0]


def test_a_patch_spreads_its_force_along_the_member(member):
    result = member(Load(x=3000, Fz=-8, at=(0, 150), patch=(400, 20))).solve()
    assert result.at(3000).My == approx(-8 * (6000 / 4 - 400 / 8))


def test_gravity_weighs_each_mass_once(member):
    halves = Load(gravity=1e4, end=3000), Load(gravity=1e4, start=3000)
    masses = [Mass(3000, 2, at=(10, 0)), Mass(6000, 1)]
    reactions = member(*halves, density=8e-9, masses=masses).solve().reactions
    assert sum(r.Fz for r in reactions) == approx(1e4 * (8e-9 * 5381 * 6000 + 3))
    assert sum(r.T for r in reactions) == approx(2e4 * 10)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_raise_no_doubt(path):
    assert Beam.read(path, tol=1e-2).warnings == ()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"trains": [Train([Wheel(0, Fz=5), Wheel(9, Fz=5)])]}, "wheels of train 1 lift"),
        ({"trains": [Train([Wheel(0, Fz=-5), Wheel(9, Fz=5)])]}, None),
        ({"trains": [Train([Wheel(x, Fz=-5) for x in (0, 9, 9)])]}, "stand at x = 9"),
        ({"trains": [Train([Wheel(Fz=-5, at=(y, 0)) for y in (-9, 9)])]}, None),
        ({"loads": [Load(gravity=[0, 0, 9810])]}, "gravity lifts"),
        ({"loads": [Load(qz=-1)], "masses": [Mass(9, 1)]}, "masses weigh nothing"),
        ({"loads": [Load(gravity=9810)], "masses": [Mass(9, 1)]}, None),
    ],
)
def test_weights_that_do_not_press_as_meant(member, options, words):
    warnings = replace(member(density=7.85e-9), **options).warnings
    assert [words in note for note in warnings] == [True] if words else not warnings


def test_gravity_in_feet_on_a_section_in_inches(member):
    options = {"density": "490 pcf", "E": "29000 ksi", "G": "11200 ksi", "unit": "in"}
    assert "0.083 g" in member(Load(gravity=32.2), force_unit="lbf", **options).warnings[0]
    assert not member(Load(gravity=386), force_unit="lbf", **options).warnings


def test_a_wheel_buckles_a_member_at_its_own_height(member):
    def warnings(at):
        return member(trains=[Train([Wheel(Fz=-1e4, at=at)])]).buckling(position=3000).warnings

    assert "acts at the shear centre" in warnings(None)[0]
    assert not warnings("shear-centre")


def test_a_point_measured_from_a_section_that_is_drawn_elsewhere(member):
    far = {"yc": 900, "zc": 400}
    (warning,) = member(Load(qz=-1, at=(0, 150)), constants=far).warnings
    assert "drawn with its centroid at (900, 400)" in warning
    assert not member(Load(qz=-1, at=(900, 550)), constants=far).warnings


def test_one_segment_in_another_unit(member):
    huge = {"A": 5381e6, "Iy": 8.356e19, "Iz": 6.038e18, "J": 1.9753e17, "Iw": 1.2426e29}
    beam = member(Load(qz=-1), segments=[fs.Segment(huge, end=1000)])
    assert any("Check the units" in note for note in beam.warnings)


def test_an_imperfect_twist_in_degrees(member):
    assert "by 1 rad" in member(Load(qz=-1), imperfections=[fs.Imperfection(twist=1)]).warnings[0]
    assert not member(Load(qz=-1), imperfections=[fs.Imperfection(twist="1 deg")]).warnings
