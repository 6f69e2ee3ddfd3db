import math

import numpy as np
import pytest

from fesection import Geometry, analyze
from tests.geometry.checks import STEEL, TIMBER, area, assert_sound, box, corners, curves, disc

combine = Geometry.combine


def tube(outer, inner):
    return box(-outer / 2, -outer / 2, outer / 2, outer / 2).without(
        box(-inner / 2, -inner / 2, inner / 2, inner / 2)
    )


def plates(gap=0.0):
    webs = [box(0, 5 + gap, 5, 85 - gap), box(55, 5 + gap, 60, 85 - gap)]
    return [box(0, 0, 60, 5), box(0, 85, 60, 90), *webs]


CASES = {
    "extra vertex": lambda: Geometry.polygon([*corners(0, 0, 100, 50), (0, 1e-10)]),
    "hairline gap": lambda: combine([box(0, 0, 50, 50), box(50 + 1e-9, 0, 100, 50)]),
    "rotated": lambda: combine([box(0, 0, 1, 1).rotated(30), box(1, 0.25, 1.5, 0.75).rotated(30)]),
    "four plates": lambda: combine(plates()),
    "one inside": lambda: combine([box(0, 0, 300, 600), box(100, 100, 200, 200)]),
    "loose tubes": lambda: combine([tube(100, 80), tube(40, 20)]),
    "apart": lambda: combine([box(0, 0, 50, 50), box(60, 0, 110, 50)]),
    "one corner": lambda: combine([box(0, 0, 50, 50), box(50, 50, 100, 100)]),
    "far away": lambda: box(5e5, 5e6, 5e5 + 0.1, 5e6 + 0.05),
    "slit tube": lambda: disc(50).without(disc(45)).without(box(40, -0.05, 60, 0.05)),
}


@pytest.mark.parametrize(
    "name, A, holes, sides",
    [
        ("extra vertex", 5000, [0], 4),
        ("hairline gap", 5000, [0], 4),
        ("rotated", 1.25, [0], 8),
        ("four plates", 1400, [1], 8),
        ("one inside", 180000, [0], 4),
        ("loose tubes", 4800, [1, 1], 16),
        ("apart", 5000, [0, 0], 8),
        ("one corner", 5000, [0, 0], 8),
        ("far away", 0.005, [0], 4),
        ("slit tube", 475 * math.pi - 0.5, [0], 10),
    ],
)
def test_the_shape_that_results(name, A, holes, sides):
    g = CASES[name]()
    assert_sound(g)
    assert area(g) == pytest.approx(A, rel=1e-7)
    assert ([len(r.holes) for r in g.regions], len(curves(g))) == (holes, sides)
    assert bool(g.warnings) == (name == "hairline gap")


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
@pytest.mark.parametrize("turn", [0, 30])
@pytest.mark.parametrize(
    "gap, snap, parts",
    [(0.9e-6, None, 1), (2e-6, None, 2), (5e-4, 1e-3, 1), (1e-8, 1e-9, 2), (1e-11, 0, 2)],
)
def test_the_tolerance_is_relative_and_adjustable(gap, snap, parts, turn, scale):
    pair = box(0, 0, 0.5, 0.5), box(0.5 + gap, 0.1, 1, 0.4)
    g = combine([p.rotated(turn).scaled(scale) for p in pair], snap)
    assert (len(g.regions), len(g.warnings)) == (parts, 2 - parts)


def test_the_warning_names_the_gap():
    (warning,) = CASES["hairline gap"]().warnings
    assert "1e-09 apart" in warning and "(50, " in warning and "snap" in warning


@pytest.mark.parametrize("seed", range(10))
def test_plates_with_noisy_corners_still_close_their_cell(seed):
    rng = np.random.default_rng(seed)
    outlines = [[c.start for c in curves(p)] + rng.uniform(-1e-5, 1e-5, (4, 2)) for p in plates()]
    g = combine([Geometry.polygon(outline) for outline in outlines])
    assert_sound(g)
    assert [len(r.holes) for r in g.regions] == [1]
    assert area(g) == pytest.approx(1400, rel=1e-5)
    assert "joined" in g.warnings[0]


@pytest.mark.parametrize("misfit", [-1e-5, 1e-5])
def test_a_core_that_misses_its_ring_is_bonded_and_reported(misfit):
    ring = disc(100, material=STEEL).without(disc(90))
    g = combine([ring, disc(90 + misfit, material=TIMBER).rotated(20)])
    assert_sound(g)
    assert len(g.regions) == 2 and "joined" in g.warnings[0]
    assert area(g) == pytest.approx(1e4 * math.pi, rel=1e-12)


@pytest.mark.parametrize("width", [0, 1e-7])
def test_a_slit_with_no_width_is_closed_and_reported(width):
    inside = [(2, 5), (2, 8), (8, 8), (8, 2), (2, 2), (2, 5 - width)]
    g = Geometry.polygon([(0, 0), (10, 0), (10, 10), (0, 10), (0, 5), *inside, (0, 5 - width)])
    assert [len(r.holes) for r in g.regions] == [1]
    assert "runs back along itself" in g.warnings[0]


def test_a_fin_with_no_width_is_dropped_and_reported():
    g = Geometry.polygon([(0, 0), (10, 0), (15, 0), (10, 1e-9), (10, 10), (0, 10)])
    assert g.bounds == (0, 0, 10, 10) and "runs back" in g.warnings[0]


def test_a_sliver_of_a_hole_is_dropped_and_reported():
    g = Geometry.polygon(corners(0, 0, 10, 10), [corners(2, 5, 8, 5 + 1e-7)])
    assert len(curves(g)) == 4 and "Hole 1" in g.warnings[0]


def test_a_ligament_thinner_than_the_tolerance_is_cut_and_reported():
    g = box(0, 0, 10, 10).without(disc(2).rotated(20).moved(2 + 1e-6, 5))
    assert len(g.regions[0].outline) == 5 and "1e-06 apart" in g.warnings[0]


def test_points_closer_than_the_tolerance_are_thinned_and_not_collapsed():
    angle = np.linspace(0, math.tau, 3000)
    g = Geometry.polygon(np.column_stack([np.cos(angle), np.sin(angle)]), snap=0.005)
    assert area(g) == pytest.approx(math.pi, rel=1e-3)
    assert g.warnings == ()


# Closed forms, and values converged on a separate solver; the default accuracy is 1e-4.
@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
@pytest.mark.parametrize(
    "name, J",
    [
        ("extra vertex", 2858521),
        ("hairline gap", 2858521),
        ("rotated", 0.182950),
        ("four plates", 1616528),
        ("apart", 1757213),
        ("one corner", 1757213),
        ("far away", 2858521e-12),
    ],
)
def test_the_torsion_constant_that_results(name, J):
    found = analyze(CASES[name]()).properties.J
    assert found == pytest.approx(J, rel=1e-4, abs=0)


@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
def test_loose_tubes_add_their_torsion_constants():
    whole, *tubes = (
        analyze(g).properties.J for g in (CASES["loose tubes"](), tube(100, 80), tube(40, 20))
    )
    assert whole == pytest.approx(sum(tubes), rel=2e-4)


def test_a_slit_tube_twists_as_an_open_section():
    # A strip of length L and thickness t has J = (L − 0.63 t) t³/3; curvature adds about (t/r)²/10.
    found = analyze(CASES["slit tube"]()).properties.J
    assert found == pytest.approx((95 * math.pi - 0.1 - 0.63 * 5) * 125 / 3, rel=2e-3)


@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
@pytest.mark.parametrize("name", ["extra vertex", "hairline gap"])
def test_healed_faults_cost_no_elements(name):
    healed, plain = analyze(CASES[name]()), analyze(box(0, 0, 100, 50))
    assert len(healed.mesh.elements) <= len(plain.mesh.elements)
