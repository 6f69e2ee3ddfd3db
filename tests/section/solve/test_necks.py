"""Behind a groove, the nominal stress must not fall below what equilibrium puts on the neck."""

import pytest

import fesection as fs
from fesection.section.internals import internals

pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")


@pytest.mark.parametrize("half_width", [0.05, 1, 3, 8])
@pytest.mark.parametrize("turn", [0, 37])
def test_a_grooved_tube_has_bredts_stress_in_its_neck(half_width, turn):
    groove = [(30 + half_width, 60), (30, 57), (30 - half_width, 60)]
    hole = [(4, 4, 2), (56, 4, 2), (56, 56, 2), (4, 56, 2)]
    tube = fs.Geometry.polygon([(0, 0), (60, 0), (60, 60), *groove, (0, 60)], [hole])
    section = fs.analyze(tube.rotated(turn))
    bredt = 1 / (2 * 56**2 * 1.0)  # T / (2 A t), with the midline's area and the neck's thickness
    for nominal in (section.stress(Ts=1).extremes.tau.max.away, 1 / section.properties.Wt):
        assert bredt < nominal < 1.1 * bredt
    exact = fs.analyze(tube, 1e-6).properties.Wt
    assert abs(section.properties.Wt / exact - 1) < section.accuracy.error["Wt"]


@pytest.mark.parametrize("half_width", [0.05, 1, 3])
def test_a_web_with_two_grooves_has_jourawskis_stress_in_its_neck(half_width):
    right = [(20, -20), (20, -17), (1.5, -17), (1.5, -half_width), (0.5, 0)]
    right += [(y, -z) for y, z in right[-2::-1]]
    section = fs.analyze(fs.Geometry.polygon(right + [(-y, -z) for y, z in right]))
    mean = section.properties.Sy / section.properties.Iy / 1.0
    assert mean < section.stress(Vz=1).extremes.tau.max.away < 1.1 * mean


@pytest.mark.parametrize("shape", ["angle:h=100,b=60,t=10", "rhs:b=100,h=100,t=10"])
def test_walls_of_even_thickness_have_no_neck(shape):
    assert len(internals(fs.analyze(shape)).domain.nominal_points) == 0
