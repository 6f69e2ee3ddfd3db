"""The results of many load cases."""

from dataclasses import dataclass
from functools import cached_property

from fesection.arrays import Floats
from fesection.section.stress.extremes import Extremes


@dataclass(frozen=True, eq=False)
class Cases:
    """Made by `Section.cases`. Each array has one entry a case.

    `utilisation` is the largest von Mises stress over the yield strength, if that is known.
    """

    resultants: dict[str, Floats]
    extremes: Extremes[Floats]
    utilisation: Floats | None
    warnings: tuple[str, ...]

    @cached_property
    def governing(self) -> int:
        """The index of the case with the largest utilisation, or else von Mises stress.

        The stress at a sharp corner only reflects the mesh, so it does not decide.
        """
        measure = self.extremes.von_mises.max.away if self.utilisation is None else self.utilisation
        return int(measure.argmax())
