"""The regions that a mesh covers, found by walking along the borders of its materials."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from fesection import geometry
from fesection.arrays import Floats, cross, norm
from fesection.geometry import Bezier, Curve, Geometry, Line, Region
from fesection.geometry.curves.kinds import as_point, bernstein
from fesection.geometry.overlay.walk import simple_cycles
from fesection.meshing import Mesh
from fesection.meshing.mesh import material_indices
from fesection.meshing.topology import Topology, components
from fesection.readers.meshes.conformity import side_nodes

_STRAIGHT = 1e-9  # the largest bow of a side that is taken as a line, over its length


def traced(mesh: Mesh) -> Geometry:
    """One region for each connected piece of one material."""
    sides = side_nodes(mesh.nodes, mesh.elements)
    topology = Topology(sides[..., 0])
    material = material_indices(mesh)
    border = topology.borders(material)
    piece = components(
        len(sides), np.column_stack([np.nonzero(~border)[0], topology.twin[~border] // 3])
    )
    owner, rim = np.nonzero(border)[0], sides[border]
    points = mesh.nodes[rim]  # (border sides, order + 1, 2)

    # Within one piece, any way on from a node closes the same loops.
    leaving: dict[tuple[int, int], list[int]] = defaultdict(list)
    keys = list(zip(piece[owner].tolist(), rim[:, 0].tolist(), strict=True))
    for side, key in enumerate(keys):
        leaving[key].append(side)
    loops: dict[int, list[list[int]]] = defaultdict(list)
    for number, node in keys:
        walk = []
        while leaving[number, node]:
            walk.append(leaving[number, node].pop())
            node = int(rim[walk[-1], -1])
        if walk:
            loops[number] += simple_cycles(walk, rim[walk, 0].tolist())

    curves, regions = _curves(points), []
    for cycles in loops.values():
        cycles.sort(key=lambda cycle: -_area(points[cycle]))
        outline, *holes = (tuple(curves[side] for side in cycle) for cycle in cycles)
        own = mesh.materials[material[owner[cycles[0][0]]]] if mesh.materials else None
        regions.append(Region(outline, tuple(holes), own))
    section = geometry.healed(regions, unit=mesh.unit)
    return replace(section, name=mesh.name, warnings=(*mesh.warnings, *section.warnings))


def _area(points: Floats) -> float:
    """Twice the signed area inside a loop of sides: positive for an outline, not for a hole."""
    points = points - points[0, 0]
    return float(cross(points[:, :-1], points[:, 1:]).sum())


def _curves(points: Floats) -> list[Curve]:
    """The polynomial through each side's nodes."""
    order, offsets = points.shape[1] - 1, points - points[:, :1]
    chord = offsets[:, -1:]
    straight = (np.abs(cross(offsets, chord)) <= _STRAIGHT * norm(chord) ** 2).all(axis=1)
    nets = np.linalg.inv(bernstein(order, np.linspace(0, 1, order + 1))) @ offsets + points[:, :1]
    nets[:, [0, -1]] = points[:, [0, -1]]
    return [
        Line(as_point(net[0]), as_point(net[-1])) if line else Bezier(tuple(map(as_point, net)))
        for net, line in zip(nets, np.ravel(straight), strict=True)
    ]
