"""Whether a section has walls thin enough to buckle, from its outline alone."""

from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats, Ints, cross, norm
from fesection.section import Section
from fesection.section.internals import internals

STOCKY = 20.0
"""Walls whose widths over thicknesses sum to less are not analysed. Even as one clamped outstand
they would hold to a strain of 0.29%, past the yield of structural steels."""

_RAYS = 400
_SOFT = 0.01  # of the largest E: a softer core lets a face wrinkle at a strain of 2% or less


class WallSamples(NamedTuple):
    """Points evenly spaced round the outline, and the wall behind each, in the local frame.

    The thickness is the way along the inward normal to the far side. A much softer material, such
    as foam or rubber, counts as empty space.
    """

    point: Floats  # (r, 2)
    inward: Floats  # (r, 2)
    thickness: Floats  # (r,)
    edge: Ints  # (r,): the outline's edge that the point is on
    far_edge: Ints  # (r,): that of the far side
    spacing: float

    @classmethod
    def of(cls, section: Section, loose_part: int | None = None) -> "WallSamples":
        """`loose_part` picks one group of the section's domain. It must have a stiff material."""
        edges = _faces(section, loose_part)
        starts, steps = internals(section).domain.outline.chords(edges)
        edge_of_chord = np.repeat(edges, 2)
        reach = np.cumsum(norm(steps))
        spacing = reach[-1] / _RAYS
        along = (np.arange(_RAYS) + 0.5) * spacing
        chord = np.searchsorted(reach, along)
        tangents = steps[chord] / norm(steps[chord])[:, None]
        origins = starts[chord] + steps[chord] - (reach[chord] - along)[:, None] * tangents
        inwards = tangents[:, ::-1] * (-1, 1)  # the material is on the left
        ways = _ways_out(origins, inwards, starts, steps)
        near, far = edge_of_chord[chord], edge_of_chord[ways.argmin(axis=1)]
        return cls(origins, inwards, ways.min(axis=1), near, far, spacing)


def slenderness(section: Section, loose_part: int | None = None) -> float:
    """The sum of its walls' widths over their thicknesses: half of ∮ ds / t round the outline."""
    if not len(_faces(section, loose_part)):
        return 0.0
    walls = WallSamples.of(section, loose_part)
    return float((walls.spacing / walls.thickness).sum() / 2)


def _faces(section: Section, loose_part: int | None) -> Ints:
    """The edges of the outline between a stiff material and a soft one, or none."""
    domain = internals(section).domain
    outline, stiff = domain.outline, domain.e > _SOFT * domain.e.max()
    faces = stiff[outline.material] & ((outline.across < 0) | ~stiff[outline.across])
    if loose_part is not None:
        faces &= outline.group == loose_part
    return np.flatnonzero(faces)


def _ways_out(origins: Floats, directions: Floats, starts: Floats, steps: Floats) -> Floats:
    """(r, c): how far each ray runs to leave the material through each chord; ∞ if it cannot."""
    offsets = starts - origins[:, None]  # (r, c, 2)
    facing = cross(directions[:, None], steps)  # positive where a ray would leave through a chord
    leaving = np.where(facing > 0, facing, np.nan)
    distance, share = cross(offsets, steps) / leaving, cross(offsets, directions[:, None]) / leaving
    return np.where((distance > 0) & (share >= 0) & (share <= 1), distance, np.inf)
