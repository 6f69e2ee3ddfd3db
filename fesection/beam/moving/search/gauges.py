"""The place and the positions of the trains at which a stress, or its range, is largest.

A gauge, such as the largest von Mises stress in the section, is costly and not linear in the state.
But it is convex and grows in proportion, so its gradient at any state is a linear measure that
equals it there and exceeds it nowhere: the stress at that state's hot spot. So:

1. The states that make each resultant extreme are the first pilots.
2. The gauge's gradients at the pilots are scanned over all stations and trial positions.
3. The best states of that scan are the next pilots, and step 2 is repeated.
4. The gauge itself ranks the best states found, and the highest few are climbed.

A range is the gauge of the difference between the states under two sets of positions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.moving.search.bounds import APART, RIVAL, climb_along, first_highest
from fesection.beam.moving.search.scan import Scan
from fesection.beam.moving.traffic import Traffic
from fesection.beam.results.columns import floors
from fesection.beam.results.stations import hills
from fesection.beam.solve.grid import interval, nearest
from fesection.beam.solve.state import QUANTITIES
from fesection.units import RESULTANTS

# From n places, their sides and their rows (n, columns) to some stresses (n, targets).
Gauge = Callable[[Floats, Bools, Floats], Floats]

_ROUNDS = 2
_PILOTS = 3  # for each target, in the later rounds
# A symmetric state has several hot spots. Disturbing it by this share picks one, and the much
# smaller step of the differences stays with it.
_DISTURBANCE, _STEP = 1e-2, 1e-6
# Gradients that agree to so many decimals, as shares of the largest, belong to one hot spot.
_SAME_GRADIENT = 3
# For each target: the states that the gauge ranks, and those that are then climbed.
_RANKED, _CLIMBED = 12, 3


class Trials(NamedTuple):
    """States, each given by its station and positions. Arrays have a row for each."""

    station: Ints
    positions: Floats


class Worst(NamedTuple):
    """Arrays with a row for each target."""

    values: Floats
    x: Floats
    left: Bools
    positions: Floats  # for a range, both sets side by side
    columns: Floats


@dataclass(frozen=True, eq=False)
class StressSearch:
    """The four steps above, for each target of `gauge`, or for its range if `ranges` is set.

    `scan` has the trial positions for the stations `x` and `left`.
    """

    traffic: Traffic
    scan: Scan
    x: Floats
    left: Bools
    gauge: Gauge
    ranges: bool

    def run(self) -> Worst:
        found = [self._screened(rows) for rows in self._stations_by_section()]
        station, positions = (np.concatenate(arrays) for arrays in zip(*found, strict=True))
        x, left = self.x[station], self.left[station]
        values = self.gauge(x, left, self._columns(x, left, positions))
        starts = [self._hills(column, Trials(station, positions)) for column in values.T]
        target = np.repeat(np.arange(len(starts)), [len(rows) for rows in starts])
        rows = np.concatenate(starts)

        def objective(start: Ints, x: Floats, left: Bools, positions: Floats) -> Floats:
            # Targets often share their hill, so each state is gauged only once.
            points = np.column_stack([x, left, positions])
            _, k, back = np.unique(points, axis=0, return_index=True, return_inverse=True)
            gauged = self.gauge(x[k], left[k], self._columns(x[k], left[k], positions[k]))
            return gauged[back.ravel(), target[start]]

        top = climb_along(self.traffic, objective, x[rows], left[rows], positions[rows])
        best = [first_highest(top.values, top.x, target == k) for k in range(len(starts))]
        x, left, positions = top.x[best], top.left[best], top.positions[best]
        return Worst(top.values[best], x, left, positions, self._columns(x, left, positions))

    def _columns(self, x: Floats, left: Bools, positions: Floats) -> Floats:
        if not self.ranges:
            return self.traffic.columns(x, left, positions)
        first, second = np.hsplit(positions, 2)
        return sum(
            self.traffic.of_train(k, x, left, first[:, k])
            - self.traffic.of_train(k, x, left, second[:, k])
            for k in range(first.shape[1])
        ) + np.zeros(())

    def _best(self, measures: Floats, rows: Ints) -> tuple[Floats, Floats]:
        """As `Scan.best`, but for a range the greatest less the least, and both positions."""
        values, positions = self.scan.best(measures, rows)
        if not self.ranges:
            return values, positions
        opposite, others = self.scan.best(-measures, rows)
        return values + opposite, np.concatenate([positions, others], axis=-1)

    def _stations_by_section(self) -> list[Ints]:
        """Groups of stations that can share gradients: on a taper, those near one section."""
        grid = self.traffic.grid
        segment = grid.segment(self.x, self.left)
        known = np.union1d(grid.variation.edges, grid.variation.analysed_at)
        near = np.where(np.isin(segment, list(grid.variation.tapers)), nearest(known, self.x), 0)
        group = np.unique([segment, near], axis=1, return_inverse=True)[1].ravel()
        return [np.flatnonzero(group == k) for k in range(group.max() + 1)]

    def _sizes(self) -> Floats:
        """The largest size of each column that stresses depend on, and 0 for the others."""
        moving = np.maximum(
            self.scan.moving.max(axis=(0, 1, 2)), -self.scan.moving.min(axis=(0, 1, 2))
        )
        sizes = moving + (0 if self.ranges else abs(self.scan.standing).max(axis=0))
        sizes = np.where(sizes > floors(self.traffic.standing.statics, sizes[None]), sizes, 0.0)
        names = QUANTITIES if self.traffic.grid.variation.tapers else RESULTANTS
        return sizes * np.isin(np.arange(len(sizes)), [QUANTITIES.index(name) for name in names])

    def _screened(self, rows: Ints) -> Trials:
        """The states at the stations `rows` that linear measures show to be worth gauging."""
        sizes = self._sizes()
        acting = np.flatnonzero(sizes)
        if not len(acting):  # nothing is stressed, so any state will do
            return Trials(rows[:1], self._best(np.zeros((1, len(sizes))), rows[:1])[1][0])
        unit = np.eye(len(sizes))[acting]
        values, positions = self._best(unit if self.ranges else np.vstack([unit, -unit]), rows)
        at = values.argmax(axis=0)
        pilots = Trials(rows[at], positions[at, np.arange(len(at))])
        found = [pilots]
        for _ in range(_ROUNDS):
            gradients = self._gradients(pilots, sizes)  # (pilots, targets, columns)
            # Many pilots share a hot spot. Each gradient is scanned once.
            scaled = gradients * sizes
            keys = np.round(scaled / (abs(scaled).max() or 1.0), _SAME_GRADIENT).reshape(
                -1, len(sizes)
            )
            _, first, back = np.unique(keys, axis=0, return_index=True, return_inverse=True)
            values, positions = self._best(gradients.reshape(-1, len(sizes))[first], rows)
            ranked = []
            for measures in map(np.unique, back.reshape(gradients.shape[:2]).T):
                station, measure = _highest(values[:, measures], self.x[rows])
                ranked.append(Trials(rows[station], positions[station, measures[measure]]))
            found += ranked
            pilots = _joined([Trials(t.station[:_PILOTS], t.positions[:_PILOTS]) for t in ranked])
        return _joined(found)

    def _gradients(self, pilots: Trials, sizes: Floats) -> Floats:
        """The gauge's gradients (pilots, targets, columns), by forward differences."""
        x, left, acting = self.x[pilots.station], self.left[pilots.station], np.flatnonzero(sizes)
        # Any fixed numbers without a pattern serve to break the symmetry.
        disturbance = _DISTURBANCE * sizes * np.cos(np.arange(len(sizes)) ** 2)
        steps = np.vstack([0 * sizes, np.diag(_STEP * sizes)[acting]])
        states = self._columns(x, left, pilots.positions)[:, None] + disturbance + steps
        gauged = self.gauge(
            np.repeat(x, len(steps)), np.repeat(left, len(steps)), states.reshape(-1, len(sizes))
        ).reshape(len(x), len(steps), -1)
        gradients = np.zeros((len(x), gauged.shape[2], len(sizes)))
        differences = (gauged[:, 1:] - gauged[:, :1]).swapaxes(1, 2)
        gradients[..., acting] = differences / (_STEP * sizes[acting])
        # A true gradient gives the gauge back. One that straddles two hot spots need not.
        back = np.einsum("ptc,pc->pt", gradients, states[:, 0])
        gradients[abs(back - gauged[:, 0]) > _DISTURBANCE * abs(gauged[:, 0])] = 0.0
        return gradients

    def _hills(self, values: Floats, trials: Trials) -> Ints:
        """The highest trials that are near the very highest, and not near each other."""
        x, left = self.x[trials.station], self.left[trials.station]
        points = np.column_stack([x, trials.positions])
        element = interval(self.traffic.grid.nodes, x, left)
        free = values >= values.max() - RIVAL * abs(values.max())
        chosen: list[int] = []
        while free.any() and len(chosen) < _CLIMBED:
            chosen.append(k := first_highest(values, x, free))
            distance = abs(points - points[k]).max(axis=1)
            free &= (distance > APART * self.traffic.spacing) | (element != element[k])
        return np.array(chosen)


def _highest(values: Floats, x: Floats) -> tuple[Ints, Ints]:
    """The stations and measures of the highest hills along `x` of `values` (stations, measures)."""
    hill = hills(values, x)
    station, measure = np.nonzero(hill)
    order = np.argsort(-values[hill], kind="stable")[:_RANKED]
    return station[order], measure[order]


def _joined(each: list[Trials]) -> Trials:
    """All the trials, each once."""
    station, positions = (np.concatenate(arrays) for arrays in zip(*each, strict=True))
    _, first = np.unique(np.column_stack([station, positions]), axis=0, return_index=True)
    return Trials(station[first], positions[first])
