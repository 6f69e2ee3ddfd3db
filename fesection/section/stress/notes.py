"""The warnings that bear on a load case."""

from typing import TYPE_CHECKING

import numpy as np

from fesection.arrays import Floats
from fesection.errors import place
from fesection.section.error.adapt import stress_tolerance
from fesection.section.properties.torsion_modulus import BESIDE_KINK
from fesection.section.solve.circles import within
from fesection.section.solve.domain import Domain
from fesection.section.solve.scatter import SMOOTHING
from fesection.section.stress.peaks import Row
from fesection.section.stress.resultants import SHEAR, acting
from fesection.section.stress.search import Found, doubt_about

if TYPE_CHECKING:
    from fesection.section.internals import Internals

NAMED_CORNERS = 4

AT_CORNER = 0.01
"""A point is at a corner itself within this share of the size of the detail there."""

ALLOWED_MISS = 2.0
"""Stresses may miss their tolerance by this factor unreported, for the measure errs high."""


def load_warnings(inner: "Internals", weights: Floats) -> tuple[str, ...]:
    """Where the stresses under `weights` (8, cases) are less certain than they look."""
    notes, loads = [], acting(weights)
    if inner.hardly_warps and loads & {"B", "Tw"}:
        notes.append(
            "The section hardly warps, so stresses from B and Tw follow the finest details of "
            "its outline and are not held to the tolerance."
        )
    if inner.domain.slides and "N" in loads:
        notes.append(
            "N is shared among the loose parts in proportion to their EA. A part that slides "
            "freely takes none of a force on another, so check that one for the whole of it too."
        )
    error = inner.stress_error
    if loads & set(SHEAR) and error > ALLOWED_MISS * stress_tolerance(inner.tol):
        notes.append(
            f"On this mesh, shear stresses may be off by {100 * error:.2g}% of their peak."
        )
    return tuple(notes)


def peak_warnings(found: Found, domain: Domain) -> tuple[str, ...]:
    """At most one warning for the sharp corners that hold peaks, and one for faceted curves."""
    notes = []
    if len(corners := np.unique(found.corner[found.singular])):
        points = domain.patches.frame.for_message(domain.patches.vertices[corners])
        named = ", ".join(place(p) for p in points[:NAMED_CORNERS])
        more = f" and {len(points) - NAMED_CORNERS} more" if len(points) > NAMED_CORNERS else ""
        notes.append(
            f"A stress peak lies at the sharp re-entrant corner{'s' * (len(points) > 1)} {named}"
            f"{more}, where elastic stress is unbounded, so its value only reflects the mesh. Give "
            "the corner its real fillet, or use the value away from such corners."
        )
    rows = [Row.TAU_MAX, Row.VON_MISES_MAX]
    doubt = doubt_about(found, domain, rows)
    if found.at_kink[rows].any() or (doubt.share and found.singular[rows].any()):
        away = "is near that of a smooth curve"
        if doubt.noisy:
            away = f"may be {100 * max(doubt.share, BESIDE_KINK):.0f}% off that of a smooth curve"
        notes.append(
            "A stress peak lies by a slight kink, as on a faceted curve, so it depends on the "
            f"mesh. The value away from corners {away}. For an accurate peak, give the curve as "
            f"an arc or a spline. {SMOOTHING}"
        )
    return tuple(notes)


def point_warnings(points: Floats, domain: Domain, weights: Floats) -> tuple[str, ...]:
    """A warning if shear stress is asked for at a singular corner itself. `points` are (n, 2)."""
    if not (len(points) and acting(weights) & set(SHEAR)):
        return ()
    patches, singular = domain.patches, domain.corners.singular
    radii = AT_CORNER * patches.feature[singular]
    at_corner = within(patches.frame.local(points), patches.vertices[singular], radii)
    if not at_corner.any():
        return ()
    return (
        f"The point {place(points[at_corner][0])} is at a sharp re-entrant corner, where shear "
        "stress is unbounded, so its value only reflects the mesh.",
    )
