"""The circles round corners within which a computed stress reflects the mesh, not the section."""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.meshing.corners import Corners
from fesection.meshing.patches import Patches
from fesection.section.solve import circles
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

JUST_OUTSIDE = 1 + 1e-6
"""A factor on a radius, so that circles that touch cross, and do so outside the true ones."""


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
        return circles.within(points, self.centres[chosen], self.skipped[chosen])

    def blunted_corner(self, points: Floats) -> Ints:
        """For each of `points` (n, 2) in a blunted zone, the nearest such vertex; or else −1."""
        corner, vertices = np.full(len(points), -1), np.flatnonzero(self.blunted)
        if (inside := self.skips(points, self.blunted)).any():
            from scipy.spatial import KDTree

            _, nearest = KDTree(self.centres[vertices]).query(points[inside])
            corner[inside] = vertices[nearest]
        return corner

    def crossings(self) -> Floats:
        """The points (n, 2) outside all circles at which those of two sharp corners cross or touch.

        They are near to two corners at once, so the peak of what is left often lies at one. The
        gap that leads to such a point is too narrow for samples to find.
        """
        radii = self.skipped[self.singular] * JUST_OUTSIDE
        points = circles.crossings(self.centres[self.singular], radii)
        return points[~self.skips(points)] if len(points) else points
