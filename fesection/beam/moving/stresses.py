"""The extreme stresses and the stress ranges under moving trains, as records."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.moving.records import Occurrence, PointRanges, StressRange, as_position
from fesection.beam.moving.search.gauges import Gauge, StressSearch, Worst
from fesection.beam.moving.search.scan import Scan
from fesection.beam.moving.traffic import Traffic
from fesection.beam.results import stresses
from fesection.beam.results.columns import state_of
from fesection.beam.results.merging import with_position
from fesection.beam.results.stress_records import MemberExtremes
from fesection.beam.results.stresses import SOUGHT, TARGETS, Target
from fesection.beam.solve.grid import interval
from fesection.beam.solve.state import QUANTITIES, State
from fesection.beam.solve.statics import Statics
from fesection.units import RESULTANTS

# What is sought at a named point: a stress, and its bound.
POINT_TARGETS = (("sigma", "min"), ("sigma", "max"), ("tau", "max"), ("von_mises", "max"))
_SIGMA = [TARGETS.index(Target("sigma", bound, "value")) for bound in ("min", "max")]
_TAU = [TARGETS.index(Target("tau", "max", field)) for field in ("value", "away")]
# The columns of the largest σ and τ among the `POINT_TARGETS`.
_POINT_MAXIMA = [POINT_TARGETS.index((stress, "max")) for stress in ("sigma", "tau")]
# The ranges that are sought in the whole member.
_OF_SIGMA, _OF_TAU, _OF_TAU_AWAY = range(3)
# The least τ and von Mises stress are almost always zero somewhere, so only this many stations
# are tried for them.
_TRIED_FOR_LEAST = 12

PointPeaks = dict[tuple[str, str], Occurrence | None]


@dataclass(frozen=True, eq=False)
class MovingStresses:
    """The stresses of one case. `scan` has the trial positions for the stations `x` and `left`."""

    traffic: Traffic
    scan: Scan
    x: Floats
    left: Bools
    case: str

    def extremes(self) -> tuple[MemberExtremes, tuple[str, ...]]:
        """The extreme stresses, each with its position, and what the sections warn of there."""
        sought = self._search(lambda *at: self._section_gauge(*at)[:, :SOUGHT], ranges=False)
        worst = Worst._make(map(np.concatenate, zip(sought, self._least(), strict=True)))
        state = state_of(worst.x, worst.columns)
        found, warnings = stresses.extremes_at(self.traffic.grid, state, worst.left, self.case)

        def position(*target: str) -> Any:
            return self._position(worst.positions[TARGETS.index(Target(*target))])

        return with_position(found, position), warnings

    def ranges(self) -> tuple[StressRange, StressRange]:
        """The largest ranges of σ and of τ in the whole member."""

        def gauge(x: Floats, left: Bools, columns: Floats) -> Floats:
            values = self._section_gauge(x, left, columns)
            return np.column_stack([values[:, _SIGMA].max(axis=1), values[:, _TAU]])

        worst, grid = self._search(gauge, ranges=True), self.traffic.grid
        state = state_of(worst.x, worst.columns)
        shifts = grid.variation.shifts(worst.x, grid.segment(worst.x, worst.left))

        def extremes(row: int) -> Any:
            return stresses.stress_at(grid, state[row], bool(worst.left[row])).extremes

        def record(row: int, value: float, y: float, z: float) -> StressRange:
            return self._range(worst, row, abs(value), shifts[row] + (y, z))

        both = extremes(_OF_SIGMA).sigma
        normal = max(both.max, both.min, key=lambda p: abs(p.value))
        shear = extremes(_OF_TAU).tau.max
        tau = record(_OF_TAU, shear.value, shear.y, shear.z)
        if shear.singular:
            far = extremes(_OF_TAU_AWAY).tau.max
            away = record(_OF_TAU_AWAY, far.away, far.away_y, far.away_z)
            tau = replace(tau, singular=True, away=away)
        return record(_OF_SIGMA, normal.value, normal.y, normal.z), tau

    def at_point(
        self, name: str, point: Sequence[float], E: float | None
    ) -> tuple[PointPeaks, PointRanges]:
        """The `POINT_TARGETS` and the ranges at a named point; None for what is not known."""
        matrices = point_matrices(self.traffic.standing.statics, self.x, self.left, name, point, E)
        known = {
            "sigma": not np.isnan(matrices[:, 0]).all(),
            "tau": not np.isnan(matrices[:, 1]).all(),
        }
        matrices = np.nan_to_num(matrices)

        def gauge(x: Floats, left: Bools, columns: Floats) -> Floats:
            # Only on a taper do the matrices differ between two stations.
            k = interval(self.x, x, left)
            share = ((x - self.x[k]) / (self.x[k + 1] - self.x[k]))[:, None, None]
            between = (1 - share) * matrices[k] + share * matrices[k + 1]
            sigma, *shear = np.einsum("ncq,nq->cn", between, columns[:, : len(QUANTITIES)])
            tau = np.hypot(*shear)
            return np.column_stack([-sigma, sigma, tau, np.hypot(sigma, np.sqrt(3) * tau)])

        worst = self._search(gauge, ranges=False)
        peaks: PointPeaks = {}
        for row, (stress, bound) in enumerate(POINT_TARGETS):
            value = float(worst.values[row]) * (1 if bound == "max" else -1) + 0.0
            where = float(worst.x[row]), self.case, self._position(worst.positions[row])
            told = known["sigma" if stress == "sigma" else "tau"]
            peaks[stress, bound] = Occurrence(value, *where) if told else None

        # With the two positions swapped a range of σ changes its sign, so its maximum will do.
        worst = self._search(lambda *at: gauge(*at)[:, _POINT_MAXIMA], ranges=True)
        sigma, tau = (
            self._range(worst, row, worst.values[row], point) if told else None
            for row, told in enumerate(known.values())
        )
        return peaks, PointRanges(sigma, tau)

    def _search(self, gauge: Gauge, *, ranges: bool) -> Worst:
        return StressSearch(self.traffic, self.scan, self.x, self.left, gauge, ranges).run()

    def _section_gauge(self, x: Floats, left: Bools, columns: Floats) -> Floats:
        return stresses.estimated_values(self.traffic.grid, state_of(x, columns), left)

    def _least(self) -> Worst:
        """The targets that are not sought, with the trains at the start of their travel."""
        rows = np.linspace(0, len(self.x) - 1, _TRIED_FOR_LEAST).astype(int)
        x, left = self.x[rows], self.left[rows]
        positions = np.tile(self.traffic.travel.low, (len(rows), 1))
        columns = self.traffic.columns(x, left, positions)
        values = self._section_gauge(x, left, columns)[:, SOUGHT:]
        k = values.argmax(axis=0)
        return Worst(values.max(axis=0), x[k], left[k], positions[k], columns[k])

    def _position(self, positions: Floats) -> Any:
        return as_position(self.traffic.real_positions(positions))

    def _range(self, worst: Worst, row: int, value: float, point: Any) -> StressRange:
        first, second = map(self._position, np.split(worst.positions[row], 2))
        place = float(worst.x[row]), float(point[0]), float(point[1])
        return StressRange(float(value), *place, False, self.case, (first, second))


def point_matrices(
    statics: Statics, x: Floats, left: Bools, name: str, point: Sequence[float], E: float | None
) -> Floats:
    """(places, 3, quantities): σ, τxy and τxz at a named point under a unit of each quantity."""
    matrices = np.zeros((len(x), 3, len(QUANTITIES)))
    for k, quantity in enumerate(QUANTITIES):
        if quantity in RESULTANTS or statics.grid.variation.tapers:

            def unit(x: Floats, _: Bools, k: int = k) -> State:
                return state_of(x, np.tile(np.eye(len(QUANTITIES))[k], (len(x), 1)))

            found = stresses.follow(statics, unit, name, point, E, (x, left))
            matrices[..., k] = np.column_stack([found.sigma, found.tau_xy, found.tau_xz])
    # A stress that is not known under one quantity is not known at all.
    return np.where(np.isnan(matrices).any(axis=2, keepdims=True), np.nan, matrices)
