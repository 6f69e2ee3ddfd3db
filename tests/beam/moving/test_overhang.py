"""A standing wheel whose patch is partly off the member."""

import pytest
from pytest import approx

import fesection as fs

pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")


def cantilever(**travel):
    wheel = fs.Wheel(Fz=-1e3, at="top", patch=(20, 10))
    return fs.Beam(
        "rectangle:b=20,h=40", length=2000, E=210e3, nu=0.3, density=7.85e-9,
        supports=[fs.Support(0, "fixed")], trains=[fs.Train([wheel], **travel)],
    )  # fmt: skip


def overhangs(result):
    return [note for note in result.warnings if "overhangs" in note]


@pytest.mark.parametrize(("position", "percent"), [(2000, 50), (1995, 75), (2005, 25)])
def test_the_share_that_acts_is_named(position, percent):
    for result in (cantilever(position=position).solve(), cantilever().solve(position=position)):
        assert result.reactions[0].Fz == approx(10 * percent)
        (note,) = overhangs(result)
        assert f"only {percent}% of its load" in note


def test_every_analysis_says_so():
    beam = cantilever(position=2000)
    assert overhangs(beam.envelope()) and overhangs(beam.buckling(modes=1))
    assert overhangs(beam.vibration(modes=1, preload=True))
    assert overhangs(fs.solve_solid(beam, tol=0.2))


def test_a_whole_wheel_or_a_moving_one_is_not_warned_of():
    assert not overhangs(cantilever(position=1990).solve())
    assert not overhangs(cantilever().solve())
