"""The least and greatest value of every column and reaction over all positions of the trains."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.moving.search.climb import COARSE, FINE, climb, joint_moves
from fesection.beam.moving.search.scan import Scan
from fesection.beam.moving.traffic import Traffic
from fesection.beam.results.columns import floors
from fesection.beam.results.stations import hills
from fesection.beam.solve.grid import interval

# A second hill that the trials show this close to the first, as a share of the column's largest
# value, may yet prove the higher. It is three times what a hill can rise between two trials.
RIVAL = 0.015
# A low hill, far from the wheels, rises less: that share is of at most so many times its height.
_LOW_HILL = 4
# In trial spacings: how far apart two starts must be to count as two hills.
APART = 1.5
# Of the member's hills for one column, how many are climbed along x too.
_SUMMITS = 4
# Values within this share of each other differ only by the error of interpolation.
_EQUAL = 1e-5
# The least is the greatest of the negative, so every array has a first axis for these two signs.
SIGNS = np.array([-1.0, 1.0])

# What the trains add, from places (n,), columns (n,) and positions (n, trains).
_Moving = Callable[[Ints, Ints, Floats], Floats]


class Extents(NamedTuple):
    """The least and the greatest of each column at each place, and the positions of the trains."""

    values: Floats  # (2, places, columns)
    positions: Floats  # (2, places, columns, trains)


class Summit(NamedTuple):
    """The least or greatest of one column over the whole member."""

    value: float
    x: float
    positions: Floats


def at_places(traffic: Traffic, scan: Scan, x: Floats, left: Bools) -> Extents:
    """The bounds of every column at the places `x`, of which `scan` has the trial positions."""

    def moving(place: Ints, column: Ints, positions: Floats) -> Floats:
        return traffic.moving_column(x[place], left[place], positions, column)

    sizes = np.maximum(scan.moving.max(axis=(0, 2)), -scan.moving.min(axis=(0, 2)))
    matters = sizes > floors(traffic.standing.statics, sizes.astype(float))
    return _extents(traffic, scan, moving, matters)


def of_reactions(traffic: Traffic) -> Floats:
    """The least and greatest reactions (2, supports, 7)."""
    if not traffic.standing.statics.supports:
        return np.zeros((2, 0, 7))
    scan = Scan.of_reactions(traffic)

    def moving(support: Ints, force: Ints, positions: Floats) -> Floats:
        column = np.ravel_multi_index((support, force), scan.standing.shape)
        each = (traffic.reaction_of_train(k, at, column) for k, at in enumerate(positions.T))
        return sum(each, np.zeros(len(column)))

    return _extents(traffic, scan, moving, scan.moving.any(axis=(0, 2))).values


def _extents(traffic: Traffic, scan: Scan, moving: _Moving, matters: Bools) -> Extents:
    """Where the trains' part `matters` (places, columns), the best trials are improved on.

    A measure is one column times one sign, so that each bound is the greatest of a measure.
    """
    (places, count), travel = scan.standing.shape, traffic.travel
    # The first column is always taken, so that there is something to scan.
    acting = np.flatnonzero(matters.any(axis=0) | (np.arange(count) == 0))
    sign, column = np.repeat(SIGNS, len(acting)), np.tile(acting, 2)  # (measures,) each
    measures = sign[:, None] * np.eye(count)[column]  # (measures, columns)
    values, best = scan.best(measures, np.arange(places))  # (places, measures), and by train
    place, measure, positions = _starts(traffic, scan, measures, values, best, matters[:, column])

    def objective(start: Ints, positions: Floats) -> Floats:
        return sign[measure[start]] * moving(place[start], column[measure[start]], positions)

    positions, heights = climb(
        objective,
        lambda _, at: travel.allowed(at),
        positions,
        travel.moves(),
        traffic.spacing,
        COARSE,
    )
    heights += sign[measure] * scan.standing[place, column[measure]]
    rising = np.argsort(heights, kind="stable")  # so that each one's highest hill is written last
    values[place[rising], measure[rising]] = heights[rising]
    best[place[rising], measure[rising]] = positions[rising]

    # From measures back to columns. One that no train acts on keeps its standing value.
    found = Extents(np.array([scan.standing] * 2), np.tile(travel.low, (2, places, count, 1)))
    side = (sign > 0).astype(int)
    found.values[side, :, column] = (sign * values).T
    found.positions[side, :, column] = best.swapaxes(0, 1)
    return found


def _starts(
    traffic: Traffic, scan: Scan, measures: Floats, values: Floats, best: Floats, chosen: Bools
) -> tuple[Ints, Ints, Floats]:
    """The place, the measure and the positions from which each climb starts.

    Each that is `chosen` (places, measures) starts from its `best` trial, whose value is in
    `values`. It also starts from the best trial with one train well away from there, if that comes
    near enough to be a rival.
    """
    starts, places = [(*np.nonzero(chosen), best[chosen])], np.arange(len(values))
    height = abs(values - scan.standing @ measures.T)  # the trains' part
    margin = RIVAL * np.minimum(height.max(axis=0), _LOW_HILL * height)
    for k in range(len(traffic.travel.trains)):
        second, positions = scan.best(measures, places, (k, best[..., k], APART * traffic.spacing))
        rivals = chosen & (second > values - margin)
        starts.append((*np.nonzero(rivals), positions[rivals]))
    place, measure, positions = (np.concatenate(arrays) for arrays in zip(*starts, strict=True))
    return place, measure, positions


def summits(traffic: Traffic, x: Floats, left: Bools, extents: Extents) -> list[list[Summit]]:
    """For both signs and each column, its extreme between the stations `x` too."""
    signed = SIGNS[:, None, None] * extents.values
    highest = signed.max(axis=1, keepdims=True)
    hill = np.array([hills(values, x) for values in signed])
    hill &= signed >= highest - RIVAL * abs(highest)
    order = np.argsort(np.where(hill, -signed, np.inf), axis=1, kind="stable")[:, :_SUMMITS]
    side, rank, column = np.nonzero(np.take_along_axis(hill, order, axis=1))
    station = order[side, rank, column]

    def objective(start: Ints, x: Floats, left: Bools, positions: Floats) -> Floats:
        rows = traffic.columns(x, left, positions)
        return SIGNS[side[start]] * rows[np.arange(len(x)), column[start]]

    starts = extents.positions[side, station, column]
    top = climb_along(traffic, objective, x[station], left[station], starts)
    found: list[list[Summit]] = [[], []]
    for k, sign in enumerate(SIGNS):
        for c in range(signed.shape[2]):
            i = first_highest(top.values, top.x, (side == k) & (column == c))
            found[k].append(Summit(float(sign * top.values[i]), float(top.x[i]), top.positions[i]))
    return found


def first_highest(values: Floats, x: Floats, among: Bools) -> int:
    """The highest of the values `among`; of those that symmetry makes equal, the first along x."""
    highest = values[among].max()
    equal = among & (values >= highest - _EQUAL * abs(highest))
    return int(np.where(equal, x, np.inf).argmin())


class Climbed(NamedTuple):
    """Arrays with a row for each start."""

    values: Floats
    x: Floats
    left: Bools
    positions: Floats


def climb_along(
    traffic: Traffic,
    objective: Callable[[Ints, Floats, Bools, Floats], Floats],
    x: Floats,
    left: Bools,
    positions: Floats,
) -> Climbed:
    """Climb in x, within each start's element, and in its `positions`.

    These are one set (starts, trains) or, for a range, two sets side by side. Moving x and a train
    together follows the ridge under a wheel.
    """
    travel, nodes = traffic.travel, traffic.grid.nodes
    element, trains = interval(nodes, x, left), len(travel.trains)
    start, end = nodes[element], nodes[element + 1]

    def restrict(rows: Ints, points: Floats) -> Floats:
        along = np.clip(points[..., :1], start[rows, None, None], end[rows, None, None])
        sets = travel.allowed(points[..., 1:].reshape(*points.shape[:2], -1, trains))
        return np.concatenate([along, sets.reshape(*points.shape[:2], -1)], axis=-1)

    def measure(rows: Ints, points: Floats) -> Floats:
        return objective(rows, points[:, 0], points[:, 0] == end[rows], points[:, 1:])

    moves = joint_moves(np.ones((1, 1)), *[travel.moves()] * (positions.shape[1] // trains))
    points, values = climb(
        measure, restrict, np.column_stack([x, positions]), moves, traffic.spacing, FINE
    )
    return Climbed(values, points[:, 0], points[:, 0] == end, points[:, 1:])
