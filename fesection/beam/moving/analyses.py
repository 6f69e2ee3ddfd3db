"""The analyses of a member under a case whose trains move.

In first order each kind of wheel has a passage of its own, which all trains and cases share.
Buckling and second order are not linear in the loads, so there the whole case is solved for each
position.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.beam import analyses
from fesection.beam.assembly import Assembly
from fesection.beam.input import expand
from fesection.beam.input.form import AMPLITUDES
from fesection.beam.input.loads import POINT_FORCES
from fesection.beam.input.parts import Imperfection, Train, Wheel
from fesection.beam.moving.bounds import APART
from fesection.beam.moving.climb import climb
from fesection.beam.moving.crossing import Crossing
from fesection.beam.moving.passage import Passage, tabulate
from fesection.beam.moving.records import as_position
from fesection.beam.moving.scan import Scan
from fesection.beam.moving.traffic import MovingLoad, Traffic
from fesection.beam.moving.travel import NUDGE, Travel, reach
from fesection.beam.results.columns import floors
from fesection.beam.results.solved import SolvedCase
from fesection.beam.results.stations import stations
from fesection.beam.solve.state import QUANTITIES
from fesection.beam.solve.statics import Statics
from fesection.beam.stability.buckling import Buckling
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.beam.member import Beam

# The resultants that can buckle a member. Each span's extremes of them are the first positions.
_DESTABILISING = ("N", "My", "Mz", "Vy", "Vz", "B")
# Buckling is solved at this many of those positions at most, and as many evenly spread ones.
_BUCKLING_TRIALS = 12
# In trial spacings, the distance between these: a quarter of a span.
_BUCKLING_SPACING = 4
# Positions whose load factor is within this share of the lowest are refined, but only so many.
_BUCKLING_RIVAL, _BUCKLING_CLIMBS = 0.05, 2
# Each doubles the passages of a second-order analysis.
MAX_WORST = 2


def placed(statics: Statics, trains: Sequence[Train], positions: Iterable[float]) -> Statics:
    """The member with these trains standing at these positions."""
    wheels = [
        load
        for train, position in zip(trains, positions, strict=True)
        for load in expand.wheel_loads(train, float(position))
    ]
    return statics.with_loads(expand.on_member(wheels, statics.grid.length)) if wheels else statics


@dataclass(frozen=True, eq=False)
class MovingCase:
    """One case of a member, with the `travel` of its trains, of which at least one moves."""

    beam: "Beam"
    assembly: Assembly
    case: str
    travel: Travel

    def at(self, positions: Iterable[float]) -> Statics:
        return placed(self.assembly.statics, self.travel.trains, positions)

    def _standing(self) -> Statics:
        """The member with all but the trains that move."""
        still = [k for k in range(len(self.travel.trains)) if k not in self.travel.moving]
        trains = [self.travel.trains[k] for k in still]
        return placed(self.assembly.statics, trains, self.travel.low[still])

    # First order

    def first_order(self) -> tuple[Crossing, SolvedCase]:
        """The crossing, and the solution at its governing position."""
        crossing = Crossing.of(self.beam, self.case, self._linear_traffic())
        statics = self.at(np.atleast_1d(crossing.governing_position))
        bounds = crossing.x, crossing.columns
        return crossing, analyses.first_order(self.beam, statics, self.case, bounds)

    def _linear_traffic(self) -> Traffic:
        statics, factors = self._standing(), self.assembly.factors[self.case]
        moving, loads = self.travel.of_moving(), []
        for train, low, high in zip(moving.trains, moving.low, moving.high, strict=True):
            offsets = [wheel.x - train.wheels[0].x for wheel in train.wheels]
            travel = low + min(offsets), high + max(offsets)
            loads.append([])
            for wheel, offset in zip(train.wheels, offsets, strict=True):
                unit, size = _unit_wheel(wheel)
                passage = self._wheel_passage(statics, unit, travel)
                loads[-1].append(MovingLoad(passage, offset, size * factors[train.case]))
        standing = SolvedCase(statics, statics.first_order(factors).solution)
        drives = np.eye(len(self.travel.trains))[self.travel.moving]
        origin = np.where(drives.any(axis=0), 0.0, self.travel.low)
        return Traffic(standing, loads, moving, origin, drives)

    def _wheel_passage(
        self, statics: Statics, wheel: Wheel, travel: tuple[float, float]
    ) -> Passage:
        nodes, length = statics.grid.nodes, statics.grid.length
        offsets = reach(Train([wheel]), length)
        travel = max(travel[0], -offsets[-1]), min(travel[1], length - offsets[0])

        def solve(positions: Floats) -> Iterator[SolvedCase]:
            # Each position is a load case of one problem, whose equations are factorised once.
            cases = [f"\0{k}" for k in range(len(positions))]
            loads = [expand.wheel_load(wheel, *at) for at in zip(positions, cases, strict=True)]
            loaded = statics.with_loads(expand.on_member(loads, length))
            return (SolvedCase(loaded, loaded.first_order({case: 1.0}).solution) for case in cases)

        key = "passage", wheel, travel, nodes.tobytes()
        if key not in self.assembly.cache:
            self.assembly.cache[key] = tabulate(nodes, offsets, travel, solve)
        return self.assembly.cache[key]

    # Buckling

    def buckling(self, count: int) -> Buckling:
        """The modes with the trains where the lowest factor is least."""
        key = "buckling", self.case
        if key not in self.assembly.cache:
            self.assembly.cache[key] = self._least_stable()
        positions = self.assembly.cache[key]
        found = analyses.buckling(self.beam, self.at(positions), self.case, count)
        return replace(found, position=as_position(positions))

    def _least_stable(self) -> Floats:
        traffic = self._linear_traffic()
        travel, spacing = traffic.travel, _BUCKLING_SPACING * traffic.spacing

        @cache
        def load_ratio(*positions: float) -> float:
            """The loads over the critical ones, which unlike the factor is finite everywhere."""
            statics = self.at(traffic.real_positions(np.array(positions)))
            modes = analyses.buckling(self.beam, statics, self.case, 1).modes
            return 1 / modes[0].factor if modes else 0.0

        def ratios(_: Ints | None, positions: Floats) -> Floats:
            return np.array([load_ratio(*row) for row in positions.tolist()])

        trials = _buckling_trials(traffic, spacing)
        values = ratios(None, trials)
        rivals = np.flatnonzero(values >= (1 - _BUCKLING_RIVAL) * values.max())
        starts = _spread(
            trials[rivals[np.argsort(-values[rivals], kind="stable")]], APART * spacing
        )
        positions, values = climb(
            ratios,
            lambda _, at: travel.allowed(at),
            starts[:_BUCKLING_CLIMBS],
            travel.moves(),
            spacing,
            4,
        )
        return traffic.real_positions(positions[values.argmax()])

    # Second order

    def second_order(self) -> tuple[Crossing, SolvedCase]:
        """The crossing, and the solution at its governing position.

        An imperfection belongs to the member, so it stays as it is while the trains move: a mode
        is that of their least stable position, and each choice of signs has its own crossing.
        """
        imperfections = self.beam.imperfections
        if sum(part.worst for part in imperfections) > MAX_WORST:
            raise InputError(
                f"Under a moving train, at most {MAX_WORST} imperfections can be worst."
            )
        buckling = self.buckling(analyses.modes_needed(imperfections))
        if buckling.modes and (mode := buckling.modes[0]).factor <= 1:
            where = ", ".join(f"{x:.6g}" for x in np.atleast_1d(buckling.position))  # type: ignore[arg-type]
            raise InputError(
                f"The loads of case {self.case!r} are past the critical ones: at the position "
                f"{where} the member buckles at {mode.factor:.5g} times them, in a {mode.kind} "
                "mode."
            )
        linear = [self.first_order()[0]] if len(self.travel.moving) > 1 else []
        origin = np.atleast_1d(linear[0].governing_position) if linear else self.travel.low
        variants = list(_signed(imperfections))
        each = [
            Crossing.of(self.beam, self.case, self._bowed_traffic(origin, variant, buckling))
            for variant in variants
        ]
        crossing = Crossing.joined(each + linear)
        if linear:
            crossing = replace(crossing, warnings=(*crossing.warnings, _ONE_SPACING))
        worst = max(range(len(each)), key=lambda k: _severity(each[k]))
        statics = self.at(np.atleast_1d(crossing.governing_position))
        solved = analyses.second_order(self.beam, statics, self.case, variants[worst], buckling)
        return crossing, analyses.with_second_order_warnings(solved, (crossing.x, crossing.columns))

    def _bowed_traffic(
        self, origin: Floats, imperfections: Sequence[Imperfection], buckling: Buckling
    ) -> Traffic:
        """In second order, the moving trains as one, which is at the positions `origin` at 0."""
        travel, length = self.travel, self.beam.length
        drives = np.zeros(len(travel.trains))
        drives[travel.moving] = 1.0
        offsets = np.unique(
            np.concatenate([origin[k] + reach(travel.trains[k], length) for k in travel.moving])
        )
        low, high = _joint_limits(travel, origin, offsets, length)

        def solved(statics: Statics) -> SolvedCase:
            return analyses.second_order(self.beam, statics, self.case, imperfections, buckling)

        def solve(positions: Floats) -> Iterator[SolvedCase]:
            return (solved(self.at(origin + position * drives)) for position in positions)

        standing = solved(self._standing())
        nodes = standing.grid.nodes
        if any(part.mode for part in imperfections):  # a mode has kinks where its wheels stood
            nodes = self.at(np.atleast_1d(buckling.position)).grid.nodes  # type: ignore[arg-type]
        passage = tabulate(nodes, offsets, (low, high), solve, standing)
        as_one = Travel(travel.trains[:1], np.array([low]), np.array([high]), np.array([-np.inf]))
        return Traffic(standing, [[MovingLoad(passage, 0.0, 1.0)]], as_one, origin, drives[None])


_ONE_SPACING = (
    "In second order the trains keep the distance apart that governs the first-order stress. At "
    "other distances the envelope is of first order."
)


def _joint_limits(
    travel: Travel, origin: Floats, offsets: Floats, length: float
) -> tuple[float, float]:
    """How far the moving trains can go together from `origin`. A free end binds nothing."""
    clear = 2 * NUDGE * length
    low, high = -offsets[-1] - clear, length - offsets[0] + clear
    for k in travel.moving:
        own = reach(travel.trains[k], length)
        if travel.low[k] > -own[-1]:
            low = max(low, travel.low[k] - origin[k])
        if travel.high[k] < length - own[0]:
            high = min(high, travel.high[k] - origin[k])
    return min(low, 0.0), max(high, 0.0)


def _unit_wheel(wheel: Wheel) -> tuple[Wheel, float]:
    """The wheel with a largest force of 1, so that wheels alike but for size share a passage."""
    forces = {name: force for name in POINT_FORCES if (force := getattr(wheel, name)) is not None}
    size = max(forces.values(), key=abs) or 1.0
    return replace(wheel, x=0.0, **{k: float(f"{v / size:.14g}") for k, v in forces.items()}), size


def _buckling_trials(traffic: Traffic, spacing: float) -> Floats:
    """Positions (n, trains) that make a destabilising resultant large, and evenly spread ones."""
    x, left = stations(traffic.grid)
    scan, travel = Scan.of_places(traffic, x, left), traffic.travel
    sizes = abs(scan.moving).max(axis=(0, 1, 2)) + abs(scan.standing).max(axis=0)
    floor = floors(traffic.standing.statics, sizes[None])
    columns = [k for k in map(QUANTITIES.index, _DESTABILISING) if sizes[k] > floor[k]] or [0]
    # Each resultant counts by its share of its own largest value.
    shares = np.eye(len(sizes))[columns] / np.maximum(sizes, floor)
    values, positions = scan.best(np.vstack([shares, -shares]), np.arange(len(x)))
    ranked = positions.reshape(values.size, -1)[np.argsort(-values.ravel())]
    count = 2 + int(min((travel.high - travel.low).max() / spacing, _BUCKLING_TRIALS))
    even = travel.allowed(np.linspace(travel.low, travel.high, count))
    return np.vstack([_spread(ranked, spacing / 2), even])


def _spread(positions: Floats, distance: float) -> Floats:
    """The first few of `positions` that are more than `distance` from all those taken before."""
    taken = []
    while len(positions) and len(taken) < _BUCKLING_TRIALS:
        taken.append(positions[0])
        positions = positions[abs(positions - positions[0]).max(axis=1) > distance]
    return np.array(taken).reshape(-1, positions.shape[1])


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
