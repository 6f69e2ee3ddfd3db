"""The exact curves of DXF entities, in the coordinates of the block that holds them."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.math import OCS, BSpline, fit_points_to_cad_cv

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.geometry import Arc, Line
from fesection.readers.space import Span

DRAWN = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
FILLED = {"HATCH", "MPOLYGON"}


def paths(entity: Any) -> list[list[Span]]:
    """A list of spans for each separate path of an entity in DRAWN or FILLED."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [[Span(np.array([dxf.start.xyz, dxf.end.xyz]))]]
    if kind == "SPLINE":
        return [_spline(entity.construction_tool())]
    if kind == "ELLIPSE":
        frame = np.eye(4)
        frame[[0, 1, 3], :3] = dxf.major_axis.xyz, entity.minor_axis.xyz, dxf.center.xyz
        sweep = _turn(dxf.start_param, dxf.end_param)
        return [[s.moved(frame) for s in _arc((0, 0), (1, 0), 1, dxf.start_param, sweep)]]
    if kind == "POLYLINE" and entity.is_3d_polyline:
        points = [vertex.dxf.location.xyz for vertex in _on_curve(entity)]
        points += points[:1] if entity.is_closed else []
        return [[Span(np.array(pair)) for pair in pairwise(points)]]

    # The rest lie in a plane of their own, which a mirror command turns over.
    if kind in ("ARC", "CIRCLE"):
        begin, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        begin, end, height = math.radians(begin), math.radians(end), dxf.center.z
        flat = [_arc(dxf.center, (abs(dxf.radius), 0), 1, begin, _turn(begin, end))]
    elif kind == "LWPOLYLINE":
        height, flat = dxf.elevation, [_polyline(entity.get_points("xyb"), entity.closed)]
    elif kind == "POLYLINE":
        corners = [(v.dxf.location.x, v.dxf.location.y, v.dxf.bulge) for v in _on_curve(entity)]
        height, flat = dxf.elevation.z, [_polyline(corners, entity.is_closed)]
    else:
        height, flat = dxf.elevation.z, list(_boundaries(entity))
    ocs, frame = OCS(dxf.extrusion), np.eye(4)
    frame[:, :3] = ocs.ux.xyz, ocs.uy.xyz, ocs.uz.xyz, (ocs.uz * height).xyz
    return [[span.moved(frame) for span in path] for path in flat]


def _on_curve(polyline: Any) -> list[Any]:
    return [vertex for vertex in polyline.vertices if not vertex.dxf.flags & 16]  # a spline's frame


def _turn(begin: float, end: float) -> float:
    """The anticlockwise sweep. Equal angles draw nothing; a whole turn apart, everything."""
    turns = (end - begin) / math.tau
    if abs(turns - round(turns)) < 1e-7:
        return math.tau if round(turns) else 0.0
    return (end - begin) % math.tau


def _arc(centre: Any, major: Any, ratio: float, begin: float, sweep: float) -> list[Span]:
    count = math.ceil(abs(sweep) / (math.pi / 2) - 1e-6)
    c, u = (centre[0], centre[1]), (major[0], major[1])
    v = (-ratio * u[1], ratio * u[0])
    arcs = (Arc.elliptical(c, u, v, begin + sweep * k / count, sweep / count) for k in range(count))
    return [Span.of(arc) for arc in arcs]


def _polyline(corners: Sequence[Any], closed: bool) -> list[Span]:
    rows = [tuple(map(float, corner)) for corner in corners]
    spans = []
    for (y0, z0, bulge), (y1, z1, _) in pairwise(rows + rows[:1] if closed else rows):
        a, b = (y0, z0), (y1, z1)
        if a != b:
            straight = abs(bulge) < 1e-9
            spans.append(
                Span.of(Line(a, b) if straight else Arc.between(a, b, 4 * math.atan(bulge)))
            )
    return spans


def _boundaries(hatch: Any) -> Iterator[list[Span]]:
    for path in hatch.paths:
        if path.path_type_flags & 8:  # the box round a text
            continue
        if hasattr(path, "vertices"):
            yield _polyline(path.vertices, closed=True)
            continue
        # ezdxf holds every edge anticlockwise, so each goes alone to be chained.
        for edge in path.edges:
            kind = edge.type.name
            if kind == "LINE":
                yield _polyline([(*edge.start, 0), (*edge.end, 0)], closed=False)
            elif kind == "SPLINE":
                yield _spline(_edge_spline(edge))
            elif kind == "ARC":
                begin, end = math.radians(edge.start_angle), math.radians(edge.end_angle)
                yield _arc(edge.center, (edge.radius, 0), 1, begin, _turn(begin, end))
            else:
                whole = _turn(math.radians(edge.start_angle), math.radians(edge.end_angle))
                sweep = whole if whole == math.tau else _turn(edge.start_param, edge.end_param)
                yield _arc(edge.center, edge.major_axis, edge.ratio, edge.start_param, sweep)


def _edge_spline(edge: Any) -> BSpline:
    if edge.control_points:
        return edge.construction_tool()
    ends = edge.start_tangent and edge.end_tangent and [edge.start_tangent, edge.end_tangent]
    return fit_points_to_cad_cv(edge.fit_points, ends or None)


def _spline(spline: BSpline) -> list[Span]:
    """Each knot span as a Bézier curve. ezdxf's own routine takes no weights or periodic knots."""
    degree, knots = spline.degree, np.array(spline.knots())
    points = np.array([point.xyz for point in spline.control_points])
    weights = np.array(spline.weights() or [1.0] * len(points))[:, None]
    if not 1 <= degree <= 25 or (weights <= 0).any() or (np.diff(knots) < 0).any():
        raise InputError("its degree, weights or knots are not valid")
    net = np.hstack([(points - points[0]) * weights, weights])
    spans = []
    for i in range(degree, len(points)):
        if knots[i + 1] - knots[i] > 1e-10 * (knots[-1] - knots[0]):
            h = _bezier_net(net[i - degree : i + 1], knots[i - degree + 1 : i + degree + 1])
            rational = degree > 1 and np.ptp(h[:, 3]) > 1e-12 * h[0, 3]
            own = tuple(h[:, 3].tolist()) if rational else None
            spans.append(Span(h[:, :3] / h[:, 3:] + points[0], own))
    return spans


def _bezier_net(net: Floats, knots: Floats) -> Floats:
    """The blossoms at the ends of the middle knot span, by de Boor's recurrence."""
    degree = len(net) - 1
    nets = np.repeat(net[None], degree + 1, axis=0)
    for level in range(degree):
        t = np.where(np.arange(degree + 1) > level, knots[degree], knots[degree - 1])[:, None]
        low, high = knots[level:degree], knots[degree : 2 * degree - level]
        share = ((t - low) / (high - low))[..., None]
        nets = (1 - share) * nets[:, :-1] + share * nets[:, 1:]
    return nets[:, 0]
