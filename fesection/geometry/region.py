"""Pieces of material, before and after they are laid over one another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fesection.arrays import Floats, Point
from fesection.geometry.curves.kinds import Loop
from fesection.geometry.curves.loops import reversed_loop
from fesection.geometry.material import Material


@dataclass(frozen=True)
class Region:
    """One piece of one material, which lies to the left of every curve.

    Each curve starts, bit for bit, where the one before it ends, and none is closed on itself.

    Attributes:
        outline: The curves round it, anticlockwise. Each is a `Line`, an `Arc` or a `Bezier`.
        holes: The curves round each hole, clockwise.
        material: What it is made of, or None if no material was given.
        loose: Regions with the same number are bonded where they share an edge. Regions with
            different numbers slide along each other. See `Geometry.loosened`.

    Example:
        >>> import fesection as fs
        >>> (region,) = fs.load("rhs:b=100,h=50,t=5").regions
        >>> len(region.holes), region.material
        (1, None)
    """

    outline: Loop
    holes: tuple[Loop, ...] = ()
    material: Material | None = None
    loose: int = 0

    @property
    def loops(self) -> tuple[Loop, ...]:
        """The outline, then the holes."""
        return self.outline, *self.holes

    def transformed(self, matrix: Floats, offset: Point) -> "Region":
        """The region with each point p moved to matrix @ p + offset, for a 2 × 2 `matrix`."""
        loops = [tuple(curve.transformed(matrix, offset) for curve in loop) for loop in self.loops]
        mirrors = matrix[0, 0] * matrix[1, 1] < matrix[0, 1] * matrix[1, 0]  # a determinant < 0
        if mirrors:
            loops = [reversed_loop(loop) for loop in loops]
        return replace(self, outline=loops[0], holes=tuple(loops[1:]))


@dataclass(frozen=True)
class Part:
    """Raw regions, of either winding, that go into an overlay under one name."""

    regions: Sequence[Region]
    name: str = ""  # for messages
    void: bool = False  # it removes what it covers
