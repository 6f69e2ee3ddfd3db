"""Wt, the torque over the peak shear stress away from sharp corners, and its error."""

from typing import NamedTuple

from fesection.arrays import Floats, norm
from fesection.section.error.adapt import Round, stress_tolerance
from fesection.section.error.pointwise import AT_PEAK
from fesection.section.properties.solved import Known
from fesection.section.solve.circles import within
from fesection.section.solve.scatter import Doubt
from fesection.section.stress.peaks import Row
from fesection.section.stress.resultants import unit_weights
from fesection.section.stress.search import Search, doubt_about

CANDIDATE = 0.8
"""An element is searched if it reaches this share of the least stress that may be the peak.

A stress that is resolved rises by far less than a quarter between an element's nodes.
"""

LEAST_CLAIMED = 0.5
"""No less than this share of the stresses' tolerance is claimed, for the measure may be lucky."""

PEAK_SAFETY = 2.0
"""A factor on that claim. On a fillet of few elements, a peak's error reaches 1.7 times it."""

AT_ZONE_EDGE = 0.015
"""The least error of a peak at the edge of a corner's zone, where the stress is still falling.

The search looks only at its own points, and the nearest one lies a little outside the circle.
"""

IN_NECK = 0.06
"""The least error of a peak in a neck. That lies within a zone, where stresses go unchecked."""

WELL_WITHIN = 0.9  # of a zone's radius, so that a point on its rim is not taken for a neck's

OVER_ROOT_OF_J = 1.0
"""On a coarse mesh, the least error of the peak over the root of J's.

That root is the mean error of the stresses. Where the mesh was refined for the peak, the peak is
better than the mean; on a fixed mesh, or beside a corner, it is not.
"""

BESIDE_KINK = 0.03
"""The least error beside a kink, where stresses are not held to a tolerance."""


class TorsionModulus(NamedTuple):
    """In the local frame."""

    Wt: Known
    doubt: Doubt  # the part of its error that a list of points causes
    peak: Floats  # (2,): the place of the stress that it is from


def torsion_modulus(result: Round, tol: float, adaptive: bool) -> TorsionModulus:
    fields = result.fields
    stress = norm(fields.unit_shear("Ts")).max(axis=1)  # (m,)
    near_peak = stress[result.peak_error.any(axis=1)]
    candidates = stress >= CANDIDATE * near_peak.min() if len(near_peak) else None
    found = Search(fields, candidates).run(unit_weights("Ts"))
    peak, doubt = (Row.TAU_MAX, 0), doubt_about(found, fields.domain, [Row.TAU_MAX])

    frame = fields.domain.patches.frame
    point = frame.local(found.away_point[peak])

    measured, of_J = float(result.peak_error.max()), result.errors.error("J")
    of_stress = PEAK_SAFETY * max(measured, LEAST_CLAIMED * stress_tolerance(tol))
    # Wt is J over the stress under a unit twist, so J's error adds to that of the stress.
    errors = [of_stress + max(of_J, tol), doubt.share]
    if found.at_kink[peak]:
        errors.append(BESIDE_KINK)
    if found.singular[peak]:
        zones = fields.domain.zones
        cores = zones.centres[zones.singular], WELL_WITHIN * zones.skipped[zones.singular]
        errors.append(IN_NECK if within(point[None], *cores).any() else AT_ZONE_EDGE)
    if found.singular[peak] or not adaptive:
        # Such a peak need not lie on the boundary, nor be better than the measure beside it.
        errors += [measured / AT_PEAK, OVER_ROOT_OF_J * of_J**0.5]
    Wt = Known(1 / found.away[peak] / frame.scale**3, max(errors))
    return TorsionModulus(Wt, doubt, point)
