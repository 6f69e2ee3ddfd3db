import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import fesection as fs
from fesection.section.analysis import fixed_mesh
from fesection.section.error import estimate, pointwise
from fesection.section.properties import solved

n = np.arange(1, 400, 2)
RECTANGLE_J = 100 * 50**3 / 3 * (1 - 96 / np.pi**5 * (np.tanh(n * np.pi) / n**5.0).sum())


def test_a_given_mesh_is_refined_and_says_so():
    nodes, elements = [(0, 0), (100, 0), (100, 50), (0, 50), (7, 7)], [(0, 1, 2), (0, 3, 2)]
    with pytest.warns(fs.AnalysisWarning, match="too coarse"):
        section = fs.analyze(fs.Mesh(nodes, elements))
    assert approx(RECTANGLE_J, rel=1e-4) == section.properties.J


def test_a_given_mesh_of_a_curved_section():
    with pytest.warns(fs.AnalysisWarning):
        coarse = fs.analyze("circle:d=10", order=1, mesh_size=1).mesh
    with pytest.warns(fs.AnalysisWarning) as caught:
        fs.analyze(coarse)
    assert any("limits the accuracy" in str(w.message) for w in caught)
    curved = fs.analyze("A100").mesh
    assert approx(6706550, rel=1e-4) == fs.analyze(curved).properties.J


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tol": 0}, "tol"),
        ({"tol": np.nan}, "tol"),
        ({"order": 5}, "order"),
        ({"order": 0}, "order"),
        ({"mesh_size": -1}, "mesh size"),
        ({"mesh_size": 1e-4}, "limit"),
        ({"mesh_size": 1e-300}, "limit"),
        ({"poisson": 0.7}, "Poisson"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(fs.InputError, match=message):
        fs.analyze("A100", **options)


def test_separate_parts(box):
    apart = fs.Geometry.combine([fs.Geometry.polygon(box(y, y, y + 50, y + 50)) for y in (0, 50)])
    with pytest.warns(fs.AnalysisWarning, match="2 separate parts"):
        section = fs.analyze(apart)
    p = section.properties
    assert (p.J, p.Iw, p.ys, p.Asy, p.r0) == (approx(1757213, rel=1e-4), None, None, None, None)
    assert section.stress(Ts=2e6).extremes.tau.max.value == approx(
        1e6 / (0.20817 * 50**3), rel=2e-3
    )
    with pytest.raises(fs.InputError, match="Vz cannot act"):
        section.stress(Vz=1)


def test_the_tightest_tolerance_may_be_computed():
    assert approx(np.pi / 2, rel=1e-9) == fs.analyze("circle:d=2", 1e-7 / 100).properties.J


@settings(max_examples=12)
@given(
    degrees=st.floats(-180, 180),
    power=st.integers(-6, 6),
    shift=st.tuples(st.floats(-1e6, 1e6), st.floats(-1e6, 1e6)),
    mirror=st.booleans(),
)
def test_rigid_motion_and_scale(skew, skew_section, degrees, power, shift, mirror):
    k, c, s = 10.0**power, np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    moved = (skew.mirrored("y") if mirror else skew).rotated(degrees).moved(*shift).scaled(k)
    p, q = skew_section.properties, fs.analyze(moved).properties
    for name, n in {"A": 2, "I1": 4, "I2": 4, "Wpl_1": 3, "Wel_2": 3, "perimeter": 1}.items():
        assert getattr(q, name) / k**n == approx(getattr(p, name), rel=1e-8)
    for name, n in {"J": 4, "Iw": 6, "Js": 4, "As1": 2, "As2": 2, "r0": 1}.items():
        assert getattr(q, name) / k**n == approx(getattr(p, name), rel=2e-4)
    y, z = p.ys, -p.zs if mirror else p.zs
    centre = np.array([q.ys, q.zs]) / k - shift
    assert centre == approx([c * y - s * z, s * y + c * z], abs=2e-4 * 90)


@pytest.mark.filterwarnings("ignore:Lengths were converted")
def test_metres_and_a_far_offset(rail):
    far = fs.analyze(rail.geometry.moved(1e8, -1e8)).properties
    metres = fs.analyze(fs.load("A100", unit="m")).properties
    for J, Iw in [(far.J, far.Iw), (metres.J * 1e12, metres.Iw * 1e18)]:
        assert (J, Iw) == approx((6706550, 3.994385e9), rel=1e-4)
    assert (far.alpha, far.zs + 1e8) == approx((90, 32.5161), abs=1e-3)


def test_a_composite_mesh_keeps_its_reference(two_layers):
    soft = two_layers.materials[1]
    section = fs.analyze(two_layers.geometry.with_reference(soft))
    for mesh in (section.mesh, section.stress(Vz=1).mesh, fixed_mesh(section.geometry, 5, 4)):
        again = fs.analyze(mesh, 1e-3)
        assert (again.reference, again.properties.A) == (soft, approx(2000 * 4 + 2000))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("module", "name", "cause"),
    [
        (estimate, "SLIVER_SAFETY", "error of the solution"),
        (pointwise, "AT_PEAK", "error of the solution"),
        (solved, "OMEGA_SAFETY", "omega_max"),
    ],
)
def test_a_failed_estimate_is_refused_by_name(monkeypatch, module, name, cause):
    monkeypatch.setattr(module, name, np.nan)
    with pytest.raises(fs.AnalysisError, match=cause):
        fs.analyze("ellipse:b=100,h=50")


def test_a_modulus_with_a_unit_needs_lengths_with_one():
    steel = fs.Material("steel", E="210 GPa", nu=0.3)
    with pytest.raises(fs.InputError, match="steel"):
        fs.analyze(fs.shapes.circle(d=1).with_material(steel))


def test_the_area_that_a_faceted_mesh_misplaces():
    turn = np.arange(24) * 2 * np.pi / 24
    fan = [(0, 1 + i, 1 + (i + 1) % 24) for i in range(24)]
    with pytest.warns(fs.AnalysisWarning):
        section = fs.analyze(fs.Mesh([(0, 0), *np.c_[np.cos(turn), np.sin(turn)]], fan), 1e-2)
    stated = float(section.warnings[-1].split("about ")[1].split("%")[0])
    assert stated == approx(100 * (np.pi / section.properties.A - 1), abs=0.1)  # it has two digits


def test_a_section_in_mm_that_is_labelled_as_m_is_warned_of():
    labelled = fs.load("rectangle:b=80,h=120", unit="m")
    with pytest.warns(fs.AnalysisWarning, match="120 m across.*--scale 0.001 --unit mm"):
        fs.analyze(labelled)
    assert fs.analyze(fs.load(labelled, scale=0.001)).warnings == ()
