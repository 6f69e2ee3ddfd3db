"""A solution as rows of numbers, which can be added, scaled and interpolated alike.

A row has the `QUANTITIES` of a state, and then the `BEDDING_COLUMNS` of each bedding.
"""

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.results.bedding import (
    BEDDING_COLUMNS,
    BeddingReaction,
    bedding_columns,
    bedding_reactions,
)
from fesection.beam.results.round_off import DERIVATIVES, round_off
from fesection.beam.results.solved import SolvedCase
from fesection.beam.solve.state import QUANTITIES, State
from fesection.beam.solve.statics import Statics

# A column's error is measured against at least this many times its round-off, which would
# otherwise be interpolated as if it meant something.
_SIGNIFICANT = 1e3


def columns_of(solved: SolvedCase, x: Floats, left: Bools) -> Floats:
    """The rows (places, columns) of a solution."""
    state = solved.state(x, left)
    quantities = [getattr(state, name) for name in QUANTITIES]
    return np.column_stack([*quantities, bedding_columns(solved, x, left)])


def state_of(x: Floats, columns: Floats) -> State:
    return State(x, *columns.T[: len(QUANTITIES)])


def beddings_of(statics: Statics, x: Floats, columns: Floats) -> tuple[BeddingReaction, ...]:
    return bedding_reactions(statics.beddings, x, columns[:, len(QUANTITIES) :])


def floors(statics: Statics, columns: Floats) -> Floats:
    """For each column of these rows, the size below which it is only round-off."""
    zero = round_off(statics, [state_of(np.zeros(len(columns)), columns)])
    beddings = (columns.shape[1] - len(QUANTITIES)) // len(BEDDING_COLUMNS)
    names = [*QUANTITIES, *BEDDING_COLUMNS * beddings]
    return np.array([zero[name] for name in names]) + np.finfo(float).tiny


def scales(statics: Statics, columns: Floats) -> Floats:
    """What each column's error is measured against; infinite for those that are not held to it."""
    sizes = np.maximum(abs(columns).max(axis=0), _SIGNIFICANT * floors(statics, columns))
    sizes[[QUANTITIES.index(name) for name in DERIVATIVES]] = np.inf
    return sizes
