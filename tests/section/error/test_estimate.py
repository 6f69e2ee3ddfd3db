"""Every stated error against the true one, which a far tighter solution or a closed form gives."""

from functools import cache

import numpy as np
import pytest

import fesection as fs
from validation.estimator import settings, stadium, true_error
from validation.random_sections import section as random_section

pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")

STEEL = fs.Material("steel", E=210e3, nu=0.3, density=7.85e-9)
SECTIONS = {
    "stadium": stadium,  # where slivers change the loads more than they change the energies
    "ellipse": lambda: fs.load("ellipse:b=100,h=50"),
    "eccentric tube": lambda: fs.shapes.circle(d=100).without(fs.shapes.circle(d=60).moved(12, 5)),
    "zed": lambda: fs.Geometry.wall([(60, 50), (0, 50), (0, -50), (-60, -50)], 8, material=STEEL),
    "angle": lambda: fs.load("angle:h=100,b=60,t=10"),
    "tall angle": lambda: fs.load("angle:h=200,b=25,t=5"),  # whose ys and zs differ in error
    "discs": lambda: fs.Geometry.combine(  # whose slivers lie where ω is largest
        [fs.shapes.circle(d=10), fs.shapes.circle(d=10).moved(0, 100).loosened()]
    ),
    "loose": lambda: fs.Geometry.combine(
        [fs.shapes.rectangle(b=60, h=20), fs.shapes.ellipse(b=20, h=40).moved(15, 35).loosened()]
    ),
    **{
        f"seed {seed}": lambda seed=seed: random_section(seed)
        for seed in (0, 3, 4, 6, 14, 17, 41, 242)
    },
}


@cache
def tight(name):
    return fs.analyze(SECTIONS[name](), 1e-7)


@pytest.mark.parametrize("setting", range(5))
@pytest.mark.parametrize("name", SECTIONS)
def test_each_stated_error_covers_the_true_one(name, setting):
    exact = tight(name)
    found = fs.analyze(exact.geometry, **settings(exact.geometry)[setting])
    stated = {key: error for key, error in found.accuracy.error.items() if error is not None}
    true = {key: true_error(key, found, exact) for key in stated}
    false = {k: (true[k], e) for k, e in stated.items() if true[k] > e + exact.accuracy.error[k]}
    assert false == {}
    # The discs are apart on purpose, and that warning has nothing to do with accuracy.
    on_accuracy = [note for note in found.warnings if "from any other" not in note]
    assert found.accuracy.converged == (on_accuracy == [])


@pytest.mark.parametrize("name", ["zed", "angle", "seed 6"])
def test_stated_errors_are_not_idle(name):
    """At corners, which rule the error, an estimate is a few times the truth and no more."""
    found = fs.analyze(tight(name).geometry)
    for key in ("J", "Asy", "Asz"):
        assert found.accuracy.error[key] < 10 * true_error(key, found, tight(name))


def test_the_error_of_Wt_at_the_edge_of_a_zone():
    """Here Wt is from the stress half a web from a corner, which can be asked for directly."""
    shape, turn = "i:h=200,b=100,tw=6,tf=10", np.linspace(0, 1.5 * np.pi, 400)
    exact = fs.analyze(shape, 1e-7)
    corner = max(exact.accuracy.singular_corners, key=sum)
    peak = exact.stress(Ts=1).at(corner + 3 * np.c_[np.cos(turn), np.sin(turn)]).tau.max()
    for found in (fs.analyze(shape, 1e-2), fs.analyze(shape), exact):
        assert abs(found.properties.Wt * peak - 1) < found.accuracy.error["Wt"] < 0.1


@pytest.mark.parametrize("radius", [0.5, 2.0, 6.3, 9.0])
def test_the_error_of_Wt_on_fillets_of_few_elements(radius):
    hole = [(8, 8, radius), (92, 8, radius), (92, 52, radius), (8, 52, radius)]
    tube = fs.Geometry.polygon([(0, 0), (100, 0), (100, 60), (0, 60)], [hole])
    found, exact = fs.analyze(tube), fs.analyze(tube, 1e-7)
    assert abs(found.properties.Wt / exact.properties.Wt - 1) < found.accuracy.error["Wt"] < 0.005


def test_the_error_of_Wt_beside_kinks():
    """The facets stand for an ellipse with a like hole, whose peak is 2T/(π a b² (1 − k⁴))."""
    turn = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    rim = np.c_[50 * np.cos(turn), 30 * np.sin(turn)]
    found = fs.analyze(fs.Geometry.polygon(rim, [0.5 * rim]), 1e-5)
    error = abs(found.properties.Wt / (np.pi * 50 * 30**2 * (1 - 0.5**4) / 2) - 1)
    assert error < found.accuracy.error["Wt"] < 0.1
