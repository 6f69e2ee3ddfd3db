"""The section's mesh: graded towards patches and sharp corners, and refined where it errs."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from fesection.arrays import Floats, Ints
from fesection.errors import InputError
from fesection.meshing.refine import LAYER_RATIO, Triangulation
from fesection.prism.solid.across.surface import SurfaceStrip
from fesection.prism.solid.problem import SolidProblem
from fesection.prism.solid.zones import Bearing, bearings_of, sharp_corners

MAX_TRIANGLES = 6000

UNDER = {"load": 0.6, "held": 2.0, "springs": np.inf}
"""The size of the first elements under a footprint, over the radius of its zone."""

AT_EDGE = {"load": 0.3, "held": 0.6, "springs": 2.0}
"""The same at its edges. The split there leaves slivers, which must lie deep in the zone."""

GROWTH = 1.0
"""How much larger elements may be for each unit of distance from a footprint."""

INNERMOST = 0.6
"""The size of the elements that touch a sharp corner, over the radius of its zone."""

STILL_LARGE = 0.4
"""A piece that layers leave above this share of its parent's size is halved as that would be."""

GAIN = 8.0
"""Halving an element divides its error in stress by this. Quartics give 16 only in the limit."""


@dataclass(frozen=True, eq=False)
class GradedMesh:
    triangles: Triangulation
    singular: Ints  # the vertices at sharp corners and at the edges of patches
    radius: Floats  # of their zones, in the mesh's local frame

    @classmethod
    def of(cls, problem: SolidProblem) -> "GradedMesh":
        """The first mesh. It has a vertex at each edge of a patch, a seat or a pad."""
        prism = problem.prism
        mesh = Triangulation.of(prism.patches)
        corners, radii = sharp_corners(prism)
        largest = np.zeros(len(mesh.vertices))  # of the elements round each vertex
        np.maximum.at(largest, mesh.topology.triangles, mesh.sizes[:, None] * prism.size)
        layers = np.log(INNERMOST * radii / largest[corners]) / np.log(LAYER_RATIO)
        mesh = _layered(mesh, corners, np.ceil(layers).astype(np.int64))[0]

        distinct = {(b.at, b.width, b.radius, b.kind): b for b in bearings_of(problem)}.values()
        for bearing in distinct:
            mesh = _fine_under(mesh, bearing)
        for bearing, edge in product(distinct, ("low", "high")):
            strip = SurfaceStrip.around(mesh, bearing.at, bearing.width)
            mesh, vertex = strip.mesh_with_edge(getattr(strip, edge))
            corners, radii = np.append(corners, vertex), np.append(radii, bearing.radius)
        return cls(mesh, corners, radii / prism.size)

    def refined(self, excess: Floats) -> "GradedMesh":
        """A finer mesh, given the error (m, k) at each element's nodes over what is allowed."""
        mesh, feature = self.triangles, self.triangles.patches.feature
        corners, at_corners, worst = mesh.topology.triangles, excess[:, :3], excess.max(axis=1)
        # Where two curves meet, the error falls only as the size does, and layers cost least.
        # So an element whose worst node is such a corner gets layers there, and others are halved.
        at_joint = np.isin(corners, np.flatnonzero(feature)) & (at_corners == worst[:, None])
        layers = _steps(at_corners, 1 / LAYER_RATIO)[at_joint]
        levels = _steps(worst, GAIN) * ~at_joint.any(axis=1)
        # An error just outside a zone may come from within it, where none is measured.
        erring = mesh.vertices[corners[worst > 1]].reshape(-1, 2)
        beside = KDTree(erring).query(mesh.vertices[self.singular])[0] < self.radius
        vertices = np.append(corners[at_joint], self.singular)
        finer, parent = _layered(mesh, vertices, np.append(layers, beside))
        still_large = finer.sizes > STILL_LARGE * mesh.sizes[parent]
        return GradedMesh(finer.halved(levels[parent] * still_large), self.singular, self.radius)


def _steps(excess: Floats, gain: float) -> Ints:
    """How many steps that each divide an error by `gain` bring `excess` to 1; two at most."""
    return np.ceil(np.log(excess.clip(min=1)) / np.log(gain)).astype(np.int64).clip(max=2)


def _fine_under(mesh: Triangulation, bearing: Bearing) -> Triangulation:
    """The mesh with smaller elements under a footprint: at least two, to carry its pressure."""
    strip, frame = SurfaceStrip.around(mesh, bearing.at, bearing.width), mesh.patches.frame
    under = min(UNDER[bearing.kind] * bearing.radius, strip.width / 2)
    count = 2 + int(strip.width / under)
    check_triangles(len(mesh) + count)
    points = frame.local(strip.trace(count))
    wanted = np.full(len(points), under)
    wanted[[0, -1]] = min(AT_EDGE[bearing.kind] * bearing.radius, under)
    while True:
        centres = mesh.vertices[mesh.topology.triangles].mean(axis=1)
        distance = np.linalg.norm(centres[:, None] - points, axis=2) - mesh.sizes[:, None] / 2
        allowed = (wanted / frame.scale + GROWTH * distance.clip(min=0)).min(axis=1)
        if not (too_large := mesh.sizes > allowed).any():
            return mesh
        mesh = mesh.halved(too_large.astype(np.int64))
        check_triangles(len(mesh))


def check_triangles(count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(
            f"The section's details and patches need over {MAX_TRIANGLES:,} triangles, which is "
            "the solid member's limit. Give faceted curves as arcs, or make the patches narrower."
        )


def _layered(mesh: Triangulation, vertices: Ints, counts: Ints) -> tuple[Triangulation, Ints]:
    """The mesh with layers of elements round some vertices, and each element's parent."""
    layers = np.zeros(len(mesh.vertices), dtype=np.int64)
    np.maximum.at(layers, vertices, counts)
    return mesh.graded(layers)
