"""The stresses at named points along a member that trains cross."""

import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.beam import Load, Train, Wheel

L, B, H, P = 6000, 100, 300, 1e5
W, A = B * H**2 / 6, B * H


@pytest.fixture(scope="module")
def rectangle():
    return fs.analyze(f"rectangle:b={B},h={H}", tol=1e-3)


def test_one_wheel_on_a_simple_span(member, rectangle):
    options = {"section": rectangle, "points": {"foot": (0, -H / 2), "web": (0, -H / 4)}}
    envelope = member(Load(qz=-5), trains=[Train([Wheel(Fz=-P)])], **options).envelope()
    least, greatest = envelope.points.min, envelope.points.max
    x = greatest["foot"].x
    dead, live = 5 * x * (L - x) / 2 / W, P * x * (L - x) / L / W
    assert greatest["foot"].sigma == approx(dead + live, abs=0.01)
    assert least["foot"].sigma == approx(dead, abs=0.01)
    # With the wheel just to the midspan's side of x, moment and shear are both largest. At a
    # quarter of the depth, τ is 9/8 of its mean.
    tau = 9 / 8 * (5 * abs(L / 2 - x) + P * np.maximum(x, L - x) / L) / A
    assert greatest["web"].tau == approx(tau, rel=3e-3)
    assert greatest["web"].von_mises == approx(np.hypot((dead + live) / 2, 3**0.5 * tau), rel=3e-3)
    assert np.isnan(least["web"].von_mises).all()
    assert not envelope.ranges.limited


def test_two_cranes_and_a_case_that_stands(member):
    cranes = [Train([Wheel(Fz=-P)], start=0), Train([Wheel(Fz=-P)], gap=1000)]
    options = {"constants": {"Iy": W * H / 2}, "points": {"foot": (0, -H / 2, 0)}}
    envelope = member(Load(qz=5, case="wind"), trains=cranes, **options).envelope()
    least, greatest = envelope.points.min["foot"], envelope.points.max["foot"]
    near = np.minimum(least.x, L - least.x)
    assert greatest.sigma == approx(P * near * (2 * (L - near) - 1000) / L / W, abs=0.02)
    assert least.sigma == approx(-5 * near * (L - near) / 2 / W, abs=0.02)
    assert np.isnan(greatest.tau).all()
    assert envelope.ranges.limited
