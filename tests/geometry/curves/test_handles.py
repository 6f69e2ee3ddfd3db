import cmath
import math

import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.geometry import Bezier, Line, Region, healed
from tests.geometry.checks import assert_sound, curves, loop_area

pytestmark = pytest.mark.filterwarnings("error", "ignore::fesection.AnalysisWarning")

ANGLE = [(0, 0), (60, 0), (60, 10), (10, 10), (10, 100), (0, 100)]


def curved_angle(length=0.0, arriving=0, leaving=0):
    """An angle with two curved faces, whose handles at the root have this length and direction."""

    def handle(degrees):
        step = cmath.rect(length, math.radians(degrees))
        return 10 + step.real, 10 + step.imag

    return (
        Line((0, 0), (60, 0)),
        Line((60, 0), (60, 10)),
        Bezier(((60, 10), (40, 12), handle(arriving), (10, 10))),
        Bezier(((10, 10), handle(leaving), (12, 60), (10, 100))),
        Line((10, 100), (0, 100)),
        Line((0, 100), (0, 0)),
    )


@pytest.fixture(scope="module")
def with_ordinary_handles():
    """The same corner with its curves cut short by 0.03, where their handles have a length."""
    loop = list(curved_angle())
    loop[2] = loop[2].part(0, 0.98).with_ends((60, 10), (10, 10))
    loop[3] = loop[3].part(0.015, 1).with_ends((10, 10), (10, 100))
    return fs.analyze(healed([Region(tuple(loop))])).properties


def test_straight_splines_are_lines():
    sides = zip(ANGLE, ANGLE[1:] + ANGLE[:1], strict=True)
    g = healed([Region(tuple(Bezier((p, p, q, q)) for p, q in sides))])
    assert curves(g) == curves(fs.Geometry.polygon(ANGLE))


def test_a_corner_between_zero_handles_is_a_corner(with_ordinary_handles):
    section = fs.analyze(healed([Region(curved_angle())]))
    assert section.accuracy.converged and section.accuracy.singular_corners == ((10, 10),)
    assert approx(loop_area(curved_angle()), rel=1e-9) == section.properties.A
    assert section.properties.Wt == approx(with_ordinary_handles.Wt, rel=0.01)


@pytest.mark.parametrize("directions", [(-45, 135), (135, -45), (225, 225), (45, 30), (4, 88)])
@pytest.mark.parametrize("length", [1e-12, 1e-4, 0.1])
def test_tiny_handles_count_as_none(length, directions, with_ordinary_handles):
    loop = curved_angle(length, *directions)
    g = healed([Region(loop)])
    assert_sound(g)
    assert bool(g.warnings) == (length == 0.1 and directions != (4, 88))
    section = fs.analyze(g)
    assert section.accuracy.singular_corners == ((10, 10),)
    assert approx(loop_area(loop), rel=2e-4 * length + 1e-9) == section.properties.A
    assert section.properties.Wt == approx(with_ordinary_handles.Wt, rel=0.01)


def test_a_smooth_joint_with_zero_handles_is_no_corner():
    """Half a disc, of two rational spans whose parameter is squared to stall at the top."""
    w = math.sqrt(0.5)
    # (1 − t²)², 2 t² (1 − t²) w and t⁴ in Bernstein's basis of degree 4.
    mix = np.array([(1, 0, 0), (1, 0, 0), (2 / 3, w / 3, 0), (0, w, 0), (0, 0, 1)])
    weights = mix.sum(axis=1)
    left, right = (
        Bezier(
            tuple(map(tuple, (mix @ [(0, 1), (y, 1), (y, 0)] / weights[:, None]).tolist())),
            tuple(weights),
        )
        for y in (-1, 1)
    )
    section = fs.analyze(healed([Region((Line((-1, 0), (1, 0)), right.reversed(), left))]))
    assert approx(math.pi / 2 - 4 / math.pi, rel=1e-4) == section.properties.J
    stress = section.stress(Ts=section.properties.J)
    assert not section.accuracy.singular_corners
    # Saint-Venant's stresses at the middle of the diameter and of the arc, over G θ′ r.
    assert stress.at([(0, 0), (0, 1)]).tau == approx([8 / (3 * math.pi), 2 - 4 / math.pi], rel=3e-3)


def test_short_handles_that_cross_are_refused_with_the_place():
    with pytest.raises(fs.InputError, match=r"crosses itself at \(10.04"):
        healed([Region(curved_angle(2, 45, 30))])
