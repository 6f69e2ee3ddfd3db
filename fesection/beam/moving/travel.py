"""Where the trains of a case may be.

The trains that move have one coordinate each, their position. It lies between two limits, and for
a train with a `gap` it is at least a fixed lead beyond the position of the train before.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Floats
from fesection.beam.input.expand import half_patch
from fesection.beam.input.parts import Train
from fesection.errors import InputError

# A wheel this share of the member's length from a place is just before or just after it.
NUDGE = 1e-7
# At this share beyond an end, a wheel is off the member even if it is nudged.
CLEAR = 2 * NUDGE
# The search tries each run of trains together with each other, so its work grows fast with them.
MAX_MOVING = 4


def reach(train: Train, length: float) -> Floats:
    """The rising distances from a train's position to its wheels, or to their patches' ends."""
    offsets = np.array([wheel.x - train.wheels[0].x for wheel in train.wheels])
    halves = np.array([half_patch(wheel, length) for wheel in train.wheels])
    return np.union1d(offsets - halves, offsets + halves)


@dataclass(frozen=True, eq=False)
class Travel:
    """Arrays (trains,) of the limits of each position, and of its `lead`: −∞ if it has no gap.

    The limits are tight: from any position within them, the other trains can find a place.
    """

    trains: tuple[Train, ...]
    low: Floats
    high: Floats
    lead: Floats

    @classmethod
    def of(cls, trains: Sequence[Train], factors: Mapping[str, float], length: float) -> "Travel":
        """The travel of those of a member's `trains` that act under these case `factors`."""
        numbers = [k for k, train in enumerate(trains) if train.case in factors]
        acting = tuple(trains[k] for k in numbers)
        lead = np.array([_lead(trains, k) if k - 1 in numbers else -np.inf for k in numbers])
        limits = [_limits(trains[k], k + 1, length) for k in numbers]
        low, high = np.array(limits).reshape(-1, 2).T
        # A train that may run off must be able to make way for its neighbour.
        for k in range(1, len(acting)):
            if acting[k].end is None and acting[k].position is None:
                high[k] = max(high[k], high[k - 1] + lead[k])
        for k in reversed(range(1, len(acting))):
            if acting[k - 1].start is None and acting[k - 1].position is None:
                low[k - 1] = min(low[k - 1], low[k] - lead[k])
        # Each train's limits then leave room for the trains before it, and for those after it.
        for k in range(1, len(acting)):
            low[k] = max(low[k], low[k - 1] + lead[k])
            if low[k] > high[k] + NUDGE * length:
                raise InputError(
                    f"Train {numbers[k] + 1} cannot keep its gap from the train before it "
                    "anywhere within their travels."
                )
        for k in reversed(range(1, len(acting))):
            high[k - 1] = min(high[k - 1], high[k] - lead[k])
        travel = cls(acting, np.minimum(low, high), high, lead)
        if (count := len(travel.moving)) > MAX_MOVING:
            raise InputError(
                f"{count} trains move in one case, and the limit is {MAX_MOVING}. Join those that "
                "move together, or let some stand."
            )
        return travel

    @cached_property
    def moving(self) -> list[int]:
        """The trains that have more than one position."""
        return np.flatnonzero(self.high > self.low).tolist()

    def of_moving(self) -> "Travel":
        """Without the trains that stand. The limits already keep the others clear of them."""
        k = self.moving
        lead = [self.lead[i] if i - 1 in k else -np.inf for i in k]
        return Travel(tuple(self.trains[i] for i in k), self.low[k], self.high[k], np.array(lead))

    @cached_property
    def shift(self) -> Floats:
        """The sum (trains,) of the leads up to each train.

        Take it off the positions, and a train keeps its gap if it is not behind the one before.
        """
        return np.cumsum(np.where(np.isfinite(self.lead), self.lead, 0.0))

    def allowed(self, positions: Floats) -> Floats:
        """`positions` (..., trains) within their limits, each pushed on by the train before."""
        positions = np.clip(positions, self.low, self.high)
        for k in range(1, len(self.trains)):
            positions[..., k] = np.maximum(positions[..., k], positions[..., k - 1] + self.lead[k])
        return positions

    def moves(self) -> Floats:
        """Rows (moves, trains) of 0 and 1: each run of neighbouring trains that can move as one."""
        k = np.arange(len(self.trains))
        return np.array([(first <= k) & (k <= last) for first in k for last in k[first:]], float)


def _lead(trains: Sequence[Train], k: int) -> float:
    """How far the position of train k must lie beyond that of the one before."""
    before, train = trains[k - 1], trains[k]
    if train.gap is None:
        return -np.inf
    front = max(wheel.x for wheel in before.wheels) - before.wheels[0].x
    rear = min(wheel.x for wheel in train.wheels) - train.wheels[0].x
    return front + train.gap - rear


def _limits(train: Train, number: int, length: float) -> tuple[float, float]:
    """A train's own limits. By default it is just off the member at both."""
    offsets, clear = reach(train, length), CLEAR * length
    on, off = -offsets[-1], length - offsets[0]
    start, end = (train.start, train.end) if train.position is None else (train.position,) * 2
    if (start is not None and start > off + clear) or (end is not None and end < on - clear):
        raise InputError(
            f"Train {number} is never on the member: it is there only while its first wheel is "
            f"between x = {on + 0.0:g} and {off:g}."
        )
    return on - clear if start is None else start, off + clear if end is None else end
