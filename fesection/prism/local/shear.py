"""When flat walls would buckle in shear: an estimate to warn by, for the waves carry no shear."""

from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats
from fesection.prism.local.slenderness import WallSamples
from fesection.section import Section
from fesection.section.internals import internals
from fesection.section.solve.stretches import Stretches
from fesection.section.stress.resultants import SHEAR

HINGED_PLATE = 5.34
"""The buckling coefficient in shear of a long plate with hinged edges."""


class ShearEstimate(NamedTuple):
    factor: float
    row: int  # of the loads
    point: Floats  # (2,): in the wall, in the user's coordinates


def shear_estimate(
    section: Section, moduli: tuple[tuple[float, float], ...], loads: Floats
) -> ShearEstimate | None:
    """The least factor on any row of `loads` (n, 4), which are in the order of `SHEAR`.

    Each wall counts as a long plate with hinged edges, under its largest mid-wall stress. It is
    as wide as the shorter of its two flat faces.
    """
    domain = internals(section).domain
    outline, walls = domain.outline, WallSamples.of(section)
    face = Stretches.of(domain.patches, outline, domain.corners).stretch_length * ~outline.curved
    width = np.minimum(face[walls.edge], face[walls.far_edge])
    flat = width > walls.thickness
    if not (flat.any() and loads.any()):
        return None
    E, nu = np.array(moduli)[outline.material[walls.edge[flat]]].T
    plate_modulus = np.pi**2 * E / (12 * (1 - nu**2))
    critical = HINGED_PLATE * plate_modulus * (walls.thickness[flat] / width[flat]) ** 2

    middles = walls.point[flat] + walls.inward[flat] * walls.thickness[flat, None] / 2
    points = domain.patches.frame.world(middles)
    along_y, along_z = walls.inward[flat, 1], -walls.inward[flat, 0]
    unit = np.zeros((len(SHEAR), len(points)))  # the stress along the wall
    for k in np.flatnonzero(loads.any(axis=0)):
        stress = section.stress(**{SHEAR[k]: 1.0}).at(points)
        unit[k] = stress.tau_xy * along_y + stress.tau_xz * along_z
    used = np.abs(loads @ unit) / critical  # (n, points)
    row, at = np.unravel_index(used.argmax(), used.shape)
    point = domain.patches.frame.for_message(middles[at])
    return ShearEstimate(1 / float(used[row, at]), int(row), point) if used.any() else None
