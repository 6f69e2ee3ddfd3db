"""From the resultants along a member to its stresses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.results.stations import peaks, stations, with_places
from fesection.beam.sections.slices import bending_compliance
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.state import State
from fesection.beam.solve.statics import Statics
from fesection.errors import InputError, place
from fesection.units import RESULTANTS

if TYPE_CHECKING:
    from fesection.section import Section

States = Callable[[Floats, Bools], State]

# What the search maximises: a stress, its bound, and the field of that bound. The last two are
# almost always zero somewhere, so no effort goes into them.
_TARGETS = (
    *[("sigma", "min", "value"), ("sigma", "max", "value")],
    *[(name, "max", field) for name in ("tau", "von_mises") for field in ("value", "away")],
    *[("tau", "min", "value"), ("von_mises", "min", "value")],
)
_SOUGHT = len(_TARGETS) - 2
# The stresses at a point, and the weights of σ and τ in each measure squared.
_COMPONENTS = ("sigma", "tau_xy", "tau_xz")
_WEIGHTS = {"sigma": (1, 0, 0), "tau": (0, 1, 1), "von_mises": (1, 3, 3)}


@dataclass(frozen=True)
class Peak:
    """An extreme stress. `shares` splits `value` among the resultants, and sums to it.

    At a sharp re-entrant corner `singular` is true and `value` only reflects the mesh. `away` is
    then the peak outside such corners, and otherwise None.
    """

    value: float
    x: float
    y: float
    z: float
    singular: bool
    case: str
    side: str
    material: str | None
    shares: dict[str, float]
    away: "Peak | None" = None


@dataclass(frozen=True)
class PeakRange:
    min: Peak
    max: Peak


@dataclass(frozen=True)
class MemberExtremes:
    sigma: PeakRange
    tau: PeakRange
    von_mises: PeakRange


@dataclass(frozen=True, eq=False)
class PointStresses:
    """The stresses at (y, z) for each `x`; NaN where they are not known, or outside the section."""

    y: float
    z: float
    x: Floats
    sigma: Floats
    tau_xy: Floats
    tau_xz: Floats
    tau: Floats
    von_mises: Floats


def _analysed_stations(model: Grid) -> tuple[Floats, Bools]:
    """The stations, but along a taper only its nodes and the sections that were analysed."""
    x, left = stations(model)
    tapered = np.isin(model.segment(x, left), list(model.profile.tapers))
    keep = ~tapered | np.isin(x, [*model.nodes, *model.profile.analysed_at])
    return x[keep], left[keep]


def loads_on(section: "Section", state: State) -> dict[str, Any]:
    """The resultants, less the round-off that a section without warping would refuse."""
    loads = state.resultants()
    return loads if section.properties.Iw else loads | {"B": 0 * state.B, "Tw": 0 * state.B}


def _targets(section: "Section", state: State) -> Floats:
    """A column for each of `_TARGETS`, with the sign that makes it a maximum."""
    found = section.cases(**loads_on(section, state)).extremes
    return np.column_stack(
        [
            getattr(getattr(getattr(found, name), bound), field) * (1 if bound == "max" else -1)
            for name, bound, field in _TARGETS
        ]
    )


def _likely_places(model: Grid, states: States) -> Floats:
    """Where the stresses peak, if along a taper they are interpolated between its sections.

    A new section costs an analysis, so the search proper can try only a few places.
    """
    profile = model.profile

    def estimate(x: Floats, left: Bools) -> Floats:
        state, segment = states(x, left), model.segment(x, left)
        values = np.zeros((len(x), len(_TARGETS)))
        for k in np.unique(segment).tolist():
            rows = np.flatnonzero(segment == k)
            if k not in profile.tapers:
                ((section, _),) = profile.groups(x[rows[:1]], segment[rows[:1]])
                values[rows] = _targets(section, state[rows])
                continue
            fraction = (x[rows] - profile.edges[k]) / (profile.edges[k + 1] - profile.edges[k])
            for section, near, weights in profile.tapers[k].neighbours(fraction):
                values[rows[near]] += weights[:, None] * _targets(section, state[rows[near]])
        return values

    return peaks(estimate, *stations(model), sought=_SOUGHT)[0][:_SOUGHT]


def search(model: Grid, states: States, case: str) -> tuple[MemberExtremes, tuple[str, ...]]:
    """The extreme stresses of the whole member, and what the sections warn of there."""
    profile = model.profile
    warnings: list[str] = []

    def measure(x: Floats, left: Bools) -> Floats:
        state, values = states(x, left), np.empty((len(x), len(_TARGETS)))
        for section, rows in profile.groups(x, model.segment(x, left)):
            values[rows] = _targets(section, state[rows])
        return values

    start = _analysed_stations(model)
    if profile.tapers:
        start = with_places(*start, _likely_places(model, states))
    xs, lefts, _ = peaks(measure, *start, cheap=not profile.tapers, sought=_SOUGHT)
    state, segments = states(xs, lefts), model.segment(xs, lefts)
    shifts = profile.shifts(xs, segments)

    def peak(name: str, bound: str, field: str = "value") -> Peak:
        i = _TARGETS.index((name, bound, field))
        ((section, _),) = profile.groups(xs[[i]], segments[[i]])
        stress = section.stress(**{k: float(v) for k, v in loads_on(section, state[i]).items()})
        found, whole = getattr(getattr(stress.extremes, name), bound), field == "value"
        value, point = (
            getattr(found, field),
            (found.y, found.z) if whole else (found.away_y, found.away_z),
        )
        material = found.material if whole else None
        parts = {k: alone.at(point, material) for k, alone in stress.by_resultant.items()}
        vectors = np.array(
            [[getattr(parts.get(k), c, 0.0) for c in _COMPONENTS] for k in RESULTANTS]
        )
        work = vectors @ (_WEIGHTS[name] * vectors.sum(axis=0))
        shares = value * work / work.sum() if work.sum() else 0 * work
        if bound == "max" and whole and (found.singular or (name == "von_mises" and not warnings)):
            warnings[:] = stress.warnings
        singular = bool(whole and found.singular)
        return Peak(
            value,
            float(xs[i]),
            y=float(point[0] + shifts[i, 0]),
            z=float(point[1] + shifts[i, 1]),
            singular=singular,
            case=case,
            side="left" if lefts[i] else "right",
            material=material,
            shares=dict(zip(RESULTANTS, (shares + 0.0).tolist(), strict=True)),
            away=peak(name, bound, "away") if singular else None,
        )

    ranges = {name: PeakRange(peak(name, "min"), peak(name, "max")) for name in _WEIGHTS}
    return MemberExtremes(**ranges), tuple(warnings)


def follow(
    structure: Statics, states: States, name: str, point: Sequence[float], E: float | None
) -> PointStresses:
    """The stresses along x at one point of the section."""
    model = structure.model
    x, left = stations(model)
    state, segment = states(x, left), model.segment(x, left)
    components = np.full((3, len(x)), np.nan)
    if not model.profile.analysed:
        components[0] = _normal_stress(structure, state, point) * (E or np.nan)
    else:
        where = np.array(point) - model.profile.shifts(x, segment)
        for section, rows in model.profile.groups(x, segment):
            try:
                unit = unit_stresses(section, where[rows])
            except InputError:
                continue
            components[:, rows] = sum(unit[k] * getattr(state, k)[rows] for k in unit)
        if np.isnan(components).all():
            raise InputError(f"Point {name!r}, {place(point)}, lies outside the section.")
    sigma, tau_xy, tau_xz = components
    tau = np.hypot(tau_xy, tau_xz)
    von_mises = np.hypot(sigma, 3**0.5 * tau)
    return PointStresses(point[0], point[1], x, sigma, tau_xy, tau_xz, tau, von_mises)


def unit_stresses(
    section: "Section", points: Floats, material: str | None = None
) -> dict[str, Floats]:
    """σ, τxy and τxz (3, points) under a unit of each resultant that the section can carry."""
    carried = [k for k in RESULTANTS if section.properties.Iw or k not in ("B", "Tw")]
    found = {k: section.stress(**{k: 1.0}).at(points, material) for k in carried}
    return {k: np.array([getattr(at, c) for c in _COMPONENTS]) for k, at in found.items()}


def _normal_stress(structure: Statics, state: State, point: Sequence[float]) -> Floats:
    """σ/E from constants. It is not known if a loaded constant was not given."""
    s = structure.model.sections[:1]
    y, z, omega = (*point, 0.0)[:3]
    ky, kz = bending_compliance(s)[0] @ [state.My, state.Mz]
    strain = state.N / s["EA"] + (z - s["zc"]) * ky - (y - s["yc"]) * kz
    strain += omega * state.B / s["EIw"] if s["EIw"][0] else 0.0
    return np.nan * strain if set(structure.loaded_rigid) - {"J"} else strain
