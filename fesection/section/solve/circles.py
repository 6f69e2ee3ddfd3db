"""Many circles at once: which points they cover, and where they cross."""

import numpy as np

from fesection.arrays import Bools, Floats, Ints, norm

FEW_CIRCLES = 24  # up to this many, trying each costs less than importing and building a tree
NEIGHBOURS = 3  # among more circles, each is crossed with only this many of the nearest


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


def crossings(centres: Floats, radii: Floats) -> Floats:
    """The points (n, 2) at which neighbouring circles cross."""
    first, second = _pairs(centres)
    step = centres[second] - centres[first]
    gap = norm(step)
    meet = (gap < radii[first] + radii[second]) & (gap > np.abs(radii[first] - radii[second]))
    first, second, gap = first[meet], second[meet], gap[meet]
    direction = step[meet] / gap[:, None]

    to_chord = (gap**2 + radii[first] ** 2 - radii[second] ** 2) / (2 * gap)
    middle = centres[first] + to_chord[:, None] * direction
    half_chord = np.sqrt(np.maximum(radii[first] ** 2 - to_chord**2, 0.0))
    across = half_chord[:, None] * np.column_stack([-direction[:, 1], direction[:, 0]])
    return np.vstack([middle + across, middle - across])


def _pairs(centres: Floats) -> tuple[Ints, Ints]:
    """The numbers of the two circles in each pair that is worth trying."""
    if len(centres) <= FEW_CIRCLES:
        first, second = np.nonzero(np.tri(len(centres), k=-1, dtype=bool))
        return first, second
    from scipy.spatial import KDTree

    _, nearest = KDTree(centres).query(centres, NEIGHBOURS + 1)  # the nearest is the circle itself
    return np.repeat(np.arange(len(centres)), NEIGHBOURS), nearest[:, 1:].ravel()
