"""The exact curves of DXF entities, in the coordinates of the block that holds them."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.lldxf import const
from ezdxf.math import OCS, Z_AXIS, Vec3

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.geometry import Arc, Line
from fesection.readers.drawing.dxf.splines import DrawnSpline
from fesection.readers.space import Span

DRAWN = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
FILLED = {"HATCH", "MPOLYGON"}

# ezdxf gives a default for whatever an entity lacks. It cannot stand for a size, and any other is
# named in a warning.
_SIZES = {"CIRCLE": ["radius"], "ARC": ["radius"], "ELLIPSE": ["major_axis", "ratio"]}
_PLACES = {
    "LINE": ["start", "end"],
    "CIRCLE": ["center"],
    "ARC": ["center", "start_angle", "end_angle"],
    "ELLIPSE": ["center", "start_param", "end_param"],
}

# An arc is whole if its sweep misses a full turn by less than these, in radians. The first is
# tight, since a tube may have a narrow slit. Nobody writes a tiny arc as a turn and a bit.
_SHORT_OF_A_TURN, _PAST_A_TURN = 1e-5, 0.02
_NO_SWEEP = 1e-7 * math.tau
_FEWEST_DECIMALS = 2  # an angle in radians that is written with fewer was not rounded
_STRAIGHT = 1e-9  # a bulge below this is none
Warn = Callable[[str], None]


def paths(entity: Any, warn: Warn) -> list[list[Span]]:
    """A list of spans for each separate path of an entity in DRAWN or FILLED; any may be empty.

    `warn` hears of whatever had to be assumed.
    """
    kind, dxf = entity.dxftype(), entity.dxf
    _check_complete(entity, warn)
    if kind == "LINE":
        return [_lines([dxf.start, dxf.end])]
    if kind == "SPLINE":
        return [_spline_of(entity).spans(warn)]
    if kind == "POLYLINE" and entity.is_3d_polyline:
        points = [vertex.dxf.location for vertex in _on_curve(entity)]
        return [_lines(points + points[:1] if entity.is_closed else points)]

    normal = dxf.extrusion
    if normal.is_null:
        warn(f"A {kind} has no extrusion direction, so it was taken to lie in the XY plane.")
        normal = Z_AXIS
    if kind == "ELLIPSE":
        return [_ellipse(dxf, normal)]
    # The rest lie in a plane of their own, the OCS, which a mirror command turns over.
    height, flat = _in_own_plane(entity, warn)
    ocs = OCS(normal)
    frame = _frame(ocs.ux, ocs.uy, ocs.uz, ocs.uz * height)
    return [[span.moved(frame) for span in path] for path in flat]


def is_marked_closed(entity: Any) -> bool:
    """Whether a spline says that it is closed, whatever its points do."""
    closed_flags = const.CLOSED_SPLINE | const.PERIODIC_SPLINE
    return entity.dxftype() == "SPLINE" and bool(entity.dxf.flags & closed_flags)


def _check_complete(entity: Any, warn: Warn) -> None:
    kind, dxf = entity.dxftype(), entity.dxf
    for name in _SIZES.get(kind, ()):
        if not dxf.hasattr(name):
            raise InputError(f"it has no {name.replace('_', ' ')}")
    for name in _PLACES.get(kind, ()):
        if not dxf.hasattr(name):
            default = dxf.get_default(name)
            warn(f"A {kind} does not state its {name.replace('_', ' ')}, so {default} was assumed.")


def _frame(x_axis: Vec3, y_axis: Vec3, z_axis: Vec3, origin: Vec3) -> Floats:
    """The (4, 4) matrix for `Span.moved` that puts local coordinates into this frame."""
    matrix = np.eye(4)
    matrix[:, :3] = x_axis.xyz, y_axis.xyz, z_axis.xyz, origin.xyz
    return matrix


def _in_own_plane(entity: Any, warn: Warn) -> tuple[float, list[list[Span]]]:
    """A planar entity's height in its OCS, and its paths there."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "CIRCLE":
        return dxf.center.z, [_circular(dxf.center, dxf.radius, 0, 360)]
    if kind == "ARC":
        return dxf.center.z, [_circular(dxf.center, dxf.radius, dxf.start_angle, dxf.end_angle)]
    if kind == "LWPOLYLINE":
        return dxf.elevation, [_polyline(entity.get_points("xyb"), entity.closed)]
    if kind == "POLYLINE":
        corners = [(v.dxf.location.x, v.dxf.location.y, v.dxf.bulge) for v in _on_curve(entity)]
        return dxf.elevation.z, [_polyline(corners, entity.is_closed)]
    return dxf.elevation.z, list(_boundaries(entity, warn))


def _on_curve(polyline: Any) -> list[Any]:
    """A polyline's vertices, less the frame of a spline that was fitted to it."""
    if not all(vertex.dxf.hasattr("location") for vertex in polyline.vertices):
        raise InputError("one of its vertices has no coordinates")
    frame = const.VTX_SPLINE_FRAME_CONTROL_POINT
    return [vertex for vertex in polyline.vertices if not vertex.dxf.flags & frame]


def _lines(points: Sequence[Vec3]) -> list[Span]:
    return [Span(np.array([a.xyz, b.xyz])) for a, b in pairwise(points) if a.xyz != b.xyz]


def _polyline(corners: Sequence[Any], closed: bool) -> list[Span]:
    """From rows (x, y, bulge). The bulge is the tangent of a quarter of the next arc's angle."""
    rows = [tuple(map(float, corner)) for corner in corners]
    spans = []
    for (x0, y0, bulge), (x1, y1, _) in pairwise(rows + rows[:1] if closed else rows):
        start, end = (x0, y0), (x1, y1)
        if start == end:
            continue
        if abs(bulge) < _STRAIGHT:
            spans.append(Span.of(Line(start, end)))
        else:
            spans.append(Span.of(Arc.between(start, end, 4 * math.atan(bulge))))
    return spans


def _sweep(begin: float, end: float, rounding: float = 0.0) -> float:
    """The anticlockwise sweep. Equal angles draw nothing; a whole turn apart, everything.

    `rounding` is how much the written angles may have lost together.
    """
    apart = end - begin
    if abs(apart) < _NO_SWEEP:
        return 0.0
    turns = round(apart / math.tau)
    excess = apart - turns * math.tau
    if turns and -max(_SHORT_OF_A_TURN, rounding) < excess < _SHORT_OF_A_TURN + rounding:
        return math.tau
    return math.tau if turns == 1 and 0 < excess < _PAST_A_TURN else apart % math.tau


def _rounding(radians: float) -> float:
    """Half a unit of the last decimal that was written: 2π comes as 6.28319, 6.283 or 6.28."""
    exponent = Decimal(repr(float(radians))).as_tuple().exponent
    return (
        0.5 * 10.0**exponent if isinstance(exponent, int) and -exponent >= _FEWEST_DECIMALS else 0
    )


def _circular(centre: Any, radius: float, begin: float, end: float) -> list[Span]:
    """The arc from `begin` to `end`, in degrees."""
    begin, end = math.radians(begin), math.radians(end)
    return _quarters(centre, (abs(radius), 0), 1, begin, _sweep(begin, end))


def _ellipse(dxf: Any, normal: Vec3) -> list[Span]:
    """An ELLIPSE is the image of a unit circle. Unlike a circle, it is given in no OCS."""
    major, begin, end = dxf.major_axis, dxf.start_param, dxf.end_param
    if major.is_null or not dxf.ratio:
        return []
    minor = normal.cross(major).normalize(major.magnitude * dxf.ratio)
    frame = _frame(major, minor, normal, dxf.center)
    sweep = _sweep(begin, end, _rounding(begin) + _rounding(end))
    return [span.moved(frame) for span in _quarters((0, 0), (1, 0), 1, begin, sweep)]


def _quarters(centre: Any, major: Any, ratio: float, begin: float, sweep: float) -> list[Span]:
    """An elliptical arc, in equal pieces of a quarter turn at most."""
    u = (major[0], major[1])
    v = (-ratio * u[1], ratio * u[0])
    if v == (0, 0):
        return []
    # A quarter turn and some round-off is still one piece.
    count = max(math.ceil(sweep / (math.pi / 2) - 1e-6), 1) if sweep else 0
    return [
        Span.of(
            Arc.elliptical((centre[0], centre[1]), u, v, begin + sweep * k / count, sweep / count)
        )
        for k in range(count)
    ]


def _boundaries(hatch: Any, warn: Warn) -> Iterator[list[Span]]:
    for path in hatch.paths:
        if path.path_type_flags & const.BOUNDARY_PATH_TEXTBOX:
            continue
        if hasattr(path, "vertices"):
            yield _polyline(path.vertices, closed=True)
        else:  # ezdxf holds every edge anticlockwise, so each goes alone to be chained
            yield from (_edge(edge, warn) for edge in path.edges)


def _edge(edge: Any, warn: Warn) -> list[Span]:
    kind = edge.type.name
    if kind == "LINE":
        return _lines([Vec3(edge.start), Vec3(edge.end)])
    if kind == "ARC":
        return _circular(edge.center, edge.radius, edge.start_angle, edge.end_angle)
    if kind == "SPLINE":
        return _spline_of_edge(edge).spans(warn)
    # An elliptical edge is written with true angles. Its parameters lose a whole turn.
    is_whole = _sweep(math.radians(edge.start_angle), math.radians(edge.end_angle)) == math.tau
    sweep = math.tau if is_whole else _sweep(edge.start_param, edge.end_param)
    return _quarters(edge.center, edge.major_axis, edge.ratio, edge.start_param, sweep)


def _spline_of(entity: Any) -> DrawnSpline:
    dxf = entity.dxf
    return DrawnSpline(
        dxf.degree,
        _rows(entity.control_points),
        np.array(list(entity.knots), dtype=float),
        np.array(list(entity.weights), dtype=float),
        _rows(entity.fit_points),
        (_direction(dxf.get("start_tangent")), _direction(dxf.get("end_tangent"))),
        is_marked_closed(entity),
    )


def _spline_of_edge(edge: Any) -> DrawnSpline:
    return DrawnSpline(
        edge.degree,
        _rows(edge.control_points),
        np.array(edge.knot_values, dtype=float),
        np.array(edge.weights, dtype=float),
        _rows(edge.fit_points),
        (_direction(edge.start_tangent), _direction(edge.end_tangent)),
        bool(edge.periodic),
    )


def _rows(points: Iterable[Any]) -> Floats:
    """(n, 3) from points of two or three coordinates."""
    return np.reshape([Vec3(point).xyz for point in points], (-1, 3))


def _direction(tangent: Any) -> Floats | None:
    return None if tangent is None or Vec3(tangent).is_null else np.array(Vec3(tangent).xyz)
