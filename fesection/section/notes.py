"""The warnings that bear on an analysis as a whole."""

import numpy as np

from fesection.arrays import Floats, cross, dot, norm
from fesection.errors import place
from fesection.section.error import adapt
from fesection.section.error.estimate import Estimate
from fesection.section.properties.torsion_modulus import BESIDE_KINK
from fesection.section.solve.domain import Domain
from fesection.section.solve.scatter import SMOOTHING, Doubt
from fesection.units import length_factor

MARK_LOOSE = "mark all but one as loose: loose = true, or Geometry.loosened()."

NAMED_MATERIALS = 5

UNRESOLVABLE = 0.25
"""Below this exponent λ, even elements as small as round-off allows leave an error above 1e-6."""

TINY_RADIUS = 0.03
"""Over the mean wall. In the root of an angle, such a fillet triples the nominal stress."""

LARGEST = 20.0
"""In metres. Only a deck or a hull is larger, but so is nearly any drawing in mm that claims m."""

WIDEST_GAP = 0.5
"""Over the lesser of a loose part's width and height. A pad or a gusset is thinner."""

FACETED = 1e-5
"""Facets that misplace less than this share of the area are not worth a warning."""


def model_warnings(domain: Domain, unit: str | None) -> list[str]:
    """Where the section is not what its author may have meant."""
    notes = []
    if not domain.carries_shear:
        notes.append(
            f"The section has {domain.part_count} separate parts. J is the sum of theirs, and the "
            "shear centre, shear areas and warping are undefined. If the parts bend and twist "
            f"together, {MARK_LOOSE}"
        )
    if len(domain.patches.materials) > 1 and domain.reference is None:
        names = [m.name for m in domain.patches.materials]
        listed = ", ".join(names[:NAMED_MATERIALS]) + ", …" * (len(names) > NAMED_MATERIALS)
        notes.append(f"The materials ({listed}) have no moduli, so they are all taken to be alike.")
    if unit and (metres := domain.patches.frame.scale * length_factor(unit, "m")) > LARGEST:
        notes.append(
            f"The section is {metres:.4g} m across. If it was drawn in mm but is labelled as m, "
            "use --scale 0.001 --unit mm, or those keys on a region of a section file."
        )
    return notes + _floating_parts(domain)


def _floating_parts(domain: Domain) -> list[str]:
    """A loose part far from the rest, as a rail that was moved by the wrong height."""
    if not domain.slides:
        return []
    import shapely

    outline = domain.outline
    order = np.argsort(outline.group, kind="stable")
    edges = shapely.linestrings(outline.polylines[order])
    parts = shapely.multilinestrings(edges, indices=outline.group[order])
    tree = shapely.STRtree(parts)
    (part, _), gap = tree.query_nearest(
        parts, exclusive=True, all_matches=False, return_distance=True
    )
    low, high = np.split(shapely.bounds(parts)[part], 2, axis=1)
    excess = gap - WIDEST_GAP * (high - low).min(axis=1)
    if not (excess > 0).any():
        return []
    frame, worst = domain.patches.frame, excess.argmax()
    y, z = frame.for_message((low[worst] + high[worst]) / 2)
    return [
        f"The part round ({y:.4g}, {z:.4g}) lies {frame.scale * gap[worst]:.4g} from any other. It "
        "still moves with them, as if it were tied rigidly across that gap. If it should lie on "
        "one, check its move."
    ]


def scatter_warnings(doubt: Doubt) -> list[str]:
    """Where the peak in torsion lies among noisy points."""
    if not (doubt.noisy and doubt.share > BESIDE_KINK):
        return []
    return [
        "The outline's points scatter. Their kinks may move Wt and the stresses away from corners "
        f"by {100 * doubt.share:.0f}%; a peak at a kink itself may be far higher. {SMOOTHING}"
    ]


def tiny_curve_warnings(domain: Domain, peak: Floats) -> list[str]:
    """Where the `peak` (2,) in torsion lies on a fillet or a notch too small to have been meant."""
    outline = domain.outline
    if not outline.curved.any():
        return []
    leaving, arriving = outline.tangents
    bend = -np.arctan2(cross(leaving, arriving), dot(leaving, arriving))  # positive if concave
    start, end = domain.patches.vertices[outline.ends.T]
    chord = norm(end - start)
    tiny = outline.curved & (chord < TINY_RADIUS * domain.thickness * bend)
    edges = np.flatnonzero(tiny & (norm((start + end) / 2 - peak) < chord))
    if not len(edges):
        return []
    frame = domain.patches.frame
    radius = frame.scale * chord[edges[0]] / bend[edges[0]]
    y, z = frame.world(peak)
    return [
        f"The peak shear stress, and so Wt, is set by a fillet or notch of radius {radius:.2g} "
        f"at ({y:.5g}, {z:.5g}), which is tiny beside the wall. That peak is real but very local. "
        "For the nominal stress, leave the detail out."
    ]


def accuracy_warnings(
    domain: Domain, errors: Estimate, tol: float, adaptive: bool, elements: int
) -> list[str]:
    """Why the tolerance was missed, if it was."""
    error = errors.worst()
    if error <= tol:
        return []
    cause = "The fixed mesh limits the accuracy"
    if adaptive:
        cause = (
            f"Refinement stopped at {elements:,} elements, for the next step would pass the limit "
            f"of {adapt.MAX_ELEMENTS:,} or of round-off"
        )
    notes = [f"{cause}: the estimated error is {error:.1e}, above the tolerance of {tol:g}."]
    if domain.corners.exponent.min() < UNRESOLVABLE:
        vertex = domain.patches.vertices[domain.corners.exponent.argmin()]
        notes.append(
            f"Stiff materials touch only at the point {place(domain.patches.frame.world(vertex))}, "
            "which no mesh can resolve, so the true error may be far larger. Give that contact "
            "its real width, or a gap."
        )
    return notes


def mesh_warnings(domain: Domain, elements: int) -> list[str]:
    """For a user's own mesh, which was refined to that many `elements`."""
    notes, given = [], len(domain.patches.material)
    if elements > given:
        notes.append(
            f"The given mesh is too coarse for the accuracy asked, so its {given:,} "
            f"elements were divided into {elements:,}."
        )
    if (share := _area_behind_facets(domain) / domain.moments.area) > FACETED:
        notes.append(
            "The given mesh limits the accuracy: if its faceted edges stand for curves, they "
            f"misplace about {100 * share:.2g}% of the area. The results are those of the facets."
        )
    return notes


def _area_behind_facets(domain: Domain) -> float:
    """A chord of length h, on a curve that turns by δ along it, misses an area of h²δ/12."""
    patches, corners = domain.patches, domain.corners
    chords = patches.links[corners.facet[patches.links].all(axis=1)]  # (chords, 2) of vertices
    angle = np.pi / corners.exponent[chords]  # inside the material, at each end
    turn = np.abs(angle - np.pi).mean(axis=1)
    length_squared = (np.diff(patches.vertices[chords], axis=1) ** 2).sum(axis=(1, 2))
    return float(length_squared @ turn / 12)
