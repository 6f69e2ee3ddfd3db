"""A case whose trains move, and its first-order analysis.

The response is linear in the loads, so each kind of wheel has a passage of its own, which all
trains and cases share.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.arrays import Floats
from fesection.beam import analyses
from fesection.beam.assembly import Assembly
from fesection.beam.input import expand
from fesection.beam.input.parts import Load, Train, Wheel
from fesection.beam.input.parts.loads import POINT_FORCES
from fesection.beam.moving.crossing import Crossing
from fesection.beam.moving.passage import Passage, tabulate
from fesection.beam.moving.traffic import MovingLoad, Traffic
from fesection.beam.moving.travel import Travel, reach
from fesection.beam.results.solved import SolvedCase
from fesection.beam.sections.slices import gyration
from fesection.beam.solve.loading import FactoredLoad, Loading
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.solve.mixed.refinement import converged, first_edges
from fesection.beam.solve.statics import Statics
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.beam.member import Beam

# In radii of gyration, the shortest length over which bedding may spread a moving wheel. A rail
# on the stiffest pad spreads it over two or more.
_LEAST_REACH = 0.05


def placed(statics: Statics, trains: Sequence[Train], positions: Iterable[float]) -> Statics:
    """The member with these trains standing at these positions."""
    wheels = [
        load
        for train, position in zip(trains, positions, strict=True)
        for load in expand.wheel_loads(train, float(position))
    ]
    loads = expand.on_member(wheels, statics.grid.length)
    return statics.with_loads(loads) if loads else statics


@dataclass(frozen=True, eq=False)
class MovingCase:
    """One case of a member, with the `travel` of its trains, of which at least one moves."""

    beam: "Beam"
    assembly: Assembly
    case: str
    travel: Travel

    def at(self, position: Any) -> Statics:
        """The member with the trains standing at one position each."""
        return placed(self.assembly.statics, self.travel.trains, np.atleast_1d(position))

    def standing(self) -> Statics:
        """The member with all but the trains that move."""
        still = [k for k in range(len(self.travel.trains)) if k not in self.travel.moving]
        trains = [self.travel.trains[k] for k in still]
        return placed(self.assembly.statics, trains, self.travel.low[still])

    def first_order(self) -> tuple[Crossing, SolvedCase]:
        """The crossing, and the solution at its governing position."""
        crossing = Crossing.of(self.beam, self.case, self.traffic())
        statics = self.at(crossing.governing_position)
        bounds = crossing.x, crossing.columns
        return crossing, analyses.first_order(self.beam, statics, self.case, bounds)

    def traffic(self) -> Traffic:
        """The linear response, for any positions."""
        statics, factors = self.standing(), self.assembly.factors[self.case]
        _check_bedding(statics)
        moving = self.travel.of_moving()
        loads: list[list[MovingLoad]] = []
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

        def solve(positions: Floats) -> list[SolvedCase]:
            # Each position is a case of its own, under a name that no user's case can have.
            loads = [expand.wheel_load(wheel, x, f"\0{k}") for k, x in enumerate(positions)]
            return _each_alone(statics, expand.on_member(loads, length))

        key = "passage", wheel, travel, nodes.tobytes()
        if key not in self.assembly.cache:
            self.assembly.cache[key] = tabulate(nodes, offsets, travel, solve)
        return self.assembly.cache[key]


def _check_bedding(statics: Statics) -> None:
    """Refuse springs that stand for a rigid hold, for the search would take minutes."""
    grid = statics.grid
    if not grid.reaches or statics.rigid:
        return
    if (reach := min(grid.reaches)) < _LEAST_REACH * gyration(grid.sections).min():
        raise InputError(
            f"The bedding is so stiff that it takes up a wheel within a length of {reach:.2g}, "
            "which is too short to follow a train over. Check the unit of its springs, or make "
            'it rigid, as with hold = ["w"].'
        )


def _each_alone(statics: Statics, loads: Sequence[Load]) -> list[SolvedCase]:
    """The solution under each of the `loads`, whose cases differ, from one factorisation."""
    statics = statics.with_loads(loads)
    grid, restraints = statics.grid, statics.restraints
    if not (grid.variation.tapers or statics.beddings):  # the exact equations keep their factors
        return [SolvedCase(statics, statics.first_order({x.case: 1.0}).solution) for x in loads]

    held_at = np.zeros(len(restraints.node))
    loadings = [Loading(grid, [FactoredLoad(0, 1.0, load)], held_at, 0.0) for load in loads]
    fields: list[Any] = []

    def solve(mesh: Discretisation) -> Floats:
        """A mesh that is fine enough for all the loads together serves for each."""
        factors = mesh.factors()
        each = [factors.solve(mesh.load(loading)) for loading in loadings]
        fields[:] = map(mesh.field, each)
        return np.sum(each, axis=0)

    converged(grid, restraints, first_edges(grid), solve)
    return [SolvedCase(statics, field) for field in fields]


def _unit_wheel(wheel: Wheel) -> tuple[Wheel, float]:
    """The wheel with a largest force of 1, so that wheels alike but for size share a passage."""
    forces = {name: force for name in POINT_FORCES if (force := getattr(wheel, name)) is not None}
    size = max(forces.values(), key=abs) or 1.0
    # Rounded, so that round-off does not part equal ratios.
    shares: dict[str, Any] = {k: float(f"{v / size:.14g}") for k, v in forces.items()}
    return replace(wheel, x=0.0, **shares), size
