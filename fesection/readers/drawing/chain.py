"""Chaining a drawing's curves into closed loops and the open chains that are left over.

An entity that is closed by itself is a loop, whatever touches it. The other curves are joined
into a graph, and the faces of that graph are loops too. `network` explains `noise` and `reach`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fesection.geometry import Curve, Line, Loop
from fesection.geometry.overlay.walk import directed, edge_of, face_cycles, is_backward, opposite
from fesection.readers.drawing.network import TWO_CURVES, ClosedGap, DrawnEdge, ends_of, network
from fesection.readers.drawing.overshoot import closed_on_themselves
from fesection.readers.drawing.sheet import Ring, Stroke, extent, traced

_SHORT_WAY = 0.02  # the share of the shortest curve at a node at which directions are compared


@dataclass(frozen=True)
class Chained:
    """What a drawing's strokes come to."""

    rings: list[Ring]
    loose: list[DrawnEdge]  # the curves that close no loop
    repeats: int  # how many curves were dropped as duplicates
    gaps: list[ClosedGap]
    specks: int  # how many curves were dropped as too short to be told from a point


def chained(strokes: Sequence[Stroke], noise: float, reach: float) -> Chained:
    """The loops that the strokes close, and the curves that are left."""
    rings, edges, specks = [], [], 0
    for stroke in strokes:
        if ring := _own_ring(stroke, noise, reach):
            rings.append(ring)
        elif _is_speck(stroke, noise):
            specks += 1
        else:
            edges += [DrawnEdge(curve, stroke.layer) for curve in stroke.curves]

    graph = network(edges, noise, reach)
    cells, loose = _cells(graph.edges)
    gaps = graph.gaps
    if trimmed := closed_on_themselves(loose, reach):
        more_cells, loose = _cells(trimmed.edges)
        cells, gaps = cells + more_cells, gaps + trimmed.gaps
    return Chained(rings + cells, loose, graph.repeats, gaps, specks + graph.specks)


def _is_speck(stroke: Stroke, noise: float) -> bool:
    ends_meet = math.dist(stroke.curves[0].start, stroke.curves[-1].end) <= noise
    return ends_meet and extent(traced(stroke.curves)) <= noise


def _own_ring(stroke: Stroke, noise: float, reach: float) -> Ring | None:
    """The ring of a stroke that ends where it starts, and encloses something."""
    if math.dist(stroke.curves[0].start, stroke.curves[-1].end) > noise:
        return None
    loop = _joined(stroke.curves, noise, reach)
    ring = Ring(loop, frozenset([stroke.layer]), stroke.painted, blank=stroke.blank)
    return ring if loop and not ring.is_flat else None


def _joined(curves: Sequence[Curve], noise: float, reach: float) -> Loop:
    """The curves with each one ending exactly where the next starts; empty if there is a gap.

    Curves of no length are dropped, and one that is a loop by itself is halved.
    """
    kept: list[Curve] = []
    for curve in curves:
        if math.dist(curve.start, curve.end) > noise:
            kept.append(curve)
        elif not isinstance(curve, Line) and math.dist(curve.start, curve.at(0.5)) > noise:
            kept += [curve.part(0, 0.5), curve.part(0.5, 1)]
    loop = []
    for curve, following in zip(kept, kept[1:] + kept[:1], strict=True):
        if math.dist(curve.end, following.start) > max(reach, TWO_CURVES * noise):
            return ()
        meets = curve.end == following.start
        loop.append(curve if meets else curve.with_ends(curve.start, following.start))
    return tuple(loop)


def _cells(edges: list[DrawnEdge]) -> tuple[list[Ring], list[DrawnEdge]]:
    """The areas that the edges enclose, and the edges that bound none."""
    walked = face_cycles(ends_of(edges), lambda sides: _anticlockwise(edges, sides))
    cycles = [cycle for cycle in walked if not _is_there_and_back(cycle)]
    loops = [(cycle, ring) for cycle in cycles if not (ring := _ring(edges, cycle)).is_flat]

    # Every loop is walked both ways, with a face on the left: anticlockwise, that is its inside.
    cells = [(cycle, ring) for cycle, ring in loops if ring.signed_area > 0]
    inner_sides = {side for cycle, _ in cells for side in cycle}
    rings = [
        replace(ring, divided=any(opposite(side) in inner_sides for side in cycle))
        for cycle, ring in cells
    ]

    # A loop that crosses itself may have no net area. It is kept, to be refused with its place.
    used = set(map(edge_of, inner_sides))
    for cycle, ring in loops:
        if used.isdisjoint(map(edge_of, cycle)):
            rings.append(ring)
            used.update(map(edge_of, cycle))
    return rings, [edge for number, edge in enumerate(edges) if number not in used]


def _is_there_and_back(cycle: list[int]) -> bool:
    """Whether a cycle is only the two sides of one edge, as along a spur."""
    return len(cycle) == 2 and cycle[1] == opposite(cycle[0])


def _ring(edges: list[DrawnEdge], cycle: list[int]) -> Ring:
    loop = tuple(directed(edges[edge_of(side)].curve, side) for side in cycle)
    return Ring(loop, frozenset(edges[edge_of(side)].layer for side in cycle))


def _anticlockwise(edges: list[DrawnEdge], sides: list[int]) -> list[int]:
    """The sides that leave a node, in the order of their directions a short way out.

    Unlike tangents, those directions part curves that graze. And unlike the points far out that
    the overlay uses, they come before any crossing, which a drawing's curves may have.
    """
    curves = [edges[edge_of(side)].curve for side in sides]
    lengths = [float(np.hypot(*np.diff(traced([curve]), axis=0).T).sum()) for curve in curves]
    distance, heading = _SHORT_WAY * min(lengths), {}
    for side, curve, length in zip(sides, curves, lengths, strict=True):
        t = distance / length
        node, further = curve.at([1, 1 - t] if is_backward(side) else [0, t])
        heading[side] = math.atan2(further[1] - node[1], further[0] - node[0])
    return sorted(sides, key=heading.__getitem__)
