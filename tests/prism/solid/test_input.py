"""What the solid member refuses, and how it reads cases, trains and places."""

import pickle

import numpy as np
import pytest

import fesection as fs
from fesection.prism.solid import control

pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")

BAR = "rectangle:b=20,h=40"
FORKS = [fs.Support(0, "pinned"), fs.Support(400, "roller")]


def member(section=BAR, **given):
    usual = {"E": 200e3, "nu": 0.3, "supports": FORKS, "loads": [fs.Load(qz=-10)]}
    return fs.Beam(section, length=400, **{"theory": "solid"} | usual | given)


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"section": [BAR, "rectangle:b=20,h=60"]}, "a taper"),
        ({"segments": [fs.Segment("circle:d=30", start=200)]}, "segments"),
        ({"section": {"Iy": 1e5}}, "constants"),
        ({"hinges": [fs.Hinge(100, springs={"ry": 1e9})]}, "a hinge"),
        ({"loads": [fs.Load(temperature=10)], "expansion": 1e-5}, "temperature"),
        ({"nu": 0.5}, "nu = 0.5"),
        ({"nu": None, "G": 10e3}, "nu = 9"),
        ({"loads": [fs.Load(x=9, Fz=1, at=(0, 10), patch=(5, 5))]}, "is 10 from it"),
        ({"loads": [fs.Load(x=9, Fz=1, at=(6, 20), patch=(5, 12))]}, "Only 8 fits"),
        ({"supports": [fs.Support(0, "fork", every=0.25)]}, "limit is 1,000"),
        ({"supports": [fs.Support(0, "fork", every=10)]}, "further apart"),
        (
            {
                "section": "rectangle:b=900,h=0.1",
                "loads": [fs.Load(qz=1, at="top", patch=(0, 800))],
            },
            "over 6,000 triangles",
        ),
    ],
)
def test_what_it_does_not_take_is_refused_by_name(given, named):
    with pytest.raises(fs.InputError, match=named):
        member(**given).solve()


def test_other_analyses_are_refused_by_name():
    beam = member(density=1e-9)
    for named, analysis in {
        "buckling": beam.buckling,
        "vibration": beam.vibration,
        "second-order": lambda: beam.solve(second_order=True),
        "a second-order": lambda: beam.envelope(second_order=True),
    }.items():
        with pytest.raises(fs.InputError, match=named):
            analysis()
    with pytest.raises(fs.InputError, match="tol must lie"):
        fs.solve_solid(beam, tol=1e-6)


@pytest.fixture(scope="module")
def result():
    return member(points={"foot": (0, -20)}).solve()


@pytest.mark.parametrize(
    ("point", "named"),
    [((401, 0, 0), "off the member"), ((1, 0, 21), "outside"), ((1, 2), "x, y, z"),
     ((np.nan, 0, 0), "finite"), ("top", "x, y, z")],
)  # fmt: skip
def test_a_bad_probe_is_refused(result, point, named):
    with pytest.raises(fs.InputError, match=named):
        result.probe(point)


def test_a_result_survives_pickling_and_follows_named_points(result):
    foot = pickle.loads(pickle.dumps(result)).points["foot"]
    assert foot.sigma.max() == pytest.approx(10 * 400**2 / 8 / (20 * 40**2 / 6), rel=0.005)


def test_combinations_factor_the_loads_and_the_worst_governs():
    loads = [fs.Load(qz=-10, case="dead"), fs.Load(qz=4, case="wind")]
    factors = {"down": {"dead": 1.5}, "up": {"dead": 1, "wind": 2}}
    envelope = member(loads=loads, combinations=factors).envelope()
    assert [r.reactions[0].Fz for r in envelope.cases.values()] == pytest.approx([3000, 400])
    assert envelope.governing.case == envelope.extremes.sigma.max.case == "down"


def test_a_train_stands_where_it_governs_or_where_it_is_put():
    beam = member(loads=[], trains=[fs.Train([fs.Wheel(0, Fz=-1e3)])])
    assert [r.Fz for r in beam.solve().reactions] == pytest.approx([500, 500], rel=0.01)
    put = beam.solve(position=100)
    assert put.position == 100 and [r.Fz for r in put.reactions] == pytest.approx([750, 250])


def test_no_load_gives_no_stress():
    result = member(loads=[fs.Load(qz=0)]).solve()
    assert result.accuracy.converged and result.extremes.von_mises.max.value == 0


def test_a_limit_that_stops_refinement_is_warned_of(monkeypatch):
    monkeypatch.setattr(control, "MAX_SHAPES", 20)
    monkeypatch.setattr(control, "MAX_ROUNDS", 1)
    beam = member(supports=[fs.Support(0, "fixed")])
    with pytest.warns(fs.AnalysisWarning, match="reached a limit"):
        assert not fs.solve_solid(beam, tol=1e-3).accuracy.converged


def test_an_eccentric_load_without_a_patch_is_said_to_be_spread():
    with pytest.warns(fs.AnalysisWarning, match="no patch"):
        member(loads=[fs.Load(qz=-1, at=(5, 20))]).solve()


def test_a_load_right_on_a_fork_goes_straight_into_it():
    result = member(loads=[fs.Load(x=0, Fz=-1e3)]).solve()
    assert result.accuracy.converged and result.reactions[0].Fz == pytest.approx(1e3)
    assert result.extremes.von_mises.max.value < 1e-6


def test_a_section_where_a_moment_enters_is_a_singular_place():
    clamp = fs.Support(20, "fixed", seat=(40, 20), at="bottom")
    result = fs.solve_solid(member(supports=[clamp], loads=[fs.Load(x=400, Fz=-100)]), tol=0.05)
    assert result.accuracy.converged and result.probe((20, 9, 19)).singular
    assert result.reactions[0].My == pytest.approx(-100 * 380)


def test_a_pad_that_is_too_wide_or_has_no_place_is_warned_of():
    pad = fs.Bedding(springs={"w": 10, "v": 5}, width=60)
    notes = " ".join(fs.solve_solid(member(supports=[], beddings=[pad]), tol=0.2).warnings)
    assert "is 20 wide" in notes and "has no at" in notes


def test_a_patch_that_is_moved_onto_the_surface_is_warned_of():
    load = fs.Load(x=200, Fz=-100, at=(6, 0), patch=(40, 40))
    with pytest.warns(fs.AnalysisWarning, match="is 1 from the surface"):
        fs.solve_solid(member("rectangle:b=10,h=60", loads=[load]), tol=0.2)
