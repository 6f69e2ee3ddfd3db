"""Everything that one run found out about a solid member."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats
from fesection.beam import Beam
from fesection.output.text import named_by_case
from fesection.prism.solid import SolidCut, SolidEnvelope, SolidResponse
from fesection.prism.solid.results.response import response_of


@dataclass(frozen=True, eq=False)
class SolidStudy:
    """`places` are the x of special interest, `probes` points (x, y, z), and `cut` an x to draw."""

    envelope: SolidEnvelope
    places: Sequence[float] = ()
    probes: Sequence[Sequence[float]] = ()
    cut: float | None = None

    @property
    def beam(self) -> Beam:
        return self.governing.beam

    @property
    def governing(self) -> SolidResponse:
        return self.envelope.governing

    @property
    def probe_points(self) -> Floats:
        return np.array(self.probes, dtype=float).reshape(-1, 3)

    @property
    def warnings(self) -> tuple[str, ...]:
        return named_by_case({case: each.warnings for case, each in self.envelope.cases.items()})

    def section_to_draw(self) -> SolidCut:
        """The cut that was asked for, or else that of the largest von Mises stress."""
        peak = self.governing.extremes.von_mises.max
        return self.governing.cut((peak.away or peak).x if self.cut is None else self.cut)


def solid_study_of(result: object) -> SolidStudy | None:
    """The study that a solid member's result is part of; None for anything else."""
    if isinstance(result, SolidCut):
        whole = response_of(result)
        return SolidStudy(SolidEnvelope({whole.case: whole}), cut=result.x)
    if isinstance(result, SolidResponse):
        return SolidStudy(SolidEnvelope({result.case: result}))
    if isinstance(result, SolidEnvelope):
        return SolidStudy(result)
    return result if isinstance(result, SolidStudy) else None
