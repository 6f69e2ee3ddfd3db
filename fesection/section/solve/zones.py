"""The circles round corners within which a computed stress reflects the mesh, not the section."""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.meshing.corners import Corners
from fesection.meshing.patches import Patches
from fesection.section.solve.blunted import blunted
from fesection.section.solve.outline import Outline
from fesection.section.solve.scatter import Scatter
from fesection.section.solve.stretches import Stretches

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
    """Arrays by patch vertex. A radius is zero where there is no corner."""

    centres: Floats  # (vertices, 2)
    singular: Bools  # a sharp re-entrant corner, or part of a tiny detail that counts as one
    blunted: Bools  # whether the zone reaches past the drawn detail, and so past its patches
    skipped: Floats  # the radius that the search for peaks away from such corners leaves out
    unchecked: Floats  # the radius within which stresses are not held to a tolerance
    scatter: Scatter

    @classmethod
    def of(cls, patches: Patches, outline: Outline, corners: Corners, thickness: float) -> "Zones":
        stretches = Stretches.of(patches, outline, corners)
        wall = blunted(patches, outline, corners, stretches, thickness)
        enlarged = wall > patches.feature * corners.singular
        size = np.where(enlarged, wall, patches.feature)
        singular = corners.singular | enlarged
        re_entrant_kink = corners.kink & (corners.exponent < 1)
        # Circles of half a facet would cover a coarsely drawn fillet, and hide its real peak.
        on_fillet = np.zeros_like(singular)
        on_fillet[stretches.vertex[stretches.on_fillet]] = True
        whole = enlarged | (singular & ~on_fillet)
        skipped = size * np.where(whole, CORNER_ZONE, KINK_ZONE * (singular | re_entrant_kink))

        unchecked = np.where(corners.rough, CORNER_ZONE * np.maximum(size, patches.feature), 0.0)
        # Resolving every kink of a faceted curve would take a huge mesh, for peaks that the real
        # curve does not have. So the whole of each patch that touches one goes unchecked.
        unchecked[corners.facet & corners.rough] = np.inf
        scatter = Scatter.of(patches, stretches, skipped * ~enlarged, thickness)
        return cls(patches.vertices, singular, enlarged, skipped, unchecked, scatter)

    def skips(self, points: Floats, among: Bools | None = None) -> Bools:
        """Whether each of `points` (n, 2) lies in a skipped circle, of all or of those `among`."""
        chosen = self.skipped > 0 if among is None else among
        return within(points, self.centres[chosen], self.skipped[chosen])

    def blunted_corner(self, points: Floats) -> Ints:
        """For each of `points` (n, 2) in a blunted zone, the nearest such vertex; or else −1."""
        corner, vertices = np.full(len(points), -1), np.flatnonzero(self.blunted)
        if (inside := self.skips(points, self.blunted)).any():
            from scipy.spatial import KDTree

            _, nearest = KDTree(self.centres[vertices]).query(points[inside])
            corner[inside] = vertices[nearest]
        return corner


FEW_CIRCLES = 24  # up to this many, trying each costs less than importing and building a tree


def within(points: Floats, centres: Floats, radii: Floats) -> Bools:
    """Whether each of `points` (n, 2) lies in one of the circles."""
    if len(centres) <= FEW_CIRCLES:
        inside = np.zeros(len(points), dtype=bool)
        y, z = np.ascontiguousarray(points.T)
        for (centre_y, centre_z), radius in zip(centres, radii, strict=True):
            inside |= (y - centre_y) ** 2 + (z - centre_z) ** 2 < radius**2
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
