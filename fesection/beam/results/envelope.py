"""The bounds of several responses of one member."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.beam.results.merging import merged_extremes
from fesection.beam.results.response import Response
from fesection.beam.results.stress_records import MemberExtremes
from fesection.beam.solve.state import State
from fesection.display import Displayed


@dataclass(frozen=True, eq=False)
class Envelope(Displayed):
    """A member under all its cases, in the member's units. Made by `Beam.envelope`.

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
        return self._bound(np.min)

    @cached_property
    def max(self) -> State:
        """The greatest value of each quantity at each station."""
        return self._bound(np.max)

    def _bound(self, pick: Callable[..., np.ndarray]) -> State:
        stations = [list(vars(response.stations).values()) for response in self.cases.values()]
        return State(*pick(stations, axis=0))

    @cached_property
    def extremes(self) -> MemberExtremes | None:
        """The extreme stresses of all cases, each with its case; None for constants."""
        return merged_extremes(response.extremes for response in self.cases.values())

    @property
    def governing(self) -> Response:
        """The case with the largest von Mises stress away from sharp corners, or else the first."""
        if not self.extremes:
            return next(iter(self.cases.values()))
        peak = self.extremes.von_mises.max
        return self.cases[(peak.away or peak).case]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of all the cases, each once."""
        notes = (note for response in self.cases.values() for note in response.warnings)
        return tuple(dict.fromkeys(notes))
