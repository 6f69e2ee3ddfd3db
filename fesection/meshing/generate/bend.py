"""From a geometry to its patches: straight triangles, bent onto the curves and checked."""

import numpy as np

from fesection.arrays import Bools, Floats, Ints, dot, norm
from fesection.errors import AnalysisError, place
from fesection.meshing.generate.divide import Division, divide, graded
from fesection.meshing.generate.triangulate import triangulate
from fesection.meshing.patches import Patches
from fesection.meshing.refine import split_edges
from fesection.meshing.skeleton import Skeleton
from fesection.meshing.topology import NEXT, PREVIOUS, Topology


def generate(skeleton: Skeleton, size: float | None = None) -> Patches:
    """Patches about as large as the shape allows, or of `size` in the local frame."""
    division, feature = divide(skeleton, size)
    for attempt in range(8):
        patches, segment = _patches(division, feature, size)
        quality = patches.distortion()
        halve = np.zeros(len(division.curve), dtype=bool)
        bad = (quality < (0.15 if attempt < 3 else 1e-3))[:, None] & (patches.curve >= 0)
        halve[segment[bad]] = True
        halve &= ~division.locked
        if not halve.any():
            break
        division = graded(division.divided(1 + halve), feature)
    if quality.min() <= 0:
        worst = patches.vertices[patches.topology.triangles[quality.argmin()]].mean(axis=0)
        raise AnalysisError(
            f"The section cannot be meshed near {place(skeleton.frame.world(worst))}, where its "
            "curves run too close together. Widen or remove that sliver."
        )
    return patches


def _patches(division: Division, feature: Floats, size: float | None) -> tuple[Patches, Ints]:
    """The patches, and the segment under each of their sides or -1."""
    skeleton = division.skeleton
    vertices, triangles, region = _without_ears(division, *triangulate(division, size))
    segment, forward = _segments_under(triangles, division.ends)
    curve = division.curve[segment]
    curve[(segment < 0) | ~skeleton.curves.curved[curve]] = -1
    span = np.where(forward[..., None], division.span[segment], division.span[segment, ::-1])

    topology, source = Topology(triangles).unpinched()
    renumbered = np.zeros(len(vertices), dtype=np.int64)
    renumbered[source] = np.arange(len(source))
    sizes = np.append(feature, np.zeros(len(vertices) - len(feature)))
    patches = Patches(
        skeleton.frame, vertices[source], topology, skeleton.curves, curve, span,
        np.array(skeleton.material)[region], skeleton.materials, sizes[source],
        renumbered[skeleton.ends],
    )  # fmt: skip
    return patches, segment


def _without_ears(
    division: Division, vertices: Floats, triangles: Ints, region: Ints
) -> tuple[Floats, Ints, Ints]:
    """Two sides on one smooth curve would make a corner of 180°, so split the third side."""
    segment = _segments_under(triangles, division.ends)[0]
    bent = (segment >= 0) & division.skeleton.curves.curved[division.curve[segment]]
    arms = vertices[triangles[:, NEXT]] - vertices[triangles]
    arms /= norm(arms)[..., None]
    ear = (segment >= 0) & (segment[:, PREVIOUS] >= 0) & (segment[:, NEXT] < 0)
    ear &= (dot(arms, arms[:, PREVIOUS]) > 0.7) & bent.any(axis=1, keepdims=True)
    if not ear.any():
        return vertices, triangles, region
    topology = Topology(triangles)
    marked = np.zeros(len(topology.edges), dtype=bool)
    marked[topology.sides[:, NEXT][ear]] = True
    vertices, triangles, (parent, _) = split_edges(
        topology, vertices, marked, np.full(len(marked), 0.5)
    )
    return vertices, triangles, region[parent[:, 0]]


def _segments_under(triangles: Ints, ends: Ints) -> tuple[Ints, Bools]:
    count = triangles.max() + 1
    keys = ends.min(axis=1) * count + ends.max(axis=1)
    order = np.argsort(keys)
    a, b = triangles, triangles[:, NEXT]
    wanted = np.minimum(a, b) * count + np.maximum(a, b)
    nearest = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    return np.where(keys[nearest] == wanted, nearest, -1), ends[nearest, 0] == a
