"""How far the points of a list may move a peak stress from that of the outline they stand for.

Near a re-entrant turn of δ, the stress goes as the distance to the power −δ/π. Between a point's
own small zone and one facet away, δ is that point's turn. From there out to the usual zone of half
a wall, δ is what is left once the scatter has cancelled: a real corner among the points. The steady
turn of a curve counts in neither, for its effect is real.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.meshing.patches import Patches
from fesection.section.solve.stretches import Stretches

SMOOTHING = "--smooth GAP, or smooth= in load, fits lines and curves through sampled points."

SAFETY = 1.25
"""Without it, the doubt about a sampled corner of 8° to 25° only just covers the true rise."""

REACH = 3.0
"""A point disturbs the stress up to this many facets away."""

ABOVE_NOISE = 4.0
"""Like turns are no accident if they are this many times the usual change from point to point."""

FINE = 0.25
"""Over the wall: longer facets that turn to and fro are corrugations, not noise."""


class Doubt(NamedTuple):
    share: float  # of the stress
    noisy: bool  # whether the points scatter there, or are only coarse


@dataclass(frozen=True, eq=False)
class Scatter:
    """Arrays with one entry for each point of a list that has a zone."""

    points: Floats  # (n, 2)
    share: Floats  # by which it may move a stress near it
    reach: Floats
    noisy: Bools

    @classmethod
    def of(
        cls, patches: Patches, stretches: Stretches, radius: Floats, thickness: float
    ) -> "Scatter":
        """`radius` (vertices,) is that of each zone; zero where the size of a corner is known."""
        facet = patches.feature[stretches.vertex]
        noisy = stretches.scattered & (facet < FINE * thickness)
        coarse = stretches.on_fillet & stretches.is_corner
        listed = stretches.sampled | stretches.sampled[stretches.before] | noisy | coarse
        edge = np.flatnonzero(listed & (radius[stretches.vertex] > 0))
        if not len(edge):
            return cls(np.empty((0, 2)), np.empty(0), np.empty(0), np.empty(0, dtype=bool))
        vertex, own, facet = stretches.vertex[edge], stretches.turn[edge], facet[edge]

        # The turn over n edges is corner + n × steady.
        over_2, over_4 = (own + stretches.turn_about(edge, edge, reach) for reach in (2, 4))
        steady, corner = (over_4 - over_2) / 2, 2 * over_2 - over_4
        # A fillet of few facets looks like a corner from afar, but its points all turn alike.
        change = np.abs(stretches.turn - stretches.turn[stretches.before])
        noise, neighbours = np.median(change[noisy]) if noisy.any() else 0.0, over_2 - own
        on_fillet = stretches.on_fillet[edge] & (neighbours > ABOVE_NOISE * noise)
        steady, corner = np.where(on_fillet, neighbours, steady), np.where(on_fillet, 0.0, corner)

        inner = np.maximum(facet / radius[vertex], 1.0) ** ((own - steady).clip(min=0) / np.pi)
        outer = np.maximum(thickness / 2 / facet, 1.0) ** (corner.clip(min=0) / np.pi)
        share = SAFETY * (inner * outer - 1)
        return cls(patches.vertices[vertex], share, REACH * facet, noisy[edge])

    def doubt_at(self, places: Floats) -> Doubt:
        """The largest that reaches any of `places` (n, 2)."""
        if not len(self.points):
            return Doubt(0.0, False)
        from scipy.spatial import KDTree

        distance, _ = KDTree(places).query(self.points)
        near = distance < self.reach
        return Doubt(float(self.share[near].max(initial=0.0)), bool(self.noisy[near].any()))
