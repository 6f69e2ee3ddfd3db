"""Moving wheels against influence lines from the textbooks."""

import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.beam import Beam, Load, Support, Train, Wheel

L, P = 6000.0, 1e5


def girder(*trains, spans=1, section=None, **options):
    supports = [Support(0, "fork", every=L)]
    defaults = {"length": spans * L, "E": 210e3, "nu": 0.3, "supports": supports}
    return Beam(section or {"Iy": 5e8}, trains=trains, **defaults | options)


def wheels(*places):
    return [Wheel(x, Fz=-P) for x in places]


def test_one_wheel_on_two_spans():
    """The three-moment equation gives Pa(L² − a²)/4L² over the support."""
    envelope = girder(Train(wheels(0)), spans=2).envelope()
    a = np.linspace(0, 1, 20001)
    sagging = a * (1 - a) - a**2 * (1 - a**2) / 4
    least, most = envelope.extreme("My", "min"), envelope.extreme("My")
    assert -least.value == approx(sagging.max() * P * L, rel=1e-6) == approx(0.2074 * P * L, 2e-4)
    assert (least.x, least.position) == approx([a[sagging.argmax()] * L] * 2, abs=1e-3 * L)
    assert (most.value, most.x) == approx((P * L / 6 / 3**0.5, L))
    assert min(most.position, 2 * L - most.position) == approx(L / 3**0.5, abs=1e-3 * L)
    assert envelope.min.My.min() == approx(least.value, rel=1e-6)
    assert [r.Fz for r in envelope.reactions.max] == approx([P] * 3, rel=1e-5)
    assert envelope.reactions.min[0].Fz == approx(-P / 6 / 3**0.5, rel=1e-5)
    shear = envelope.at(L, "left")
    assert (shear.min.Vz, shear.max.Vz) == approx((0, P), abs=1e-5 * P)


def test_the_crane_of_aisc_design_guide_7():
    """Example 14.1.1."""
    crane = Train([Wheel(0, Fz=-38.1), Wheel(12, Fz=-38.1)])
    supports = [Support(0, "pinned"), Support(30, "roller")]
    beam = Beam({"Iy": 1}, length=30, E=4e6, supports=supports, trains=[crane])
    found = beam.envelope().extreme("My", "min")
    assert (found.value, found.x) == approx((-365.76, 12), rel=1e-3)
    assert beam.solve().largest("My")[1] == approx(-365.76, rel=1e-5)


def test_limits_of_travel_and_factors():
    train = Train(wheels(0), case="crane", start=500, end=1500)
    combination = {"ULS": {"crane": 1.5, "dead": 2}}
    envelope = girder(train, loads=[Load(qz=-3, case="dead")], combinations=combination).envelope()
    dead, middle = 2 * 3 * L**2 / 8, envelope.at(L / 2)
    assert (-middle.max.My, -middle.min.My) == approx([dead + 1.5 * P * a / 2 for a in (500, 1500)])


@pytest.mark.parametrize(
    ("gap", "moment"), [(None, 2 * P * L / 4), (1000, P * (L - 500) ** 2 / (2 * L)), (L, P * L / 4)]
)
def test_two_cranes_keep_their_gap(gap, moment):
    found = girder(Train(wheels(0)), Train(wheels(0), gap=gap)).envelope().extreme("My", "min")
    assert found.value == approx(-moment, rel=1e-5)
    assert found.position[1] - found.position[0] >= (gap or -L) - 1e-6


def test_two_cranes_part_to_hog_the_middle_support():
    envelope = girder(Train(wheels(0)), Train(wheels(0), gap=500), spans=2).envelope()
    found = envelope.extreme("My")
    assert found.value == approx(2 * P * L / 6 / 3**0.5, rel=1e-5)
    assert found.position == approx((L / 3**0.5, 2 * L - L / 3**0.5), abs=1e-3 * L)


def test_a_standing_crane_bars_the_way():
    beam = girder(Train(wheels(0), position=4000), Train(wheels(0), gap=1000))
    assert beam.envelope().at(4000).min.My == approx(-P * 4000 * (2000 + 1000) / L)
    standing = girder(Train(wheels(0), position=4000)).solve()
    assert (standing.position, standing.ranges) == (4000, None)
    assert standing.at(4000).My == approx(-P * 4000 * 2000 / L)


def test_a_patch_rounds_off_the_moment_and_the_shear():
    envelope = girder(Train([Wheel(Fz=-P, at=(0, 0), patch=(400, 50))])).envelope()
    assert envelope.extreme("My", "min").value == approx(-P * (L / 4 - 400 / 8))
    assert envelope.at(L / 2).max.Vz == approx(P * (L / 2 - 200) / L, rel=1e-5)


def test_stresses_and_ranges_of_a_rectangle():
    b, h, section = 100, 300, fs.analyze("rectangle:b=100,h=300", tol=1e-3)
    points = {"foot": (0, -h / 2), "middle": (0, 0)}
    options = {"section": section, "theory": "vlasov", "points": points, "loads": [Load(qz=-5)]}
    envelope = girder(Train(wheels(0)), spans=2, **options).envelope()
    # At x the moment falls to that of the wheel at its worst in the other span.
    a = np.linspace(0, 1, 20001)
    change = a * (1 - a) - a**2 * (1 - a**2) / 4 + a / 6 / 3**0.5
    ranges = envelope.ranges
    for found in (ranges.sigma, ranges.points["foot"].sigma):
        assert found.value == approx(change.max() * P * L / (b * h**2 / 6), rel=1e-4)
        assert (found.x, abs(found.z)) == approx((a[change.argmax()] * L, h / 2), rel=2e-3)
    # At an end the shear is P, until the wheel in the other span lifts that end.
    assert ranges.points["middle"].tau.value == approx(
        1.5 * P * (1 + 1 / 6 / 3**0.5) / (b * h), rel=2e-3
    )
    peak = envelope.extremes.sigma.max
    assert envelope.extreme("sigma", point="foot").value == approx(peak.value, rel=1e-6)
    assert peak.position == approx(peak.x, abs=1e-3 * L) and peak.z == approx(-h / 2, rel=1e-12)


def test_a_wheel_buckles_a_span_soonest_at_its_middle():
    """Timoshenko and Gere: Pcr = 16.94 √(EIz GJ) / L² for a narrow rectangle."""
    constants = {"A": 5e3, "Iy": 1e11, "Iz": 6e6, "J": 2e5, "Iw": 0}
    found = girder(Train(wheels(0)), section=constants, nu=None, G=81e3).buckling(modes=1)
    assert found.position == approx(L / 2, abs=2e-3 * L)
    assert found.factors[0] * P == approx(16.94 * (210e3 * 6e6 * 81e3 * 2e5) ** 0.5 / L**2, 1e-3)


@pytest.mark.parametrize(
    ("trains", "message"),
    [
        ([Train(wheels(0), start=7000)], "never on the member"),
        ([Train(wheels(0), start=2, end=1)], "lies before"),
        ([Train(wheels(0), gap=1)], "train listed before"),
        ([Train(wheels(0), start=5000), Train(wheels(0), end=5500, gap=600)], "cannot keep"),
        ([Train(wheels(0))] * 5, "limit is 4"),
    ],
)
def test_impossible_trains_are_refused(trains, message):
    with pytest.raises(fs.InputError, match=message):
        girder(*trains)


def test_a_position_is_needed_for_each_train():
    with pytest.raises(fs.InputError, match="takes 1 position, not 2"):
        girder(Train(wheels(0))).solve(position=[1, 2])
    assert "no wheel" in girder(Train(wheels(0))).solve(position=10 * L).warnings[0]
