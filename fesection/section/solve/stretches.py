"""The outline as an engineer reads it: stretches from corner to corner, whatever their points.

A scan or a point list draws one face of a wall with hundreds of short edges. Here the edges are
joined into loops, and the loops divided only where they really turn.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints, cross, dot, norm
from fesection.meshing.corners import FACET_TURN, Corners
from fesection.meshing.patches import Patches
from fesection.meshing.topology import components
from fesection.section.solve.outline import Outline

STRAIGHT = 3e-4
"""A smaller turn, in radians, is only the rounding of points along a line."""

SAMPLED = 6
"""A stretch with this many slight turns is a list of points, not a polygon drawn as such."""

COARSEST_FACET = np.radians(40)
"""A fillet is drawn with turns of less than this. An octagon or a chamfer is meant as it is."""

ALIKE = 4.0
"""Neighbouring facets of one fillet differ by less than this factor, in length and in turn."""

SCATTER_WINDOW, SCATTER_REVERSALS = 8, 5
"""Points scatter if the turn changes sense 5 times among the 8 to either side.

In pure noise it does so at three points in four.
"""


@dataclass(frozen=True, eq=False)
class Stretches:
    """Arrays (edges,), in the outline's order. What is said of a vertex is of the edge's start."""

    vertex: Ints  # the patch vertex
    following: Ints  # the next edge round the same material
    turn: Floats  # in radians; positive at a re-entrant corner
    bend: Floats  # the turn along the edge itself, in the same sense
    length: Floats
    is_corner: Bools  # whether a stretch begins here
    sampled: Bools  # whether the edge's stretch is a list of points
    on_fillet: Bools  # whether the vertex is one of three or more that stand for a fillet

    @classmethod
    def of(cls, patches: Patches, outline: Outline, corners: Corners) -> "Stretches":
        start, end = outline.ends.T
        following = np.empty(len(start), dtype=np.int64)
        following[np.lexsort((outline.material, end))] = np.lexsort((outline.material, start))
        before = np.argsort(following)
        leaving, arriving = outline.tangents
        turn, bend = _clockwise(arriving[before], leaving), _clockwise(leaving, arriving)

        is_drawn = patches.feature[start] > 0  # not one that the mesher added
        is_corner = (
            (np.abs(turn) >= FACET_TURN)
            | (is_drawn & (outline.curved | outline.curved[before]))
            | (outline.across != outline.across[before])
        )
        slight, sampled = ~is_corner & (np.abs(turn) > STRAIGHT), np.zeros_like(is_corner)
        if slight.sum() >= SAMPLED:
            label = _joined(following, ~is_corner[following])
            sampled = (np.bincount(label, slight) >= SAMPLED)[label]
        is_corner |= corners.rough[start] & ~sampled
        _, steps = outline.quadrature
        length, on_fillet = norm(steps.T).sum(axis=0), _on_fillets(patches, corners)[start]
        return cls(start, following, turn, bend, length, is_corner, sampled, on_fillet)

    @cached_property
    def before(self) -> Ints:
        """The edge that leads to each."""
        return np.argsort(self.following)

    def joined(self, to_following: Bools) -> Ints:
        """Labels, such that each of the marked edges shares one with the edge that follows it."""
        return _joined(self.following, to_following)

    @cached_property
    def label(self) -> Ints:
        """The stretch that each edge belongs to."""
        return self.joined(~self.is_corner[self.following])

    @cached_property
    def stretch_length(self) -> Floats:
        """That of each edge's whole stretch."""
        return np.bincount(self.label, self.length)[self.label].astype(float)

    @cached_property
    def ahead(self) -> Floats:
        """The way from each edge's start to the next corner; infinite on a loop without one."""
        way, last = self.length.copy(), self.is_corner[self.following]
        reached = self.following.copy()
        for _ in range(len(way).bit_length()):  # each pass doubles the edges that have been summed
            way = np.where(last, way, way + way[reached])
            last, reached = last | last[reached], reached[reached]
        return np.where(last, way, np.inf)

    @cached_property
    def scattered(self) -> Bools:
        """The vertices where the outline wavers to and fro, as a noisy scan does."""
        slight = np.where(np.abs(self.turn) < COARSEST_FACET, self.turn, 0.0)
        reverses = slight * slight[self.before] < -(STRAIGHT**2)
        if not reverses.any():
            return reverses
        count = np.zeros(len(slight), dtype=np.int64)
        behind, ahead = np.arange(len(slight)), self.following
        for _ in range(SCATTER_WINDOW):
            count = count + reverses[behind] + reverses[ahead]
            behind, ahead = self.before[behind], self.following[ahead]
        return count >= SCATTER_REVERSALS

    def turn_about(self, first: Ints, last: Ints, reach: int) -> Floats:
        """The slight turns before the vertices `first` and after `last`, fading out over `reach`.

        With the turn at those vertices, that is the angle between chords of `reach` edges. Scatter
        all but cancels in it, a corner adds the same to any reach, and a curve in proportion.
        """
        slight = np.where(self.is_corner & ~self.on_fillet, 0.0, self.turn)
        total = np.zeros(len(first))
        for step in range(1, reach):
            first, last = self.before[first], self.following[last]
            total += (1 - step / reach) * (slight[first] + slight[last])
        return total


def _on_fillets(patches: Patches, corners: Corners) -> Bools:
    """By vertex: those in runs of three or more like re-entrant turns, short facets apart."""
    turn = (corners.angle - np.pi)[patches.links]  # (links, 2)
    length = norm(np.diff(patches.vertices[patches.links], axis=1)[:, 0])
    is_facet = (
        (turn.min(axis=1) > np.maximum(STRAIGHT, turn.max(axis=1) / ALIKE))
        & (turn.max(axis=1) < COARSEST_FACET)
        & (length < ALIKE * patches.feature[patches.links].min(axis=1))
    )
    if not is_facet.any():
        return np.zeros(len(patches.vertices), dtype=bool)
    run = components(len(patches.vertices), patches.links[is_facet])
    return np.bincount(run)[run] >= 3


def _clockwise(start: Floats, end: Floats) -> Floats:
    """The angle between directions (n, 2). With the material on the left, that is re-entrant."""
    return -np.arctan2(cross(start, end), dot(start, end))


def _joined(following: Ints, to_following: Bools) -> Ints:
    edge = np.flatnonzero(to_following)
    return components(len(following), np.column_stack([edge, following[edge]]))
