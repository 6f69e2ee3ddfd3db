"""Whether a section has walls thin enough to buckle, from its outline alone."""

import numpy as np

from fesection.arrays import Floats, cross, norm
from fesection.section import Section
from fesection.section.internals import internals

STOCKY = 20.0
"""Walls whose widths over thicknesses sum to less are not analysed. Even as one clamped outstand
they would hold to a strain of 0.29%, past the yield of structural steels."""

_RAYS = 400
_SOFT = 0.01  # of the largest E: a softer core lets a face wrinkle at a strain of 2% or less


def slenderness(section: Section, loose_part: int | None = None) -> float:
    """The sum of its walls' widths over their thicknesses: half of ∮ ds / t round the outline.

    The thickness t at a point of the outline is the way along the inward normal to the far side.
    A much softer material, such as foam or rubber, counts as empty space. `loose_part` picks one
    group of the section's domain.
    """
    domain = internals(section).domain
    outline, stiff = domain.outline, domain.e > _SOFT * domain.e.max()
    faces = stiff[outline.material] & ((outline.across < 0) | ~stiff[outline.across])
    if loose_part is not None:
        faces &= outline.group == loose_part
    if not faces.any():
        return 0.0
    corners = outline.points(3).transpose(1, 2, 0)[faces]  # (edges, 3, 2)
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
