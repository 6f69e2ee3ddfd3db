"""Finding the element that holds a point, and the point's place in it.

A tree of bounding boxes proposes elements. Newton's method then finds the place in each that is
nearest to the point, so a point just outside the mesh is given the nearest place on its boundary.
Distances are in the nodes' own coordinates, in which the mesh should be about 1 across.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fesection.arrays import Floats, Ints, cross, dot, norm
from fesection.fem.reference import shape, shape_gradient
from fesection.meshing.mesh import ORDER_OF_NODE_COUNT
from fesection.meshing.topology import NEXT

ON_EDGE = 1e-7
"""Within this distance a point belongs to both sides of an edge."""

BULGE = 0.02
"""How far a curved side may pass the box round its element's nodes, over that box's size.

An arc of 46°, the most that a side turns, leaves the chords between its five nodes by 0.7% of it.
"""

BATCH = 10_000  # points at a time, to bound the memory
NEWTON_STEPS = 12  # a straight element needs one, and a curved one three or four
SETTLED = 1e-9  # the last step of Newton's method, in barycentric coordinates


class Location(NamedTuple):
    """Where each of n points lies."""

    element: Ints  # (n,)
    bary: Floats  # (n, 3): the barycentric coordinates of the nearest place in that element
    distance: Floats  # (n,): from that place; infinite for a point out of reach


@dataclass(frozen=True, eq=False)
class Locator:
    """A mesh, prepared for finding points in it."""

    nodes: Floats  # (m, k, 2)
    reach: float  # how far outside an element a point is still looked for
    tree: Any  # shapely's, of a box round each element

    @classmethod
    def of(cls, nodes: Floats, reach: float) -> "Locator":
        import shapely

        low, high = nodes.min(axis=1), nodes.max(axis=1)
        margin = reach + BULGE * (high - low).max(axis=1, keepdims=True)
        boxes = shapely.box(*(low - margin).T, *(high + margin).T)
        return cls(nodes, reach, shapely.STRtree(boxes))

    def find(self, points: Floats, rank: Floats) -> Location:
        """The nearest element to each of `points` (n, 2).

        Among elements that share a point, that of the highest `rank` (m,) wins. An element of
        negative rank is never chosen.
        """
        import shapely

        count = len(points)
        found = Location(np.zeros(count, np.int64), np.zeros((count, 3)), np.full(count, np.inf))
        for first in range(0, count, BATCH):
            point, element = self.tree.query(shapely.points(points[first : first + BATCH]))
            allowed = rank[element] >= 0
            point, element = point[allowed] + first, element[allowed]
            if not len(point):
                continue
            bary, gap = _nearest(self.nodes[element] - points[point, None])
            # By point; then by distance, with all that share the point alike; then by rank.
            order = np.lexsort((gap, -rank[element], np.maximum(gap, ON_EDGE), point))
            best = order[np.unique(point[order], return_index=True)[1]]
            found.element[point[best]] = element[best]
            found.bary[point[best]] = bary[best]
            found.distance[point[best]] = gap[best]
        found.distance[~(found.distance <= self.reach)] = np.inf
        return found


def _nearest(nodes: Floats) -> tuple[Floats, Floats]:
    """The place (n, 3) in each element (n, k, 2) that is nearest the origin, and its distance.

    Each step of Newton's method replaces the element by the straight triangle that is tangent to
    it at the present place, and takes the nearest place in that. So no step leaves the element.
    """
    order = ORDER_OF_NODE_COUNT[nodes.shape[1]]
    bary, active = _nearest_in_triangle(nodes[:, :3]), np.arange(len(nodes))
    for _ in range(NEWTON_STEPS):
        at, own = bary[active], nodes[active]
        position = np.einsum("kn,nkc->nc", shape(order, at), own)
        slopes = np.einsum("dkn,nkc->ndc", shape_gradient(order, at), own)
        first_corner = (position - np.einsum("nd,ndc->nc", at[:, 1:], slopes))[:, None]
        tangent = np.concatenate([first_corner, first_corner + slopes], axis=1)
        bary[active] = _nearest_in_triangle(tangent)
        active = active[np.abs(bary[active] - at).max(axis=1) > SETTLED]
        if not len(active):
            break
    return bary, norm(np.einsum("kn,nkc->nc", shape(order, bary), nodes))


def _nearest_in_triangle(corners: Floats) -> Floats:
    """The place (n, 3) in each straight triangle (n, 3, 2) that is nearest to the origin."""
    ahead, rows = corners[:, NEXT], np.arange(len(corners))
    step = ahead - corners
    fraction = (-dot(corners, step) / np.maximum(dot(step, step), 1e-300)).clip(0, 1)  # by side
    side = norm(corners + fraction[..., None] * step).argmin(axis=1)
    bary = np.zeros((len(corners), 3))
    bary[rows, side], bary[rows, NEXT[side]] = 1 - fraction[rows, side], fraction[rows, side]

    # Inside, each coordinate goes as the area between the origin and the side opposite its corner.
    areas = cross(corners, ahead)[:, NEXT]
    inside = (areas > 0).all(axis=1)
    bary[inside] = areas[inside] / areas[inside].sum(axis=1, keepdims=True)
    return bary
