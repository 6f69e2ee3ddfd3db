"""gmsh fills each region's segments with straight triangles."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints, cross, norm
from fesection.errors import AnalysisError
from fesection.meshing.generate.division import Division
from fesection.meshing.session import gmsh_model
from fesection.meshing.skeleton import CurveUse
from fesection.meshing.topology import NEXT

SPREAD = 1.5  # how much larger elements get for each unit of distance from the boundary
NEEDLE = 30
"""A triangle is a needle if it is this many times longer than the segment that it stands on.

The quick methods leave such fans beside a tiny fillet. Refining keeps their angles of nearly 180°,
in which the computed stress grows without bound.
"""

_MOST_TO_ADAPT = 5000  # points; on more, the method that avoids needles takes too long
_FAR = 10  # a distance beyond every point of a region that is 1 across
_MANY_POINTS = 500  # from here on, gmsh's older first triangulation is much faster on convex curves

# gmsh's numbers: for algorithms, dimensions of entities, types of elements, and "no limit".
_MESH_ADAPT, _DELAUNAY, _FRONTAL = 1, 5, 6
_POINT, _CURVE, _SURFACE = 0, 1, 2
_LINE_ELEMENT, _TRIANGLE_ELEMENT = 1, 2
_ANY_SIZE = 1e22

# Every option that bears on the result is named, for a caller's session may have changed it.
_OPTIONS = {
    "General.AbortOnError": 2,
    "Geometry.AutoCoherence": 0,
    "Mesh.ElementOrder": 1,
    "Mesh.MeshOnlyEmpty": 0,
    "Mesh.MeshOnlyVisible": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeMin": 0,
    "Mesh.RandomFactor": 1e-12,
    "Mesh.RandomSeed": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.Renumber": 0,
    "Mesh.Smoothing": 1,
    "Mesh.SubdivisionAlgorithm": 0,
}


class _Method(NamedTuple):
    algorithm: int
    older_start: bool  # it starts from gmsh's older first triangulation
    spread: float = SPREAD


_AGAINST_NEEDLES = _Method(_MESH_ADAPT, older_start=True, spread=1.0)


class _Filling(NamedTuple):
    added: Floats  # (n, 2): the inner vertices, numbered after the loops'
    triangles: Ints  # (m, 3), anticlockwise
    needle: float  # the greatest ratio of a triangle's longest side to a segment under it


def triangulate(division: Division, size: float | None) -> tuple[Floats, Ints, Ints]:
    """Vertices (n, 2), anticlockwise triangles (m, 3), and the region (m,) of each.

    The division's vertices come first, and keep their numbers.
    """
    vertices, triangles = [division.vertices], []
    count = len(division.vertices)
    for loops in _loops(division):
        # Each region is meshed alone, with its own vertices numbered from 0.
        used, own_numbers = np.unique(np.concatenate(loops), return_inverse=True)
        own_loops = np.split(own_numbers, np.cumsum([len(loop) for loop in loops])[:-1])
        added, own_triangles = _region(division.vertices[used], own_loops, size)
        vertices.append(added)
        triangles.append(np.append(used, count + np.arange(len(added)))[own_triangles])
        count += len(added)
    region = np.repeat(np.arange(len(triangles)), [len(own) for own in triangles])
    return np.vstack(vertices), np.vstack(triangles), region


def _loops(division: Division) -> list[list[Ints]]:
    """The vertices round each loop of each region."""
    skeleton = division.skeleton
    first_segment = np.searchsorted(division.curve, np.arange(len(skeleton.ends) + 1)).tolist()
    starts, ends = division.ends.T.tolist()

    def along(use: CurveUse) -> list[int]:
        segments = slice(first_segment[use.curve], first_segment[use.curve + 1])
        return starts[segments] if use.forward else ends[segments][::-1]

    return [
        [np.array([vertex for use in loop for vertex in along(use)]) for loop in loops]
        for loops in skeleton.regions
    ]


def _region(points: Floats, loops: list[Ints], size: float | None) -> tuple[Floats, Ints]:
    """The added vertices and the triangles, by the first method that works and leaves no needle."""
    methods = [
        _Method(_FRONTAL if size else _DELAUNAY, older_start=len(points) > _MANY_POINTS),
        _Method(_DELAUNAY, older_start=False),
        _Method(_MESH_ADAPT, older_start=True),
    ]
    for method in dict.fromkeys(methods):
        try:
            mesh = _by_method(method, points, loops, size)
            break
        except AnalysisError as error:
            failure = error
    else:
        raise failure
    if len(points) <= _MOST_TO_ADAPT and mesh.needle > NEEDLE:
        with suppress(AnalysisError):
            mesh = min(
                mesh, _by_method(_AGAINST_NEEDLES, points, loops, size), key=lambda m: m.needle
            )
    return mesh.added, mesh.triangles


def _by_method(method: _Method, points: Floats, loops: list[Ints], size: float | None) -> _Filling:
    """One region's triangles, checked: gmsh does not report every failure."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    scale = np.ptp(points, axis=0).max()  # gmsh's tolerances suit a region that is 1 across
    options = {
        "Mesh.Algorithm": method.algorithm,
        "Mesh.OldInitialDelaunay2D": method.older_start,
        "Mesh.MeshSizeMax": size / scale if size else _ANY_SIZE,
    }
    with gmsh_model(_OPTIONS | options) as gmsh:
        try:
            added, triangles = _fill(gmsh.model, (points - centre) / scale, loops, method.spread)
        except Exception as error:  # gmsh raises nothing more specific
            raise AnalysisError(f"gmsh could not mesh the section: {error}.") from None
    added = added * scale + centre
    vertices = np.vstack([points, added])
    a, b, c = vertices[triangles.T]
    areas = cross(b - a, c - a)
    if areas.sum() < 0:
        triangles, areas = triangles[:, ::-1], -areas
    free = _sides_along(triangles, loops, len(vertices))
    if free is None or not areas.min() > 0:
        raise AnalysisError("gmsh could not mesh the section: its triangles do not fill it.")
    sides = norm(vertices[triangles[:, NEXT]] - vertices[triangles])
    return _Filling(added, triangles, float((sides.max(axis=1, keepdims=True) / sides)[free].max()))


def _fill(model: Any, points: Floats, loops: list[Ints], spread: float) -> tuple[Floats, Ints]:
    """Mesh the inside of the loops in an empty gmsh model: the added vertices, and triangles."""
    curves = _add_boundary(model, points, loops)
    surface = model.geo.addPlaneSurface([model.geo.addCurveLoop(tags) for tags in curves])
    model.geo.synchronize()
    # Sizes start as those of the nearest segments, and grow linearly with the distance from them.
    fields = model.mesh.field
    field = fields.add("Extend")
    fields.setNumbers(field, "CurvesList", [tag for tags in curves for tag in tags])
    fields.setNumber(field, "DistMax", _FAR)
    fields.setNumber(field, "SizeMax", _FAR * spread)
    fields.setAsBackgroundMesh(field)
    model.mesh.generate(_SURFACE)

    added_tags, xyz, _ = model.mesh.getNodes(_SURFACE, surface, returnParametricCoord=False)
    _, corner_tags = model.mesh.getElementsByType(_TRIANGLE_ELEMENT, surface)
    corner_tags = corner_tags.astype(np.int64)
    vertex_of_tag = np.arange(int(max(corner_tags.max(), added_tags.max(initial=0))) + 1) - 1
    vertex_of_tag[added_tags] = len(points) + np.arange(len(added_tags))
    return xyz.reshape(-1, 3)[:, :2], vertex_of_tag[corner_tags].reshape(-1, 3)


def _add_boundary(model: Any, points: Floats, loops: list[Ints]) -> list[list[int]]:
    """Add the loops as curves that are already meshed, so that gmsh keeps their segments.

    Returns the tags of each loop's curves. gmsh counts from 1, so a vertex's tag is its number + 1.
    """
    xyz = np.column_stack([points, np.zeros(len(points))])
    is_end = _curve_ends(points, loops)
    for vertex in np.flatnonzero(is_end).tolist():
        model.addDiscreteEntity(_POINT, vertex + 1)
        model.setCoordinates(vertex + 1, *xyz[vertex])
        model.mesh.addNodes(_POINT, vertex + 1, [vertex + 1], xyz[vertex])

    curves: list[list[int]] = []
    for loop in loops:
        starts, twice_round = np.flatnonzero(is_end[loop]), np.concatenate([loop, loop])
        curves.append([])
        for start, stop in zip(starts, [*starts[1:], starts[0] + len(loop)], strict=True):
            vertices = twice_round[start : stop + 1]
            tags = vertices + 1
            # To orient the finished mesh, gmsh's built-in kernel samples its own copy of each
            # curve. It would try a discrete one 20,000 times in vain, which takes longer than the
            # meshing. A line with the same tag stands in for that copy, and changes no triangle.
            curve = model.geo.addLine(int(tags[0]), int(tags[-1]))
            model.addDiscreteEntity(_CURVE, curve, boundary=[tags[0], tags[-1]])
            model.mesh.addNodes(_CURVE, curve, tags[1:-1], xyz[vertices[1:-1]].ravel())
            segments = np.column_stack([tags[:-1], tags[1:]])
            model.mesh.addElementsByType(curve, _LINE_ELEMENT, [], segments.ravel())
            curves[-1].append(curve)
    return curves


def _curve_ends(points: Floats, loops: list[Ints]) -> Bools:
    """The vertices at which gmsh's curves end: as few as can be, for each costs time."""
    is_end = np.bincount(np.concatenate(loops)) > 1  # where loops touch
    for loop in loops:
        if not is_end[loop].any():
            is_end[loop[0]] = True
    if is_end.sum() > 2:  # gmsh then finds the plane from these alone, so they must not be in line
        outline = loops[0]
        is_end[outline[_far_apart(points[outline])]] = True
    return is_end


def _far_apart(points: Floats) -> list[int]:
    """Three points that span a large triangle."""
    a = int(np.abs(points - points[0]).sum(axis=1).argmax())
    b = int(np.abs(points - points[a]).sum(axis=1).argmax())
    return [a, b, int(np.abs(cross(points[b] - points[a], points - points[a])).argmax())]


def _sides_along(triangles: Ints, loops: list[Ints], count: int) -> Bools | None:
    """(m, 3): the sides that run along the loops; None unless those bound the triangles.

    They do if each side, and each of the loops' segments taken backwards, has just one opposite.
    """
    starts = np.concatenate(loops)
    ends = np.concatenate([part for loop in loops for part in (loop[1:], loop[:1])])
    first = np.concatenate([triangles.ravel(), ends])
    second = np.concatenate([triangles[:, NEXT].ravel(), starts])
    keys, opposites = first * count + second, second * count + first
    order, opposite_order = keys.argsort(), opposites.argsort()
    rising = keys[order]
    if (rising != opposites[opposite_order]).any() or (rising[1:] == rising[:-1]).any():
        return None
    opposes_segment = np.empty(len(keys), dtype=bool)
    opposes_segment[order] = opposite_order >= triangles.size
    return opposes_segment[: triangles.size].reshape(-1, 3)
