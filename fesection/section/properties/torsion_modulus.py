"""Wt, the torque over the peak shear stress away from sharp corners, and its error."""

import numpy as np

from fesection.section.error.adapt import Round, stress_tolerance
from fesection.section.properties.solved import Known
from fesection.section.stress.peaks import Row
from fesection.section.stress.resultants import unit_weights
from fesection.section.stress.search import Search

CANDIDATE = 0.5
"""An element is searched if it reaches this share of the least stress that may be the peak."""

AT_ZONE_EDGE = 0.01
"""The least error of a peak at the edge of a corner's zone, where the stress is still falling.

The search looks only at its own points, and the nearest one lies a little outside the circle.
"""

BESIDE_KINK = 0.03
"""The same beside a kink, where stresses are not held to a tolerance."""


def torsion_modulus(result: Round, tol: float) -> Known:
    """In the local frame."""
    fields = result.fields
    stress = np.hypot(*fields.unit_shear("Ts").T).max(axis=0)  # (m,)
    near_peak = stress[result.peak_error.any(axis=1)]
    candidates = stress >= CANDIDATE * near_peak.min() if len(near_peak) else None
    found = Search(fields, candidates).run(unit_weights("Ts"))
    peak = Row.TAU_MAX, 0

    # Half the stresses' tolerance is the least that is claimed, for the measure may be lucky.
    error = max(float(result.peak_error.max()), stress_tolerance(tol) / 2)
    if found.at_kink[peak]:
        error = max(error, BESIDE_KINK)
    elif found.singular[peak]:
        error = max(error, AT_ZONE_EDGE)
    return Known(1 / found.away[peak] / fields.domain.patches.frame.scale**3, error)
