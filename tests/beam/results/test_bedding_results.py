"""What bedding puts on a member, against Hetényi's endless beam and a rigid one."""

import numpy as np
from pytest import approx

from fesection.beam import Beam, Bedding, Load, Train, Wheel

RAIL = {"A": 7670, "Iy": 3.0383e7, "Iz": 5.123e6, "J": 2.2e6, "Iw": 0}
K, P = 50.0, 1e5
BETA = (K / (4 * 210e3 * RAIL["Iy"])) ** 0.25


def rail(*beddings, length=20000, **options):
    return Beam(RAIL, length=length, E=210e3, nu=0.3, beddings=beddings, **options)


def test_a_wheel_carries_the_endless_beams_wave_along():
    train = Train([Wheel(Fz=-P)], start=8000, end=12000)
    envelope = rail(Bedding(springs={"w": K, "v": K}, width=150), trains=[train]).envelope()
    at = envelope.at(10300)
    assert (at.min.w, at.min.My) == approx((-P * BETA / (2 * K), -P / (4 * BETA)), rel=2e-4)
    assert at.max.My == approx(P / (4 * BETA) * np.exp(-np.pi / 2), rel=2e-4)
    pressure = envelope.beddings.max[0].pressure.max(), envelope.beddings.min[0].pressure.min()
    assert pressure == approx(P * BETA / 2 / 150 * np.array([1, -np.exp(-np.pi)]), rel=2e-4)
    (warning,) = envelope.warnings
    assert "pulls" in warning and "4.3% of its greatest push" in warning


def test_a_pad_lifts_at_its_edge_once_the_load_leaves_the_middle_third():
    pad = Bedding(springs={"w": K, "v": K}, width=120)
    for y, pulls in ((19, False), (21, True)):
        result = rail(pad, length=2000, loads=[Load(qz=-12, at=(y, 0))]).solve()
        assert result.beddings[0].pressure[:, 5] == approx([0.1 - y / 200, 0.1 + y / 200])
        assert bool(result.warnings) == pulls


def test_a_hold_takes_a_point_load_where_it_acts():
    held = Bedding(hold=["v", "twist"], springs={"w": K})
    (found,) = rail(held, length=2000, loads=[Load(x=700, Fy=30)]).solve().beddings
    assert [(force.x, round(force.Fy, 6)) for force in found.concentrated] == [(700, -30)]
