import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.section import din536
from validation import sections


@pytest.mark.parametrize("case", sections.DATA["case"], ids=lambda case: case["name"])
def test_known_section(case):
    rows = list(sections.compare(case))
    assert rows
    assert [row for row in rows if not row.passed] == []


def test_din_536():
    assert [row.passed for row in din536.compare()] == [True] * 77


def test_rectangle_in_closed_form():
    p = fs.analyze("rectangle:b=100,h=50").properties
    assert (p.A, p.perimeter, p.alpha) == approx((5000, 300, 90))
    assert (p.Iy, p.Iz) == approx((100 * 50**3 / 12, 50 * 100**3 / 12))
    assert (p.I1, p.I2, p.i1, p.i2) == approx((p.Iz, p.Iy, 100 / 12**0.5, 50 / 12**0.5))
    assert (p.Wel_y, p.Wel_z, p.Wel_1) == approx(
        (100 * 50**2 / 6, 50 * 100**2 / 6, 50 * 100**2 / 6)
    )
    assert (p.Sy, p.Wpl_y, p.Wpl_1) == approx((100 * 50**2 / 8, 100 * 50**2 / 4, 50 * 100**2 / 4))
    assert (p.shape_factor_y, p.shape_factor_2) == approx((1.5, 1.5))
    assert p.Wt == approx(1e6 / 16.267, rel=2e-3)
    assert p.r0 == approx(((100**2 + 50**2) / 12) ** 0.5)
    assert p.Cs == approx(1 / (1 + 2858521 / 1628172), rel=1e-4)


def test_triangle_plastic_and_wagner():
    b, h = 60, 90
    p = fs.analyze(fs.Geometry.polygon([(-b / 2, 0), (b / 2, 0), (0, h)])).properties
    assert p.zpl == approx(h * (1 - 0.5**0.5))
    assert p.Wpl_y == approx(b * h * h * (2 - 2**0.5) / 6)
    assert (p.Wel_y_top, p.Wel_y_bottom) == approx((b * h * h / 24, b * h * h / 12))
    z_r2 = b * h**4 / 270 - b**3 * h**2 / 360
    assert p.beta_y == approx(z_r2 / p.Iy - 2 * (p.zs - p.zc), abs=1e-6 * h)
    assert p.beta_z == approx(0, abs=1e-4 * h)


def test_curved_boundaries_are_exact_on_any_mesh():
    with pytest.warns(fs.AnalysisWarning, match="fixed mesh limits"):
        p = fs.analyze(fs.shapes.ellipse(b=100, h=60).rotated(25), mesh_size=30, order=1).properties
    assert (p.A, p.alpha) == approx((np.pi * 1500, -65), rel=1e-9)
    assert (p.Wpl_1, p.Wpl_2) == approx((4 / 3 * 50**2 * 30, 4 / 3 * 50 * 30**2), rel=1e-9)
    top = np.hypot(50 * np.sin(np.radians(25)), 30 * np.cos(np.radians(25)))
    assert (p.Wel_y, p.Wpl_y) == approx((p.Iy / top, 4 / 3 * 1500 * top), rel=1e-9)


def test_wagner_coefficient_of_the_bimoment_for_a_thin_zed():
    b, h, t = 60.0, 100.0, 0.1
    zed = fs.Geometry.wall([(b, h / 2), (0, h / 2), (0, -h / 2), (-b, -h / 2)], t)
    # On the midline u = ωθ' has dω = z dy − y dz; the web's ω makes the mean zero.
    web, s = -h * b * b / (2 * (2 * b + h)), (np.arange(2000) + 0.5) / 2000
    flange = web + h * b * s / 2
    top = 2 * b * np.mean(flange * ((b * s) ** 2 + h * h / 4)) + web * h**3 / 12
    expected = top / (2 * b * np.mean(flange**2) + h * web**2)
    assert fs.analyze(zed).properties.beta_w == approx(expected, rel=2e-3)


def test_kern():
    rhombus = fs.analyze("rectangle:b=120,h=60").kern
    assert sorted(map(tuple, rhombus.round(9))) == [(-20, 0), (0, -10), (0, 10), (20, 0)]
    assert np.hypot(*fs.analyze("circle:d=80").kern.T) == approx(10, rel=1e-4)


def test_a_force_on_the_kern_leaves_no_tension(angle):
    for point in angle.kern:
        sigma = angle.stress(N=-1500, through=point).extremes.sigma
        assert sigma.max.value == approx(0, abs=1e-9)


def test_two_layers(two_layers):
    p, k = two_layers.properties, two_layers.stiffness
    assert (k.EA, p.zc, p.mass) == approx((2000 * 50e3, 14, 8000))
    own = 100 * 20**3 / 12
    assert k.EIy == approx(40e3 * (own + 2000 * 4**2) + 10e3 * (own + 2000 * 16**2))
    assert two_layers.mass_centre == approx((50, 15))
    # The yield forces balance where 300 z = 300 (20 − z) + 100 × 20.
    z = 40 / 3
    moment = 100 * (300 * (z * z + (20 - z) ** 2) / 2 + 100 * 20 * (30 - z))
    assert (p.zpl, p.Wpl_y) == approx((z, moment / 300))
    assert p.decay_length == approx((k.EIw / (p.Cs * k.GJ)) ** 0.5)


@pytest.mark.parametrize(
    ("shape", "degrees", "alpha"),
    [
        ("rectangle:b=100,h=50", 180, 90),
        ("rectangle:b=50,h=100", 90, 90),
        ("rectangle:b=50,h=100", -90, 90),
        ("rectangle:b=50,h=50", 33, 0),
        ("circle:d=1", 10, 0),
    ],
)
def test_alpha_does_not_flip_with_round_off(shape, degrees, alpha):
    assert fs.analyze(fs.load(shape).rotated(degrees).moved(1e5, 3)).properties.alpha == alpha


@pytest.mark.parametrize("turn", [0, 90, 180, 270, 0.05, -0.05])
@pytest.mark.parametrize(("leg", "t"), [(100, 10), (75, 6), (50, 5)])
def test_beta_y_of_an_equal_angle_belongs_to_its_axis_of_symmetry(leg, t, turn):
    p = fs.analyze(fs.shapes.angle(h=leg, b=leg, t=t).rotated(turn)).properties
    assert p.beta_y == approx(0, abs=1e-3 * leg)
    assert abs(p.beta_z) == approx(2**0.5 * (leg - t / 2), rel=0.04)  # by thin-wall theory


def test_the_weaker_layer_yields_first(two_layers):
    """Its top lies 26 above the centroid, and has a quarter of the stiffness and a third of fy."""
    p = two_layers.properties
    assert p.shape_factor_y == approx(p.Wpl_y / (p.Iy / 26 * 4 / 3))


def test_principal_neutral_axes_are_measured_from_the_centroid():
    p = fs.analyze(fs.Geometry.polygon([(-30, 0), (30, 0), (0, 90)])).properties
    assert (p.alpha, p.pna_1) == approx((0, 90 * (1 - 0.5**0.5) - 30))


@pytest.mark.parametrize("degrees", [0, 10, 31])
def test_the_largest_omega_of_an_ellipse_lies_between_nodes(degrees):
    found = fs.analyze(fs.shapes.ellipse(b=100, h=60).rotated(degrees), 1e-7).properties.omega_max
    assert found == approx((50**2 - 30**2) / (50**2 + 30**2) * 50 * 30 / 2, rel=1e-5)
