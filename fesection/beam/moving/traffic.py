"""A member under its standing loads and its moving trains, at any x and for any positions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.moving.passage import Passage
from fesection.beam.moving.travel import Travel
from fesection.beam.results.columns import columns_of
from fesection.beam.results.solved import SolvedCase
from fesection.beam.solve.grid import Grid

# Trial positions in a span. Between them a smooth peak rises by at most 0.5%.
_TRIALS_IN_A_SPAN = 16
# Bedding makes the response wave within one element. Its finest panel spans about one wave.
_TRIALS_IN_A_WAVE = 8


class MovingLoad(NamedTuple):
    """A passage times `weight`, whose position is `offset` beyond that of its train."""

    passage: Passage
    offset: float
    weight: float


@dataclass(frozen=True, eq=False)
class Traffic:
    """The sum of `standing` and the `loads` of each train of `travel`.

    The positions of the case's real trains are `origin` + positions @ `drives`. So some of them
    may stand, or several move as one.
    """

    standing: SolvedCase
    loads: Sequence[Sequence[MovingLoad]]
    travel: Travel
    origin: Floats  # (real trains,)
    drives: Floats  # (trains, real trains)

    @property
    def grid(self) -> Grid:
        return self.standing.grid

    def real_positions(self, positions: Floats) -> Floats:
        return self.origin + positions @ self.drives

    def of_train(self, k: int, x: Floats, left: Bools, position: Floats) -> Floats:
        """The rows (n, columns) that train k alone causes."""
        each = (w * p.columns(x, left, position + offset) for p, offset, w in self.loads[k])
        return sum(each, np.zeros(()))

    def columns(self, x: Floats, left: Bools, positions: Floats) -> Floats:
        """The rows (n, columns) at n places, each with its own `positions` (n, trains)."""
        moving = (self.of_train(k, x, left, position) for k, position in enumerate(positions.T))
        return sum(moving, columns_of(self.standing, x, left))

    def moving_column(self, x: Floats, left: Bools, positions: Floats, column: Ints) -> Floats:
        """What the trains add to one column (n,) at each place."""
        total = np.zeros(len(x))
        for loads, position in zip(self.loads, positions.T, strict=True):
            for passage, offset, weight in loads:
                total += weight * passage.column(x, left, position + offset, column)
        return total

    def reaction_of_train(self, k: int, position: Floats, column: Ints) -> Floats:
        """What train k adds to columns of the flattened reactions; the two arrays broadcast."""
        each = (w * p.reaction(position + offset, column) for p, offset, w in self.loads[k])
        return sum(each, np.zeros(()))

    def reach(self, k: int) -> Floats:
        """The distances from the position of train k to where its loads act, begin or end."""
        return np.unique(np.concatenate([p.offsets + offset for p, offset, _ in self.loads[k]]))

    @property
    def passages(self) -> list[Passage]:
        return [load.passage for loads in self.loads for load in loads]

    @cached_property
    def spacing(self) -> float:
        """The distance between trial positions that finds every hill of the response."""
        # The span that a random place lies in, so that short overhangs count for little.
        spans = np.diff(self.grid.spans)
        spacing = float(spans @ spans / spans.sum()) / _TRIALS_IN_A_SPAN
        if self.standing.statics.beddings:
            return min(spacing, *(passage.finest / _TRIALS_IN_A_WAVE for passage in self.passages))
        return spacing
