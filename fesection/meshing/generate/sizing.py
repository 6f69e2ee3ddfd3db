"""How long the segments are: as long as the section's own proportions allow.

Curves are first cut by how far they turn. Then segments are halved until they shrink steadily
towards each detail, and no curved one bulges near its neighbours. Lengths are in the local frame.
"""

from dataclasses import replace

import numpy as np

from fesection.arrays import Bools, Floats, Ints, counted, cross, dot, norm
from fesection.meshing.generate.division import MAX_SEGMENTS, Division
from fesection.meshing.skeleton import Skeleton

TURN = np.radians(23)  # the most that one segment may turn: a quarter circle takes four
CONVEX_TURN = np.radians(46)  # the same round an outer corner, where stresses are low
FEATURE = 1.1  # a segment at a vertex, over the size of the detail there
BESIDE_CURVE = 3.0  # a segment beside a curved one, over that one's length
GROWTH = 2.0  # how much longer a segment may be for each unit of distance from a detail
CLEARANCE = 8.0  # a curve's distance from its neighbours, over its bow: less would fold elements
LONGEST = 0.51  # of the section's size: just over a half, so that its longest side takes two
SHORTEST = 1e-9  # of the section's size: a shorter segment is not halved
CUSP = np.radians(2)  # curves that leave a vertex at a smaller angle form a cusp

_STEPS = 8  # a segment's turn and length are measured over this many steps of its parameter
_UNEVEN = 1.5  # its longest step over its shortest: beyond this, equal cuts give unequal parts
_EVENING_ROUNDS = 3  # an uneven segment is halved for that alone only in so many first rounds
_STEADY_TURN = 1e-9  # radians: a turn that varies less along a segment is that of a circle
_MOST_TURN_ROUNDS = 12
_MOST_GRADING_ROUNDS = 60
_ROUND_OFF = 1e-6  # so that an exact multiple of a limit does not take one segment more
_BOW_AT_THIRDS = 8 / 9  # of its greatest, for a parabola

_CUSP_SEGMENT = 1 / 16  # the length of the segments at a cusp, over the shortest that was there
_CUSP_ROUNDS = 8
_CUSP_DAMPING = 0.8  # of each correction to their parameters, which may run unevenly
_DIRECTION_STEP = 1e-4  # the fraction of a segment over which its first direction is measured


def divide(skeleton: Skeleton, size: float | None) -> tuple[Division, Floats]:
    """The segments, none longer than `size`, and the size of the detail at each skeleton vertex."""
    division = Division.whole(skeleton)
    if skeleton.curves.curved.any() or size:
        division = _lock_cusps(_follow_curves(division, size or np.inf))
    feature = _feature_sizes(division)
    return graded(division, feature), feature


def graded(division: Division, feature: Floats) -> Division:
    """Halve segments until each suits the details near it and no bow crowds a neighbour."""
    for _ in range(_MOST_GRADING_ROUNDS):
        wanted = _wanted_lengths(division, feature)
        halve = _too_long(division, wanted) & ~division.locked & (division.lengths > SHORTEST)
        if not halve.any():
            break
        division = _halved(division, halve, wanted)
    return division


def _follow_curves(division: Division, size: float) -> Division:
    """Cut the segments until none turns too far, or is longer than `size`."""
    for round_number in range(_MOST_TURN_ROUNDS):
        steps = np.diff(division.samples(_STEPS + 1), axis=1)
        before, after, step_length = steps[:, :-1], steps[:, 1:], norm(steps)
        # (n, steps − 1): how far a segment would turn, if all of it turned as it does here.
        turn = _STEPS * np.arctan2(cross(before, after), dot(before, after))
        convex = (turn > 0) & ~division.skeleton.shared[division.curve, None]
        share = np.abs(turn / np.where(convex, CONVEX_TURN, TURN)).max(axis=1)
        by_turn = np.ceil(share - _ROUND_OFF)
        # An uneven segment is at most halved, and then measured again.
        uneven = step_length.max(axis=1) > _UNEVEN * step_length.min(axis=1)
        fewest = 2 if round_number < _EVENING_ROUNDS else 1
        by_turn = np.where(uneven, np.clip(by_turn, fewest, 2), by_turn)
        by_size = np.ceil(step_length.sum(axis=1) / size - _ROUND_OFF)
        counts = np.maximum(by_turn, by_size).clip(1, MAX_SEGMENTS + 1).astype(np.int64)
        if counts.max() == 1:
            break
        division = division.divided(counts)
        if size == np.inf and not uneven.any() and np.ptp(turn, axis=1).max() < _STEADY_TURN:
            break  # lines and circles only, whose equal parts need not be measured again
    return division


def _lock_cusps(division: Division) -> Division:
    """Where two curves leave a vertex in one direction, start both with equal short segments.

    One thin triangle then fills the cusp. No halving could ever clear its sides of each other.
    """
    segment, end = _cusp_ends(division)  # `end` is 0 for the segment's start, and 1 for its end
    if not len(segment):
        return division
    curve, vertex = division.curve[segment], division.ends[segment, end]
    shortest = np.full(len(division.vertices), np.inf)
    np.minimum.at(shortest, vertex, division.lengths[segment])
    wanted = _CUSP_SEGMENT * shortest[vertex]

    # Find the step of each curve's parameter that leads that far from the cusp.
    t_cusp, t_other = division.span[segment, end], division.span[segment, 1 - end]
    step = _CUSP_SEGMENT * (t_other - t_cusp)
    for _ in range(_CUSP_ROUNDS):
        reached = division.skeleton.at(curve, (t_cusp + step)[:, None])[:, 0]
        step *= (wanted / norm(reached - division.vertices[vertex])) ** _CUSP_DAMPING
    division = division.cut(segment, _from_end(step / (t_other - t_cusp), end))

    at_cusp = np.zeros((len(division.skeleton.ends), 2), dtype=bool)  # by curve and end
    at_cusp[curve, end] = True
    start_locked, end_locked = (at_cusp[division.curve] & division.at_curve_end).T
    return replace(division, locked=start_locked | end_locked)


def _cusp_ends(division: Division) -> tuple[Ints, Ints]:
    """The segments at cusps, and which end of each is there. Two straight ones form no cusp."""
    segment, end = np.nonzero(division.at_curve_end)
    t_here, t_other = division.span[segment, end], division.span[segment, 1 - end]
    t = np.stack([t_here, t_here + _DIRECTION_STEP * (t_other - t_here)], axis=1)
    dy, dz = np.diff(division.skeleton.at(division.curve[segment], t), axis=1)[:, 0].T
    # Go twice round each vertex, so that the last direction is followed by the first.
    ray = np.tile(np.arange(len(segment)), 2)
    vertex, once = division.ends[segment, end][ray], np.arctan2(dz, dy)
    angle = np.concatenate([once, once + 2 * np.pi])
    order = np.lexsort((angle, vertex))
    ray, vertex, angle = ray[order], vertex[order], angle[order]
    close = np.flatnonzero((np.diff(vertex) == 0) & (np.diff(angle) < CUSP))
    pairs = np.stack([ray[close], ray[close + 1]], axis=1)
    chosen = np.unique(pairs[division.bent[segment[pairs]].any(axis=1)])
    return segment[chosen], end[chosen]


def _feature_sizes(division: Division) -> Floats:
    """At each skeleton vertex: the shortest curve there, or the distance to any other if less."""
    skeleton = division.skeleton
    feature = np.full(len(skeleton.vertices), np.inf)
    curve_lengths = np.bincount(division.curve, division.lengths)
    np.minimum.at(feature, skeleton.ends, curve_lengths[:, None])
    for segment, vertex, distance in division.neighbours(feature.copy()):
        foreign = (skeleton.ends[division.curve[segment]] != vertex[:, None]).all(axis=1)
        np.minimum.at(feature, vertex[foreign], distance[foreign])
    return feature


def _wanted_lengths(division: Division, feature: Floats) -> Floats:
    """(vertices,): the longest that a segment may be at each; infinite where any will do."""
    wanted = np.full(len(division.vertices), np.inf)
    wanted[: len(feature)] = FEATURE * feature
    bent = division.bent
    np.minimum.at(wanted, division.ends[bent], BESIDE_CURVE * division.lengths[bent, None])
    return wanted


def _too_long(division: Division, wanted: Floats) -> Bools:
    """(n,): the segments that are too long for a vertex near them, or bulge too near to one."""
    ends, lengths, points = division.ends, division.lengths, division.thirds
    offsets = cross(division.chords[:, None], points[:, 1:3] - points[:, :1])  # times `lengths`
    clearance = CLEARANCE * np.abs(offsets).max(axis=1) / lengths / _BOW_AT_THIRDS

    too_long = lengths > LONGEST
    room = np.full(len(wanted), np.inf)  # from each vertex to the nearest segment not its own
    for segment, vertex, distance in division.neighbours():
        foreign = (ends[segment, 0] != vertex) & (ends[segment, 1] != vertex)
        too_long[segment[lengths[segment] > wanted[vertex] + GROWTH * distance]] = True
        too_long[segment[foreign & (clearance[segment] > distance)]] = True
        crowding = foreign & ~division.locked[segment]
        np.minimum.at(room, vertex[crowding], distance[crowding])
    return too_long | (clearance > room[ends].min(axis=1))


def _halved(division: Division, halve: Bools, wanted: Floats) -> Division:
    """Halve the marked segments, and at once the halves that either end would call for next."""
    segment = np.flatnonzero(halve)
    excess = division.lengths[segment, None] / np.maximum(wanted[division.ends[segment]], SHORTEST)
    further = np.ceil(np.log2(np.maximum(excess, 2)) - 1).astype(np.int64)  # (segments, end)
    index, level = counted(further.ravel())
    row, end = np.unravel_index(index, further.shape)
    fractions = _from_end(np.power(0.5, level + 1), end)  # a quarter, an eighth, ... from that end
    return division.cut(
        np.append(segment[row], segment), np.append(fractions, np.full(len(segment), 0.5))
    )


def _from_end(fraction: Floats, end: Ints) -> Floats:
    """Fractions measured from a segment's start (0) or end (1), as fractions from its start."""
    return np.where(end == 0, fraction, 1 - fraction)
