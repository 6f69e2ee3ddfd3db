"""Loose curves as a graph: ends that meet are one node, and what is drawn twice is kept once."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from fesection.arrays import Point, cross
from fesection.geometry import Arc, Curve, Line
from fesection.geometry.curves.kinds import as_point
from fesection.readers import limits
from fesection.readers.drawing.sheet import traced
from fesection.readers.welding import groups, welded

Edge = tuple[Curve, str]  # with its layer
Cut = tuple[int, float, Point]  # an edge's index, a parameter, and the node there


@dataclass(frozen=True)
class StrokeGraph:
    """Curves whose shared ends are equal bit for bit."""

    edges: list[Edge]
    repeats: int
    gaps: list[tuple[float, Point]]  # the width and place of each gap that was closed


def network(edges: list[Edge], noise: float, reach: float) -> StrokeGraph:
    """Ends within `noise` are the same. A free end, and only that, may move as far as `reach`."""
    edges, repeats = _distinct(_cut_at_overlaps(_met(edges, noise), noise), noise)
    degree = Counter(end for curve, _ in edges for end in (curve.start, curve.end))
    nodes = sorted(degree, key=lambda node: degree[node] == 1)  # the first of a group stays put
    free = np.flatnonzero([degree[node] == 1 for node in nodes])
    if not len(free):
        return StrokeGraph(edges, repeats, [])
    points = np.array(nodes)
    mate = free[welded(points[free], reach)]
    alone = np.bincount(mate, minlength=len(nodes))[mate] == 1
    distance, nearest = KDTree(points).query(points[free], k=2, distance_upper_bound=reach)
    mate = np.where(alone & np.isfinite(distance[:, 1]), nearest[:, 1], mate)
    moved = {nodes[i]: nodes[j] for i, j in enumerate(groups(len(nodes), free, mate)) if i != j}
    edges, more = _distinct(_with_ends(edges, moved, reach), reach)
    return StrokeGraph(edges, repeats + more, [(math.dist(a, b), b) for a, b in moved.items()])


def _met(edges: list[Edge], noise: float) -> list[Edge]:
    # Lines first: their ends are stated, while an arc's are computed.
    ordered = sorted(edges, key=lambda edge: not isinstance(edge[0], Line))
    ends = [end for curve, _ in ordered for end in (curve.start, curve.end)]
    if not ends:
        return []
    first = welded(np.array(ends), noise)
    return _with_ends(edges, {ends[i]: ends[j] for i, j in enumerate(first)}, noise)


def _with_ends(edges: list[Edge], moved: dict[Point, Point], reach: float) -> list[Edge]:
    result = []
    for curve, layer in edges:
        start, end = moved.get(curve.start, curve.start), moved.get(curve.end, curve.end)
        if start != end:
            same = (start, end) == (curve.start, curve.end)
            result.append((curve if same else curve.with_ends(start, end), layer))
        elif not isinstance(curve, Line) and math.dist(start, curve.at(0.5)) > 2 * reach:
            first, second = curve.part(0, 0.5), curve.part(0.5, 1)
            result.append((first.with_ends(start, first.end), layer))
            result.append((second.with_ends(first.end, end), layer))
    return result


def _distinct(edges: list[Edge], reach: float) -> tuple[list[Edge], int]:
    seen: dict[tuple[Point, Point], list[Curve]] = defaultdict(list)
    kept = []
    for curve, layer in edges:
        others = seen[min(curve.start, curve.end), max(curve.start, curve.end)]
        if not any(_same_way(curve, other, reach) for other in others[-8:]):
            others.append(curve)
            kept.append((curve, layer))
    return kept, len(edges) - len(kept)


def _same_way(a: Curve, b: Curve, reach: float) -> bool:
    t = np.array([0.25, 0.5, 0.75])
    return bool(np.abs(a.at(t) - b.at(t if a.start == b.start else 1 - t)).max() <= 4 * reach)


def _cut_at_overlaps(edges: list[Edge], noise: float) -> list[Edge]:
    """Where one line or arc runs along another, cut each at the other's ends."""
    meeting = _meeting(edges)
    cuts = []
    for i, t, node in _touches(edges, list(meeting), noise):
        curve = edges[i][0]
        middles = (as_point(c.at(0.5)) for c in meeting[node] if type(c) is type(curve))
        if any(_position(curve, middle, 4 * noise) is not None for middle in middles):
            cuts.append((i, t, node))
    return _cut(edges, cuts)


def closed_on_themselves(edges: list[Edge], reach: float) -> StrokeGraph | None:
    """Close each open chain that ends on itself, as where a corner overshoots; None if none does.

    A line that ends on another chain is left alone: that is what dimension lines do.
    """
    meeting = _meeting(edges)
    index = {node: i for i, node in enumerate(meeting)}
    starts = [index[curve.start] for curve, _ in edges]
    chain = groups(len(index), starts, [index[curve.end] for curve, _ in edges])
    free = [node for node, curves in meeting.items() if len(curves) == 1]
    cuts, gaps = [], []
    landed: dict[Point, tuple[float, Point]] = {}
    for i, t, node in _touches(edges, free, reach / 2):
        if chain[starts[i]] == chain[index[node]] and node not in landed:
            target, curve = edges[i][0], meeting[node][0]
            width = math.dist(target.at(t), node)
            back, t = _landing(curve if curve.start == node else curve.reversed(), target, t, reach)
            landed[node] = back, as_point(target.at(t))
            cuts.append((i, t, landed[node][1]))
            gaps.append((width, landed[node][1]))
    if not cuts:
        return None
    result = []
    for curve, layer in _cut(edges, cuts):
        s, start = landed.get(curve.start, (0.0, curve.start))
        t, end = landed.get(curve.end, (0.0, curve.end))
        result.append(((curve.part(s, 1 - t) if s or t else curve).with_ends(start, end), layer))
    return StrokeGraph(result, 0, gaps)


def _landing(curve: Curve, target: Curve, t: float, reach: float) -> tuple[float, float]:
    """Both parameters where `curve`, which starts on `target` at t, last crosses it grazing."""
    landing, side = (0.0, t), 0.0
    for s in np.linspace(0, 0.4, 101).tolist():
        point = as_point(curve.at(s))
        along = _position(target, point, reach / 2)
        if along is None or not 0 < along < 1:
            break
        offset = float(cross(target.derivative(along), point - target.at(along)))
        if offset * side < 0:
            landing = s, along
        side = offset or side
    return landing


def _meeting(edges: list[Edge]) -> dict[Point, list[Curve]]:
    meeting: dict[Point, list[Curve]] = defaultdict(list)
    for curve, _ in edges:
        meeting[curve.start].append(curve)
        meeting[curve.end].append(curve)
    return meeting


def _touches(edges: list[Edge], nodes: list[Point], noise: float) -> Iterator[Cut]:
    """The nodes that lie on a line or an arc, between its ends."""
    simple = [i for i, (curve, _) in enumerate(edges) if isinstance(curve, Line | Arc)]
    if not simple or not nodes:
        return
    paths = [traced([edges[i][0]]) for i in simple]
    owner = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    lines = shapely.linestrings(np.vstack(paths), indices=owner)
    sag = np.array([0.01 * (len(path) > 2) for path in paths]) * shapely.length(lines)
    tree, pairs = shapely.STRtree(shapely.points(nodes)), []
    for first in range(0, len(lines), 64):  # in batches, to stop before the memory is spent
        batch = slice(first, first + 64)
        line, end = tree.query(lines[batch], "dwithin", 2 * noise + sag[batch])
        pairs += np.column_stack([first + line, end]).tolist()
        limits.check_count(
            len(pairs) - 2 * batch.stop, limits.CURVES, "ends of lines on other lines"
        )
    for k, n in pairs:
        curve, node = edges[simple[k]][0], nodes[n]
        if node not in (curve.start, curve.end):
            t = _position(curve, node, noise)
            if t is not None and 0 < t < 1:
                yield simple[k], t, node


def _cut(edges: list[Edge], cuts: list[Cut]) -> list[Edge]:
    inner: dict[int, list[tuple[float, Point]]] = defaultdict(list)
    for i, t, node in sorted(cuts):
        inner[i].append((t, node))
    result = []
    for i, (curve, layer) in enumerate(edges):
        if i not in inner:
            result.append((curve, layer))
            continue
        stops = [(0.0, curve.start), *inner[i], (1.0, curve.end)]
        result += [(curve.part(s, t).with_ends(p, q), layer) for (s, p), (t, q) in pairwise(stops)]
    return result


def _position(curve: Curve, point: Point, noise: float) -> float | None:
    """The parameter of a point on the whole line or ellipse that the curve is part of."""
    if isinstance(curve, Arc):
        (a, c), (b, d) = curve.u, curve.v
        y, z = point[0] - curve.centre[0], point[1] - curve.centre[1]
        sense = math.copysign(1.0, a * d - b * c)
        t = math.atan2(sense * (a * z - c * y), sense * (d * y - b * z)) % math.tau / curve.sweep
    else:
        along = np.subtract(curve.end, curve.start)
        t = float(np.subtract(point, curve.start) @ along / (along @ along))
    return t if math.dist(curve.at(t), point) <= 2 * noise else None
