import math

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import BPoly

from fesection.arrays import cross, dot
from fesection.geometry import Arc, Bezier, Line
from fesection.geometry.curves.bundle import Bundle, pairs
from fesection.geometry.curves.table import CurveTable

T = np.linspace(0, 1, 9)
CUBIC = ((1.0, 2.0), (2.0, 5.0), (4.0, 4.0), (6.0, 1.0))
CURVES = [
    Line((1.0, 2.0), (4.0, 6.0)),
    Arc.elliptical((1.0, 1.0), (3.0, 0.0), (0.0, 2.0), 0.5, 1.0),
    Bezier(CUBIC),
    Bezier(((1.0, 0.0), (1.0, 1.0), (0.0, 1.0)), (1.0, math.sqrt(0.5), 1.0)),
]


def test_single_curves_meet_their_equations():
    line, ellipse, cubic, circle = (curve.at(T) for curve in CURVES)
    assert line == approx(np.column_stack([1 + 3 * T, 2 + 4 * T]))
    assert ellipse == approx(np.column_stack([1 + 3 * np.cos(0.5 + T), 1 + 2 * np.sin(0.5 + T)]))
    assert cubic == approx(BPoly(np.array(CUBIC)[:, None], [0, 1])(T))
    assert np.hypot(*circle.T) == approx(1)


@pytest.mark.parametrize("curve", CURVES)
def test_derivatives_are_slopes(curve):
    slope = (curve.at(T + 1e-6) - curve.at(T - 1e-6)) / 2e-6
    assert curve.derivative(T) == approx(slope, abs=1e-7)


def test_a_bundle_agrees_with_its_curves():
    bundle, every, t = Bundle(CURVES), np.arange(len(CURVES)), np.tile(T, (len(CURVES), 1))
    assert pairs(bundle.at(every, t) + bundle.origin) == approx(np.array([c.at(T) for c in CURVES]))
    assert pairs(bundle.derivative(every, t)) == approx(np.array([c.derivative(T) for c in CURVES]))


@pytest.mark.parametrize("span", [(0.0, 0.5), (0.5, 0.0)])
def test_a_stalling_spline_is_followed_evenly(span):
    """y = t², z = t³, whose first handle has no length."""
    curve = Bezier(((0.0, 0.0), (0.0, 0.0), (1 / 3, 0.0), (1.0, 1.0)))
    s = np.array([0, 1e-9, 0.3, 0.9, 1])
    (bow,) = CurveTable.of([curve]).even_bow(np.array([0]), np.array([span]), s)
    start, end = curve.at(span)
    y, z = (start + s[:, None] * (end - start) + bow).T
    assert z == approx(np.abs(y) ** 1.5, abs=1e-14)
    assert dot(bow, end - start) == approx(0, abs=1e-14) and cross(bow[2], end - start) != 0
