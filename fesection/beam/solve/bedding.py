"""Where each bedding lies, which motions it restrains, and how far its effect reaches."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import Bedding
from fesection.beam.input.parts.supports import acting_springs
from fesection.beam.input.record import Place
from fesection.beam.input.unknowns import RY, RZ, TWIST, UNKNOWNS, WARPING, U, V, W
from fesection.beam.sections.variation import Variation
from fesection.beam.solve.grid import Grid, Link, on_stretch


@dataclass(frozen=True, eq=False)
class LaidBedding:
    """One bedding on a grid."""

    start: float  # a node
    end: float
    at: Place
    stiffness: Floats  # (7,): per length; zero where it is free, and infinite where it is held

    @classmethod
    def of(cls, grid: Grid, bedding: Bedding, idle: Collection[int]) -> "LaidBedding":
        """The `idle` unknowns are rigid and unloaded, so the bedding leaves them alone."""
        given = acting_springs(bedding) | dict.fromkeys(bedding.hold, np.inf)
        stiffness = np.array([given.get(name, 0.0) for name in UNKNOWNS])
        stiffness[list(idle)] = 0.0
        start, end = grid.nodes[grid.stretch(bedding.start, bedding.end)]
        return cls(start, end, bedding.at, stiffness)

    @property
    def held(self) -> Bools:
        """(7,)."""
        return np.isinf(self.stiffness)

    def covers(self, x: Floats, left: Bools | bool = False) -> Bools:
        return on_stretch(x, left, self.start, self.end)

    def link(self, grid: Grid, x: Floats, left: Bools | bool = False) -> Link:
        """The link to the bedding's point, with zero rows wherever it does not act."""
        on, left = self.covers(x, left), np.broadcast_to(left, x.shape)
        found = grid.link(self.at, x[on], left[on], axial=bool(self.stiffness[U]))
        matrix, arm = np.zeros((len(x), 7, 7)), np.zeros((len(x), 7))
        matrix[on], arm[on] = found.matrix, found.arm
        matrix[grid.slices(x, left)["EIw"] == 0, WARPING] = 0.0
        return Link(matrix, arm, found.lacks_omega)


def reaches(variation: Variation, beddings: Sequence[Bedding]) -> tuple[float, ...]:
    """The shortest and the longest length over which the springs spread a point load.

    Under bending that is 1/β = (4 EI/k)^¼, and under stretching or twist √(stiffness/k). Lengths
    that the member is too short for are left out.
    """
    s, lengths = variation.table[0], []
    for bedding in beddings:
        for name, k in acting_springs(bedding).items():
            i = UNKNOWNS.index(name)
            # The stiffness in the equation of that order for this unknown, if it has one.
            second_order = {U: "EA", TWIST: "GJ", RY: "EIy", RZ: "EIz", WARPING: "EIw"}.get(i)
            fourth_order = {V: "EIz", W: "EIy", TWIST: "EIw"}.get(i)
            stretching = np.sqrt(s[second_order] / k) if second_order else 0.0
            bending = (4 * s[fourth_order] / k) ** 0.25 if fourth_order else 0.0
            lengths.append(float(max(stretching, bending)))
    lengths = [length for length in lengths if 0 < length < variation.edges[-1]]
    if not lengths:
        return ()
    # Cuts that follow one length serve for another that is less than twice as long.
    return (min(lengths), max(lengths)) if max(lengths) > 2 * min(lengths) else (min(lengths),)
