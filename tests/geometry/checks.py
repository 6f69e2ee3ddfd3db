"""Shapes to test with, and measurements that share no code with the overlay."""

import math

import numpy as np
import shapely

from fesection.geometry import Arc, Bezier, Geometry, Line, Material, Region
from fesection.geometry.curves.loops import ellipse, flattened

STEEL = Material("steel", E=210e3, nu=0.3)
TIMBER = Material("timber", E=11e3, G=690)


def corners(y0, z0, y1, z1):
    return [(y0, z0), (y1, z0), (y1, z1), (y0, z1)]


def box(y0, z0, y1, z1, **options):
    return Geometry.polygon(corners(y0, z0, y1, z1), **options)


def oval(a, b, y=0.0, z=0.0, material=None):
    return Geometry((Region(ellipse(a, b, (y, z)), (), material),))


def disc(r, y=0.0, z=0.0, material=None):
    return oval(r, r, y, z, material)


def spline_disc(r, y=0.0, z=0.0):
    """An exact circle of four rational spans."""
    ring = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    p = [(float(y + r * a), float(z + r * b)) for a, b in ring]
    spans = (Bezier(tuple(p[k : k + 3]), (1.0, math.sqrt(0.5), 1.0)) for k in (0, 2, 4, 6))
    return Geometry((Region(tuple(spans)),))


def curves(geometry):
    return [curve for region in geometry.regions for loop in region.loops for curve in loop]


def loop_area(loop):
    x, w = np.polynomial.legendre.leggauss(20)
    t, total = (x + 1) / 2, 0.0
    for curve in loop:
        p, d = curve.at(t) - loop[0].start, curve.derivative(t)
        total += w @ (p[:, 0] * d[:, 1] - p[:, 1] * d[:, 0]) / 4
    return total


def area(geometry, material=...):
    regions = [r for r in geometry.regions if material in (..., r.material)]
    return sum(loop_area(loop) for region in regions for loop in region.loops)


def faceted(geometry, material=..., pieces=256):
    def filled(loop):
        return shapely.make_valid(shapely.Polygon(flattened(loop, pieces)), method="structure")

    return shapely.union_all(
        [
            filled(r.outline).difference(shapely.union_all([filled(hole) for hole in r.holes]))
            for r in geometry.regions
            if material in (..., r.material)
        ]
    )


def assert_sound(geometry):
    """The invariants that the mesher relies on."""
    for region in geometry.regions:
        for k, loop in enumerate(region.loops):
            assert (loop_area(loop) > 0) == (k == 0)
            assert all(loop[n - 1].end == curve.start for n, curve in enumerate(loop))
            assert len({curve.start for curve in loop}) == len(loop) > 1
            assert all(curve.sweep > 0 for curve in loop if isinstance(curve, Arc))
    between = {}
    for region in geometry.regions:
        for curve in (curve for loop in region.loops for curve in loop):
            between.setdefault(frozenset((curve.start, curve.end)), []).append((curve, region))
    single = []
    for group in between.values():
        for k, (curve, region) in enumerate(group):
            twins = [t for t in group[:k] if math.dist(curve.at(0.5), t[0].at(0.5)) < 1e-11]
            if twins:
                ((twin, other),) = twins
                assert twin.start == curve.end and other.material != region.material
            elif isinstance(curve, Line):
                single.append(shapely.LineString([curve.start, curve.end]))
            else:  # less its very ends, where chords would cut across a cusp
                single.append(shapely.LineString(curve.at(np.linspace(0.05, 0.95, 200))))
    assert shapely.MultiLineString(single).is_simple


def random_stack(seed, curved=True, jitter=0.0):
    """Parts on a coarse grid, which often touch and overlap exactly; a None material is a void."""
    rng = np.random.default_rng(seed)
    turn, stack = rng.choice([0, rng.uniform(0, 360)]), []
    for k in range(rng.integers(2, 7)):
        y, z, a, b = (*rng.integers(0, 5, 2).tolist(), *rng.integers(1, 4, 2).tolist())
        match rng.integers(8 if curved else 3):
            case 0 | 1:
                part = box(0, 0, a, b)
            case 2:
                part = Geometry.polygon([(0, 0), (a, 0), (int(rng.integers(-2, 3)), b)])
            case 3:
                part = disc(a).rotated(rng.choice([0, 45, rng.uniform(0, 90)]))
            case 4:
                part = oval(a, b).rotated(rng.choice([0, 90, 30]))
            case 5:
                part = spline_disc(a).rotated(rng.choice([0, 20]))
            case 6:
                part = Geometry.polygon([(*p, 1) for p in corners(0, 0, a + 1, b + 1)])
            case _:
                leaf = Bezier(((a, 0.0), (a, b), (0.0, 2.0 * b), (0.0, 0.0)))
                part = Geometry((Region((Line((0.0, 0.0), (a, 0.0)), leaf)),))
        part = part.moved(*((y, z) + jitter * rng.normal(size=2))).rotated(turn)
        stack.append((part, [STEEL, TIMBER, None][rng.integers(3 if k else 2)]))
    return stack
