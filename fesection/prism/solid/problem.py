"""What the solver is given: a body, its loads and its supports, in the user's coordinates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Floats, Ints, Point
from fesection.meshing.patches import Patches

# The seven motions of beam theory. The forces Fx, Fy, Fz, T, My, Mz and B work on them in turn.
U, V, W, TWIST, RY, RZ, WARPING = range(7)
TRANSLATIONS = [U, V, W]
AXIAL, LATERAL = [U, RY, RZ], [V, W, TWIST]  # the rigid motions along x, and across it
LENGTH_POWER = (0, 0, 0, 1, 1, 1, 2)  # each motion times this power of a length is a displacement


@dataclass(frozen=True, eq=False)
class Prism:
    """The body, from x = 0 to `length`."""

    length: float
    patches: Patches  # of the section, joined across the contacts of loose parts too
    part: Ints  # by patch; parts with different numbers slide along each other
    E: Floats  # by material
    nu: Floats
    density: Floats
    centroid: Point
    shear_centre: Point
    thickness: float  # twice the area over the perimeter: that of a wall, or a circle's radius

    @property
    def size(self) -> float:
        """The longer side of the section's bounding box."""
        return self.patches.frame.scale

    @cached_property
    def part_count(self) -> int:
        return int(self.part.max()) + 1


@dataclass(frozen=True)
class Footprint:
    """Where a load or a support acts: from `start` to `end` along x, and where in the section.

    With a `width` it acts on a strip of the surface, centred on `at`. Without one it is spread over
    the section, with its resultant through `at`, which by default is the centroid for an axial
    force and the shear centre for the others.
    """

    name: str  # as messages call it
    start: float
    end: float
    at: Point | None = None
    width: float | None = None
    omega: float = 0.0  # the warping function at `at`


@dataclass(frozen=True, eq=False)
class SolidLoad:
    """The seven forces and the acceleration of gravity on a footprint.

    `forces` (2, 7) are per length, at the start and at the end. On a footprint of no length, both
    rows hold the forces themselves.
    """

    footprint: Footprint
    forces: Floats
    gravity: tuple[float, float, float] = (0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class SolidSupport:
    """What resists the seven motions on a footprint.

    A support has an `x`, and a footprint of some length only if it has a seat. Bedding has no `x`,
    and its stiffness is per length.
    """

    footprint: Footprint
    x: float | None
    stiffness: Floats  # (7,): zero where the motion is free, and infinite where it is held
    displacement: Floats  # (7,): the values at which motions are held

    @property
    def reaction_x(self) -> float:
        """Where its reaction is given: at its `x`, or in the middle of a bedding."""
        return (self.footprint.start + self.footprint.end) / 2 if self.x is None else self.x

    @property
    def holds_lateral(self) -> bool:
        """Whether v and w are held all over the section, as by a fork."""
        return self._holds_face(LATERAL)

    @property
    def holds_axial(self) -> bool:
        """Whether u is held all over the section, as at a fixed end."""
        return self._holds_face([*AXIAL, WARPING])

    def _holds_face(self, motions: list[int]) -> bool:
        whole = self.x is not None and self.footprint.width is None
        return whole and bool(np.isinf(self.stiffness[motions]).all())

    @property
    def bears_rigidly(self) -> bool:
        """Whether it holds a strip of the surface, and not only by springs."""
        held = np.isinf(self.stiffness[[U, *LATERAL]])
        return self.footprint.width is not None and bool(held.any())


@dataclass(frozen=True, eq=False)
class SolidProblem:
    prism: Prism
    loads: tuple[SolidLoad, ...]
    supports: tuple[SolidSupport, ...]
