"""The cross-section along the member."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.beam.sections.slices import Slices, moved
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.beam.sections.taper import Taper
    from fesection.section import Section


@dataclass(frozen=True, eq=False)
class Variation:
    """Segment k runs from `edges[k]` to `edges[k + 1]`, and is shifted by `moves[k]` at its ends.

    `sections[k]` is its section at the start, or its table of constants, and `table[k]` the slice
    of that. The tapered segments are in `tapers`.
    """

    edges: Floats
    moves: Floats
    table: Slices
    sections: Sequence["Section | Mapping[str, float]"]
    tapers: Mapping[int, "Taper"] = field(default_factory=dict)

    @property
    def analysed(self) -> bool:
        """Whether the sections have a shape, and so stresses everywhere."""
        return not isinstance(self.sections[0], Mapping)

    @cached_property
    def analysed_at(self) -> Floats:
        """The places inside tapers whose sections were analysed."""
        places = [
            self.edges[k] + taper.fractions[1:-1] * (self.edges[k + 1] - self.edges[k])
            for k, taper in self.tapers.items()
        ]
        return np.concatenate([[], *places])

    @cached_property
    def ends(self) -> Slices:
        """The sections at the start and the end of each segment in turn."""
        x = np.repeat(self.edges, 2)[1:-1]
        return self.slices(x, np.arange(len(x)) // 2)

    @cached_property
    def axes(self) -> dict[str, float]:
        """The reference axes: the means of the centroid, the shear centre and the pole of ω."""
        ends = self.ends
        warping = ends[ends["EIw"] > 0] if ends["EIw"].any() else ends
        places = {k: ends[k] for k in ("yc", "zc", "ys", "zs")} | {
            k: warping[k] for k in ("yp", "zp")
        }
        # Taken from the first, so that a prismatic member lies on its axes to the last digit.
        return {k: values[0] + np.mean(values - values[0]) for k, values in places.items()}

    def _fraction(self, x: Floats, segment: Ints) -> Floats:
        start = self.edges[segment]
        return np.clip((x - start) / (self.edges[segment + 1] - start), 0, 1)

    def shifts(self, x: Floats, segment: Ints) -> Floats:
        """How far (y, z) the sections at `x` are moved."""
        start, end = self.moves[segment, 0], self.moves[segment, 1]
        return start + self._fraction(x, segment)[:, None] * (end - start)

    def slices(self, x: Floats, segment: Ints) -> Slices:
        s = self.table[segment]
        for k in self.tapers.keys() & set(segment.tolist()) if self.tapers else ():
            rows = segment == k
            s[rows] = self.tapers[k].slices(self._fraction(x[rows], segment[rows]))
        return moved(s, *self.shifts(x, segment).T)

    def groups(self, x: Floats, segment: Ints) -> list[tuple["Section", Ints]]:
        """Each section that occurs at `x`, with the rows where it does. Tapers analyse theirs."""
        found: dict[int, tuple[Section, list[int]]] = {}
        for row, (k, t) in enumerate(
            zip(segment.tolist(), self._fraction(x, segment), strict=True)
        ):
            section = self.tapers[k].section(t) if k in self.tapers else self.sections[k]
            if isinstance(section, Mapping):
                raise InputError("A section given by constants has no shape, so no stress field.")
            found.setdefault(id(section), (section, []))[1].append(row)
        return [(section, np.array(rows)) for section, rows in found.values()]

    def omega(self, x: Floats, segment: Ints, y: Floats, z: Floats) -> Floats:
        """ω at the points (y, z) of the sections at `x`; NaN where it is not known."""
        omega = np.full(len(x), np.nan)
        if not self.analysed:
            return omega
        points = np.column_stack([y, z]) - self.shifts(x, segment)
        if self.tapers and len(np.unique(x)) > 1 and np.isin(segment, list(self.tapers)).any():
            raise InputError("Along a taper, qx can act only at the centroid: leave out at.")
        for section, rows in self.groups(x, segment):
            try:
                omega[rows] = section.omega(points[rows])
            except InputError:
                continue
        return omega
