"""Whether a member's walls buckle before the member does.

Each of the most stressed sections is taken as an endless prism under its own resultants. That errs
on the safe side where the stress falls off within a few half-waves.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.beam import Response
from fesection.beam.inspection import beam_theory, stretches_of, trains_move_in
from fesection.beam.moving.records import Position
from fesection.beam.solve.grid import left_of_jumps, on_stretch
from fesection.errors import AnalysisError, InputError
from fesection.prism.local.problem import StressedSection, moduli_of
from fesection.prism.local.shear import shear_estimate
from fesection.prism.local.signature import distortional_stretch, signature_of
from fesection.prism.local.slenderness import STOCKY, slenderness
from fesection.section import Section
from fesection.section.internals import internals
from fesection.section.stress.resultants import SHEAR

_LOADS = ("N", "My", "Mz", "B")
_TOL = 1e-2
_MOST_SECTIONS = 16  # each takes about a second
_ALONG_TAPER = 5
_POINTS = 1000  # of a section, at which the stations' stresses are compared
_SLIGHT = 0.02  # of a section's largest stress: so little more compression is not solved for too
_SHORT = 30.0  # times the section's size: a longer member has room for any mode of its walls
_UNCHECKED = "The walls at x = {x:g} are slender, but their buckling was not checked. {cause}"


@dataclass(frozen=True)
class LocalBuckling:
    """The lowest local or distortional buckling of a member's most stressed sections.

    Attributes:
        factor: The multiple of the case's loads at which it occurs.
        x: The section's place.
        half_wave: The length of one buckle.
        kind: "local" or "distortional".
        position: Where the trains stand, if there are any.
    """

    factor: float
    x: float
    half_wave: float
    kind: str
    position: Position | None = None


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A section under its resultants, at `x`, while the trains stand at `position`."""

    x: float
    position: Position | None
    stressed: StressedSection


def local_buckling(
    response: Response, E: float | None, nu: float | None, member_factor: float | None
) -> tuple[LocalBuckling | None, tuple[str, ...]]:
    """The walls' buckling under a linear `response`, if they are slender, and the warnings.

    `E` and `nu` are for sections without materials. `member_factor` is the member's lowest.
    """
    if response.extremes is None:  # constants have no walls
        return None, ()
    found: list[LocalBuckling] = []
    notes: dict[str, str] = {}  # by subject, so that each is said of one place only
    candidates, in_shear = [], []
    for section, places in _sections(response).items():
        try:
            if parts := _slender_parts(section):
                moduli = moduli_of(section, *((None, None) if section.reference else (E, nu)))
                for part in parts:
                    candidates += _most_compressed(section, moduli, part, places)
                in_shear += _shear_buckling(section, moduli, places)
        except InputError as error:
            notes[str(error)] = _UNCHECKED.format(x=places[0].x, cause=error)
    candidates.sort(key=lambda each: -each.stressed.compression)
    if len(candidates) > _MOST_SECTIONS:
        cause = f"Only the {_MOST_SECTIONS} most compressed of {len(candidates)} places are solved."
        notes["count"] = _UNCHECKED.format(x=candidates[_MOST_SECTIONS].x, cause=cause)
    for candidate in candidates[:_MOST_SECTIONS]:
        try:
            found += _wall_modes(candidate, float(response.stations.x[-1]), member_factor, notes)
        except AnalysisError as error:
            notes.setdefault(str(error), _UNCHECKED.format(x=candidate.x, cause=error))
    lowest = min(found, key=lambda each: each.factor, default=None)
    reported = min([member_factor or np.inf, *(each.factor for each in found)])
    if in_shear and min(in_shear)[0] < reported:
        notes["shear"] = min(in_shear)[1]
    if lowest is None or (member_factor is not None and lowest.factor >= member_factor):
        return lowest, tuple(notes.values())
    below = f", below the member's {member_factor:.4g}" if member_factor else ""
    first = (
        f"The walls buckle first: {lowest.kind} buckling at x = {lowest.x:g} has the factor "
        f"{lowest.factor:.4g}{below}. The member's factors assume a section that keeps its shape."
    )
    return lowest, (first, *notes.values())


def _wall_modes(
    candidate: _Candidate, length: float, member_factor: float | None, notes: dict[str, str]
) -> list[LocalBuckling]:
    """The local and distortional modes that fit in `length`. What is in doubt goes in `notes`."""
    x, stressed = candidate.x, candidate.stressed
    # A member shorter than a mode's best half-wave still buckles that way, in one half-wave.
    short = length < _SHORT * stressed.domain.patches.frame.scale
    signature = signature_of(stressed, [length] if short else [], _TOL)
    modes = [mode for mode in signature.minima if mode.half_wave <= length]
    if any(mode.half_wave > length and mode.kind != "global" for mode in signature.minima):
        modes += signature.points
    modes = [mode for mode in modes if mode.kind != "global"]

    if stretch := distortional_stretch(signature):
        curve = signature.curve
        within = (curve.half_wave >= stretch[0]) & (curve.half_wave <= min(stretch[1], length))
        least = curve.factor[within].min(initial=np.inf)
        # It matters only if it comes before all that is reported.
        if least < (1 - _TOL) * min([member_factor or np.inf, *(mode.factor for mode in modes)]):
            notes.setdefault(
                "distortional",
                f"At x = {x:g} a distortional mode has no minimum, so the local factor leaves it "
                f"out. It falls to the factor {least:.3g}; `fesection buckle` draws it.",
            )
    if not signature.converged:
        notes.setdefault(
            "error", f"At x = {x:g} the local factor may be off by {100 * signature.error:.2g}%."
        )
    return [LocalBuckling(m.factor, x, m.half_wave, m.kind, candidate.position) for m in modes]


class _Place(NamedTuple):
    x: float
    position: Position | None
    loads: Floats  # N, My, Mz and B
    shear: Floats  # in the order of SHEAR


def _shear_buckling(
    section: Section, moduli: tuple[tuple[float, float], ...], places: list[_Place]
) -> list[tuple[float, str]]:
    """The estimated factor with its warning, if any wall carries shear."""
    found = shear_estimate(section, moduli, np.array([each.shear for each in places]))
    if found is None:
        return []
    y, z = found.point
    warning = (
        "Shear buckling is not solved for, and may come first. As a long plate with hinged edges "
        f"and no stiffeners, the wall through ({y:.4g}, {z:.4g}) would buckle at "
        f"x = {places[found.row].x:g} with a factor of about {found.factor:.2g}."
    )
    return [(found.factor, warning)]


def _sections(response: Response) -> dict[Section, list[_Place]]:
    """Each section, with all stations where it occurs. A slender taper gives a few of its own."""
    places = defaultdict(list)
    for standing in _standing(response):
        x = standing.stations.x
        loads = np.column_stack([getattr(standing.stations, name) for name in _LOADS])
        shear = np.column_stack([getattr(standing.stations, name) for name in SHEAR])
        is_left = left_of_jumps(x)
        for stretch in stretches_of(response.beam):
            rows = np.flatnonzero(on_stretch(x, is_left, stretch.start, stretch.end))
            if len(stretch.sections) == 1:
                sections = [stretch.sections[0]] * len(rows)
            elif any(map(_slender_parts, stretch.sections)):
                rows = rows[_along_taper(x[rows], loads[rows])]
                sides = np.where(is_left[rows], "left", "right").tolist()
                sections = [standing.stress(*at).section for at in zip(x[rows], sides, strict=True)]
            else:
                continue
            for row, section in zip(rows, sections, strict=True):
                places[section].append(
                    _Place(float(x[row]), standing.position, loads[row], shear[row])
                )
    return places


def _slender_parts(section: Section) -> list[int | None]:
    """The numbers of its slender loose parts. None stands for a slender section in one piece."""
    domain = internals(section).domain
    parts: list[int | None] = [*range(domain.group_count)] if domain.slides else [None]
    return [part for part in parts if slenderness(section, part) >= STOCKY]


def _standing(response: Response) -> list[Response]:
    """The response; or, if trains move, those at the greatest compression, tension and shear."""
    if not trains_move_in(response):
        return [response]
    assert response.extremes
    peaks = response.extremes.sigma.min, response.extremes.sigma.max, response.extremes.tau.max
    positions = dict.fromkeys(peak.position for peak in peaks)
    return [beam_theory(response.beam, response.case, position) for position in positions]


def _along_taper(x: Floats, loads: Floats) -> Ints:
    """The stations to look at: some evenly spaced, and those where a moment peaks."""
    even = abs(x - np.linspace(x[0], x[-1], _ALONG_TAPER)[:, None]).argmin(axis=1)
    return np.union1d(even, abs(loads[:, 1:3]).argmax(axis=0))


def _most_compressed(
    section: Section,
    moduli: tuple[tuple[float, float], ...],
    part: int | None,
    places: list[_Place],
) -> list[_Candidate]:
    """The few places that, between them, compress each point of the section as much as any."""

    def under(loads: Floats) -> StressedSection:
        return StressedSection(
            section, moduli, dict(zip(_LOADS, loads.tolist(), strict=True)), part
        )

    loads = np.array([place.loads for place in places])  # (places, 4)
    # (4, points): the stress of each unit load. One that never acts may be B without warping.
    unit = np.array([under(row).nodal_stress.ravel() for row in np.diag(1.0 * loads.any(axis=0))])
    stress = loads @ unit[:, :: 1 + unit.shape[1] // _POINTS]  # (places, points)
    slight = _SLIGHT * abs(stress).max()
    chosen, covered = [], np.zeros(stress.shape[1])  # the largest compression among those chosen
    while (excess := (-stress - covered).max(axis=1)).max() > slight:
        worst = int(excess.argmax())
        covered = np.maximum(covered, -stress[worst])
        chosen.append(_Candidate(places[worst].x, places[worst].position, under(loads[worst])))
    return chosen
