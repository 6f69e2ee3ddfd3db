"""Loops snapped and cut into edges that meet only at their ends.

Ends that are close become one vertex. Then, round after round until nothing changes: edges that
take the same way are merged, an edge that passes a vertex is cut there, and edges that cross or
touch are cut at a new vertex. Each edge remembers which loops run along it.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fesection.arrays import Ints, Point
from fesection.errors import InputError, place
from fesection.geometry.curves.bundle import Bundle, Complexes, to_segment
from fesection.geometry.curves.extent import Tolerance
from fesection.geometry.curves.gentle import pieces
from fesection.geometry.curves.handles import tidied
from fesection.geometry.curves.kinds import Arc, Bezier, Curve, Line, Loop
from fesection.geometry.overlay import contacts
from fesection.geometry.overlay.nearby import Vertices

VERTEX_SPACING = 1.5
"""Vertices keep this many gaps apart. Above √2, each cut shortens an edge, so cutting ends."""

_MOST_ROUNDS = 40
_SHORTEST_CURVE = 4  # gaps; snapping the ends of a shorter curve could kink it, so it is a line
_SIMPLICITY = {Line: 0, Arc: 1, Bezier: 2}  # of two edges that coincide, the simpler is kept

Cuts = dict[int, dict[int, float]]
"""For each edge, the vertices to cut it at, each with its parameter on the edge."""


class Join(NamedTuple):
    """A gap that was closed."""

    width: float
    point: Point


class Edge(NamedTuple):
    """A curve from the vertex `tail` to the vertex `head`."""

    curve: Curve
    tail: int
    head: int
    loops: dict[int, int]  # how often each loop runs along it forwards, less how often backwards


class SelfCrossing(Exception):
    """The loop of this number crosses itself. Whoever knows its name tells the user."""

    def __init__(self, loop: int, point: Point) -> None:
        self.loop, self.point = loop, point


class Network:
    """The edges of some loops, with a record of the healing that they needed."""

    def __init__(self, loops: Sequence[Loop], tolerance: Tolerance) -> None:
        self.gap, self._tolerance = tolerance.gap, tolerance
        self._vertices = Vertices(VERTEX_SPACING * self.gap)
        self.points = self._vertices.points  # of each vertex
        self.joins: list[Join] = []
        self.unhooked: list[Join] = []  # how far, beyond the gap, a curve moved to lose its hooks
        self.retraced: dict[int, Point] = {}  # loops that run back along themselves, and where
        self.edges: list[Edge] = []
        self._set_edges([edge for k, loop in enumerate(loops) for edge in self._snapped(k, loop)])
        for count in range(_MOST_ROUNDS):
            if not self.edges:
                return
            self.bundle = Bundle([edge.curve for edge in self.edges])
            if not self._improve(as_drawn=count == 0):
                return
        raise self.tangled(self._last_cut)

    def tangled(self, point: Point) -> InputError:
        """The error for curves that snapping cannot sort out."""
        return InputError(
            f"The curves near {place(point)} are tangled at the scale of the snapping tolerance, "
            f"{self.gap:.3g}. Redraw them, or try a larger or smaller snap."
        )

    def _snapped(self, number: int, loop: Loop) -> list[Edge]:
        """The edges of one loop, between vertices. Those that snapping closes are left out."""
        curves = [piece for curve in loop for piece in pieces(self._tidied(curve), self.gap)]
        tails = [self._vertices.add(curve.start) for curve in curves]
        heads = tails[1:] + tails[:1]
        # Closing a short edge joins nothing new. So only the loop's first point at each vertex
        # counts as a join, and not the last points, where they come back to the first vertex.
        closing = len(tails)
        while closing and tails[closing - 1] == tails[0]:
            closing -= 1
        edges = []
        for k, (curve, tail, head) in enumerate(zip(curves, tails, heads, strict=True)):
            first_at_vertex = k < closing and (k == 0 or tail != tails[k - 1])
            if first_at_vertex and curve.start != self.points[tail]:
                self._note_join(math.dist(curve.start, self.points[tail]), tail)
            if tail != head:
                edges.append(self._edge(curve, tail, head, {number: 1}))
        return edges

    def _tidied(self, curve: Curve) -> Curve:
        tidy, moved = tidied(curve, self._tolerance.noise)
        if moved > self.gap:
            self.unhooked.append(Join(moved, curve.start))
        return tidy

    def _edge(self, curve: Curve, tail: int, head: int, loops: dict[int, int]) -> Edge:
        """An edge along `curve`, with its ends moved exactly onto the vertices."""
        start, end = self.points[tail], self.points[head]
        if curve.start != start or curve.end != end:
            short = math.dist(start, end) < _SHORTEST_CURVE * self.gap
            curve = Line(start, end) if short else curve.with_ends(start, end)
        return Edge(curve, tail, head, loops)

    def _note_join(self, width: float, vertex: int) -> None:
        if width > self._tolerance.noise:
            self.joins.append(Join(width, self.points[vertex]))

    def _set_edges(self, edges: Sequence[Edge]) -> None:
        """Take `edges` as the network's, with equal lines merged and cancelled edges dropped."""
        kept: list[Edge] = []
        lines: dict[tuple[int, int], Edge] = {}
        for edge in edges:
            if isinstance(edge.curve, Line):
                ends = min(edge.tail, edge.head), max(edge.tail, edge.head)
                if ends in lines:
                    self._absorb(lines[ends], edge)
                    continue
                lines[ends] = edge
            kept.append(edge)
        self.edges = [edge for edge in kept if edge.loops]

    def _absorb(self, edge: Edge, twin: Edge) -> None:
        """Move the twin's loops onto `edge`. A loop that runs both ways along it cancels."""
        sense = 1 if edge.tail == twin.tail else -1
        for loop, count in twin.loops.items():
            edge.loops[loop] = edge.loops.get(loop, 0) + sense * count
            if not edge.loops[loop]:
                del edge.loops[loop]
                self.retraced.setdefault(loop, edge.curve.start)
        twin.loops.clear()

    def _improve(self, as_drawn: bool) -> bool:
        """Do one round of merging and cutting; false if there was nothing to do."""
        batches = []
        for i, j, crossing in contacts.neighbours(self.bundle, self.gap):
            batches.append((i, j))
            if as_drawn:
                self._check_crossings(i, j, crossing)
        if not batches:
            return False
        i, j = np.hstack(batches)  # pairs of edges that may meet
        ends = np.array([(edge.tail, edge.head) for edge in self.edges])
        merged = self._merge_twins(i, j, ends)
        cuts = self._cuts_at_vertices(i, j, ends)
        if not (merged or cuts):  # new vertices come last, since the old ones may be enough
            cuts = self._cuts_at_meetings(i, j)
        self._set_edges([piece for k in range(len(ends)) for piece in self._cut(k, cuts.get(k))])
        return bool(merged or cuts)

    def _check_crossings(self, i: Ints, j: Ints, crossing: Complexes) -> None:
        """Stop at a loop's first plain self-crossing: points in a wrong order have millions."""
        for k in np.flatnonzero(~np.isnan(crossing)).tolist():
            first, second = self.edges[i[k]].loops, self.edges[j[k]].loops
            if len(first) == 1 and first.keys() == second.keys():
                raise SelfCrossing(next(iter(first)), self.bundle.point(crossing[k]))

    def _merge_twins(self, i: Ints, j: Ints, ends: Ints) -> bool:
        """Merge the pairs that take the same way between the same ends; true if there were any."""
        ends = np.sort(ends, axis=1)
        same_ends = (ends[i] == ends[j]).all(axis=1)
        if not same_ends.any():
            return False
        i, j = i[same_ends], j[same_ends]
        along = contacts.follows(self.bundle, i, np.zeros(len(i)), np.ones(len(i)), j, self.gap)
        i, j = i[along], j[along]
        _, widths = self.bundle.nearest(j, self.bundle.at_each(i, np.full(len(i), 0.5)))
        for first, second, width in zip(i.tolist(), j.tolist(), widths.tolist(), strict=True):
            twins = self.edges[first], self.edges[second]
            kept, other = sorted(twins, key=lambda edge: _SIMPLICITY[type(edge.curve)])
            if kept.loops and other.loops:  # neither has been merged into a third
                self._absorb(kept, other)
                self._note_join(width, kept.tail)
        return len(i) > 0

    def _cuts_at_vertices(self, i: Ints, j: Ints, ends: Ints) -> Cuts:
        """Where one edge of a pair passes within the gap of an end of the other."""
        bundle = self.bundle
        # Four trials for each pair: each edge against each end of the other.
        edge = np.concatenate([i, i, j, j])
        vertex = np.concatenate([*ends[j].T, *ends[i].T])
        point = np.concatenate([bundle.start[j], bundle.end[j], bundle.start[i], bundle.end[i]])
        chords = bundle.whole[edge]
        _, from_chord = to_segment(point, chords.start, chords.end)
        foreign = (ends[edge] != vertex[:, None]).all(axis=1)
        near = foreign & (from_chord <= chords.sag + self.gap)
        edge, vertex = edge[near], vertex[near]
        t, distance = bundle.nearest(edge, point[near])
        cuts: Cuts = {}
        for k in np.flatnonzero(distance <= self.gap).tolist():
            cuts.setdefault(int(edge[k]), {})[int(vertex[k])] = float(t[k])
            self._note_join(float(distance[k]), vertex[k])
        return cuts

    def _cuts_at_meetings(self, i: Ints, j: Ints) -> Cuts:
        """Where pairs cross or touch between their ends. Each such place becomes a vertex."""
        met = contacts.meetings(self.bundle, i, j, self._tolerance)
        # The vertex goes on the straight one, which then stays straight.
        bent = self.bundle.curved[met.i]
        points = self.bundle.at_each(np.where(bent, met.j, met.i), np.where(bent, met.t, met.s))
        cuts: Cuts = {}
        for k, point in enumerate(points.tolist()):
            vertex = self._vertices.add(self.bundle.point(point))
            self._note_join(float(met.distance[k]), vertex)
            for edge, parameter in ((met.i[k], met.s[k]), (met.j[k], met.t[k])):
                if vertex not in (self.edges[edge].tail, self.edges[edge].head):
                    cuts.setdefault(int(edge), {})[vertex] = float(parameter)
        return cuts

    def _cut(self, number: int, cuts: dict[int, float] | None) -> list[Edge]:
        """The pieces of one edge, given its vertices to cut at and their parameters."""
        edge = self.edges[number]
        if not cuts:
            return [edge]
        self._last_cut = self.points[next(iter(cuts))]
        stops = [(edge.tail, 0.0), *sorted(cuts.items(), key=lambda cut: cut[1]), (edge.head, 1.0)]
        parts = []
        for (tail, t0), (head, t1) in pairwise(stops):
            straight = isinstance(edge.curve, Line) or t1 <= t0
            curve = (
                Line(self.points[tail], self.points[head]) if straight else edge.curve.part(t0, t1)
            )
            parts.append(self._edge(curve, tail, head, dict(edge.loops)))
        return parts
