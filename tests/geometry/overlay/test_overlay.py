import math

import pytest
import shapely

from fesection import Geometry, InputError, Material
from fesection.geometry import Arc
from fesection.geometry.overlay.stacking import overlay
from fesection.geometry.region import Part
from tests.geometry.checks import (
    STEEL,
    TIMBER,
    area,
    assert_sound,
    box,
    corners,
    curves,
    disc,
    faceted,
    oval,
    random_stack,
    spline_disc,
)


@pytest.mark.parametrize("jitter", [0, 1e-9, 1e-5])  # exact, well within, and about the tolerance
@pytest.mark.parametrize("curved", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_random_stacks_agree_with_shapely(seed, curved, jitter):
    stack = random_stack(seed, curved, jitter)
    wanted = dict.fromkeys((STEEL, TIMBER), shapely.Polygon())
    for part, material in stack:
        for key, shape in wanted.items():
            operation = shapely.union if key == material else shapely.difference
            wanted[key] = operation(shape, faceted(part), grid_size=1e-9).buffer(0)
    parts = [Part(part.with_material(m).regions, void=m is None) for part, m in stack]
    if all(shape.area < 1e-6 for shape in wanted.values()):
        with pytest.raises(InputError, match="leave nothing"):
            overlay(parts, None)
        return
    regions, warnings = overlay(parts, None)
    g = Geometry(regions)
    assert_sound(g)
    assert jitter or not warnings
    # Shapely's facets lose 6e-6 of a disc, and snapping moves 50 of edge by up to 1e-5.
    allowed = 1e-3 if curved or jitter else 1e-7
    for material, shape in wanted.items():
        assert area(g, material) == pytest.approx(shape.area, abs=allowed)
        assert faceted(g, material).symmetric_difference(shape).area < 2 * allowed


@pytest.mark.parametrize("make", [disc, spline_disc])
@pytest.mark.parametrize("d", [1e-3, 0.7, 1.999])
def test_the_lens_of_two_discs_is_exact(make, d):
    lens = 2 * math.acos(d / 2) - d / 2 * math.sqrt(4 - d * d)
    a, b = disc(1).rotated(10), make(1).rotated(25).moved(d, 0)
    assert area(Geometry.combine([a, b])) == pytest.approx(math.tau - lens, rel=1e-12)
    assert area(a.without(b)) == pytest.approx(math.pi - lens, rel=1e-9)


def test_crossed_ellipses_are_exact():
    g = Geometry.combine([oval(5, 2), oval(2, 5)])
    assert area(g) == pytest.approx(20 * math.pi - 40 * math.atan(0.4), rel=1e-12)
    assert all(isinstance(c, Arc) for c in curves(g))


@pytest.mark.parametrize("offset", [0, 1e8])
@pytest.mark.parametrize("turn", [0, 17])
@pytest.mark.parametrize(
    "solid, void, expected, regions",
    [
        (box(-1, -1, 1, 1), disc(1).rotated(33), 4 - math.pi, 4),
        (disc(2), disc(1).rotated(33).moved(1, 0).rotated(50), 3 * math.pi, 1),
        (oval(2, 1), spline_disc(1).rotated(33), math.pi, 2),
        (disc(1), disc(1).rotated(33).moved(2, 0).rotated(50), math.pi, 1),
    ],
)
def test_tangent_contacts(solid, void, expected, regions, turn, offset):
    solid, void = (g.scaled(50).rotated(turn).moved(offset, offset) for g in (solid, void))
    g = solid.without(void)
    assert area(g) == pytest.approx(2500 * expected, rel=1e-8 if offset else 1e-12)
    assert len(g.regions) == regions
    assert not any("joined" in w for w in g.warnings)
    if not offset:
        assert_sound(g)


@pytest.mark.parametrize("core", [disc(90).rotated(31), spline_disc(90).rotated(7)])
def test_overlapping_arcs_become_one_interface(core):
    ring = disc(100, material=STEEL).without(disc(90))
    g = Geometry.combine([ring, core.with_material(TIMBER)])
    assert_sound(g)
    outer, inner = g.regions
    assert {c.start for c in outer.holes[0]} == {c.start for c in inner.outline}
    assert area(g, TIMBER) == pytest.approx(8100 * math.pi, rel=1e-12)
    assert g.warnings == ()
    assert len(curves(g.with_material(STEEL))) == 4


def test_islands_nest_to_any_depth():
    g = Geometry.combine([disc(r, material=(STEEL, TIMBER)[r % 2]) for r in range(6, 0, -1)])
    assert sorted(len(region.holes) for region in g.regions) == [0, 1, 1, 1, 1, 1]
    assert area(g, TIMBER) == pytest.approx(math.pi * (25 - 16 + 9 - 4 + 1))


def test_a_hole_may_touch_its_outline():
    pinched = Geometry.polygon(corners(0, 0, 4, 4), [[(0, 2), (2, 1), (2, 3)]])
    assert_sound(pinched)
    assert (0, 2) in [c.start for c in pinched.regions[0].outline]
    notched = Geometry.polygon(corners(0, 0, 4, 4), [corners(0, 1, 2, 2)])
    assert (notched.regions[0].holes, area(notched)) == ((), pytest.approx(14))


def test_a_huge_void_does_not_coarsen_the_tolerance():
    g = box(0, 0, 100, 0.5).without(box(50, -1e6, 1e6, 1e6))
    assert area(g) == pytest.approx(25)


def test_parts_that_do_nothing_are_reported():
    bar, slab = box(1, 1, 2, 2, material=STEEL), box(0, 0, 9, 9, material=TIMBER)
    assert "Nothing is left of part 1" in Geometry.combine([bar, slab]).warnings[0]
    assert "Nothing is removed" in bar.without(disc(1, 50, 50)).warnings[0]
    assert Geometry.combine([slab, bar]).warnings == ()


def test_units_and_materials_must_go_together():
    a, b = box(0, 0, 1, 1, unit="mm"), box(1, 0, 2, 1)
    assert Geometry.combine([b, a]).unit == "mm"
    with pytest.raises(InputError, match="part 2 are in m, and those of part 1 in mm"):
        Geometry.combine([a, box(1, 0, 2, 1, unit="m")])
    with pytest.raises(InputError, match="part 2 has none"):
        Geometry.combine([a.with_material(STEEL), b])
    with pytest.raises(InputError, match="Two different materials are called 'steel'"):
        Geometry.combine([a.with_material(STEEL), b.with_material(Material("steel", E=1, nu=0))])


def test_the_reference_is_carried_along():
    g = box(0, 0, 1, 1, material=TIMBER).with_reference(STEEL).moved(1, 0)
    assert Geometry.combine([g, box(0, 0, 1, 1, material=STEEL)]).reference == STEEL


@pytest.mark.parametrize("seed", range(40))
def test_the_coarsest_snap_leaves_no_curves_crossing(seed):
    stack = random_stack(seed, jitter=0.03)
    assert_sound(Geometry.combine([part.with_material(m or STEEL) for part, m in stack], 0.01))


def test_loose_parts_keep_their_borders():
    base, bar = box(0, 0, 4, 1), box(0, 1, 1, 2).loosened()
    g = Geometry.combine([base, bar, bar.moved(1, 0), box(4, 0, 5, 1)])
    for same in (g, g.with_material(STEEL), g.mirrored("z"), g.without(disc(0.2))):
        assert sorted(region.loose for region in same.regions) == [0, 1, 2]
    stacked = Geometry.combine([g, g.moved(0, 2)])
    assert sorted(region.loose for region in stacked.regions) == [0, 0, 1, 2, 3, 4]
