"""The walls' buckling in a member, against plate theory and the known values of a purlin."""

import math

import pytest
from pytest import approx

import fesection as fs
from fesection.prism.local import members

pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")


def checked(section, length, *loads, **more):
    forks = [fs.Support(0, "fork"), fs.Support(length, "fork")]
    beam = fs.Beam(section, length=length, E=210e3, nu=0.3, supports=forks, loads=loads, **more)
    return members.local_buckling(beam.solve(), 210e3, 0.3, beam.buckling(modes=1).factors[0])


@pytest.mark.parametrize(
    ("shape", "walls"),
    [("rectangle:b=100,h=1", 100), ("rhs:b=101,h=101,t=1", 400), ("chs:d=102,t=2", 50 * math.pi)],
)
def test_slenderness_sums_the_walls(shape, walls):
    assert members.slenderness(fs.analyze(shape, 1e-2)) == approx(walls, rel=0.05)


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
