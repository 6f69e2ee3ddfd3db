from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.section.error.pointwise import stress_errors
from fesection.section.internals import fields_of
from fesection.section.stress.peaks import TAU_XY


def uniform_stress(section, by_element):
    """The section's fields, with τxy under Ts set to one value in each element."""
    fields = fields_of(section)
    basis = np.zeros_like(fields.basis)
    basis[:, TAU_XY, 0] = np.asarray(by_element, dtype=float)[:, None]
    return replace(fields, basis=basis)


@pytest.fixture(scope="module")
def square():
    with pytest.warns(fs.AnalysisWarning):
        return fs.analyze("rectangle:b=1,h=1", mesh_size=0.25, order=2)


def at_nodes(fields):
    return np.abs(fields.nodes[fields.elements[:, : 3 * fields.order]]).transpose(2, 0, 1)


def test_a_stress_across_a_free_boundary_is_its_own_error(square):
    fields = uniform_stress(square, np.ones(len(square.mesh.elements)))
    error, (y, _) = stress_errors(fields, 1).anywhere, at_nodes(fields)
    assert error[y > 0.499].max() == approx(1)
    assert error[y < 0.499].max() == approx(0)


def test_a_jump_inside_a_material_is_an_error(square):
    centres = square.mesh.nodes[square.mesh.elements].mean(axis=1)
    inner = np.hypot(*centres.T).argmin()
    fields = uniform_stress(square, np.arange(len(centres)) == inner)
    midsides = slice(3, 6)  # each is shared with one neighbour, so the mean is a half
    assert stress_errors(fields, 1).anywhere[inner, midsides] == approx(0.5)


def test_each_material_is_judged_alone(two_layers):
    """The jump between them is real, and the weak one's errors count against its own peak."""
    material = fields_of(two_layers).material
    fields = uniform_stress(two_layers, np.where(material == 0, 1.0, 0.01))
    error, (y, _) = stress_errors(fields, 1).anywhere, at_nodes(fields)
    assert error[y < 0.499].max() == approx(0, abs=1e-9)
    assert error[material == 1].max() == approx(1)


def test_stresses_are_refined_to_their_tolerance():
    section, tight = (fs.analyze("i:h=100,b=60,tw=6,tf=9,r=5", tol) for tol in (1e-4, 1e-7))
    for name in ("Vy", "Vz", "Tw"):
        found = section.stress(**{name: 1}).field
        exact = tight.stress(**{name: 1}).at(np.stack([found.y, found.z], axis=-1))
        near_peak = exact.tau > 0.8 * exact.tau.max()
        assert found.tau[near_peak] == approx(exact.tau[near_peak], rel=2e-3)


def test_a_fixed_mesh_says_how_far_its_stresses_may_be_off(square):
    stress = square.stress(Ts=1)
    (stated,) = [float(w.split("off by ")[1].split("%")[0]) for w in stress.warnings]
    assert abs(stress.extremes.tau.max.value * 0.20817 - 1) < stated / 100
    assert not square.stress(My=1).warnings
