"""The cross-section along the member.

A place is an x together with the number of its segment, for an x at a step has two sections.
"""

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
    """The k segments of a member, with their sections."""

    edges: Floats  # (k + 1,): segment i runs from edges[i] to edges[i + 1]
    moves: Floats  # (k, 2, 2): the shift (y, z) of each at its start and at its end
    table: Slices  # (k,): the slice at the start of each, before it is moved
    sections: Sequence["Section | Mapping[str, float]"]  # the section or constants there
    tapers: Mapping[int, "Taper"] = field(default_factory=dict)  # by segment

    @property
    def analysed(self) -> bool:
        """Whether the sections have a shape, and so stresses everywhere."""
        return not isinstance(self.sections[0], Mapping)

    @cached_property
    def analysed_at(self) -> Floats:
        """The x inside tapers whose sections were analysed."""
        places = [
            self.edges[k] + taper.fractions[1:-1] * (self.edges[k + 1] - self.edges[k])
            for k, taper in self.tapers.items()
        ]
        return np.concatenate([[], *places])

    @cached_property
    def ends(self) -> Slices:
        """The slices (2k,) at the start and the end of each segment in turn."""
        x = np.column_stack([self.edges[:-1], self.edges[1:]]).ravel()
        return self.slices(x, np.repeat(np.arange(len(self.sections)), 2))

    @cached_property
    def axes(self) -> dict[str, float]:
        """The straight reference axes: the mean centroid, shear centre and pole of ω."""
        ends = self.ends
        warping = ends[ends["EIw"] > 0] if ends["EIw"].any() else ends
        places = {k: ends[k] for k in ("yc", "zc", "ys", "zs")}
        places |= {k: warping[k] for k in ("yp", "zp")}
        # Taken from the first, so that a prismatic member lies on its axes to the last digit.
        return {k: values[0] + np.mean(values - values[0]) for k, values in places.items()}

    def fraction(self, x: Floats, segment: Ints) -> Floats:
        """How far each place lies along its segment, from 0 to 1."""
        start = self.edges[segment]
        return np.clip((x - start) / (self.edges[segment + 1] - start), 0, 1)

    def shifts(self, x: Floats, segment: Ints) -> Floats:
        """How far (n, 2) the sections at the places are moved in y and z."""
        start, end = self.moves[segment, 0], self.moves[segment, 1]
        return start + self.fraction(x, segment)[:, None] * (end - start)

    def slices(self, x: Floats, segment: Ints) -> Slices:
        """The slices (n,) at the places, moved to where they lie."""
        s = self.table[segment]
        for k in self.tapers.keys() & set(segment.tolist()) if self.tapers else ():
            rows = segment == k
            s[rows] = self.tapers[k].slices(self.fraction(x[rows], segment[rows]))
        return moved(s, *self.shifts(x, segment).T)

    def distinct(self, x: Floats, segment: Ints) -> list[tuple[int, float, Ints]]:
        """The places grouped by section: its segment, its fraction (0 unless tapered), its rows."""
        if not self.analysed:
            raise InputError("A section given by constants has no shape, so no stress field.")
        fraction = self.fraction(x, segment) * np.isin(segment, list(self.tapers))
        order = np.lexsort([fraction, segment])
        changes = (np.diff(segment[order]) != 0) | (np.diff(fraction[order]) != 0)
        groups = np.split(order, np.flatnonzero(changes) + 1) if len(x) else []
        return [(int(segment[rows[0]]), float(fraction[rows[0]]), rows) for rows in groups]

    def section(self, segment: int, fraction: float) -> "Section":
        """The analysed section at `fraction` of a segment. A taper analyses it if it is new."""
        if segment in self.tapers:
            return self.tapers[segment].section(fraction)
        section = self.sections[segment]
        assert not isinstance(section, Mapping)
        return section

    def groups(self, x: Floats, segment: Ints) -> list[tuple["Section", Ints]]:
        """Each section that occurs at the places, with the rows where it does."""
        return [(self.section(k, t), rows) for k, t, rows in self.distinct(x, segment)]

    def omega(self, x: Floats, segment: Ints, y: Floats, z: Floats) -> Floats:
        """ω (n,) at the points (y, z) of the sections at the places; NaN where it is not known."""
        omega = np.full(len(x), np.nan)
        if not self.analysed:
            return omega
        points = np.column_stack([y, z]) - self.shifts(x, segment)
        if self.tapers and len(np.unique(x)) > 1 and np.isin(segment, list(self.tapers)).any():
            raise InputError(
                "Along a taper, qx and bedding on u can act only at the centroid: leave out at."
            )
        for section, rows in self.groups(x, segment):
            try:
                omega[rows] = section.omega(points[rows])
            except InputError:  # outside the material
                continue
        return omega
