"""Dividing the curves into segments that follow the section's own proportions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints, cross, dot, norm
from fesection.errors import InputError
from fesection.meshing.skeleton import Skeleton

MAX_SEGMENTS = 200_000
TURN = np.radians(23)  # the most that one segment may turn
CONVEX_TURN = np.radians(46)  # the same round an outer corner, where stresses are low
FEATURE = 1.1  # a segment at a vertex, over the size of the detail there
BESIDE_CURVE = 3.0  # a segment beside a curved one, over that one's length
GROWTH = 2.0  # how much longer a segment may be for each unit of distance from a detail
CLEARANCE = 8.0  # a curve's distance from its neighbours, over its bow: less would fold elements
LONGEST = 0.51  # of the section's size
CUSP = np.radians(2)


@dataclass(frozen=True, eq=False)
class Division:
    """Segments in order along each curve. The skeleton's vertices keep their numbers."""

    skeleton: Skeleton
    curve: Ints
    span: Floats
    locked: Bools  # at a cusp, where the two sides must stay equally long

    def samples(self, count: int) -> Floats:
        s = np.arange(count) / (count - 1)
        return self.skeleton.at(self.curve, self.span[:, :1] * (1 - s) + self.span[:, 1:] * s)

    @cached_property
    def thirds(self) -> Floats:
        return self.samples(4)

    @cached_property
    def ends(self) -> Ints:
        inner = self.span[:, 1] < 1
        added = len(self.skeleton.vertices) - 1 + np.cumsum(inner)
        ends = self.skeleton.ends[self.curve]
        ends[inner, 1] = added[inner]
        ends[1:, 0][inner[:-1]] = added[inner]
        return ends

    @cached_property
    def vertices(self) -> Floats:
        return np.vstack([self.skeleton.vertices, self.thirds[self.span[:, 1] < 1, -1]])

    @cached_property
    def lengths(self) -> Floats:
        return norm(self.thirds[:, -1] - self.thirds[:, 0])

    def cut(self, segment: Ints, fraction: Floats) -> "Division":
        """With a new vertex at each `fraction` of its `segment`."""
        _check_count(len(self.curve) + len(segment))
        source = np.concatenate([np.arange(len(self.curve)), segment])
        s = np.concatenate([np.zeros(len(self.curve)), fraction])
        order = np.lexsort((s, source))
        source, s = source[order], s[order]
        span = np.ones((len(source), 2))
        span[:, 0] = self.span[source, 0] * (1 - s) + self.span[source, 1] * s
        span[:-1, 1] = np.where(span[1:, 0] == 0, 1.0, span[1:, 0])
        return Division(self.skeleton, self.curve[source], span, self.locked[source])

    def divided(self, counts: Ints) -> "Division":
        """Each segment cut into `counts` equal steps of its parameter."""
        _check_count(counts.sum())
        segment, k = _counted(counts - 1)
        return self.cut(segment, k / counts[segment])

    def neighbours(self, reach: Floats | None = None) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Batches of (segment, vertex, distance).

        They hold each pair nearer than the segment's length or, if given, the vertex's `reach`.
        """
        a, chord = self.thirds[:, 0], self.thirds[:, -1] - self.thirds[:, 0]
        for i, j in self._pairs(reach):
            y, z = self.vertices[j, 0] - a[i, 0], self.vertices[j, 1] - a[i, 1]
            dy, dz = chord[i, 0], chord[i, 1]
            t = ((y * dy + z * dz) / self.lengths[i] ** 2).clip(0, 1)
            yield i, j, np.sqrt((y - t * dy) ** 2 + (z - t * dz) ** 2)

    def _pairs(self, reach: Floats | None) -> Iterator[tuple[Ints, Ints]]:
        vertices = self.vertices if reach is None else self.vertices[: len(reach)]
        if len(self.curve) <= 200:  # a tree, and importing it, would cost more than all pairs
            middle, length = (self.thirds[:, 0] + self.thirds[:, -1]) / 2, self.lengths[:, None]
            squared = (vertices[:, 0] - middle[:, :1]) ** 2 + (vertices[:, 1] - middle[:, 1:]) ** 2
            i, j = np.nonzero(squared < (length / 2 + (length if reach is None else reach)) ** 2)
            yield i, j
            return
        import shapely

        points, chords = shapely.points(vertices), shapely.linestrings(self.thirds[:, ::3])
        asking, radius = (chords, self.lengths) if reach is None else (points, reach)
        tree = shapely.STRtree(points if reach is None else chords)
        for first in range(0, len(asking), 500):
            k, found = tree.query(asking[first : first + 500], "dwithin", radius[first:][:500])
            yield (k + first, found) if reach is None else (found, k + first)


def _counted(counts: Ints) -> tuple[Ints, Ints]:
    """Each index as often as its count says, and the numbers from 1 to that count."""
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(1, len(index) + 1) - (np.cumsum(counts) - counts)[index]


def _check_count(segments: int) -> None:
    if segments > MAX_SEGMENTS:
        raise InputError(
            f"The section's boundary needs more than {MAX_SEGMENTS:,} elements along it, which is "
            "the limit. Remove its finest details."
        )


def divide(skeleton: Skeleton, size: float | None) -> tuple[Division, Floats]:
    """The segments, none longer than `size`, and the size of the detail at each curve end."""
    n = len(skeleton.ends)
    division = Division(skeleton, np.arange(n), np.tile([0.0, 1.0], (n, 1)), np.zeros(n, bool))
    if skeleton.curves.curved.any() or size:
        division = _lock_cusps(_follow_curves(division, size or np.inf))
    feature = _feature_sizes(division)
    return graded(division, feature), feature


def _follow_curves(division: Division, size: float) -> Division:
    for depth in range(12):
        steps = np.diff(division.samples(9), axis=1)
        before, after, length = steps[:, :-1], steps[:, 1:], norm(steps)
        turn = 8 * np.arctan2(cross(before, after), dot(before, after))
        convex = (turn > 0) & ~division.skeleton.shared[division.curve, None]
        by_turn = np.ceil(np.abs(turn / np.where(convex, CONVEX_TURN, TURN)).max(axis=1) - 1e-6)
        uneven = length.max(axis=1) > 1.5 * length.min(axis=1)
        by_turn = np.where(uneven, np.clip(by_turn, 2 if depth < 3 else 1, 2), by_turn)
        by_size = np.ceil(length.sum(axis=1) / size - 1e-6)
        counts = np.maximum(by_turn, by_size).clip(1, MAX_SEGMENTS + 1).astype(np.int64)
        if counts.max() == 1:
            break
        division = division.divided(counts)
    return division


def _lock_cusps(division: Division) -> Division:
    """Where two curves leave a vertex in one direction, start both with equal short segments."""
    segment, end = np.nonzero(division.span == (0, 1))
    vertex, length = division.ends[segment, end], division.lengths[segment]
    t0, t1 = division.span[segment, end], division.span[segment, 1 - end]
    t = t0[:, None] + (t1 - t0)[:, None] * (0, 1e-4)
    ray = np.diff(division.skeleton.at(division.curve[segment], t), axis=1)[:, 0]
    angle = np.arctan2(ray[:, 1], ray[:, 0]) % (2 * np.pi)
    turns = np.concatenate([angle, angle + 2 * np.pi]) + 20 * np.tile(vertex, 2)
    order = np.argsort(turns)
    close = np.flatnonzero(np.diff(turns[order]) < CUSP)
    pairs = order[close[:, None] + (0, 1)] % len(vertex)
    bent = division.skeleton.curves.curved[division.curve[segment]]
    chosen = np.unique(pairs[bent[pairs].any(axis=1)])
    if not len(chosen):
        return division

    reach = np.full(vertex.max() + 1, np.inf)
    np.minimum.at(reach, vertex[chosen], length[chosen] / 16)
    curve, t0, t1 = division.curve[segment[chosen]], t0[chosen], t1[chosen]
    tip, step = division.vertices[vertex[chosen]], (t1 - t0) / 16
    for _ in range(8):
        distance = norm(division.skeleton.at(curve, (t0 + step)[:, None])[:, 0] - tip)
        step *= (reach[vertex[chosen]] / distance) ** 0.8
    fraction = np.abs(end[chosen] - step / (t1 - t0))
    division = division.cut(segment[chosen], fraction)
    at_cusp = np.zeros((len(division.skeleton.ends), 2), dtype=bool)
    at_cusp[curve, end[chosen]] = True
    locked = (at_cusp[division.curve] & (division.span == (0, 1))).any(axis=1)
    return replace(division, locked=locked)


def _feature_sizes(division: Division) -> Floats:
    """At each curve end: the shortest curve there, or the distance to any other if that is less."""
    skeleton, count = division.skeleton, len(division.skeleton.vertices)
    feature = np.full(count, np.inf)
    lengths = np.bincount(division.curve, division.lengths)
    np.minimum.at(feature, skeleton.ends, lengths[:, None])
    for i, j, distance in division.neighbours(feature.copy()):
        apart = (skeleton.ends[division.curve[i]] != j[:, None]).all(axis=1)
        np.minimum.at(feature, j[apart], distance[apart])
    return feature


def graded(division: Division, feature: Floats) -> Division:
    """Halve segments until each suits the details near it and no bow crowds a neighbour."""
    for _ in range(60):
        ends, lengths, points = division.ends, division.lengths, division.thirds
        chord = (points[:, -1] - points[:, 0])[:, None]
        bow = 1.125 * np.abs(cross(chord, points[:, 1:3] - points[:, :1])).max(axis=1) / lengths
        bent = division.skeleton.curves.curved[division.curve]
        wanted = np.full(len(division.vertices), np.inf)
        wanted[: len(feature)] = FEATURE * feature
        np.minimum.at(wanted, ends[bent], BESIDE_CURVE * lengths[bent, None])

        halve, room = lengths > LONGEST, np.full(len(wanted), np.inf)
        for i, j, distance in division.neighbours():
            halve[i[lengths[i] > wanted[j] + GROWTH * distance]] = True
            apart = (ends[i, 0] != j) & (ends[i, 1] != j)
            halve[i[apart & (CLEARANCE * bow[i] > distance)]] = True
            apart &= ~division.locked[i]
            np.minimum.at(room, j[apart], distance[apart])
        halve |= CLEARANCE * bow > room[ends].min(axis=1)
        halve &= ~division.locked & (lengths > 1e-9)
        if not halve.any():
            break
        # Make at once the further halvings that the size wanted at either end calls for.
        further = np.log2(np.maximum(lengths[:, None] / np.maximum(wanted[ends], 1e-9), 2)) - 1
        end, k = _counted((np.ceil(further).astype(np.int64) * halve[:, None]).ravel())
        middle = np.flatnonzero(halve)
        fraction = np.append(np.abs(end % 2 - 0.5 ** (k + 1)), np.full(len(middle), 0.5))
        division = division.cut(np.append(end // 2, middle), fraction)
    return division
