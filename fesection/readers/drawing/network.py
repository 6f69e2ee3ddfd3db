"""Loose curves as a graph: ends that meet are one node, and what is drawn twice is kept once.

A node is a point, and curves that meet there hold it bit for bit. Two distances are used:

- `noise`, the round-off in the file's coordinates. Ends this close are the same point.
- `reach`, the widest gap that may be closed. Only a free end, which meets nothing, moves so far.

Curves that merely cross are not cut: centre lines and dimension lines cross outlines everywhere.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from fesection.arrays import Point
from fesection.geometry import Arc, Curve, Line
from fesection.geometry.curves.kinds import as_point
from fesection.readers import limits
from fesection.readers.drawing.sheet import traced
from fesection.readers.welding import groups, welded

# A point found from two ends, each off by a tolerance, may itself be off by twice as much; two
# such points may be four tolerances apart.
ONE_CURVE, TWO_CURVES = 2, 4
_COMPARED = 8  # earlier curves between the same two nodes that a curve is checked for repeating
_FACET_SAG = 0.01  # more than an arc strays from its facets, over its length
_BATCH = 64  # curves searched at once, so that a heap of them is refused before memory runs out


class DrawnEdge(NamedTuple):
    curve: Curve
    layer: str


class EdgeCut(NamedTuple):
    """A place at which an edge is to be cut."""

    edge: int
    t: float
    node: Point


class ClosedGap(NamedTuple):
    width: float
    at: Point


@dataclass(frozen=True)
class StrokeGraph:
    """Curves whose shared ends are equal bit for bit."""

    edges: list[DrawnEdge]
    repeats: int  # how many curves were dropped as duplicates
    gaps: list[ClosedGap]
    specks: int = 0  # how many curves vanished, as they were shorter than the gaps that are closed


def network(edges: list[DrawnEdge], noise: float, reach: float) -> StrokeGraph:
    """Join the ends that meet, drop what is drawn twice, and close the gaps within `reach`."""
    edges = _cut_at_overlaps(_with_ends_welded(edges, noise), noise)
    edges, repeats = _without_repeats(edges, noise)
    moves = _moves_of_free_ends(edges, reach)
    if moves is None:
        return StrokeGraph(edges, repeats, [])
    moved = _with_ends_moved(edges, moves, reach)
    specks = max(len(edges) - len(moved), 0)
    edges, more_repeats = _without_repeats(moved, reach)
    gaps = [ClosedGap(math.dist(was, now), now) for was, now in moves.items()]
    return StrokeGraph(edges, repeats + more_repeats, gaps, specks)


def ends_of(edges: Sequence[DrawnEdge]) -> list[Point]:
    """The start and the end of each edge in turn."""
    return [end for curve, _ in edges for end in (curve.start, curve.end)]


def curves_at_nodes(edges: list[DrawnEdge]) -> dict[Point, list[Curve]]:
    meeting: dict[Point, list[Curve]] = defaultdict(list)
    for curve, _ in edges:
        meeting[curve.start].append(curve)
        meeting[curve.end].append(curve)
    return meeting


def _with_ends_welded(edges: list[DrawnEdge], noise: float) -> list[DrawnEdge]:
    # The first of a group stays put, so lines go first: their ends are stated, not computed.
    ends = ends_of(sorted(edges, key=lambda edge: not isinstance(edge.curve, Line)))
    if not ends:
        return []
    first = welded(np.array(ends), noise)
    return _with_ends_moved(edges, {ends[i]: ends[j] for i, j in enumerate(first)}, noise)


def _moves_of_free_ends(edges: list[DrawnEdge], reach: float) -> dict[Point, Point] | None:
    """Where free ends go to close their gaps; None if no end is free.

    A free end joins other free ends within reach. If there are none, it joins the nearest node.
    """
    degree = Counter(ends_of(edges))
    # The first of a group stays put, so the nodes that are already joined go first.
    nodes = sorted(degree, key=lambda node: degree[node] == 1)
    free = np.flatnonzero([degree[node] == 1 for node in nodes])
    if not len(free):
        return None
    points = np.array(nodes)
    mate = free[welded(points[free], reach)]  # (free,) the node that each is to join
    alone = np.bincount(mate, minlength=len(nodes))[mate] == 1
    # The nearest node is the end itself, so the second nearest is asked for.
    distance, nearest = KDTree(points).query(points[free], k=[2], distance_upper_bound=reach)
    mate = np.where(alone & np.isfinite(distance.ravel()), nearest.ravel(), mate)
    return {nodes[i]: nodes[j] for i, j in enumerate(groups(len(nodes), free, mate)) if i != j}


def _with_ends_moved(
    edges: list[DrawnEdge], moves: dict[Point, Point], tolerance: float
) -> list[DrawnEdge]:
    """A curve whose two ends become one is dropped if it is tiny, and halved if it is a loop."""
    result = []
    for curve, layer in edges:
        start, end = moves.get(curve.start, curve.start), moves.get(curve.end, curve.end)
        if start != end:
            unmoved = (start, end) == (curve.start, curve.end)
            result.append(DrawnEdge(curve if unmoved else curve.with_ends(start, end), layer))
        elif (
            not isinstance(curve, Line) and math.dist(start, curve.at(0.5)) > ONE_CURVE * tolerance
        ):
            first, second = curve.part(0, 0.5), curve.part(0.5, 1)
            result.append(DrawnEdge(first.with_ends(start, first.end), layer))
            result.append(DrawnEdge(second.with_ends(first.end, end), layer))
    return result


def _without_repeats(edges: list[DrawnEdge], tolerance: float) -> tuple[list[DrawnEdge], int]:
    """The edges that repeat no earlier one, and how many were dropped."""
    between: dict[frozenset[Point], list[Curve]] = defaultdict(list)
    kept = []
    for edge in edges:
        earlier = between[frozenset((edge.curve.start, edge.curve.end))]
        if not any(_coincide(edge.curve, other, tolerance) for other in earlier[-_COMPARED:]):
            earlier.append(edge.curve)
            kept.append(edge)
    return kept, len(edges) - len(kept)


def _coincide(a: Curve, b: Curve, tolerance: float) -> bool:
    """Whether two curves between the same nodes take the same way, in either direction."""
    t = np.array([0.25, 0.5, 0.75])
    apart = np.abs(a.at(t) - b.at(t if a.start == b.start else 1 - t)).max()
    return bool(apart <= TWO_CURVES * tolerance)


def _cut_at_overlaps(edges: list[DrawnEdge], noise: float) -> list[DrawnEdge]:
    """Where one line or arc runs along another, cut each at the other's ends.

    The stretch that they share is then a plain duplicate.
    """
    meeting = curves_at_nodes(edges)

    def runs_along(touch: EdgeCut) -> bool:
        curve = edges[touch.edge].curve
        return any(
            parameter_of(as_point(other.at(0.5)), curve, TWO_CURVES * noise) is not None
            for other in meeting[touch.node]
            if type(other) is type(curve)
        )

    return cut(edges, list(filter(runs_along, nodes_on_edges(edges, list(meeting), noise))))


def nodes_on_edges(
    edges: list[DrawnEdge], nodes: list[Point], tolerance: float
) -> Iterator[EdgeCut]:
    """Each place where one of the nodes lies on a line or an arc, between its ends."""
    searched = [i for i, edge in enumerate(edges) if isinstance(edge.curve, Line | Arc)]
    if not searched or not nodes:
        return
    paths = [traced([edges[i].curve]) for i in searched]
    path_of_point = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    facets = shapely.linestrings(np.vstack(paths), indices=path_of_point)
    is_arc = np.array([isinstance(edges[i].curve, Arc) for i in searched])
    margin = ONE_CURVE * tolerance + _FACET_SAG * is_arc * shapely.length(facets)

    tree, candidates = shapely.STRtree(shapely.points(nodes)), []
    for first in range(0, len(facets), _BATCH):
        batch = slice(first, first + _BATCH)
        path, node = tree.query(facets[batch], "dwithin", margin[batch])
        candidates += np.column_stack([first + path, node]).tolist()
        own_ends = 2 * batch.stop
        limits.check_count(
            len(candidates) - own_ends, limits.CURVES, "ends of lines on other lines"
        )
    for path, node in candidates:
        curve, point = edges[searched[path]].curve, nodes[node]
        if point not in (curve.start, curve.end):
            t = parameter_of(point, curve, tolerance)
            if t is not None and 0 < t < 1:
                yield EdgeCut(searched[path], t, point)


def cut(edges: list[DrawnEdge], cuts: list[EdgeCut]) -> list[DrawnEdge]:
    """The edges, with each one that has cuts replaced by its pieces."""
    inner_stops: dict[int, list[tuple[float, Point]]] = defaultdict(list)
    for edge, t, node in sorted(cuts):
        inner_stops[edge].append((t, node))
    result = []
    for edge, (curve, layer) in enumerate(edges):
        if edge not in inner_stops:
            result.append(edges[edge])
            continue
        stops = [(0.0, curve.start), *inner_stops[edge], (1.0, curve.end)]
        for (t0, start), (t1, end) in pairwise(stops):
            result.append(DrawnEdge(curve.part(t0, t1).with_ends(start, end), layer))
    return result


def parameter_of(point: Point, curve: Curve, tolerance: float) -> float | None:
    """The t of a point on the whole line or ellipse that `curve` is part of; None if it is off."""
    if isinstance(curve, Arc):
        # Cramer's rule for cos φ and sin φ in: point − centre = u cos φ + v sin φ. Only the sign
        # of the determinant matters to the angle.
        (uy, uz), (vy, vz) = curve.u, curve.v
        y, z = point[0] - curve.centre[0], point[1] - curve.centre[1]
        sense = math.copysign(1.0, uy * vz - vy * uz)
        angle = math.atan2(sense * (uy * z - uz * y), sense * (vz * y - vy * z))
        t = angle % math.tau / curve.sweep
    else:
        chord = np.subtract(curve.end, curve.start)
        t = float(np.subtract(point, curve.start) @ chord / (chord @ chord))
    return t if math.dist(curve.at(t), point) <= ONE_CURVE * tolerance else None
