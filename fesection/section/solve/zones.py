"""The circles round corners within which a computed stress reflects the mesh, not the section."""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Bools, Floats, norm
from fesection.meshing.corners import Corners
from fesection.meshing.patches import Patches

CORNER_ZONE = 0.5
"""The radius round a sharp corner that counts as the corner, over the size of the detail there.

It is a convention: in a plain wall, the stress half a thickness away is taken as the nominal one.
"""

KINK_ZONE = 1 / 6
"""The same for a kink, over the length of a facet.

Along a facet of length h, the stress differs from the smooth curve's in proportion to
ln(2 sin(πs/h)), which is zero at s = h/6.
"""


@dataclass(frozen=True, eq=False)
class Zones:
    """A radius for each patch vertex, which is zero where there is no corner."""

    skipped: Floats  # by the search for peaks away from re-entrant corners
    unchecked: Floats  # within this, stresses are not held to a tolerance

    @classmethod
    def of(cls, patches: Patches, corners: Corners) -> "Zones":
        re_entrant_kink = corners.kink & (corners.exponent < 1)
        skipped = (CORNER_ZONE * corners.singular + KINK_ZONE * re_entrant_kink) * patches.feature
        unchecked = np.where(corners.rough, CORNER_ZONE * patches.feature, 0.0)
        # Resolving every kink of a faceted curve would take a huge mesh, for peaks that the real
        # curve does not have. So the whole of each patch that touches one goes unchecked.
        return cls(skipped, np.where(corners.facet & corners.rough, np.inf, unchecked))


FEW_CIRCLES = 24  # up to this many, trying each costs less than importing and building a tree


def within(points: Floats, centres: Floats, radii: Floats) -> Bools:
    """Whether each of `points` (n, 2) lies in one of the circles."""
    if len(centres) <= FEW_CIRCLES:
        inside = np.zeros(len(points), dtype=bool)
        for centre, radius in zip(centres, radii, strict=True):
            inside |= norm(points - centre) < radius
        return inside
    from scipy.spatial import KDTree

    # A large circle may cover a point that lies nearer to the centres of small ones. So circles are
    # taken in classes of like radius, and in each the nearest centres are tried until none is left.
    inside = np.zeros(len(points), dtype=bool)
    _, size_class = np.frexp(radii)
    for chosen in (size_class == each for each in np.unique(size_class)):
        tree, reach = KDTree(centres[chosen]), radii[chosen].max()
        radius = np.append(radii[chosen], 0.0)  # the tree gives one past the end for "none"
        open_points, tried = np.flatnonzero(~inside), 0
        while len(open_points):
            ranks = range(tried + 1, 2 * tried + 2)
            distance, circle = tree.query(points[open_points], ranks, distance_upper_bound=reach)
            inside[open_points] = (distance < radius[circle]).any(axis=1)
            open_points = open_points[~inside[open_points] & np.isfinite(distance[:, -1])]
            tried = ranks[-1]
    return inside
