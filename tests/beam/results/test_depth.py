"""Beam theory says when the solid member would tell another story, and only then."""

import pytest

import fesection as fs
from validation import solid

IPE = "i:h=300,b=150,tw=7.1,tf=10.7,r=15"
pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")


def on_two_forks(length, load):
    forks = [fs.Support(0, "fork"), fs.Support(length, "fork")]
    return fs.Beam(IPE, length=length, supports=forks, loads=[load], **solid.STEEL)


def notes(beam):
    return [note for note in beam.solve().warnings if "--theory solid" in note]


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (solid.rail_on_forks, "the load at x = 300 on a short span"),
        (solid.rail_on_a_pad, "the load at x = 3000 on stiff bedding"),
        (solid.box, "the load at x = 3000 would distort"),
        (lambda: on_two_forks(900, fs.Load(x=450, Fz=-1e5, at="top", patch=(400, 100))), "hardly"),
        (solid.swaying_rail, "would distort"),
    ],
)
def test_it_warns_where_bricks_and_series_show_that_it_errs(make, reason):
    (note,) = notes(make())
    assert reason in note


def test_it_warns_of_a_seat_that_passes_a_lateral_force_through_the_web():
    def pushed(**seat):
        supports = [fs.Support(x, "fork", at="bottom", **seat) for x in (0, 3000)]
        return fs.Beam(IPE, length=3000, supports=supports, loads=[fs.Load(qy=2)], **solid.STEEL)

    assert "the seat at x =" in notes(pushed(seat=(100, 150)))[0]
    assert notes(pushed()) == []


@pytest.mark.parametrize(
    "beam",
    [
        solid.runway,
        lambda: solid.on_forks(IPE, 6000, {"Fz": -5e4, "Fy": 2e3, "at": (50, 150)}),
        lambda: solid.on_forks("rhs:h=200,b=100,t=6", 6000, {"Fz": -2e4, "T": 2e6, "at": "top"}),
        lambda: solid.on_forks({"Iy": 1e6}, 100, {"Fz": -1.0}),
        lambda: on_two_forks(6000, fs.Load(x=6000, Fz=-5e4, at=(50, 150))),
        lambda: fs.Beam(
            IPE,
            length=12_000,
            supports=[fs.Support(0, "fork", every=6000)],
            **solid.STEEL,
            loads=[fs.Load(qz=-10), fs.Load(x=6000, Fz=-5e5)],
        ),
        lambda: on_two_forks(200, fs.Load(qz=-5)),
    ],
)
def test_an_ordinary_member_is_free_of_it(beam):
    assert notes(beam()) == []


def test_buckling_on_seats_warns():
    supports = [fs.Support(x, "fork", at="bottom", seat=(100, 150)) for x in (0, 6000)]
    beam = fs.Beam(IPE, length=6000, supports=supports, loads=[fs.Load(qz=-1)], **solid.STEEL)
    with pytest.warns(fs.AnalysisWarning, match="half this load"):
        beam.buckling(modes=1)
