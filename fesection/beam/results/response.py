"""What a member does under one load case."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Bools, Floats
from fesection.beam.input.values import one_of
from fesection.beam.moving.records import Position, StressRanges
from fesection.beam.results import stresses
from fesection.beam.results.bedding import BeddingReaction, with_concentrated
from fesection.beam.results.columns import beddings_of, columns_of
from fesection.beam.results.depth import out_of_depth
from fesection.beam.results.merging import with_position
from fesection.beam.results.solved import Reaction, SolvedCase, checked_places
from fesection.beam.results.stations import peaks, stations
from fesection.beam.results.stress_records import MemberExtremes, PointStresses
from fesection.beam.solve.state import QUANTITIES, State, shaped
from fesection.display import Displayed

if TYPE_CHECKING:
    from fesection.beam.member import Beam
    from fesection.beam.moving.crossing import Crossing
    from fesection.section import Stress


@dataclass(frozen=True, eq=False)
class Response(Displayed):
    """A member under one load case or combination, in the member's units. Made by `Beam.solve`.

    Under moving trains it shows them standing where they govern, at `position`. Only `extremes`,
    `ranges` and `critical_factor` then cover all positions; `Beam.envelope` bounds the rest.

    Attributes:
        case: the name of the load case or combination.
        second_order: whether the analysis was of second order.
        critical_factor: the lowest buckling factor, if a second-order analysis found one.
        beam: the member.
        position: the x of the train's first wheel, or one for each of several trains; None
            without trains.

    Example:
        >>> import fesection as fs
        >>> bar = fs.Beam(
        ...     "rectangle:b=20,h=60",
        ...     length=1000,
        ...     E=210e3,
        ...     nu=0.3,
        ...     supports=[fs.Support(0, "fixed")],
        ...     loads=[fs.Load(x=1000, Fz=-1200)],
        ...     points={"top": (0, 30)},
        ... )
        >>> result = bar.solve()
        >>> round(result.reactions[0].Fz), round(result.largest("My")[1])
        (1200, 1200000)
        >>> round(result.extremes.sigma.max.value), round(result.points["top"].sigma[0])
        (100, 100)
        >>> round(float(result.stress(500).at((0, 30)).sigma))
        50
    """

    case: str
    second_order: bool
    critical_factor: float | None
    beam: "Beam" = field(repr=False)
    _solved: SolvedCase = field(repr=False)
    position: Position | None = None
    _crossing: "Crossing | None" = field(default=None, repr=False)

    def at(self, x: ArrayLike, side: str = "right") -> State:
        """The displacements and resultants at any places.

        Args:
            x: one place along the member, or an array of them.
            side: "left" or "right" of a jump, as under a point load.

        Returns:
            A `State` whose fields are numbers, or arrays shaped like `x`.

        Raises:
            InputError: if an x is off the member.
        """
        places, left = checked_places(self._solved.grid, x, side)
        return shaped(self._solved.state(places.ravel(), left.ravel()), places.shape)

    @cached_property
    def stations(self) -> State:
        """The state all along the member. An x appears twice where a value may jump."""
        return self._solved.state(*stations(self._solved.grid))

    def largest(self, name: str) -> tuple[float, float]:
        """Where a quantity has its greatest magnitude, between the stations too.

        Args:
            name: a field of `State`, such as "w" or "My".

        Returns:
            The x, and the value there with its sign.

        Raises:
            InputError: if there is no such quantity.
        """
        return self._largest[one_of(name, QUANTITIES, "quantity")]

    @cached_property
    def _largest(self) -> dict[str, tuple[float, float]]:
        def values(x: Floats, left: Bools) -> Floats:  # (places, quantities)
            state = self._solved.state(x, left)
            return np.column_stack([getattr(state, name) for name in QUANTITIES])

        x, left, _ = peaks(lambda *at: abs(values(*at)), *stations(self._solved.grid))
        signed = np.diagonal(values(x, left))  # each quantity at its own place
        return {name: (float(x[i]), float(signed[i])) for i, name in enumerate(QUANTITIES)}

    @cached_property
    def reactions(self) -> tuple[Reaction, ...]:
        """One for each support, in their order; a support with `every` has one for each repeat."""
        supports, forces = self._solved.statics.supports, self._solved.reactions().tolist()
        return tuple(Reaction(s.x, *row) for s, row in zip(supports, forces, strict=True))

    @cached_property
    def beddings(self) -> tuple[BeddingReaction, ...]:
        """What each bedding puts on the member, in their order."""
        x, left = stations(self._solved.grid)
        along = beddings_of(self._solved.statics, x, columns_of(self._solved, x, left))
        return with_concentrated(along, self._solved, self.stations)

    @property
    def extremes(self) -> MemberExtremes | None:
        """The extreme stresses of the whole member; None for a section given by constants."""
        return self._stress_search[0]

    @cached_property
    def _stress_search(self) -> tuple[MemberExtremes | None, tuple[str, ...]]:
        """The extremes, and what the sections warn of there."""
        if self._crossing:
            return self._crossing.extremes, self._crossing.warnings
        if not self._solved.grid.variation.analysed:
            return None, ()
        extremes, warnings = stresses.search(self._solved.grid, self._solved.state, self.case)
        return with_position(extremes, lambda *_: self.position), warnings

    @property
    def ranges(self) -> StressRanges | None:
        """The largest stress ranges as the trains pass; None if none moves."""
        return self._crossing.ranges if self._crossing else None

    @cached_property
    def points(self) -> dict[str, PointStresses]:
        """The stresses at every station for each of the member's named points.

        Raises:
            InputError: if a point lies outside the section.
        """
        solved = self._solved
        return {
            name: stresses.follow(solved.statics, solved.state, name, point, self.beam.E)
            for name, point in self.beam.points.items()
        }

    def stress(self, x: float, side: str = "right") -> "Stress":
        """The stress field over the whole section at one place.

        Args:
            x: the place along the member.
            side: as for `at`.

        Returns:
            A `Stress`, in the section's coordinates before any `move`.

        Raises:
            InputError: if `x` is off the member, or the section is given by constants.
        """
        return stresses.stress_at(self._solved.grid, self.at(x, side), side == "left")

    @property
    def warnings(self) -> tuple[str, ...]:
        """What bears on the member, its analysis and its extreme stresses."""
        notes = self._solved.warnings + self._stress_search[1]
        return tuple(dict.fromkeys(notes + out_of_depth(self)))
