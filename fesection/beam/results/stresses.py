"""From the states along a member to its stresses, and the search for their extremes.

Each section finds its own extremes under given resultants, so the search here is only along x.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from fesection.arrays import Bools, Floats, Ints, Point
from fesection.beam.results.one_section import (
    COMPONENTS,
    SOUGHT,
    TARGETS,
    WEIGHTS,
    PrismaticSection,
    Target,
    section_in,
)
from fesection.beam.results.stations import peaks, stations, with_places
from fesection.beam.results.stress_records import MemberExtremes, Peak, PeakRange, PointStresses
from fesection.beam.sections.slices import bending_compliance
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.state import State
from fesection.beam.solve.statics import Statics
from fesection.errors import InputError, place
from fesection.units import RESULTANTS

if TYPE_CHECKING:
    from fesection.section import Stress

States = Callable[[Floats, Bools], State]


def stress_at(grid: Grid, state: State, left: bool = False) -> "Stress":
    """The stress field of the section under `state`, whose fields are single numbers."""
    ((section, _),) = _sections(grid, np.atleast_1d(state.x), left)
    return section.stress(state)


def stresses_at(
    grid: Grid, state: State, left: Bools | bool, points: Floats, material: str | None = None
) -> Floats:
    """σ, τxy and τxz (3, n, k) under n states, at `points` (k, 2) of the sections before any move.

    They are NaN in a section that does not contain all the points.
    """
    found = np.full((3, len(state.x), len(points)), np.nan)
    for section, rows in _sections(grid, state.x, left):
        with suppress(InputError):
            found[:, rows] = section.at(state[rows], points, material)
    return found


def extreme_values(grid: Grid, state: State, left: Bools | bool) -> Floats:
    """The `TARGETS` (n, 8) under n states in any order, each signed so that more is worse."""
    values = np.empty((len(state.x), len(TARGETS)))
    for section, rows in _sections(grid, state.x, left):
        values[rows] = section.targets(state[rows])
    return values


def estimated_values(grid: Grid, state: State, left: Bools | bool) -> Floats:
    """`extreme_values`, but interpolated along a taper, so that no new section is analysed."""
    variation, segment = grid.variation, grid.segment(state.x, left)
    values = np.zeros((len(state.x), len(TARGETS)))
    for k in np.unique(segment).tolist():
        rows = np.flatnonzero(segment == k)
        if k not in variation.tapers:
            values[rows] = section_in(variation, k, 0.0).targets(state[rows])
            continue
        fraction = variation.fraction(state.x[rows], segment[rows])
        for known, near, weights in variation.tapers[k].neighbours(fraction):
            section = section_in(variation, k, known)
            values[rows[near]] += weights[:, None] * section.targets(state[rows[near]])
    return values


def _sections(grid: Grid, x: Floats, left: Bools | bool) -> list[tuple[PrismaticSection, Ints]]:
    """Each section that occurs at `x`, with the rows where it does."""
    groups = grid.variation.distinct(x, grid.segment(x, left))
    return [(section_in(grid.variation, k, fraction), rows) for k, fraction, rows in groups]


def analysed_stations(grid: Grid) -> tuple[Floats, Bools]:
    """The stations, but along a taper only its nodes and the sections that were analysed."""
    x, left = stations(grid)
    tapered = np.isin(grid.segment(x, left), list(grid.variation.tapers))
    keep = ~tapered | np.isin(x, [*grid.nodes, *grid.variation.analysed_at])
    return x[keep], left[keep]


def search(grid: Grid, states: States, case: str) -> tuple[MemberExtremes, tuple[str, ...]]:
    """The extreme stresses of the whole member, and what the sections warn of there."""

    def measure(x: Floats, left: Bools) -> Floats:
        return extreme_values(grid, states(x, left), left)

    def estimate(x: Floats, left: Bools) -> Floats:
        return estimated_values(grid, states(x, left), left)

    start, tapered = analysed_stations(grid), bool(grid.variation.tapers)
    if tapered:
        # A new section costs an analysis, so only the places that look most likely are tried.
        likely = peaks(estimate, *stations(grid), sought=SOUGHT)
        start = with_places(*start, likely.x[:SOUGHT])
    x, left, _ = peaks(measure, *start, cheap=not tapered, sought=SOUGHT)
    return extremes_at(grid, states(x, left), left, case)


def extremes_at(
    grid: Grid, state: State, left: Bools, case: str
) -> tuple[MemberExtremes, tuple[str, ...]]:
    """The extremes, given the state (8,) that governs each of `TARGETS`; and warnings.

    The warnings are those of the section with a singular peak, or else with the largest von Mises.
    """
    shifts = grid.variation.shifts(state.x, grid.segment(state.x, left))
    warnings: list[str] = []

    def peak(target: Target) -> Peak:
        i, away = TARGETS.index(target), target.field == "away"
        stress = stress_at(grid, state[i], bool(left[i]))
        found = getattr(getattr(stress.extremes, target.stress), target.bound)
        value, material = (found.away, None) if away else (found.value, found.material)
        point = (found.away_y, found.away_z) if away else (found.y, found.z)
        singular = bool(found.singular) and not away
        largest_von_mises = target == Target("von_mises", "max", "value")
        if singular or (largest_von_mises and not warnings):
            warnings[:] = stress.warnings
        return Peak(
            value=value,
            x=float(state.x[i]),
            y=float(point[0] + shifts[i, 0]),
            z=float(point[1] + shifts[i, 1]),
            singular=singular,
            case=case,
            side="left" if left[i] else "right",
            material=material,
            shares=_shares(stress, target.stress, value, point, material),
            away=peak(target._replace(field="away")) if singular else None,
        )

    ranges = {
        name: PeakRange(peak(Target(name, "min", "value")), peak(Target(name, "max", "value")))
        for name in WEIGHTS
    }
    return MemberExtremes(**ranges), tuple(warnings)


def _shares(
    stress: "Stress", name: str, value: float, point: Point, material: str | None
) -> dict[str, float]:
    """`value` split among the resultants, by the projection of each one's stress on the total."""
    alone = {k: part.at(point, material) for k, part in stress.by_resultant.items()}
    vectors = np.array([[getattr(alone.get(k), c, 0.0) for c in COMPONENTS] for k in RESULTANTS])
    projections = vectors @ (WEIGHTS[name] * vectors.sum(axis=0))
    total = projections.sum()
    shares = value * projections / total if total else np.zeros(len(RESULTANTS))
    return dict(zip(RESULTANTS, (shares + 0.0).tolist(), strict=True))  # + 0.0 turns −0 into 0


def follow(
    statics: Statics,
    states: States,
    name: str,
    point: Sequence[float],
    E: float | None,
    places: tuple[Floats, Bools] | None = None,
) -> PointStresses:
    """The stresses at the named `point`: (y, z), or on constants (y, z, ω).

    `places` are the x and their sides; by default the stations.
    """
    grid = statics.grid
    x, left = places or stations(grid)
    state = states(x, left)
    components = np.full((3, len(x)), np.nan)
    if grid.variation.analysed:
        unmoved = np.array(point) - grid.variation.shifts(x, grid.segment(x, left))
        for where in np.unique(unmoved, axis=0):
            rows = (unmoved == where).all(axis=1)
            components[:, rows] = stresses_at(grid, state[rows], left[rows], where[None])[..., 0]
        if np.isnan(components).all():
            raise InputError(f"Point {name!r}, {place(point)}, lies outside the section.")
    else:
        components[0] = _normal_strain(statics, state, point) * (E or np.nan)
    sigma, tau_xy, tau_xz = components
    tau = np.hypot(tau_xy, tau_xz)
    von_mises = np.hypot(sigma, np.sqrt(3) * tau)
    return PointStresses(point[0], point[1], x, sigma, tau_xy, tau_xz, tau, von_mises)


def _normal_strain(statics: Statics, state: State, point: Sequence[float]) -> Floats:
    """σ/E on a section given by constants; NaN if a constant that carries σ was not given."""
    if set(statics.loaded_rigid) - {"J"}:
        return np.full(len(state.x), np.nan)
    s = statics.grid.sections[:1]
    y, z, omega = (*point, 0.0)[:3]
    ry_rate, rz_rate = bending_compliance(s)[0] @ [state.My, state.Mz]
    strain = state.N / s["EA"] + (z - s["zc"]) * ry_rate - (y - s["yc"]) * rz_rate
    return strain + omega * state.B / s["EIw"] if s["EIw"][0] else strain
