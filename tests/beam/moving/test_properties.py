"""Envelopes against direct solutions with the wheels standing, which interpolate nothing."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import fesection as fs
from fesection.beam import Beam, Imperfection, Load, Support, Train, Wheel

NAMES = ("u", "v", "w", "twist", "N", "Vy", "Vz", "My", "Mz", "Ts", "Tw", "B")
FORCES = ("Fx", "Fy", "Fz", "T")
# The search promises 1e-3 of a quantity's largest value.
CLOSE = 2e-4


def random_runway(rng, cranes=1, decay=(400, 2000), **options):
    """Unequal spans with an overhang, and warping whose decay length is within `decay`."""
    J = 10 ** rng.uniform(6, 7)
    section = {"A": 2e4, "Iy": 6e8, "Iz": 1e8, "J": J, "Iw": J * rng.uniform(*decay) ** 2 / 2.6}
    section |= {"Asy": 1e4, "Asz": 5e3, "Iyz": 3e7}
    places = np.cumsum([rng.uniform(0, 800), *rng.uniform(3000, 6000, 2)])
    supports = [Support(x, "fork") for x in places[::2]]
    supports.append(Support(places[1], hold=["v"], springs={"w": 1e5, "twist": 1e10}))

    def wheel(x):
        force = {"Fz": -rng.uniform(5e4, 1e5), "Fy": rng.normal() * 1e4, "Fx": rng.normal() * 1e4}
        return Wheel(x, **force, at=(rng.normal() * 20, 250))

    trains = [
        Train([wheel(0), wheel(rng.uniform(-4000, 4000))], gap=700 if k else None)
        for k in range(cranes)
    ]
    defaults = {"length": places[-1], "E": 210e3, "nu": 0.3, "loads": [Load(qz=-3)]}
    return Beam(section, supports=supports, trains=trains, **defaults | options)


def assert_bounds(envelope, result):
    for side in ("left", "right"):
        # Where the wheels are is where the envelope is hardest to get right.
        x = np.union1d(envelope.min.x[::7], result.stations.x[1:][np.diff(result.stations.x) == 0])
        bounds, state = envelope.at(x, side), result.at(x, side)
        for name in NAMES:
            low, high, value = (getattr(s, name) for s in (bounds.min, bounds.max, state))
            slack = CLOSE * np.abs([getattr(envelope.min, name), getattr(envelope.max, name)]).max()
            assert (low - slack <= value).all() and (value <= high + slack).all(), name
    for name in FORCES:
        low, high, value = np.array(
            [
                [getattr(reaction, name) for reaction in each]
                for each in (envelope.reactions.min, envelope.reactions.max, result.reactions)
            ]
        )
        slack = CLOSE * np.abs([low, high]).max()
        assert (low - slack <= value).all() and (value <= high + slack).all(), name


@settings(max_examples=2)
@given(st.integers(0, 10**6), st.sampled_from(["vlasov", "shear-deformable"]))
def test_the_envelope_bounds_every_position_and_is_reached(seed, theory):
    rng = np.random.default_rng(seed)
    beam = random_runway(rng, theory=theory)
    envelope = beam.envelope()
    for position in rng.uniform(-2000, beam.length + 2000, 2):
        assert_bounds(envelope, beam.solve(position=position))
    for name in NAMES:
        found = envelope.extreme(name, rng.choice(["min", "max"]))
        result = beam.solve(position=found.position)
        sides = [getattr(result.at(found.x, side), name) for side in ("left", "right")]
        size = np.abs([getattr(envelope.min, name), getattr(envelope.max, name)]).max()
        assert min(abs(np.array(sides) - found.value)) <= CLOSE * size, name


def test_a_thin_layer_of_warping_follows_the_wheel():
    """Far from supports, B = T/2λ under a torque."""
    section, decay = {"J": 2.6e6, "Iw": 1e6 * 5**2}, 5
    train = Train([Wheel(Fz=-1e3, at=(20, 0))], start=2900, end=3100)
    supports = [Support(0, "fork"), Support(6000, "fork")]
    beam = Beam(section, length=6000, E=210e3, nu=0.3, supports=supports, trains=[train])
    found = beam.envelope().at([2950, 3105]).max.B
    assert found == approx(2e4 * decay / 2 * np.exp([0, -1]), CLOSE)


def test_the_envelope_bounds_two_cranes():
    rng = np.random.default_rng(1)
    beam = random_runway(rng, cranes=2)
    envelope, (first, second) = beam.envelope(), ([w.x for w in t.wheels] for t in beam.trains)
    for start, more in ((1000, 0), (3000, 900)):
        position = start, start + max(first) + 700 - min(second) + more
        assert_bounds(envelope, beam.solve(position=position))


def test_the_influence_line_of_a_deflection_is_a_deflected_shape():
    """Maxwell's reciprocity, so the envelope at a is the extreme of the shape under a load at a."""
    beam, a = random_runway(np.random.default_rng(2)), 2500
    parts = {"length": beam.length, "E": beam.E, "nu": 0.3, "supports": beam.supports}
    moving = Beam(beam.section, trains=[Train([Wheel(Fy=1e3)])], **parts).envelope().at(a)
    shape = Beam(beam.section, loads=[Load(x=a, Fz=1e3)], **parts).envelope()
    expected = [shape.extreme("v", bound).value for bound in ("min", "max")]
    assert [moving.min.w, moving.max.w] == approx(expected, rel=CLOSE)


@pytest.fixture(scope="module")
def runway():
    section = fs.analyze("i:h=400,b=300,tw=13.5,tf=24,r=27", tol=1e-2)
    wheels = [Wheel(0, Fz=-12e4, Fy=12e3, at=(14, 265)), Wheel(2600, Fz=-9e4, at=(-20, 265))]
    return {
        "section": section,
        "length": 9000,
        "E": 210e3,
        "nu": 0.3,
        "supports": [Support(x, "fork") for x in (0, 5000, 9000)],
        "loads": [Load(qz=-4)],
        "trains": [Train(wheels)],
    }


def test_no_position_gives_a_greater_stress_or_range(runway):
    beam = Beam(**runway)
    result = pickle.loads(pickle.dumps(beam.solve()))
    x = np.linspace(0, 9000, 19)
    states = [beam.solve(position=p).at(x).resultants() for p in np.arange(-3100, 9001, 500) + 1e-3]
    loads = {name: np.array([state[name] for state in states]) for name in states[0]}
    found = runway["section"].cases(**{k: v.ravel() for k, v in loads.items()}).extremes
    for name in ("sigma", "tau", "von_mises"):
        peak = getattr(result.extremes, name).max
        assert getattr(found, name).max.value.max() <= (1 + CLOSE) * peak.value
        direct = getattr(beam.solve(position=peak.position).extremes, name).max
        assert (direct.value, direct.position) == approx((peak.value, peak.position), rel=CLOSE)
    assert result.position == result.extremes.von_mises.max.position

    pairs = np.triu_indices(len(states), 1)
    changes = {k: (v[pairs[0]] - v[pairs[1]])[:, ::2].ravel() for k, v in loads.items()}
    found = runway["section"].cases(**changes).extremes
    assert (
        max(found.sigma.max.value.max(), -found.sigma.min.value.min()) <= result.ranges.sigma.value
    )
    assert found.tau.max.value.max() <= (1 + CLOSE) * result.ranges.tau.value
    spot = result.ranges.sigma
    first, second = (
        beam.solve(position=p).stress(spot.x).at((spot.y, spot.z)) for p in spot.between
    )
    assert abs(first.sigma - second.sigma) == approx(spot.value, rel=CLOSE)


def test_second_order_finds_its_own_worst_position(runway):
    train = Train([Wheel(Fz=-6e5, Fy=1e4, at=(14, 265))], start=1000, end=4000)
    beam = Beam(**runway | {"trains": [train], "imperfections": [Imperfection(v=10, end=5000)]})
    envelope = beam.envelope(second_order=True)
    peak, factor = envelope.extremes.von_mises.max, envelope.governing.critical_factor
    assert peak.value > 1.02 * beam.solve().extremes.von_mises.max.value
    for shift in (0, -150, 150):
        direct = beam.solve(second_order=True, position=peak.position + shift)
        ratio = direct.extremes.von_mises.max.value / peak.value
        assert ratio < 1 if shift else ratio == approx(1, abs=CLOSE)
        assert direct.critical_factor >= factor
    assert_bounds(envelope, direct)
    heavy = Beam(**runway | {"trains": [Train([Wheel(Fz=-9e6, at="top")], start=2e3, end=3e3)]})
    with pytest.raises(fs.InputError, match="past the critical ones: at the position 2"):
        heavy.solve(second_order=True)


def test_a_mode_that_does_not_follow_the_train_is_warned_of(runway):
    train = Train([Wheel(Fz=-6e5, at=(0, 265))], start=2000, end=2500)
    beam = Beam(**runway | {"trains": [train], "imperfections": [Imperfection(mode=1, v=10)]})
    with pytest.warns(fs.AnalysisWarning, match="may leave other spans nearly straight"):
        beam.solve(second_order=True)
