"""From a skeleton to its patches: straight triangles, bent onto the curves and checked."""

import numpy as np

from fesection.arrays import Bools, Floats, Ints, dot, norm
from fesection.errors import AnalysisError, place
from fesection.meshing.generate.division import Division
from fesection.meshing.generate.sizing import divide, graded
from fesection.meshing.generate.triangulate import triangulate
from fesection.meshing.patches import STRAIGHT, Patches
from fesection.meshing.skeleton import Skeleton
from fesection.meshing.split import split_edges
from fesection.meshing.topology import NEXT, PREVIOUS, Topology, edge_keys

# The least `Patches.distortion` that each attempt accepts. The first ones ask for well-shaped
# patches. The later ones, for slivers that never get them, only ask that none folds.
_LEAST_QUALITY = [0.15] * 3 + [1e-3] * 5
_NEARLY_STRAIGHT = 0.7  # the cosine of a turn of about 45°
_TINY_SEGMENT = 1e-3  # of the section's size
_INNER = -1  # for a side that lies on no segment


def generate(skeleton: Skeleton, size: float | None = None) -> Patches:
    """Patches about as large as the shape allows, or of `size` in the local frame.

    Where bending distorts a patch too much, its curved sides are halved, and all is meshed again.
    """
    division, feature = divide(skeleton, size)
    for least in _LEAST_QUALITY:
        patches, segment = _patches(division, feature, size)
        quality = patches.distortion()
        halve = np.zeros(len(division), dtype=bool)
        halve[segment[(quality < least)[:, None] & (patches.curve != STRAIGHT)]] = True
        halve &= ~division.locked
        if not halve.any():
            break
        division = graded(division.divided(np.where(halve, 2, 1)), feature)
    if quality.min() <= 0:
        worst = patches.vertices[patches.topology.triangles[quality.argmin()]].mean(axis=0)
        raise _too_close(skeleton, worst)
    return patches


def _too_close(skeleton: Skeleton, point: Floats) -> AnalysisError:
    return AnalysisError(
        f"The section cannot be meshed near {place(skeleton.frame.world(point))}, where its "
        "curves run too close together. Widen or remove that sliver, or give a larger snap."
    )


def _check_apart(division: Division) -> None:
    """Refuse segments that cross, on which gmsh may never return.

    Curves may graze each other within the snapping tolerance. Grading halves their segments there
    until they are apart, so those that still cross are tiny.
    """
    tiny = np.flatnonzero(division.lengths < _TINY_SEGMENT)
    if not (len(tiny) and division.bent.any()):
        return
    import shapely

    chords = shapely.linestrings(division.vertices[division.ends])
    crossing, _ = shapely.STRtree(chords).query(chords[tiny], "crosses")
    if len(crossing):
        raise _too_close(division.skeleton, division.thirds[tiny[crossing[0]], 0])


def _patches(division: Division, feature: Floats, size: float | None) -> tuple[Patches, Ints]:
    """The patches, and the segment (patches, 3) under each of their sides."""
    skeleton = division.skeleton
    _check_apart(division)
    vertices, triangles, region = _without_ears(division, *triangulate(division, size))
    segment, forward = _segments_under(triangles, division)
    topology, source = Topology(triangles).unpinched()
    renumbered = np.zeros(len(vertices), dtype=np.int64)
    renumbered[source] = np.arange(len(source))
    patches = Patches(
        frame=skeleton.frame,
        vertices=vertices[source],
        topology=topology,
        curves=skeleton.curves,
        curve=np.where(_on_curves(segment, division), division.curve[segment], STRAIGHT),
        span=np.where(forward[..., None], division.span[segment], division.span[segment, ::-1]),
        material=skeleton.material[region],
        materials=skeleton.materials,
        feature=np.append(feature, np.zeros(len(vertices) - len(feature)))[source],
        links=renumbered[skeleton.ends],
        loose=skeleton.loose[region],
    )
    return patches, segment


def _segments_under(triangles: Ints, division: Division) -> tuple[Ints, Bools]:
    """Both (m, 3): the segment under each side, or _INNER, and whether they run the same way."""
    count, (starts, ends) = int(triangles.max()) + 1, division.ends.T
    keys, wanted = edge_keys(starts, ends, count), edge_keys(triangles, triangles[:, NEXT], count)
    order = np.argsort(keys)
    nearest = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    return np.where(keys[nearest] == wanted, nearest, _INNER), starts[nearest] == triangles


def _on_curves(segment: Ints, division: Division) -> Bools:
    return (segment != _INNER) & division.bent[segment]


def _without_ears(
    division: Division, vertices: Floats, triangles: Ints, region: Ints
) -> tuple[Floats, Ints, Ints]:
    """Split the inner side of each *ear*, a triangle with two sides on one smooth curve.

    Bent, it would have a corner of 180°, where its map is singular.
    """
    if not division.bent.any():
        return vertices, triangles, region
    segment, _ = _segments_under(triangles, division)
    outer = segment != _INNER
    direction = vertices[triangles[:, NEXT]] - vertices[triangles]
    direction /= norm(direction)[..., None]
    # (m, 3): the corners between two segments that are nearly in line, across from an inner side.
    tip = outer & outer[:, PREVIOUS] & ~outer[:, NEXT]
    tip &= dot(direction, direction[:, PREVIOUS]) > _NEARLY_STRAIGHT
    tip &= _on_curves(segment, division).any(axis=1, keepdims=True)
    if not tip.any():
        return vertices, triangles, region
    topology = Topology(triangles)
    marked = np.zeros(len(topology.edges), dtype=bool)
    marked[topology.sides[:, NEXT][tip]] = True
    finer = split_edges(topology, vertices, marked, np.full(len(marked), 0.5))
    return finer.vertices, finer.triangles, region[finer.parent]
