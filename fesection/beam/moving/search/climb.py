"""Pattern search: from many starts at once, to the nearest maximum of each one's measure.

It needs no derivative, so it copes with the kinks and jumps under a wheel.
"""

from collections.abc import Callable

import numpy as np

from fesection.arrays import Floats, Ints

# The step shrinks by this whenever no move gains.
_SHRINK = 3.0
# With trial positions 1/16 of a span apart, three and five refinements place a maximum within
# 1/800 and 1/7,000 of the span.
COARSE, FINE = 3, 5
_MOST_ROUNDS = 60
# A smaller gain, as a share of the value, is round-off or the error of interpolation on a plateau.
_GAIN = 1e-7

# From the numbers of some starts and a point (n, coordinates) for each, to their values (n,).
Objective = Callable[[Ints, Floats], Floats]
# From the same, with points (n, moves, coordinates), to the nearest points that are allowed.
Restrict = Callable[[Ints, Floats], Floats]


def climb(
    measure: Objective,
    restrict: Restrict,
    starts: Floats,
    moves: Floats,
    spacing: float,
    refinements: int,
) -> tuple[Floats, Floats]:
    """The summits (starts, coordinates) and their values.

    Each start is the best of trial points `spacing` apart. Each of the `moves` (m, coordinates) is
    tried forwards and backwards.
    """
    points, moves = starts.copy(), np.vstack([moves, -moves])
    values = measure(np.arange(len(points)), points)
    stage = np.ones(len(points), int)
    for _ in range(_MOST_ROUNDS):
        if not len(active := np.flatnonzero(stage <= refinements)):
            break
        step = spacing / _SHRINK ** stage[active]
        trials = restrict(active, points[active, None] + step[:, None, None] * moves)
        tried = measure(np.repeat(active, len(moves)), trials.reshape(-1, points.shape[1]))
        tried = tried.reshape(len(active), len(moves))
        best, height = tried.argmax(axis=1), tried.max(axis=1)
        gains = height > values[active] + _GAIN * abs(values[active])
        points[active[gains]], values[active[gains]] = trials[gains, best[gains]], height[gains]
        stage[active[~gains]] += 1
    return points, values


def joint_moves(*groups: Floats) -> Floats:
    """Every way to make one move or none in each group (moves, its coordinates), but for none."""
    moves = np.zeros((1, 0))
    for group in groups:
        group = np.vstack([np.zeros(group.shape[1]), group])
        moves = np.hstack([np.repeat(moves, len(group), axis=0), np.tile(group, (len(moves), 1))])
    return moves[1:]
