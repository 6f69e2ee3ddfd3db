"""Whether a member's walls buckle before the member does.

Each of the most stressed sections is taken as an endless prism under its own resultants. That errs
on the safe side where the stress falls off within a few half-waves.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats, cross, norm
from fesection.beam import Response
from fesection.errors import AnalysisError, InputError
from fesection.prism.local.problem import StressedSection, moduli_of
from fesection.prism.local.signature import signature_of
from fesection.section import Section
from fesection.section.internals import internals

STOCKY = 20.0
"""Walls whose widths over thicknesses sum to less are not analysed. Even as one clamped outstand
they would hold to a strain of 0.29%, past the yield of structural steels."""

_RAYS = 400
_LOADS = ("N", "My", "Mz", "B")
_TOL = 1e-2
_MOST_SECTIONS = 6
_SLIGHT = 0.2  # of a section's largest compression: a lesser one is not analysed as well
_ALIKE = 0.995  # the cosine between two patterns of stress, from which they buckle alike


@dataclass(frozen=True)
class LocalBuckling:
    """The lowest local or distortional buckling of a member's most stressed sections.

    Attributes:
        factor: The multiple of the case's loads at which it occurs.
        x: The section's place.
        half_wave: The length of one buckle.
        kind: "local" or "distortional".
    """

    factor: float
    x: float
    half_wave: float
    kind: str


def local_buckling(
    response: Response, E: float | None, nu: float | None, member_factor: float | None
) -> tuple[LocalBuckling | None, tuple[str, ...]]:
    """The walls' buckling under a linear `response`, if they are slender, and the warnings.

    `E` and `nu` are for sections without materials. `member_factor` is the member's lowest.
    """
    if response.extremes is None:  # constants have no walls
        return None, ()
    found, notes = [], []
    try:
        for x, stressed in _worst_sections(response, E, nu):
            signature = signature_of(stressed, [], _TOL)
            found += [
                LocalBuckling(mode.factor, x, mode.half_wave, mode.kind)
                for mode in signature.minima
                if mode.kind != "global" and mode.half_wave <= response.stations.x[-1]
            ]
            if any("distortional" in note for note in signature.warnings):
                notes = [
                    f"At x = {x:g} a distortional mode has no minimum, so the local factor leaves "
                    "it out. `fesection buckle` draws it."
                ]
    except (InputError, AnalysisError) as error:
        notes.append(f"The walls are slender, but their buckling was not checked. {error}")
    lowest = min(found, key=lambda each: each.factor, default=None)
    if lowest and (member_factor is None or lowest.factor < member_factor):
        below = f", below the member's {member_factor:.4g}" if member_factor else ""
        notes.insert(
            0,
            f"The walls buckle first: {lowest.kind} buckling at x = {lowest.x:g} has the factor "
            f"{lowest.factor:.4g}{below}. The member's factors assume a section that keeps its "
            "shape.",
        )
    return lowest, tuple(notes)


def _worst_sections(
    response: Response, E: float | None, nu: float | None
) -> list[tuple[float, StressedSection]]:
    """The slender sections that may govern, the most compressed first, and no two alike."""
    candidates = []
    for x, side in dict.fromkeys(_places(response)):
        stress = response.stress(x, side)
        if slenderness(section := stress.section) >= STOCKY:
            moduli = moduli_of(section, *((None, None) if section.reference else (E, nu)))
            loads = {name: getattr(stress.resultants, name) for name in _LOADS}
            candidates.append((x, StressedSection(section, moduli, loads)))
    chosen: list[tuple[float, StressedSection]] = []
    for x, stressed in sorted(candidates, key=lambda each: -each[1].compression):
        if stressed.compression and not any(_covers(other, stressed) for _, other in chosen):
            chosen.append((x, stressed))
    return chosen[:_MOST_SECTIONS]


def _places(response: Response) -> Iterator[tuple[float, str]]:
    """Where the compression peaks, and where each resultant does, in each direction."""
    assert response.extremes
    yield response.extremes.sigma.min.x, response.extremes.sigma.min.side
    x = response.stations.x
    is_left = np.append(x[:-1] == x[1:], False)  # a jump has two stations, the left one first
    for name in _LOADS:
        values = getattr(response.stations, name)
        for station in (values.argmin(), values.argmax()) if values.any() else ():
            yield float(x[station]), "left" if is_left[station] else "right"


def _covers(greater: StressedSection, lesser: StressedSection) -> bool:
    """Whether the more compressed of two sections must buckle first."""
    if greater.section is not lesser.section:
        return False
    one, other = greater.nodal_stress.ravel(), lesser.nodal_stress.ravel()
    cosine = one @ other / np.sqrt((one @ one) * (other @ other))
    return bool(cosine > _ALIKE or lesser.compression < _SLIGHT * greater.compression)


def slenderness(section: Section) -> float:
    """The sum of its walls' widths over their thicknesses: half of ∮ ds / t round the outline.

    The thickness t at a point of the outline is the way along the inward normal to the far side.
    """
    outline = internals(section).domain.outline
    corners = outline.points(3).transpose(1, 2, 0)[outline.across < 0]  # (edges, 3, 2)
    starts, steps = corners[:, :-1].reshape(-1, 2), np.diff(corners, axis=1).reshape(-1, 2)
    reach = np.cumsum(norm(steps))
    spacing = reach[-1] / _RAYS
    along = (np.arange(_RAYS) + 0.5) * spacing
    chord = np.searchsorted(reach, along)
    tangents = steps[chord] / norm(steps[chord])[:, None]
    origins = starts[chord] + steps[chord] - (reach[chord] - along)[:, None] * tangents
    inwards = tangents[:, ::-1] * (-1, 1)  # the material is on the left
    return float((spacing / _ways_out(origins, inwards, starts, steps)).sum() / 2)


def _ways_out(origins: Floats, directions: Floats, starts: Floats, steps: Floats) -> Floats:
    """How far each ray (r, 2) runs before it leaves the material through a chord (c, 2)."""
    offsets = starts - origins[:, None]  # (r, c, 2)
    facing = cross(directions[:, None], steps)  # positive where a ray would leave through a chord
    leaving = np.where(facing > 0, facing, np.nan)
    distance, share = cross(offsets, steps) / leaving, cross(offsets, directions[:, None]) / leaving
    return np.where((distance > 0) & (share >= 0) & (share <= 1), distance, np.inf).min(axis=1)
