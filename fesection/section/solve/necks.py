"""Necks: where a groove with a sharp root leaves the least material.

A wall of even thickness goes on outside a corner's circle, and shows its nominal stress there. A
neck widens to both sides, so the stress outside the circle may lie below even its mean across the
neck. One point of the neck stands for that mean.
"""

import numpy as np

from fesection.arrays import Bools, Floats, dot, norm
from fesection.section.solve.outline import Outline

MEAN_DEPTH = 0.22
"""Over the part of a neck that belongs to one root: down to here, the stress is above its mean.

Between two cracks it goes as 1/√(1 − s²), and has its mean at 0.23. Blunter grooves reach deeper.
"""

FACING = np.cos(np.radians(80))
"""A way from a corner crosses the wall, and does not run along it, if this far from both faces."""

WIDENING = np.cos(np.radians(95))
"""The wall widens to both sides of a way that is this far from both faces."""

ROUND_OFF = 1e-12  # over the section's size: a shorter way leads to the root's own faces
PAIRS = 1_000_000  # of a corner and a chord at a time, to bound the memory


def neck_points(outline: Outline, singular: Bools) -> Floats:
    """For each neck, the point (n, 2) of its mean stress. `singular` is by patch vertex."""
    free = np.flatnonzero(outline.across < 0)
    start, end = outline.ends[free].T
    # Both are sorted by vertex, so each row has the two edges at one root.
    leaving = free[singular[start]][np.argsort(start[singular[start]])]
    arriving = free[singular[end]][np.argsort(end[singular[end]])]
    if not len(leaving):
        return np.empty((0, 2))
    roots = outline.polylines[leaving, 0]
    faces = np.stack([outline.tangents[0, leaving], -outline.tangents[1, arriving]], axis=1)
    faces /= norm(faces)[..., None]  # (roots, 2, 2): the two directions away from each root
    starts, steps = outline.chords(free)

    batches = np.array_split(np.arange(len(roots)), 1 + len(roots) * len(starts) // PAIRS)
    across = np.vstack([_shortest_ways(roots[k], faces[k], starts, steps) for k in batches])
    is_neck = (dot(faces, across[:, None]) < WIDENING * norm(across)[:, None]).all(axis=1)
    roots, across = roots[is_neck], across[is_neck]
    # Two grooves that face each other have half the neck each.
    to_others = norm((roots + across)[:, None] - roots)  # (necks, necks)
    shared = (to_others < MEAN_DEPTH * norm(across)[:, None]).any(axis=1)
    return roots + across * MEAN_DEPTH * np.where(shared, 0.5, 1.0)[:, None]


def _shortest_ways(roots: Floats, faces: Floats, starts: Floats, steps: Floats) -> Floats:
    """From each root through the material to the nearest chord (c, 2); zero if none faces it."""
    offsets = starts - roots[:, None]  # (roots, c, 2)
    share = (-dot(offsets, steps) / dot(steps, steps)).clip(0, 1)
    ways = offsets + share[..., None] * steps
    length = norm(ways)
    first, second = (faces @ ways.transpose(0, 2, 1)).transpose(1, 0, 2)  # along the two faces
    crosses = (np.maximum(first, second) < FACING * length) & (first + second < 0)
    crosses &= length > ROUND_OFF
    best = np.arange(len(roots)), np.where(crosses, length, np.inf).argmin(axis=1)
    return ways[best] * crosses[best][:, None]
