"""The best of many trial positions of the trains, for any linear measure of the response.

A linear measure is a sum of one term for each train. All trains share one sorted list of trials,
less their `Travel.shift`, so keeping a gap means not taking an earlier trial than the train before.
A running maximum then finds the best of all their combinations, at the cost of one train each.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.moving.traffic import Traffic
from fesection.beam.moving.travel import NUDGE, Travel
from fesection.beam.results.columns import columns_of
from fesection.errors import InputError

MAX_VALUES = 100_000_000  # in single precision, 400 MB
_CHUNK = 2_000_000  # values that are worked on at once
_TERMS = 10  # about so many of them go into each reaction, as the terms of its series
# A span with fewer even trials than this also gets one at its middle, lest its hill be missed.
_FEW_TRIALS = 4
# A trial this share of the length beyond a limit is there only by round-off.
_ROUND_OFF = NUDGE / 100


@dataclass(frozen=True, eq=False)
class Scan:
    """The response at some places to each train at each trial position."""

    travel: Travel
    trials: Floats  # (places, trials), rising: a train's position less its shift
    allowed: Bools  # (trains, places, trials)
    moving: Any  # (trains, places, trials, columns), in single precision: it only picks a trial
    standing: Floats  # (places, columns)

    @classmethod
    def of_places(cls, traffic: Traffic, x: Floats, left: Bools) -> "Scan":
        trials, standing = _trials(traffic, x), columns_of(traffic.standing, x, left)
        moving = _empty(traffic, trials, standing.shape[1])
        allowed = _allowed(traffic, trials)
        for k, shift in enumerate(traffic.travel.shift):
            for rows in _chunks(np.arange(len(x)), moving[k, 0].size):
                place, trial = np.nonzero(allowed[k, rows])
                place = rows[place]
                position = trials[place, trial] + shift
                moving[k, place, trial] = traffic.of_train(k, x[place], left[place], position)
        return cls(traffic.travel, trials, allowed, moving, standing)

    @classmethod
    def of_reactions(cls, traffic: Traffic) -> "Scan":
        """The supports are the places, and the seven forces the columns."""
        standing = traffic.standing.reactions()
        trials = _trials(traffic, np.array([s.x for s in traffic.standing.statics.supports]))
        moving = _empty(traffic, trials, standing.shape[1])
        column = np.arange(standing.size).reshape(standing.shape)
        for k, shift in enumerate(traffic.travel.shift):
            for rows in _chunks(np.arange(len(trials)), _TERMS * moving[k, 0].size):
                position = trials[rows, :, None] + shift
                moving[k, rows] = traffic.reaction_of_train(k, position, column[rows, None])
        return cls(traffic.travel, trials, _allowed(traffic, trials), moving, standing)

    def best(
        self, measures: Floats, rows: Ints, shun: tuple[int, Floats, float] | None = None
    ) -> tuple[Floats, Floats]:
        """At the places `rows`, the greatest of each of the `measures` (m, columns).

        Gives the values (rows, m), and the positions (rows, m, trains) that cause them.
        `shun` is a train, its positions (rows, m), and a distance that it must keep from them.
        """
        found = []
        for part in _chunks(np.arange(len(rows)), self.trials.shape[1] * len(measures)):
            places = rows[part]
            # (trains, places, measures, trials)
            terms = measures.astype(np.float32) @ self.moving[:, places].swapaxes(2, 3)
            np.copyto(terms, -np.inf, where=~self.allowed[:, places, None])
            if shun:
                k, positions, distance = shun
                taken = positions[part, :, None] - self.travel.shift[k]
                terms[k][abs(self.trials[places, None] - taken) < distance] = -np.inf
            found.append(self._best_sum(terms, self.trials[places]))
        values, positions = (np.concatenate(arrays) for arrays in zip(*found, strict=True))
        return values + self.standing[rows] @ measures.T, positions

    def _best_sum(self, terms: Any, trials: Floats) -> tuple[Floats, Floats]:
        """The greatest sum of `terms` (trains, places, m, trials) that keeps the gaps."""
        linked = np.isfinite(self.travel.lead)
        # Each train's terms become the best sum of it and all before it, if it takes that trial.
        for k in range(1, len(terms)):
            before = np.maximum.accumulate(terms[k - 1], axis=-1)
            terms[k] += before if linked[k] else before[..., -1:]
        # Going back, each train takes its best trial among those that the next one leaves it.
        chosen = [terms[-1].argmax(axis=-1)]
        for k in range(len(terms) - 1, 0, -1):
            if linked[k]:
                terms[k - 1][np.arange(trials.shape[1]) > chosen[0][..., None]] = -np.inf
            chosen.insert(0, terms[k - 1].argmax(axis=-1))
        positions = np.stack([np.take_along_axis(trials, k, axis=1) for k in chosen], axis=-1)
        return terms[-1].max(axis=-1), self.travel.allowed(positions + self.travel.shift)


def _trials(traffic: Traffic, x: Floats) -> Floats:
    """The rising trials (places, trials) for each of the places `x`.

    They are evenly spaced positions, the limits of travel, and those that put a load just before
    or just after a node or the place itself, where the response jumps or has a kink.
    """
    travel, grid = traffic.travel, traffic.grid
    sides = NUDGE * grid.length * np.array([-1.0, 1.0])
    middles = (grid.spans[:-1] + grid.spans[1:]) / 2
    short = np.diff(grid.spans) < _FEW_TRIALS * traffic.spacing
    marks = np.append(grid.nodes[:, None] + sides, middles[short])
    common, own = [], []
    for k, shift in enumerate(travel.shift):
        reach, low, high = traffic.reach(k), travel.low[k], travel.high[k]
        first, last = max(low, -reach[-1]), min(high, grid.length - reach[0])
        even = np.linspace(first, last, 2 + int(max(last - first, 0) / traffic.spacing))
        positions = np.concatenate([even, (marks[:, None] - reach).ravel()])
        positions = positions[(positions > low) & (positions < high)]
        common.append(np.append(positions, [low, high]) - shift)
        own.append(x[:, None] + (sides[:, None] - reach).ravel() - shift)
    shared = np.unique(np.concatenate(common))
    _check_size(len(x) * len(shared))
    return np.sort(np.hstack([np.tile(shared, (len(x), 1)), *own]), axis=1)


def _allowed(traffic: Traffic, trials: Floats) -> Bools:
    travel, round_off = traffic.travel, _ROUND_OFF * traffic.grid.length
    low, high = ((limit - travel.shift)[:, None, None] for limit in (travel.low, travel.high))
    return (trials >= low - round_off) & (trials <= high + round_off)


def _empty(traffic: Traffic, trials: Floats, columns: int) -> Any:
    _check_size(len(traffic.loads) * trials.size * columns)
    return np.zeros((len(traffic.loads), *trials.shape, columns), np.float32)


def _check_size(values: int) -> None:
    if values > MAX_VALUES:
        raise InputError(
            f"The trains have too many positions to try: the search would hold {values:,} "
            f"numbers, and the limit is {MAX_VALUES:,}. Limit their travel with from and to."
        )


def _chunks(rows: Ints, values_per_row: int) -> Sequence[Ints]:
    return np.array_split(rows, min(len(rows), 1 + len(rows) * values_per_row // _CHUNK))
