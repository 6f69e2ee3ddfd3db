"""The walls' buckling in a member, against plate theory and the known values of a purlin."""

import math

import pytest
from pytest import approx

import fesection as fs
from fesection.prism.local import members
from fesection.prism.local.slenderness import slenderness

pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
TUBE = "rhs:b=101,h=101,t=1"  # plate theory: its walls buckle at a stress of 75.92


def checked(section, length, *loads, **more):
    forks = [fs.Support(0, "fork"), fs.Support(length, "fork")]
    beam = fs.Beam(section, length=length, E=210e3, nu=0.3, supports=forks, loads=loads, **more)
    return members.local_buckling(beam.solve(), 210e3, 0.3, beam.buckling(modes=1).factors[0])


@pytest.mark.parametrize(
    ("shape", "walls"),
    [("rectangle:b=100,h=1", 100), ("rhs:b=101,h=101,t=1", 400), ("chs:d=102,t=2", 50 * math.pi)],
)
def test_slenderness_sums_the_walls(shape, walls):
    assert slenderness(fs.analyze(shape, 1e-2)) == approx(walls, rel=0.05)


@pytest.mark.parametrize(("length", "warned"), [(2000, True), (20000, False)])
def test_a_thin_tube_warns_only_while_its_walls_go_first(length, warned):
    found, notes = checked("rhs:b=101,h=101,t=1", length, fs.Load(x=length, Fx=-400))
    assert (found.kind, found.factor) == ("local", approx(75.92, rel=5e-3))
    assert any("walls buckle first" in note for note in notes) == warned


def test_a_purlin_distorts_where_its_moment_peaks():
    section = fs.analyze("lipped_c:h=200,b=70,c=20,t=2,r_in=3")
    found, _ = checked(section, 1200, fs.Load(x=400, Fz=-1e4))
    stress = 1e4 * 400 * 800 / 1200 / section.properties.Wel_y
    assert (found.kind, found.x) == ("distortional", approx(400))
    assert found.factor * stress == approx(469.6, rel=1e-2)


@pytest.mark.parametrize("shape", ["A100", "60E1", "rectangle:b=20,h=100"])
def test_stocky_sections_pay_nothing(shape, monkeypatch):
    monkeypatch.delattr(members, "signature_of")
    assert checked(shape, 2000, fs.Load(qz=-1)) == (None, ())


def test_foam_does_not_hide_a_thin_skin():
    steel, foam = fs.Material("steel", E=210e3, nu=0.3), fs.Material("foam", E=5, nu=0.3)
    skin = fs.Geometry.polygon([(0, 0), (100, 0), (100, 1), (0, 1)], material=steel)
    core = fs.Geometry.polygon([(0, 1), (100, 1), (100, 50), (0, 50)], material=foam)
    panel = fs.analyze(fs.Geometry.combine([skin, core]), 1e-2)
    assert slenderness(panel) == approx(100, rel=0.05)


def test_a_slender_step_is_found_where_nothing_peaks():
    step = fs.Segment(section=TUBE, start=500, end=1500)
    found, _ = checked("circle:d=20", 2000, fs.Load(x=2000, Fx=-400), segments=[step])
    assert found.factor == approx(75.92, rel=5e-3) and 500 <= found.x <= 1500


def test_a_taper_buckles_at_its_wide_end_though_the_stress_is_least_there(monkeypatch):
    monkeypatch.setattr(members, "_ALONG_TAPER", 2)
    taper = fs.Segment(section=["rhs:b=51,h=51,t=1", TUBE])
    found, _ = checked(None, 2000, fs.Load(x=2000, Fx=-400), segments=[taper])
    assert (found.x, found.factor) == (2000, approx(75.92, rel=5e-3))


def test_a_slight_hogging_moment_buckles_the_thin_side():
    corners = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]
    box = fs.Geometry.walls([(corners[:2], 1), (corners[1:], 6)])
    found, _ = checked(box, 3000, fs.Load(x=0, My=-1e5), fs.Load(x=3000, My=-1e6))
    ends = [fs.buckle(box, My=My, E=210e3, nu=0.3).minima for My in (1e5, -1e6)]
    assert found.x == 0
    assert found.factor == approx(min(mode.factor for end in ends for mode in end), rel=1e-2)


def test_a_stub_shorter_than_its_buckles_takes_one_half_wave():
    found, _ = checked(TUBE, 50, fs.Load(x=50, Fx=-400))
    assert (found.half_wave, found.factor) == (50, approx(75.92 * 6.25 / 4, rel=1e-2))


def test_trains_stand_where_they_compress_the_walls_most():
    forks = [fs.Support(0, "fork"), fs.Support(4000, "fork")]
    train = fs.Train([fs.Wheel(Fz=-1e3)])
    beam = fs.Beam(TUBE, length=4000, E=210e3, nu=0.3, supports=forks, trains=[train])
    found, _ = members.local_buckling(beam.solve(), 210e3, 0.3, None)
    assert (found.x, found.position) == approx((2000, 2000), abs=5)


def test_a_rolled_beam_raises_no_alarm():
    found, notes = checked("i:h=300,b=150,tw=7.1,tf=10.7,r=15", 6000, fs.Load(qz=-10))
    assert (found.kind, found.x, notes) == ("local", approx(3000), ())


def test_a_loose_bar_leaves_the_tube_below_it_to_buckle_alone():
    tube, bar = fs.load(TUBE), fs.load("rectangle:b=30,h=30").moved(0, 65.5)
    both = fs.analyze(fs.Geometry.combine([tube, bar.loosened()]), 1e-3)
    ends = fs.Load(x=0, My=1e5), fs.Load(x=2000, My=-1e5)
    (found, notes), (alone, _) = checked(both, 2000, *ends), checked(tube, 2000, *ends)
    own = (101**4 - 99**4) / 12  # the two share the moment as their second moments
    assert found.factor == approx(alone.factor * (1 + 30**4 / 12 / own), rel=5e-3)
    assert not any("not checked" in note for note in notes)


def test_a_web_that_buckles_in_shear_is_warned_of():
    """The web is 1124 × 7 between its fillets, so τcr = 5.34 · 189,800 · (7/1124)² = 39.3. At the
    neutral axis it carries V S / (I t) = 600e3 · 8.17e6 / (9.13e9 · 7) = 76.7."""
    girder = "i:h=1200,b=400,tw=7,tf=30,r=8"
    _, notes = checked(girder, 4000, fs.Load(x=2000, Fz=-1.2e6))
    (note,) = [note for note in notes if note.startswith("Shear buckling")]
    assert float(note.rstrip(".").split()[-1]) == approx(39.3 / 76.7, abs=0.01)


def test_a_rolled_beams_web_is_not_warned_of():
    _, notes = checked("i:h=300,b=150,tw=7.1,tf=10.7,r=15", 6000, fs.Load(qz=-10))
    assert notes == ()
