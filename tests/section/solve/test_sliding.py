"""Loose parts. Each carries what it would alone under the common curvature and twist, so the
expected values are closed forms, or sums over the parts as analysed one by one."""

import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.section.analysis import fixed_mesh


def on_top(upper, lower, dy=0.0):
    return upper.moved(dy, lower.bounds[3] - upper.bounds[1])


@pytest.fixture(scope="module")
def planks(box):
    """100 × 20, and on it 100 × 40."""
    upper = fs.Geometry.polygon(box(-50, 20, 50, 60)).loosened()
    return fs.analyze(fs.Geometry.combine([fs.Geometry.polygon(box(-50, 0, 50, 20)), upper]))


@pytest.fixture(scope="module")
def lopsided():
    """An angle of another material, loose on a channel: the parts, and the whole."""
    steel, alloy = fs.Material("steel", E=210e3, nu=0.3), fs.Material("alloy", E=70e3, nu=0.2)
    channel = fs.shapes.channel(h=100, b=60, tw=8, tf=10).with_material(steel)
    angle = on_top(fs.shapes.angle(h=70, b=40, t=9).with_material(alloy), channel, 7)
    parts = [fs.analyze(part.with_reference(steel), 1e-6) for part in (channel, angle)]
    return parts, fs.analyze(fs.Geometry.combine([channel, angle.loosened()]))


def test_a_loose_rail_on_its_girder():
    girder = fs.load("i:h=400,b=300,tw=13.5,tf=24,r=27")
    rail = on_top(fs.load("A55"), girder)
    loose = fs.analyze(fs.Geometry.combine([girder, rail.loosened()]))
    bonded = fs.analyze(fs.Geometry.combine([girder, rail])).properties
    assert (loose.properties.Iy, loose.properties.J) == approx((5.78598e8, 4.49183e6), rel=1e-4)
    assert (bonded.Iy, bonded.J) == approx((7.507e8, 6.950e6), rel=2e-4)
    assert loose.accuracy.converged
    assert (loose.warnings, loose.accuracy.singular_corners == ()) == ((), False)


def test_two_planks_in_closed_form(planks):
    p, I = planks.properties, 100 * np.array([20, 40]) ** 3 / 12
    assert (p.A, p.zc, p.Iy, p.Iz, p.perimeter) == approx((6000, 30, I.sum(), 5e6, 520))
    assert (p.Wel_y, p.Wpl_y, p.Sy) == approx((I.sum() / 20, 100 * 2000 / 4, 100 * 2000 / 8))
    assert (p.zpl, p.ypl) == (None, approx(0, abs=1e-9))
    assert 1 / p.Asz == approx(((I / I.sum()) ** 2 * 1.2 / np.array([2000, 4000])).sum(), rel=1e-4)
    assert p.r0**2 == approx((100**2 + 60**2) / 12, rel=1e-6)
    assert planks.kern[:, 1].max() == approx(30 + I.sum() / 6000 / 20)


def test_each_plank_bends_about_its_own_middle(planks):
    I = planks.properties.Iy
    sigma = planks.stress(My=I).at([(0, 0), (0, 10), (0, 20), (0, 20.001), (0, 60)]).sigma
    assert sigma == approx([-10, 0, 10, -19.999, 20], abs=1e-6)
    stress = planks.stress(Vz=I, Ts=1e6)
    assert stress.cut((-50, 20), (50, 20)).flow == approx(0, abs=1e-4 * 100 * 40**2 / 8)
    assert stress.cut((-50, 40), (50, 40)).flow == approx(100 * 40**2 / 8, rel=1e-4)


def test_an_axial_force_is_shared_and_says_so(planks):
    stress = planks.stress(N=6000)
    assert stress.field.sigma == approx(1)
    assert ["shared" in warning for warning in stress.warnings] == [True]
    assert not planks.stress(My=1).warnings


def test_the_whole_follows_from_its_parts(lopsided):
    """Under a twist about the common centre, each part twists about its own and bends."""
    parts, whole = lopsided
    own, p, error = [part.properties for part in parts], whole.properties, whole.accuracy.error
    inertia = np.array([[[q.Iz, q.Iyz], [q.Iyz, q.Iy]] for q in own])
    sway = np.array([(q.zs, -q.ys) for q in own])  # of the origin, as a part twists on its own
    common = np.linalg.solve(inertia.sum(axis=0), np.einsum("pab,pb->a", inertia, sway))
    Iw = sum(q.Iw for q in own) + np.einsum("pa,pab,pb->", sway - common, inertia, sway - common)
    assert (p.Iz, p.Iyz, p.Iy) == approx(inertia.sum(axis=0).ravel()[[0, 1, 3]])
    assert whole.accuracy.J_lower < sum(q.J for q in own) < whole.accuracy.J_upper
    assert (p.zs, -p.ys) == approx(common, abs=170 * max(error["ys"], error["zs"]))
    assert p.Iw == approx(Iw, rel=error["Iw"])

    # Each part's Vy, Vz and Tw under a unit of the whole's, and from those the compliance.
    compliance = np.zeros((3, 3))
    for part, I, lever in zip(parts, inertia, sway - common, strict=True):
        share = np.zeros((3, 3))
        share[:2, :2], share[:2, 2] = I @ np.linalg.inv(inertia.sum(axis=0)), -I @ lever / Iw
        share[2, 2] = part.properties.Iw / Iw
        compliance += share.T @ part.compliance @ share
    scale = np.sqrt(np.outer(np.diag(compliance), np.diag(compliance)))
    assert whole.compliance / scale == approx(compliance / scale, abs=1e-4)


def test_wagner_integrals_are_those_of_the_stresses(lopsided, integrated):
    _, whole = lopsided
    p, stress = whole.properties, whole.stress(My=3e6, Mz=-1e6, B=2e7, N=4e4)
    s, dA = integrated(stress)
    slopes = np.linalg.solve([[p.Iz, p.Iyz], [p.Iyz, p.Iy]], [1e6, 3e6])
    polar = p.r0**2 - (p.ys - p.yc) ** 2 - (p.zs - p.zc) ** 2
    expected = whole.wagner @ [*slopes, 2e7 / p.Iw] + 4e4 * polar
    assert (s.sigma * ((s.y - p.yc) ** 2 + (s.z - p.zc) ** 2) * dA).sum() == approx(expected)


def test_no_part_takes_an_axial_force_from_bending_or_warping(lopsided, integrated):
    s, dA = integrated(lopsided[1].stress(My=3e6, Mz=-1e6, B=2e7))
    force = s.sigma * dA
    assert force[s.material == "alloy"].sum() == approx(0, abs=1e-9 * np.abs(force).sum())


def test_a_tube_loose_in_a_tube():
    inner = fs.shapes.chs(d=80, t=10).loosened()
    section = fs.analyze(fs.Geometry.combine([fs.shapes.chs(d=100, t=10), inner]))
    J = np.pi * (100**4 - 60**4) / 32
    assert (section.properties.J, section.properties.Iw) == (approx(J, rel=1e-4), 0)
    flow = section.stress(Ts=J).cut((0, 0), (60, 0)).flow
    assert flow == approx((50**2 - 30**2) / 2, rel=1e-4)


def test_poissons_effect_acts_in_each_part_alone():
    apart = [fs.shapes.circle(d=100), fs.shapes.circle(d=100).moved(30, 150).loosened()]
    p = fs.analyze(fs.Geometry.combine(apart), poisson=0.3).properties
    ratio = 6 * 1.3**2 / (7 + 14 * 0.3 + 8 * 0.3**2)
    assert (p.Asz, p.ys, p.zs) == approx((2 * ratio * np.pi * 2500, 15, 75), rel=1e-4)


def test_a_double_angle_is_pointed_to_loose():
    right = fs.shapes.angle(h=100, b=60, t=8)
    right = right.moved(5 - right.bounds[0], 0)
    with pytest.warns(fs.AnalysisWarning, match="loose = true"):
        separate = fs.analyze(fs.Geometry.combine([right, right.mirrored("z")]))
    with pytest.raises(fs.InputError, match="loose = true"):
        separate.stress(Vz=1)
    both = fs.Geometry.combine([right, right.mirrored("z")]).loosened()
    one = fs.Geometry.combine([right, right.mirrored("z").loosened()])
    for geometry in (both, one):
        p = fs.analyze(geometry).properties
        assert (p.Iz, p.ys) == (approx(2 * fs.analyze(right).properties.Iz), approx(0, abs=0.02))


def test_a_loose_part_beside_separate_ones_leaves_shear_undefined(box):
    a, b, c = (fs.Geometry.polygon(box(0, z, 10, z + 10)) for z in (0, 20, 30))
    with pytest.warns(fs.AnalysisWarning, match="3 separate parts"):
        p = fs.analyze(fs.Geometry.combine([a, b, c.loosened()])).properties
    assert (p.Iy, p.Iw) == (approx(3 * 1e4 / 12 + 200 * 10**2), None)


def test_its_mesh_is_still_loose(planks):
    again = fs.analyze(planks.mesh, 1e-3).properties
    assert (again.Iy, again.Iw) == approx((planks.properties.Iy, planks.properties.Iw), rel=1e-3)


def test_a_fixed_mesh_is_cut_along_the_contact_too(planks):
    fixed = fs.analyze(planks.geometry, 1e-3, mesh_size=10)
    assert (fixed.properties.J, fixed.properties.Iw) == approx(
        (planks.properties.J, planks.properties.Iw), rel=2e-4
    )
    assert len(fixed_mesh(planks.geometry, 10, 4).nodes) == len(fixed.mesh.nodes)


@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
@pytest.mark.parametrize(("gap", "warned"), [(0, False), (7, False), (200, True)])
def test_a_rail_far_above_its_girder_is_warned_of(box, gap, warned):
    rail = fs.load("A65").moved(0, 400 + gap).loosened()
    girder = fs.Geometry.polygon(box(-150, 0, 150, 400), unit="mm")
    notes = fs.analyze(fs.Geometry.combine([girder, rail]), 1e-2).warnings
    assert any("(0, 637.5) lies 200 from any other" in note for note in notes) == warned
    assert len(notes) == warned
