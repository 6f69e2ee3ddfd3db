import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.section.internals import internals

pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")


def scanned(geometry, step, noise, seed):
    """Points at even steps round the outline, which miss its corners."""
    dense = [c.at(t) for c in geometry.regions[0].outline for t in np.linspace(0, 1, 100)[:-1]]
    dense = np.array([*dense, dense[0]])
    way = np.append(0, np.cumsum(np.hypot(*np.diff(dense, axis=0).T)))
    rng, count = np.random.default_rng(seed), round(way[-1] / step)
    at = (np.arange(count) + rng.random()) * way[-1] / count
    points = np.column_stack([np.interp(at, way, coordinate) for coordinate in dense.T])
    return fs.Geometry.polygon(points + rng.normal(0, noise, points.shape))


@pytest.mark.parametrize(("name", "seed"), [("A100", 0), ("60E1", 1)])
def test_the_stated_error_of_a_scanned_rail_covers_the_exact_rail(name, seed):
    exact = fs.analyze(name)
    section = fs.analyze(scanned(exact.geometry, 0.5, 0.01, seed))
    error = abs(exact.properties.Wt / section.properties.Wt - 1)
    assert error < section.accuracy.error["Wt"] < 0.3
    assert ["--smooth" in warning for warning in section.warnings] == [True]
    assert any("--smooth" in warning for warning in section.stress(Ts=1).warnings)


@pytest.mark.parametrize("degrees", [8, 25, 90])
def test_the_stated_error_of_a_scanned_corner(degrees):
    turn = np.radians(degrees)
    bent = fs.Geometry.wall([(-25, 0), (0, 0), (25 * np.cos(turn), 25 * np.sin(turn))], 10)
    section = fs.analyze(scanned(bent, 0.5, 0.005, degrees))
    error = abs(fs.analyze(bent).properties.Wt / section.properties.Wt - 1)
    assert error < section.accuracy.error["Wt"]
    assert degrees < 90 or error < 0.05


def test_exact_points_on_a_rail_are_not_called_noisy():
    section = fs.analyze(scanned(fs.load("A100"), 1.0, 0.0, 0))
    assert not section.warnings
    assert section.accuracy.error["Wt"] < 0.05


def test_a_stray_point_on_a_fillet_does_not_hide_its_peak():
    turn = np.linspace(0, np.pi / 2, 21)
    fillet = 36 - 6 * np.c_[np.sin(turn), np.cos(turn)]
    fillet[10] -= 0.06  # which makes a turn of 25° there

    def angle(root):
        return fs.Geometry.polygon([(0, 0), (100, 0), (100, 30), *root, (30, 100), (0, 100)])

    Wt, smooth = (fs.analyze(angle(root)).properties.Wt for root in (fillet, [(30, 30, 6)]))
    assert 0.8 * smooth < Wt < 1.02 * smooth


def test_a_wall_whose_two_faces_are_one_list_of_points():
    """Round ends leave only the corner to divide the outline, yet the wall behind it is found."""
    legs = [(0, 0, 10), (60, 0, 5), (60, 10, 5), (10, 10, 0), (10, 60, 5), (0, 60, 5)]
    exact = fs.Geometry.polygon(legs)
    section = fs.analyze(scanned(exact, 0.5, 0.0, 0))
    assert section.properties.Wt == approx(fs.analyze(exact).properties.Wt, rel=0.03)
    inner = internals(section)
    assert inner.domain.zones.skipped.max() * inner.size == approx(5, rel=0.05)
