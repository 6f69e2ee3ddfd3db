"""Pieces of material, before and after they are laid over one another."""

from collections.abc import Sequence
from dataclasses import dataclass

from fesection.arrays import Floats, Point
from fesection.geometry.curves.kinds import Loop
from fesection.geometry.curves.loops import reversed_loop
from fesection.geometry.material import Material


@dataclass(frozen=True)
class Region:
    """One piece of one material, which lies to the left of every curve.

    So the outline runs anticlockwise and the holes clockwise. Each curve starts, bit for bit,
    where the one before it ends, and none is closed on itself.
    """

    outline: Loop
    holes: tuple[Loop, ...] = ()
    material: Material | None = None

    @property
    def loops(self) -> tuple[Loop, ...]:
        return self.outline, *self.holes

    def transformed(self, matrix: Floats, offset: Point) -> "Region":
        loops = [tuple(c.transformed(matrix, offset) for c in loop) for loop in self.loops]
        if matrix[0, 0] * matrix[1, 1] < matrix[0, 1] * matrix[1, 0]:
            loops = [reversed_loop(loop) for loop in loops]
        return Region(loops[0], tuple(loops[1:]), self.material)


@dataclass(frozen=True)
class Part:
    """Raw regions, of either winding, that go into an overlay under one name."""

    regions: Sequence[Region]
    name: str = ""
    void: bool = False
