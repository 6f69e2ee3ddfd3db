"""The bounds of several responses of one member."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fesection.beam.results.response import Response
from fesection.beam.results.stresses import MemberExtremes, Peak, PeakRange
from fesection.beam.solve.state import State
from fesection.display import Displayed


@dataclass(frozen=True, eq=False)
class Envelope(Displayed):
    """`cases` maps each name to its response. `min` and `max` bound their stations."""

    cases: Mapping[str, Response]

    def _bound(self, pick: Callable[..., np.ndarray]) -> State:
        stations = [list(vars(response.stations).values()) for response in self.cases.values()]
        return State(*pick(stations, axis=0))

    @cached_property
    def min(self) -> State:
        return self._bound(np.min)

    @cached_property
    def max(self) -> State:
        return self._bound(np.max)

    @cached_property
    def extremes(self) -> MemberExtremes | None:
        """The extreme stresses of all cases, each with the name of its case."""
        found = [vars(e) for response in self.cases.values() if (e := response.extremes)]
        if not found:
            return None
        return MemberExtremes(
            **{
                name: PeakRange(
                    min=min((e[name].min for e in found), key=lambda peak: peak.value),
                    max=_highest([e[name].max for e in found]),
                )
                for name in found[0]
            }
        )

    @property
    def governing(self) -> Response:
        """The case with the largest von Mises stress away from sharp corners, or else the first."""
        if not self.extremes:
            return next(iter(self.cases.values()))
        peak = self.extremes.von_mises.max
        return self.cases[(peak.away or peak).case]

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(
            dict.fromkeys(w for response in self.cases.values() for w in response.warnings)
        )


def _highest(peaks: list[Peak]) -> Peak:
    """The highest peak. If it is singular, the highest away from corners may be another case's."""
    peak = max(peaks, key=lambda p: p.value)
    away = max((p.away or p for p in peaks), key=lambda p: p.value)
    return replace(peak, away=away) if peak.singular else peak
