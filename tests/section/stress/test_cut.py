import numpy as np
import pytest
from pytest import approx

import fesection as fs


def test_a_cut_along_an_interface(two_layers):
    cut = two_layers.stress(Vz=1e3).cut((-10, 20), (200, 20))
    assert cut.length == approx(100)
    assert cut.flow == approx(1e3 * 10e3 * 2000 * 16 / two_layers.stiffness.EIy, rel=1e-5)


def test_a_cut_through_two_walls():
    tube = fs.analyze("chs:d=100,t=10")
    cut = tube.stress(Vz=1e3, Ts=1e6).cut((-60, 0), (60, 0), samples=4)
    assert cut.length == approx(20)
    assert cut.flow == approx(1e3 * (100**3 - 80**3) / 12 / tube.properties.Iy, rel=1e-4)
    assert cut.points.y == approx([-50, -50 + 20 / 3, 50 - 20 / 3, 50])
    with pytest.raises(fs.InputError, match="misses"):
        tube.stress(Vz=1).cut((-10, 0), (10, 0))


def test_the_warping_statical_moment_of_a_thin_i():
    section = fs.analyze("i:h=201,b=100,tw=1,tf=1")
    cut = section.stress(Ts=1e4).cut((25, 99), (25, 102))
    assert cut.Sw == approx(100 * (50**2 - 25**2) / 2, rel=1e-3)
    assert cut.flow == approx(0, abs=1e-9)


def test_the_flow_round_a_tube_has_the_sense_of_the_torque():
    """An anticlockwise torque runs upwards on the right, which is left of a cut along +y."""
    flow = (
        fs.analyze("chs:d=100,t=10")
        .stress(Ts=np.pi * (100**4 - 80**4) / 32)
        .cut((0, 0), (60, 0))
        .flow
    )
    assert flow == approx((50**2 - 40**2) / 2, rel=1e-4)
