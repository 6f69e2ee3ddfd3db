"""The bounds of several responses of one member."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Bools, Floats
from fesection.beam.input.values import one_of
from fesection.beam.moving.crossing import most, outer_bounds
from fesection.beam.moving.records import Occurrence, StressRanges, merged_ranges
from fesection.beam.moving.stresses import POINT_TARGETS
from fesection.beam.results.bedding import BeddingReaction
from fesection.beam.results.columns import beddings_of, columns_of, state_of
from fesection.beam.results.merging import merged_extremes
from fesection.beam.results.response import Response
from fesection.beam.results.solved import Reaction, checked_places
from fesection.beam.results.stations import peaks, stations, with_places
from fesection.beam.results.stress_records import MemberExtremes, PointStresses
from fesection.beam.results.stresses import follow
from fesection.beam.solve.grid import Grid, distinct
from fesection.beam.solve.state import QUANTITIES, State, shaped
from fesection.display import Displayed
from fesection.errors import InputError

T = TypeVar("T")
_BOUNDS = ("min", "max")


@dataclass(frozen=True, eq=False)
class Bounds(Generic[T]):
    """Two records whose every number is a bound of its own, so they belong to no single case.

    Attributes:
        min: the least values.
        max: the greatest values.
    """

    min: T
    max: T


@dataclass(frozen=True, eq=False)
class Envelope(Displayed):
    """A member under all its cases and all positions of its trains, in the member's units.

    Made by `Beam.envelope`.

    Attributes:
        cases: the `Response` to each load case or combination, by its name.

    Example:
        >>> import fesection as fs
        >>> bar = fs.Beam(
        ...     "rectangle:b=20,h=60",
        ...     length=1000,
        ...     E=210e3,
        ...     nu=0.3,
        ...     supports=[fs.Support(0, "fixed")],
        ...     loads=[fs.Load(x=1000, Fz=-1200, case="live")],
        ...     combinations={"down": {"live": 1.5}, "up": {"live": -1}},
        ... )
        >>> envelope = bar.envelope()
        >>> round(envelope.min.Vz[0]), round(envelope.max.Vz[0])
        (-1800, 1200)
        >>> envelope.governing.case, round(envelope.extremes.sigma.max.value)
        ('down', 150)
    """

    cases: Mapping[str, Response]

    @cached_property
    def min(self) -> State:
        """The least value of each quantity at each station."""
        return state_of(self._stations[0], self._rows[0])

    @cached_property
    def max(self) -> State:
        """The greatest value of each quantity at each station."""
        return state_of(self._stations[0], self._rows[1])

    def at(self, x: ArrayLike, side: str = "right") -> Bounds[State]:
        """The least and greatest displacements and resultants at any places.

        Args:
            x: one place along the member, or an array of them.
            side: "left" or "right" of a support or another jump.

        Raises:
            InputError: if an x is off the member.
        """
        places, left = checked_places(self._grid, x, side)
        rows = self._rows_at(places.ravel(), left.ravel())
        return Bounds(*(shaped(state_of(places.ravel(), r), places.shape) for r in rows))

    def extreme(self, name: str, bound: str = "max", *, point: str | None = None) -> Occurrence:
        """The least or greatest value of one quantity, with its place, case and position.

        Args:
            name: a field of `State`, such as "My". At a point: "sigma", "tau" or "von_mises".
            bound: "min" or "max". At a point only "sigma" has a "min".
            point: one of the member's named points, for a stress there.

        Raises:
            InputError: if there is no such quantity or point, or constants do not tell the stress.
        """
        bound, results = one_of(bound, _BOUNDS, "bound"), self.cases.values()
        if point is None:
            name = one_of(name, QUANTITIES, "quantity")
            return most([_extreme(result, name, bound) for result in results], bound)
        point = one_of(point, list(self._first.beam.points), "point")
        one_of(name, [stress for stress, end in POINT_TARGETS if end == bound], f"{bound} of")
        if found := most([_at_point(result, point, name, bound) for result in results], bound):
            return found
        raise InputError(f"The section's constants do not tell {name} at a point.")

    @cached_property
    def reactions(self) -> Bounds[tuple[Reaction, ...]]:
        """The least and greatest of each force of each support."""
        each = [
            result._crossing.reactions if result._crossing else [result._solved.reactions()] * 2
            for result in self.cases.values()
        ]
        places = [support.x for support in self._first._solved.statics.supports]
        least, greatest = (
            tuple(Reaction(x, *row) for x, row in zip(places, forces.tolist(), strict=True))
            for forces in outer_bounds(each)  # type: ignore[arg-type]
        )
        return Bounds(least, greatest)

    @cached_property
    def beddings(self) -> Bounds[tuple[BeddingReaction, ...]]:
        """The least and greatest forces and pressures of each bedding, at each station."""
        statics, x = self._first._solved.statics, self._stations[0]
        return Bounds(*(beddings_of(statics, x, rows) for rows in self._rows))

    @cached_property
    def points(self) -> Bounds[dict[str, PointStresses]]:
        """The least and greatest stresses at each named point, at each station.

        Where trains move, the least `tau` and `von_mises` are not sought, and are NaN.

        Raises:
            InputError: if a point lies outside the section.
        """
        found: Bounds[dict[str, PointStresses]] = Bounds({}, {})
        for name, (y, z, *_) in self._first.beam.points.items():
            each = [_along_point(result, name, *self._stations) for result in self.cases.values()]
            for bound, rows in zip((found.min, found.max), outer_bounds(each), strict=True):
                bound[name] = PointStresses(y, z, self._stations[0], *rows)
        return found

    @cached_property
    def ranges(self) -> StressRanges | None:
        """The largest stress ranges within any one case; None if no train moves."""
        return merged_ranges(result.ranges for result in self.cases.values())

    @cached_property
    def extremes(self) -> MemberExtremes | None:
        """The extreme stresses of all cases, each with its case; None for constants."""
        return merged_extremes(response.extremes for response in self.cases.values())

    @property
    def governing(self) -> Response:
        """The case with the largest von Mises stress away from sharp corners, or else the first."""
        if not self.extremes:
            return self._first
        peak = self.extremes.von_mises.max
        return self.cases[(peak.away or peak).case]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of all the cases, each once."""
        notes = (note for response in self.cases.values() for note in response.warnings)
        return tuple(dict.fromkeys(notes))

    @property
    def _first(self) -> Response:
        return next(iter(self.cases.values()))

    @cached_property
    def _grid(self) -> Grid:
        """With every node of every case, but for those under moving wheels."""
        grids = [
            result._crossing.traffics[0].grid if result._crossing else result._solved.grid
            for result in self.cases.values()
        ]
        nodes = np.concatenate([grid.nodes for grid in grids])
        return replace(grids[0], nodes=distinct(nodes, grids[0].length))

    @cached_property
    def _stations(self) -> tuple[Floats, Bools]:
        """The stations, and the places between them where a train causes an extreme."""
        crossings = [result._crossing for result in self.cases.values() if result._crossing]
        places = [top.x for c in crossings for tops in c.summits for top in tops]
        return with_places(*stations(self._grid), np.array(places))

    @cached_property
    def _rows(self) -> Floats:
        return self._rows_at(*self._stations)

    def _rows_at(self, x: Floats, left: Bools) -> Floats:
        """The least and greatest rows (2, places, columns)."""
        each: list[Any] = [
            result._crossing.columns_at(x, left)
            if result._crossing
            else [columns_of(result._solved, x, left)] * 2
            for result in self.cases.values()
        ]
        return outer_bounds(each)


def _extreme(result: Response, name: str, bound: str) -> Occurrence:
    if result._crossing:
        return result._crossing.summits[_BOUNDS.index(bound)][QUANTITIES.index(name)]
    sign, solved = 1 if bound == "max" else -1, result._solved

    def measure(x: Floats, left: Bools) -> Floats:
        return sign * getattr(solved.state(x, left), name)[:, None]

    (x,), _, (value,) = peaks(measure, *stations(solved.grid))
    return Occurrence(sign * float(value), float(x), result.case, result.position)


def _along_point(result: Response, name: str, x: Floats, left: Bools) -> Floats:
    """The least and greatest (2, 5, places) of the stresses of `PointStresses`."""
    beam, solved = result.beam, result._solved
    if result._crossing:
        return result._crossing.point_at(beam, name, x, left)
    at = follow(solved.statics, solved.state, name, beam.points[name], beam.E, (x, left))
    return np.array([[at.sigma, at.tau_xy, at.tau_xz, at.tau, at.von_mises]] * 2)


def _at_point(result: Response, point: str, name: str, bound: str) -> Occurrence | None:
    if result._crossing:
        return result._crossing.points[point][name, bound]
    values = getattr(result.points[point], name)
    if np.isnan(values).all():
        return None
    k = np.nanargmax(values) if bound == "max" else np.nanargmin(values)
    x = float(result.points[point].x[k])
    return Occurrence(float(values[k]), x, result.case, result.position)
