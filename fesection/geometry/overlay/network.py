"""Loops snapped and cut into edges that meet only at their ends."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fesection.arrays import Ints, Point
from fesection.errors import InputError, place
from fesection.geometry.curves.bundle import Bundle, to_segment
from fesection.geometry.curves.extent import Tolerance
from fesection.geometry.curves.gentle import pieces
from fesection.geometry.curves.kinds import Arc, Bezier, Curve, Line, Loop
from fesection.geometry.overlay import contacts
from fesection.geometry.overlay.nearby import Vertices

Cuts = dict[int, dict[int, float]]
"""For each edge, the vertices to cut it at and their parameters."""

_ROUNDS = 40
_SIMPLICITY = {Line: 0, Arc: 1, Bezier: 2}


class Edge(NamedTuple):
    curve: Curve
    a: int
    b: int
    loops: dict[int, int]  # how often each loop runs along it from a to b, less the way back


class SelfCrossing(Exception):
    def __init__(self, loop: int, point: Point) -> None:
        self.loop, self.point = loop, point


class Network:
    """The edges of some loops, with a record of the healing that they needed."""

    def __init__(self, loops: Sequence[Loop], tolerance: Tolerance) -> None:
        self.gap, self._tolerance = tolerance.gap, tolerance
        # Vertices keep further apart than √2 gaps. Each cut then shortens an edge, so cutting ends.
        self._vertices = Vertices(1.5 * self.gap)
        self.points = self._vertices.points
        self.joins: list[tuple[float, Point]] = []  # the width and place of each gap closed
        self.retraced: dict[int, Point] = {}  # loops that run back along themselves
        self.edges: list[Edge] = []
        self._fill([edge for k, loop in enumerate(loops) for edge in self._snapped(k, loop)])
        for turn in range(_ROUNDS):
            if not self.edges:
                return
            self.bundle = Bundle([edge.curve for edge in self.edges])
            if not self._improve(raw=turn == 0):
                return
        raise self.tangled(self._last_cut)

    def tangled(self, point: Point) -> InputError:
        return InputError(
            f"The curves near {place(point)} are tangled at the scale of the snapping tolerance, "
            f"{self.gap:.3g}. Redraw them, or try a larger or smaller snap."
        )

    def _snapped(self, number: int, loop: Loop) -> list[Edge]:
        curves = [piece for curve in loop for piece in pieces(curve, self.gap)]
        ids = [self._vertices.add(curve.start) for curve in curves]
        # Closing a short edge joins nothing new, even where it ends the loop.
        closing = len(ids)
        while closing and ids[closing - 1] == ids[0]:
            closing -= 1
        edges = []
        for k, (curve, a, b) in enumerate(zip(curves, ids, ids[1:] + ids[:1], strict=True)):
            if curve.start != self.points[a] and k < closing and (k == 0 or a != ids[k - 1]):
                self._note(math.dist(curve.start, self.points[a]), a)
            if a != b:
                edges.append(self._edge(curve, a, b, {number: 1}))
        return edges

    def _edge(self, curve: Curve, a: int, b: int, loops: dict[int, int]) -> Edge:
        start, end = self.points[a], self.points[b]
        if curve.start != start or curve.end != end:
            tiny = math.dist(start, end) < 4 * self.gap
            curve = Line(start, end) if tiny else curve.with_ends(start, end)
        return Edge(curve, a, b, loops)

    def _note(self, width: float, vertex: int) -> None:
        if width > self._tolerance.noise:
            self.joins.append((width, self.points[vertex]))

    def _fill(self, edges: Sequence[Edge]) -> None:
        """Take `edges` as the network's, with equal lines merged and cancelled edges dropped."""
        kept: list[Edge] = []
        lines: dict[tuple[int, int], Edge] = {}
        for edge in edges:
            if isinstance(edge.curve, Line):
                key = (edge.a, edge.b) if edge.a < edge.b else (edge.b, edge.a)
                if key in lines:
                    self._absorb(lines[key], edge)
                    continue
                lines[key] = edge
            kept.append(edge)
        self.edges = [edge for edge in kept if edge.loops]

    def _absorb(self, edge: Edge, twin: Edge) -> None:
        sense = 1 if edge.a == twin.a else -1
        for loop, count in twin.loops.items():
            edge.loops[loop] = edge.loops.get(loop, 0) + sense * count
            if not edge.loops[loop]:
                del edge.loops[loop]
                self.retraced.setdefault(loop, edge.curve.start)
        twin.loops.clear()

    def _improve(self, raw: bool) -> bool:
        """Do one round of merging and cutting; false if there was nothing to do."""
        pairs = []
        for i, j, crossing in contacts.neighbours(self.bundle, self.gap):
            pairs.append((i, j))
            # Points in a wrong order cross millions of times: stop at the first.
            for k in np.flatnonzero(~np.isnan(crossing)).tolist() if raw else ():
                first, second = self.edges[i[k]].loops, self.edges[j[k]].loops
                if len(first) == 1 and first.keys() == second.keys():
                    raise SelfCrossing(next(iter(first)), self.bundle.point(crossing[k]))
        if not pairs:
            return False
        i, j = np.hstack(pairs)
        ends = np.array([(edge.a, edge.b) for edge in self.edges])
        merged = self._merge_twins(i, j, ends)
        cuts = self._vertices_on_edges(i, j, ends)
        if not (merged or cuts):
            cuts = self._meetings(i, j)
        self._fill([piece for k in range(len(ends)) for piece in self._cut(k, cuts.get(k))])
        return bool(merged or cuts)

    def _merge_twins(self, i: Ints, j: Ints, ends: Ints) -> bool:
        """Merge the curves that take the same way between the same ends."""
        ends = np.sort(ends, axis=1)
        same = (ends[i] == ends[j]).all(axis=1)
        if not same.any():
            return False
        i, j = i[same], j[same]
        along = contacts.follows(self.bundle, i, np.zeros(len(i)), np.ones(len(i)), j, self.gap)
        i, j = i[along], j[along]
        widths = self.bundle.nearest(j, self.bundle.at(i, np.full((len(i), 1), 0.5))[:, 0])[1]
        for p, q, width in zip(i.tolist(), j.tolist(), widths.tolist(), strict=True):
            twins = sorted((self.edges[p], self.edges[q]), key=lambda e: _SIMPLICITY[type(e.curve)])
            if twins[0].loops and twins[1].loops:
                self._absorb(*twins)
                self._note(width, twins[0].a)
        return len(i) > 0

    def _vertices_on_edges(self, i: Ints, j: Ints, ends: Ints) -> Cuts:
        bundle = self.bundle
        edge, other = np.concatenate([i, i, j, j]), np.concatenate([j, j, i, i])
        side = np.repeat([0, 1, 0, 1], len(i))
        vertex, p = ends[other, side], np.where(side, bundle.end[other], bundle.start[other])
        chords = bundle.whole[edge]
        near = to_segment(p, chords.a, chords.b)[1] <= chords.sag + self.gap
        near &= (ends[edge] != vertex[:, None]).all(axis=1)
        edge, vertex = edge[near], vertex[near]
        t, distance = bundle.nearest(edge, p[near])
        cuts: Cuts = {}
        for k in np.flatnonzero(distance <= self.gap).tolist():
            cuts.setdefault(int(edge[k]), {})[int(vertex[k])] = float(t[k])
            self._note(float(distance[k]), vertex[k])
        return cuts

    def _meetings(self, i: Ints, j: Ints) -> Cuts:
        i, j, s, t, distance = contacts.meetings(self.bundle, i, j, self._tolerance)
        # The vertex goes on the straight one, which then stays straight.
        bent = self.bundle.curved[i]
        where = self.bundle.at(np.where(bent, j, i), np.where(bent, t, s)[:, None])[:, 0]
        cuts: Cuts = {}
        for k, p in enumerate(where.tolist()):
            vertex = self._vertices.add(self.bundle.point(p))
            self._note(float(distance[k]), vertex)
            for edge, parameter in ((int(i[k]), float(s[k])), (int(j[k]), float(t[k]))):
                if vertex not in (self.edges[edge].a, self.edges[edge].b):
                    cuts.setdefault(edge, {})[vertex] = parameter
        return cuts

    def _cut(self, number: int, cuts: dict[int, float] | None) -> list[Edge]:
        curve, first, last, loops = edge = self.edges[number]
        if not cuts:
            return [edge]
        self._last_cut = self.points[next(iter(cuts))]
        stops = [(first, 0.0), *sorted(cuts.items(), key=lambda cut: cut[1]), (last, 1.0)]
        return [
            self._edge(curve.part(t0, t1), a, b, dict(loops))
            if t1 > t0 and not isinstance(curve, Line)
            else Edge(Line(self.points[a], self.points[b]), a, b, dict(loops))
            for (a, t0), (b, t1) in pairwise(stops)
        ]
