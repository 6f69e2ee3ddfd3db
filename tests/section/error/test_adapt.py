import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.section.error import adapt
from validation import random_sections

n = np.arange(1, 400, 2)
RECTANGLE_J = 100 * 50**3 / 3 * (1 - 96 / np.pi**5 * (np.tanh(n * np.pi) / n**5.0).sum())
CLOSED_FORMS = {
    "rectangle:b=100,h=50": RECTANGLE_J,
    "ellipse:b=100,h=60": np.pi * 50**3 * 30**3 / 3400,
    "circle:d=10": np.pi * 1e4 / 32,
    "chs:d=100,t=0.2": np.pi * (100**4 - 99.6**4) / 32,
}


@pytest.mark.parametrize("seed", [*range(21), *range(280, 283)])
def test_random_section(seed):
    trial = random_sections.trial(seed)
    assert trial.converged
    assert trial.bracketed
    assert trial.error <= 1e-4
    assert trial.peak_error <= 2e-3


@pytest.mark.parametrize("tol", [1e-2, 1e-4, 1e-7])
@pytest.mark.parametrize("shape", CLOSED_FORMS)
def test_tol_drives_the_error(shape, tol):
    section, exact = fs.analyze(shape, tol), CLOSED_FORMS[shape]
    assert section.accuracy.converged
    assert section.accuracy.J_lower <= exact <= section.accuracy.J_upper
    assert approx(exact, rel=tol) == section.properties.J


def test_the_cap_gives_the_best_result_and_a_warning(monkeypatch, box):
    monkeypatch.setattr(adapt, "MAX_ELEMENTS", 200)
    with pytest.warns(fs.AnalysisWarning, match="Refinement stopped"):
        section = fs.analyze(fs.Geometry.polygon(box(0, 0, 60, 60), [box(15, 15, 45, 45)]), 1e-7)
    assert not section.accuracy.converged
    assert section.accuracy.J_lower <= 1673545 <= section.accuracy.J_upper


def test_a_checkerboard_names_the_point_that_cannot_be_resolved(box):
    stiff, soft = fs.Material("stiff", E=1e4, nu=0.3), fs.Material("soft", E=1, nu=0.3)
    cells = [
        fs.Geometry.polygon(box(y, z, y + 50, z + 50), material=stiff if y == z else soft)
        for y in (0, 50)
        for z in (0, 50)
    ]
    with pytest.warns(fs.AnalysisWarning):
        section = fs.analyze(fs.Geometry.combine(cells))
    assert not section.accuracy.converged
    assert section.accuracy.error["Asy"] > 0.5  # no digit is claimed
    assert "(50, 50)" in section.warnings[-1]


def test_a_shaft_with_a_round_keyway():
    """Weber's closed form has its peak, Gθ(2a − b), at the root of the keyway."""
    a, b = 50, 5
    shaft = fs.shapes.circle(d=2 * a).moved(a, 0).without(fs.shapes.circle(d=2 * b))
    section = fs.analyze(shaft)
    peak = section.stress(Ts=section.properties.J).extremes.tau.max
    assert (peak.value, peak.singular) == (approx(2 * a - b, rel=2e-3), False)
    assert (peak.y, peak.z) == approx((b, 0), abs=0.3)
    assert section.properties.Wt == approx(section.properties.J / (2 * a - b), rel=2e-3)


@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("shape", CLOSED_FORMS)
def test_the_bracket_holds_on_a_coarse_fixed_mesh(shape, order):
    section = fs.analyze(shape, mesh_size=25, order=order)
    assert section.mesh.order == order
    assert section.accuracy.J_lower <= CLOSED_FORMS[shape] <= section.accuracy.J_upper


@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
@pytest.mark.parametrize("order", [1, 2, 3])
def test_estimates_cover_the_error_of_a_fixed_mesh(order):
    section = fs.analyze("A100", mesh_size=12, order=order)
    converged = {"J": 6706550, "Iw": 3.994385e9, "Asy": 6506.18, "Asz": 4254.44, "Js": 3856722}
    for name, value in converged.items():
        assert abs(getattr(section.properties, name) / value - 1) <= section.accuracy.error[name]
