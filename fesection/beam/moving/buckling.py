"""The positions of a case's trains at which the member is least stable.

Each position takes an eigenvalue problem, so the linear response picks a few likely ones.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.beam import analyses
from fesection.beam.moving.linear import MovingCase
from fesection.beam.moving.records import as_position
from fesection.beam.moving.search.bounds import APART
from fesection.beam.moving.search.climb import climb
from fesection.beam.moving.search.scan import Scan
from fesection.beam.moving.traffic import Traffic
from fesection.beam.results.columns import floors
from fesection.beam.results.stations import stations
from fesection.beam.solve.state import QUANTITIES
from fesection.beam.stability.modes import Buckling

# The resultants that can buckle a member. Positions that make them extreme are tried first.
_DESTABILISING = ("N", "My", "Mz", "Vy", "Vz", "B")
# At most this many of those positions are solved, and as many evenly spread ones.
_TRIALS = 12
# In the linear search's spacings, the distance between trials: a quarter of a span. Four
# refinements then place the worst within 1/600 of a span.
_SPACING, _REFINEMENTS = 4, 4
# Trials whose factor is within this share of the lowest are refined, but only so many.
_RIVAL, _CLIMBS = 0.05, 2


def worst_buckling(moving: MovingCase, count: int) -> Buckling:
    """The lowest `count` modes, with the trains where the lowest factor is least."""
    key, known = ("buckling", moving.case), moving.assembly.cache
    if key not in known:
        known[key] = _least_stable(moving)
    found = analyses.buckling(moving.beam, moving.at(known[key]), moving.case, count)
    return replace(found, position=as_position(known[key]))


def _least_stable(moving: MovingCase) -> Floats:
    traffic = moving.traffic()
    travel, spacing = traffic.travel, _SPACING * traffic.spacing

    @cache
    def load_ratio(*positions: float) -> float:
        """The loads over the critical ones, which unlike the factor is finite everywhere."""
        statics = moving.at(traffic.real_positions(np.array(positions)))
        modes = analyses.buckling(moving.beam, statics, moving.case, 1).modes
        return 1 / modes[0].factor if modes else 0.0

    def ratios(_: Ints | None, positions: Floats) -> Floats:
        return np.array([load_ratio(*row) for row in positions.tolist()])

    trials = _trials(traffic, spacing)
    values = ratios(None, trials)
    order = np.argsort(-values, kind="stable")
    rivals = trials[order[values[order] >= (1 - _RIVAL) * values.max()]]
    starts = _spread(rivals, APART * spacing)[:_CLIMBS]
    positions, values = climb(
        ratios, lambda _, at: travel.allowed(at), starts, travel.moves(), spacing, _REFINEMENTS
    )
    return traffic.real_positions(positions[values.argmax()])


def _trials(traffic: Traffic, spacing: float) -> Floats:
    """Positions (n, trains) that make a destabilising resultant large, and evenly spread ones."""
    x, left = stations(traffic.grid)
    scan, travel = Scan.of_places(traffic, x, left), traffic.travel
    sizes = abs(scan.moving).max(axis=(0, 1, 2)) + abs(scan.standing).max(axis=0)
    floor = floors(traffic.standing.statics, sizes[None])
    # If none of them acts, any column will do.
    columns = [k for k in map(QUANTITIES.index, _DESTABILISING) if sizes[k] > floor[k]] or [0]
    # Each resultant counts by its share of its own largest value.
    shares = np.eye(len(sizes))[columns] / np.maximum(sizes, floor)
    values, positions = scan.best(np.vstack([shares, -shares]), np.arange(len(x)))
    ranked = positions.reshape(values.size, -1)[np.argsort(-values.ravel())]
    count = 2 + int(min((travel.high - travel.low).max() / spacing, _TRIALS))
    even = travel.allowed(np.linspace(travel.low, travel.high, count))
    return np.vstack([_spread(ranked, spacing / 2), even])


def _spread(positions: Floats, distance: float) -> Floats:
    """The first few of `positions` that are more than `distance` from all those taken before."""
    taken: list[Floats] = []
    while len(positions) and len(taken) < _TRIALS:
        taken.append(positions[0])
        positions = positions[abs(positions - positions[0]).max(axis=1) > distance]
    return np.array(taken).reshape(-1, positions.shape[1])
