"""Seeded random entities, in any plane and in blocks, against ezdxf's own flattening."""

import math
import random

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf import disassemble
from ezdxf.math import Vec3
from ezdxf.path import from_hatch, make_path
from scipy.spatial import KDTree

from fesection.readers.drawing.dxf.curves import paths


def _round_the_origin(rng, count):
    return [Vec3.from_angle(math.tau * k / count, rng.uniform(8, 12)) for k in range(count)]


def _spline(space, rng, flavour):
    points, degree = _round_the_origin(rng, 8), rng.randint(2, 5)
    weights = [rng.uniform(0.5, 2) for _ in points]
    if flavour == "fit":
        return space.add_spline(points)
    if flavour == "tangents":
        return space.add_spline(points, dxfattribs={"start_tangent": (0, 3), "end_tangent": (1, 1)})
    inner = sorted(rng.random() for _ in range(len(points) - degree - 1))
    knots = [0] * (degree + 1) + inner + [1] * (degree + 1)
    if flavour == "rational":
        return space.add_rational_spline(points, weights, degree, knots)
    return space.add_open_spline(points, degree, knots)


def _hatch(space, rng, plane):
    hatch = space.add_hatch(dxfattribs={**plane, "elevation": (0, 0, rng.uniform(-5, 5))})
    begin, end, anticlockwise = rng.uniform(0, 150), rng.uniform(180, 350), rng.random() < 0.5
    hatch.paths.add_polyline_path(
        [(p.x, p.y, rng.uniform(-0.3, 0.3)) for p in _round_the_origin(rng, 5)]
    )
    sector, oval = hatch.paths.add_edge_path(), hatch.paths.add_edge_path()
    sector.add_arc((-2, 1), 2, begin, end, anticlockwise)
    oval.add_ellipse((1, 2), (3, 1), rng.uniform(0.3, 1), begin, end, anticlockwise)
    for path in (sector, oval):
        path.add_line(path.edges[0].real_end_point, path.edges[0].real_start_point)
    return hatch


def _entity(space, rng, kind):
    normal = Vec3(rng.choice([(0, 0, 1), (0, 0, -1), (0.01, 0, 1), (1, 2, -0.5)])).normalize()
    plane, centre = {"extrusion": normal}, [rng.uniform(-9, 9) for _ in range(3)]
    begin, end = rng.uniform(-360, 360), rng.uniform(-360, 360)
    corners = [(p.x, p.y, rng.choice([0, rng.uniform(-2, 2)])) for p in _round_the_origin(rng, 5)]
    closed = rng.random() < 0.5
    match kind:
        case "circle":
            return space.add_circle(centre, 7, plane)
        case "arc":
            return space.add_arc(centre, 7, begin, end, dxfattribs=plane)
        case "ellipse":
            major = normal.cross((1, 1, 0)).normalize(9)
            angles = math.radians(begin), math.radians(end)
            return space.add_ellipse(centre, major, rng.uniform(0.2, 1), *angles, dxfattribs=plane)
        case "lwpolyline":
            return space.add_lwpolyline(
                corners, "xyb", close=closed, dxfattribs={**plane, "elevation": 3}
            )
        case "polyline":
            own = {**plane, "elevation": (0, 0, 3)}
            return space.add_polyline2d(corners, "xyb", close=closed, dxfattribs=own)
        case "polyline3d":
            return space.add_polyline3d(corners, close=closed)
        case "hatch":
            return _hatch(space, rng, plane)
    return _spline(space, rng, kind)


def _flattened(entity):
    """Runs of points (n, 3) along the entity, by ezdxf."""
    if entity.dxftype() in ("SPLINE", "ELLIPSE"):
        return [np.array(list(entity.flattening(1e-4)))]
    found = from_hatch(entity) if entity.dxftype() == "HATCH" else [make_path(entity)]
    return [np.array(list(path.flattening(1e-4))) for path in found]


KINDS = ["circle", "arc", "ellipse", "lwpolyline", "polyline", "polyline3d", "hatch"]
KINDS += ["fit", "tangents", "rational", "control"]
# ezdxf stands cubics in for circular arcs, which are off by up to 3e-4 of the radius.
TOLERANCE = {"circle": 3e-3, "arc": 3e-3, "lwpolyline": 6e-3, "polyline": 6e-3, "hatch": 6e-3}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", KINDS)
def test_an_entity_follows_ezdxf(kind, seed):
    entity = _entity(ezdxf.new().modelspace(), random.Random(f"{kind}{seed}"), kind)
    spans = [span for path in paths(entity, lambda _: None) for span in path]
    t = np.linspace(0, 1, 200)
    for view in (np.eye(3)[[0, 1]], np.eye(3)[[1, 2]]):  # two views fix a curve in space
        ours = [span.projected(view).at(t) for span in spans]
        theirs = [run @ view.T for run in _flattened(entity)]
        for points, runs in ((ours, theirs), (theirs, ours)):
            samples = shapely.points(np.vstack(points)[::7])
            apart = shapely.distance(samples, shapely.MultiLineString(runs)).max()
            assert apart < TOLERANCE.get(kind, 1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_nested_blocks_land_where_ezdxf_explodes_them(drawing, seed):
    rng = random.Random(seed)

    def placing(stretch):
        scale = rng.uniform(0.5, 2)
        return {
            "xscale": scale * stretch * rng.choice([1, -1]),
            "yscale": scale * rng.choice([1, -1]),
            "zscale": scale,
            "rotation": rng.uniform(0, 360),
            "extrusion": (0, 0, rng.choice([1, -1])),
        }

    inner = drawing.doc.blocks.new("inner", base_point=(rng.uniform(-5, 5), 2))
    corners = [(p.x, p.y, rng.uniform(-0.2, 0.2)) for p in _round_the_origin(rng, 6)]
    inner.add_lwpolyline(corners, "xyb", close=True)
    inner.add_ellipse((1, 0), (2, 1), 0.5)
    outer = drawing.doc.blocks.new("outer", base_point=(1, rng.uniform(-5, 5)))
    outer.add_blockref("inner", (7, -3), placing(stretch=1.5))
    drawing.space.add_blockref("outer", (20, 30), placing(stretch=1))

    (region,) = drawing.load().regions
    t = np.linspace(0, 1, 2000)
    ours = np.vstack([curve.at(t) for loop in region.loops for curve in loop])
    exploded = disassemble.recursive_decompose(drawing.space)
    theirs = np.vstack([run for entity in exploded for run in _flattened(entity)])[:, :2]
    assert len(region.holes) == 1
    assert KDTree(ours).query(theirs)[0].max() < 0.03  # the spacing of our points
