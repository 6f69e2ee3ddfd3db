"""All that the trains of one case do to a member, over all their positions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.moving.passage import ERROR_PER_TAIL
from fesection.beam.moving.records import (
    Occurrence,
    Position,
    StressRanges,
    as_position,
    merged_ranges,
)
from fesection.beam.moving.search import bounds
from fesection.beam.moving.search.points import point_bounds
from fesection.beam.moving.search.scan import Scan
from fesection.beam.moving.stresses import MovingStresses, PointPeaks, point_matrices
from fesection.beam.moving.traffic import Traffic
from fesection.beam.results.columns import floors
from fesection.beam.results.merging import merged_extremes
from fesection.beam.results.stations import stations
from fesection.beam.results.stress_records import MemberExtremes
from fesection.beam.solve.state import QUANTITIES

if TYPE_CHECKING:
    from fesection.beam.member import Beam

# Results are promised to 0.1% of their largest value. Interpolation may take half of that.
_MOST_ERROR = 5e-4
# Without stresses, the first of these that the trains change says which position governs.
_TELLING = ("My", "Mz", "B", "T", "N", "Vz", "Vy")


@dataclass(frozen=True, eq=False)
class Crossing:
    """The bounds over one or more `traffics`, which share a grid. Pairs are (least, greatest)."""

    traffics: tuple[Traffic, ...]
    x: Floats
    left: Bools
    columns: Floats  # (2, stations, columns)
    reactions: Floats  # (2, supports, 7)
    summits: tuple[list[Occurrence], list[Occurrence]]  # of each column, over the whole member
    extremes: MemberExtremes | None
    ranges: StressRanges
    points: dict[str, PointPeaks]
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, beam: "Beam", case: str, traffic: Traffic) -> "Crossing":
        x, left = stations(traffic.grid)
        scan = Scan.of_places(traffic, x, left)
        extents = bounds.at_places(traffic, scan, x, left)
        least, greatest = (
            [
                Occurrence(
                    top.value, top.x, case, as_position(traffic.real_positions(top.positions))
                )
                for top in tops
            ]
            for tops in bounds.summits(traffic, x, left, extents)
        )
        stresses = MovingStresses(traffic, scan, x, left, case)
        extremes, sigma, tau = None, None, None
        warnings: tuple[str, ...] = ()
        if traffic.grid.variation.analysed:
            (extremes, warnings), (sigma, tau) = stresses.extremes(), stresses.ranges()
        points = {k: stresses.at_point(k, point, beam.E) for k, point in beam.points.items()}
        if (error := ERROR_PER_TAIL * max(p.tail for p in traffic.passages)) > _MOST_ERROR:
            warnings += (
                f"Between the positions that were solved, results may be off by {100 * error:.1g}% "
                "of their largest value.",
            )
        acting = [train for train in beam.trains if train.case in beam._assembly.factors[case]]
        limited = any((train.start, train.end) != (None, None) for train in acting)
        return cls(
            (traffic,),
            x,
            left,
            extents.values,
            bounds.of_reactions(traffic),
            (least, greatest),
            extremes,
            StressRanges(sigma, tau, {name: found[1] for name, found in points.items()}, limited),
            {name: found[0] for name, found in points.items()},
            warnings,
        )

    @classmethod
    def joined(cls, each: Sequence["Crossing"]) -> "Crossing":
        """The bounds of several crossings of one case."""
        least, greatest = (
            [most(column, bound) for column in zip(*(c.summits[k] for c in each), strict=True)]
            for k, bound in enumerate(("min", "max"))
        )
        points = {
            name: {key: most([c.points[name][key] for c in each], key[1]) for key in peaks}
            for name, peaks in each[0].points.items()
        }
        ranges = merged_ranges(crossing.ranges for crossing in each)
        assert ranges
        return cls(
            tuple(traffic for crossing in each for traffic in crossing.traffics),
            each[0].x,
            each[0].left,
            outer_bounds([crossing.columns for crossing in each]),
            outer_bounds([crossing.reactions for crossing in each]),
            (least, greatest),
            merged_extremes(crossing.extremes for crossing in each),
            ranges,
            points,
            tuple(dict.fromkeys(note for crossing in each for note in crossing.warnings)),
        )

    def columns_at(self, x: Floats, left: Bools) -> Floats:
        """The least and greatest rows (2, places, columns) at any places."""
        known = {place: k for k, place in enumerate(zip(self.x, self.left, strict=True))}
        station = np.array([known.get(place, -1) for place in zip(x, left, strict=True)], int)
        found = self.columns[:, station]
        if (new := station < 0).any():
            x, left = x[new], left[new]
            found[:, new] = outer_bounds(
                [
                    bounds.at_places(traffic, Scan.of_places(traffic, x, left), x, left).values
                    for traffic in self.traffics
                ]
            )
        return found

    def point_at(self, beam: "Beam", name: str, x: Floats, left: Bools) -> Floats:
        """The `point_bounds` (2, 5, places) at a named point; NaN for what is not known."""
        statics = self.traffics[0].standing.statics
        matrices = point_matrices(statics, x, left, name, beam.points[name], beam.E)
        found = outer_bounds(
            [point_bounds(traffic, x, left, np.nan_to_num(matrices)) for traffic in self.traffics]
        )
        no_sigma, no_tau, _ = np.isnan(matrices[..., 0]).T
        found[:, 0, no_sigma] = found[:, 1:, no_tau] = np.nan
        return found

    @property
    def governing_position(self) -> Position:
        """That of the largest von Mises stress away from sharp corners, or else of a resultant."""
        if self.extremes:
            peak = self.extremes.von_mises.max
            position = (peak.away or peak).position
        else:
            change = (self.columns[1] - self.columns[0]).max(axis=0)
            changes = change > floors(self.traffics[0].standing.statics, self.columns[1])
            telling = [QUANTITIES.index(name) for name in _TELLING]
            column = next((k for k in telling if changes[k]), telling[0])
            position = max(
                (tops[column] for tops in self.summits), key=lambda o: abs(o.value)
            ).position
        assert position is not None
        return position


def outer_bounds(each: Sequence[Floats]) -> Floats:
    """The bounds (2, ...) that enclose several such pairs of least and greatest values."""
    pairs = np.array(each)
    return np.array([pairs[:, 0].min(axis=0), pairs[:, 1].max(axis=0)])


def most(each: Sequence[Any], bound: str) -> Any:
    """The least or the greatest `Occurrence`, or None if any is not known."""
    return (min if bound == "min" else max)(each, key=lambda o: o.value) if all(each) else None
