"""From the states along a member to its stresses, and the search for their extremes.

Each section finds its own extremes under given resultants, so the search here is only along x.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Point
from fesection.beam.results.stations import peaks, stations, with_places
from fesection.beam.results.stress_records import MemberExtremes, Peak, PeakRange, PointStresses
from fesection.beam.sections.slices import bending_compliance
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.state import State
from fesection.beam.solve.statics import Statics
from fesection.errors import InputError, place
from fesection.units import RESULTANTS

if TYPE_CHECKING:
    from fesection.section import Section, Stress

States = Callable[[Floats, Bools], State]


class Target(NamedTuple):
    """One thing that the search looks for."""

    stress: str  # "sigma", "tau" or "von_mises"
    bound: str  # "min" or "max"
    field: str  # "value", or "away" to leave out sharp corners


TARGETS = (
    Target("sigma", "min", "value"),
    Target("sigma", "max", "value"),
    Target("tau", "max", "value"),
    Target("tau", "max", "away"),
    Target("von_mises", "max", "value"),
    Target("von_mises", "max", "away"),
    Target("tau", "min", "value"),
    Target("von_mises", "min", "value"),
)
# The last two are almost always zero somewhere, so no effort goes into them.
SOUGHT = len(TARGETS) - 2
_COMPONENTS = ("sigma", "tau_xy", "tau_xz")
# The square of each stress is the sum of the squares of the components times these.
_WEIGHTS = {"sigma": (1, 0, 0), "tau": (0, 1, 1), "von_mises": (1, 3, 3)}


def loads_on(section: "Section", state: State) -> dict[str, Any]:
    """The resultants, less the round-off that a section without warping would refuse."""
    loads = state.resultants()
    return loads if section.properties.Iw else loads | {"B": 0 * state.B, "Tw": 0 * state.B}


def unit_stresses(
    section: "Section", points: Floats, material: str | None = None
) -> dict[str, Floats]:
    """σ, τxy and τxz (3, points) under a unit of each resultant that the section can carry."""
    carried = [k for k in RESULTANTS if section.properties.Iw or k not in ("B", "Tw")]
    found = {k: section.stress(**{k: 1.0}).at(points, material) for k in carried}
    return {k: np.array([getattr(at, c) for c in _COMPONENTS]) for k, at in found.items()}


def stress_at(grid: Grid, state: State, left: bool = False) -> "Stress":
    """The stress field of the section under `state`, whose fields are single numbers."""
    x = np.atleast_1d(state.x)
    ((section, _),) = grid.variation.groups(x, grid.segment(x, left))
    return section.stress(**{k: float(v) for k, v in loads_on(section, state).items()})


def stresses_at(
    grid: Grid, state: State, left: Bools | bool, points: Floats, material: str | None = None
) -> Floats:
    """σ, τxy and τxz (3, n, k) under n states, at `points` (k, 2) of the sections before any move.

    They are NaN in a section that does not contain all the points.
    """
    found = np.full((3, len(state.x), len(points)), np.nan)
    for section, rows in grid.variation.groups(state.x, grid.segment(state.x, left)):
        try:
            unit = unit_stresses(section, points, material)
        except InputError:
            continue
        loads = [getattr(state, name)[rows] for name in unit]
        found[:, rows] = np.einsum("rck,rn->cnk", list(unit.values()), loads)
    return found


def extreme_values(grid: Grid, state: State, left: Bools | bool) -> Floats:
    """The `TARGETS` (n, 8) under n states in any order, each signed so that more is worse."""
    values = np.empty((len(state.x), len(TARGETS)))
    for section, rows in grid.variation.groups(state.x, grid.segment(state.x, left)):
        values[rows] = _targets(section, state[rows])
    return values


def _targets(section: "Section", state: State) -> Floats:
    found = section.cases(**loads_on(section, state)).extremes
    return np.column_stack(
        [
            getattr(getattr(getattr(found, stress), bound), field) * (1 if bound == "max" else -1)
            for stress, bound, field in TARGETS
        ]
    )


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

    start, tapered = analysed_stations(grid), bool(grid.variation.tapers)
    if tapered:
        start = with_places(*start, _likely_places(grid, states))
    x, left, _ = peaks(measure, *start, cheap=not tapered, sought=SOUGHT)
    return extremes_at(grid, states(x, left), left, case)


def _likely_places(grid: Grid, states: States) -> Floats:
    """Where the stresses peak, if along a taper they are interpolated between its sections.

    A new section costs an analysis, so the search proper can try only a few places.
    """
    variation = grid.variation

    def estimate(x: Floats, left: Bools) -> Floats:
        state, segment = states(x, left), grid.segment(x, left)
        values = np.zeros((len(x), len(TARGETS)))
        for k in np.unique(segment).tolist():
            rows = np.flatnonzero(segment == k)
            if k not in variation.tapers:
                values[rows] = _targets(variation.section(k, 0.0), state[rows])
                continue
            fraction = variation.fraction(x[rows], segment[rows])
            for known, near, weights in variation.tapers[k].neighbours(fraction):
                section = variation.section(k, known)
                values[rows[near]] += weights[:, None] * _targets(section, state[rows[near]])
        return values

    return peaks(estimate, *stations(grid), sought=SOUGHT).x[:SOUGHT]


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
        for name in _WEIGHTS
    }
    return MemberExtremes(**ranges), tuple(warnings)


def _shares(
    stress: "Stress", name: str, value: float, point: Point, material: str | None
) -> dict[str, float]:
    """`value` split among the resultants, by the projection of each one's stress on the total."""
    alone = {k: part.at(point, material) for k, part in stress.by_resultant.items()}
    vectors = np.array([[getattr(alone.get(k), c, 0.0) for c in _COMPONENTS] for k in RESULTANTS])
    projections = vectors @ (_WEIGHTS[name] * vectors.sum(axis=0))
    total = projections.sum()
    shares = value * projections / total if total else np.zeros(len(RESULTANTS))
    return dict(zip(RESULTANTS, (shares + 0.0).tolist(), strict=True))  # + 0.0 turns −0 into 0


def follow(
    statics: Statics, states: States, name: str, point: Sequence[float], E: float | None
) -> PointStresses:
    """The stresses along x at the named `point`: (y, z), or on constants (y, z, ω)."""
    grid = statics.grid
    x, left = stations(grid)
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
