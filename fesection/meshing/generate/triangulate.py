"""gmsh fills each region's segments with straight triangles."""

from typing import Any

import numpy as np

from fesection.arrays import Floats, Ints, cross
from fesection.errors import AnalysisError
from fesection.meshing.generate.divide import Division
from fesection.meshing.session import gmsh_model
from fesection.meshing.topology import NEXT, Topology

SPREAD = 1.5  # how much larger elements get for each unit of distance from the boundary
_MESH_ADAPT, _DELAUNAY, _FRONTAL = 1, 5, 6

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


def triangulate(division: Division, size: float | None) -> tuple[Floats, Ints, Ints]:
    """Vertices, anticlockwise triangles and their regions. The division's vertices come first."""
    vertices, triangles = [division.vertices], []
    count = len(division.vertices)
    for loops in _loops(division):
        used, local = np.unique(np.concatenate(loops), return_inverse=True)
        loops = np.split(local, np.cumsum([len(loop) for loop in loops])[:-1])
        inner, found = _region(division.vertices[used], loops, size)
        vertices.append(inner)
        triangles.append(np.append(used, count + np.arange(len(inner)))[found])
        count += len(inner)
    region = np.repeat(np.arange(len(triangles)), [len(found) for found in triangles])
    return np.vstack(vertices), np.vstack(triangles), region


def _loops(division: Division) -> list[list[Ints]]:
    """The vertices round each loop of each region."""
    skeleton = division.skeleton
    first = np.searchsorted(division.curve, np.arange(len(skeleton.ends) + 1)).tolist()
    starts, stops = division.ends.T.tolist()

    def along(curve: int, forward: bool) -> list[int]:
        stretch = slice(first[curve], first[curve + 1])
        return starts[stretch] if forward else stops[stretch][::-1]

    return [
        [np.array([vertex for link in chain for vertex in along(*link)]) for chain in region]
        for region in skeleton.regions
    ]


def _region(points: Floats, loops: list[Ints], size: float | None) -> tuple[Floats, Ints]:
    """The added vertices and the triangles, by the first method whose result passes the checks."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    scale = np.ptp(points, axis=0).max()
    local = (points - centre) / scale
    # The older first triangulation is much the faster on many points of one convex curve.
    methods = [(_FRONTAL if size else _DELAUNAY, len(points) > 500), (_DELAUNAY, False)]
    cause = "its triangles do not fill the section"
    for algorithm, old in dict.fromkeys([*methods, (_MESH_ADAPT, True)]):
        options: dict[str, float] = {"Mesh.Algorithm": algorithm, "Mesh.OldInitialDelaunay2D": old}
        options["Mesh.MeshSizeMax"] = size / scale if size else 1e22
        with gmsh_model(_OPTIONS | options) as gmsh:
            try:
                inner, triangles = _fill(gmsh, local, loops)
            except Exception as error:  # gmsh raises nothing more specific
                cause = str(error)
                continue
        inner = inner * scale + centre
        a, b, c = np.vstack([points, inner])[triangles.T]
        areas = cross(b - a, c - a)
        if areas.sum() < 0:
            triangles, areas = triangles[:, ::-1], -areas
        if len(areas) and areas.min() > 0 and _bounded_by(triangles, loops):
            return inner, triangles
    raise AnalysisError(f"gmsh could not mesh the section: {cause}.")


def _fill(gmsh: Any, points: Floats, loops: list[Ints]) -> tuple[Floats, Ints]:
    """The boundary goes in as curves that are already meshed, so gmsh keeps it as it is."""
    model, mesh = gmsh.model, gmsh.model.mesh
    xyz = np.column_stack([points, np.zeros(len(points))])
    joint = np.bincount(np.concatenate(loops)) > 1  # where loops touch
    # As few curves as can be: gmsh spends a millisecond on each, seeking the surface's normal.
    for loop in loops:
        joint[loop[0]] |= not joint[loop].any()
    if joint.sum() > 2:  # gmsh then finds the plane from these points alone
        joint[loops[0][_far_apart(points[loops[0]])]] = True
    for vertex in np.flatnonzero(joint).tolist():
        model.addDiscreteEntity(0, vertex + 1)
        model.setCoordinates(vertex + 1, *xyz[vertex])
        mesh.addNodes(0, vertex + 1, [vertex + 1], xyz[vertex])

    wires, curves = [], []
    for loop in loops:
        joints = np.flatnonzero(joint[loop])
        ring, tags = np.concatenate([loop, loop]) + 1, []
        for begin, end in zip(joints, [*joints[1:], joints[0] + len(loop)], strict=True):
            nodes = ring[begin : end + 1]
            tags.append(model.addDiscreteEntity(1, -1, [nodes[0], nodes[-1]]))
            mesh.addNodes(1, tags[-1], nodes[1:-1], xyz[nodes[1:-1] - 1].ravel())
            mesh.addElementsByType(tags[-1], 1, [], np.repeat(nodes, 2)[1:-1])
        wires.append(tags)
        curves += tags
    surface = model.geo.addPlaneSurface([model.geo.addCurveLoop(tags) for tags in wires])
    model.geo.synchronize()
    field = mesh.field.add("Extend")
    mesh.field.setNumbers(field, "CurvesList", curves)
    mesh.field.setNumber(field, "DistMax", 10)
    mesh.field.setNumber(field, "SizeMax", 10 * SPREAD)
    mesh.field.setAsBackgroundMesh(field)
    mesh.generate(2)

    added, inner, _ = mesh.getNodes(2, surface, returnParametricCoord=False)
    found = mesh.getElementsByType(2, surface)[1].astype(np.int64)
    number = np.arange(-1, max(found.max(), added.max(initial=0)), dtype=np.int64)
    number[added] = len(points) + np.arange(len(added))
    return inner.reshape(-1, 3)[:, :2], number[found].reshape(-1, 3)


def _far_apart(points: Floats) -> list[int]:
    """Three points that span a large triangle."""
    a = int(np.abs(points - points[0]).sum(axis=1).argmax())
    b = int(np.abs(points - points[a]).sum(axis=1).argmax())
    return [a, b, int(np.abs(cross(points[b] - points[a], points - points[a])).argmax())]


def _bounded_by(triangles: Ints, loops: list[Ints]) -> bool:
    count, outer = triangles.max() + 1, Topology(triangles).twin < 0
    found = triangles[outer] * count + triangles[:, NEXT][outer]
    wanted = np.concatenate([loop * count + np.append(loop[1:], loop[0]) for loop in loops])
    return np.array_equal(np.sort(found), np.sort(wanted))
