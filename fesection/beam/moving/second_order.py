"""The second-order analysis of a case whose trains move.

The response is not linear in the loads, so the passage is that of the whole train, and the whole
case is solved for each of its positions. Several trains move as one, at the distances apart that
are worst for the first-order stress and for buckling.

An imperfection belongs to the member, so it stays as it is while the trains move. A mode is that of
their least stable position, and each choice of signs has a passage of its own.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fesection.arrays import Floats
from fesection.beam import analyses
from fesection.beam.input.parts import Imperfection
from fesection.beam.input.parts.form import AMPLITUDES
from fesection.beam.moving.buckling import worst_buckling
from fesection.beam.moving.crossing import Crossing
from fesection.beam.moving.linear import MovingCase
from fesection.beam.moving.passage import tabulate
from fesection.beam.moving.traffic import MovingLoad, Traffic
from fesection.beam.moving.travel import CLEAR, Travel, reach
from fesection.beam.results.solved import SolvedCase
from fesection.beam.solve.state import QUANTITIES
from fesection.beam.solve.statics import Statics
from fesection.beam.stability.modes import Buckling
from fesection.errors import InputError

# The most imperfections with worst = true, since each doubles the passages.
MAX_WORST = 2
# Distances between trains that differ by less than this share of the length count as one.
_SAME_DISTANCE = 0.01
_FEW_DISTANCES = (
    "In second order the trains keep the distances apart that are worst for the first-order "
    "stress and for buckling. At other distances the envelope is of first order."
)
_ONE_MODE = (
    "The imperfection is the buckling mode at the train's least stable position, and stays so as "
    "the train moves. It may leave other spans nearly straight: give each a bow of its own."
)


def crossing_in_second_order(moving: MovingCase) -> tuple[Crossing, SolvedCase]:
    """The crossing, and the solution at its governing position."""
    beam, case, imperfections = moving.beam, moving.case, moving.beam.imperfections
    if sum(part.worst for part in imperfections) > MAX_WORST:
        raise InputError(f"Under a moving train, at most {MAX_WORST} imperfections can be worst.")
    buckling = worst_buckling(moving, analyses.modes_needed(imperfections))
    _refuse_past_critical(buckling)
    linear, origins = [], [moving.travel.low]
    if len(moving.travel.moving) > 1:
        linear = [replace(crossing := moving.first_order()[0], warnings=(_FEW_DISTANCES,))]
        origins = [np.array(crossing.governing_position), np.array(buckling.position)]
        if np.ptp((origins[1] - origins[0])[moving.travel.moving]) < _SAME_DISTANCE * beam.length:
            origins.pop()

    each = [
        (Crossing.of(beam, case, _traffic(moving, origin, signed, buckling)), signed)
        for signed in _signed(imperfections)
        for origin in origins
    ]
    crossing = Crossing.joined([found for found, _ in each] + linear)
    _, signed = max(each, key=lambda pair: _severity(pair[0]))
    statics = moving.at(crossing.governing_position)
    solved = analyses.second_order(beam, statics, case, signed, buckling)
    several_spans = len(solved.grid.spans) > 2  # `spans` holds the ends and the supports between
    if several_spans and any(part.mode for part in imperfections):
        solved = replace(solved, warnings=(*solved.warnings, _ONE_MODE))
    return crossing, analyses.with_second_order_warnings(solved, (crossing.x, crossing.columns))


def _refuse_past_critical(buckling: Buckling) -> None:
    if buckling.modes and (mode := buckling.modes[0]).factor <= 1:
        where = ", ".join(f"{x:.6g}" for x in np.ravel(buckling.position or 0.0))
        raise InputError(
            f"The loads of case {buckling.case!r} are past the critical ones: at the position "
            f"{where} the member buckles at {mode.factor:.5g} times them, in a {mode.kind} mode."
        )


def _traffic(
    moving: MovingCase, origin: Floats, imperfections: Sequence[Imperfection], buckling: Buckling
) -> Traffic:
    """The moving trains as one, whose position is how far they are beyond `origin`."""
    travel, length = moving.travel, moving.beam.length
    drives = np.zeros(len(travel.trains))
    drives[travel.moving] = 1.0
    offsets = np.unique(
        np.concatenate([origin[k] + reach(travel.trains[k], length) for k in travel.moving])
    )
    low, high = _joint_limits(travel, origin, offsets, length)

    def solved(statics: Statics) -> SolvedCase:
        return analyses.second_order(moving.beam, statics, moving.case, imperfections, buckling)

    def solve(positions: Floats) -> Iterator[SolvedCase]:
        return (solved(moving.at(origin + position * drives)) for position in positions)

    standing = solved(moving.standing())
    nodes = standing.grid.nodes
    if any(part.mode for part in imperfections):  # a mode has kinks where its wheels stood
        nodes = moving.at(buckling.position).grid.nodes
    passage = tabulate(nodes, offsets, (low, high), solve, standing)
    as_one = Travel(travel.trains[:1], np.array([low]), np.array([high]), np.array([-np.inf]))
    return Traffic(standing, [[MovingLoad(passage, 0.0, 1.0)]], as_one, origin, drives[None])


def _joint_limits(
    travel: Travel, origin: Floats, offsets: Floats, length: float
) -> tuple[float, float]:
    """How far the moving trains can go together from `origin`. A free end binds nothing."""
    clear = CLEAR * length
    low, high = -offsets[-1] - clear, length - offsets[0] + clear
    for k in travel.moving:
        own = reach(travel.trains[k], length)
        if travel.low[k] > -own[-1]:
            low = max(low, travel.low[k] - origin[k])
        if travel.high[k] < length - own[0]:
            high = min(high, travel.high[k] - origin[k])
    return min(low, 0.0), max(high, 0.0)


def _signed(imperfections: Sequence[Imperfection]) -> Iterator[list[Imperfection]]:
    """The imperfections with each choice of signs for those that ask for the worst."""
    for signs in itertools.product(*([1, -1] if part.worst else [1] for part in imperfections)):
        yield [
            replace(part, worst=False, **{name: sign * getattr(part, name) for name in AMPLITUDES})
            for part, sign in zip(imperfections, signs, strict=True)
        ]


def _severity(crossing: Crossing) -> float:
    """The largest von Mises stress away from sharp corners or, without stresses, the largest v."""
    if crossing.extremes:
        peak = crossing.extremes.von_mises.max
        return (peak.away or peak).value
    return float(abs(crossing.columns[..., QUANTITIES.index("v")]).max())
