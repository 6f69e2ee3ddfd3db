"""Nesting closed loops into parts: outlines, their holes, and islands in the holes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fesection.geometry import Region
from fesection.readers import limits
from fesection.readers.drawing.sheet import Ring

# The facets of curves that touch, or nearly do, cross a little. So a ring is still inside another
# if it sticks out by these shares of its own size and area.
_PROTRUDING_LENGTH, _PROTRUDING_AREA = 0.01, 0.002
# Two rings are one drawn twice if all three of these hold.
_SAME_CORNER = 2e-3  # the lower left corners of their boxes are this close, over the size
_SAME_AREA = 2e-5  # their exact areas differ by this share; a thin tube's walls differ by more
_SAME_PATH = 5e-4  # each follows the other this closely, over the size: a little over a facet's sag
_PATH_SAMPLES = 200
_OUTERMOST = -1  # the parent of a ring that lies in no other


@dataclass(frozen=True, eq=False)
class DrawnPart:
    """An outline, and the rings that lie directly inside it."""

    outline: Ring
    holes: tuple[Ring, ...] = ()

    @property
    def rings(self) -> tuple[Ring, ...]:
        return self.outline, *self.holes

    @property
    def area(self) -> float:
        return self.outline.area - sum(hole.area for hole in self.holes)

    @cached_property
    def polygon(self) -> Any:
        """The material, as a faceted shapely polygon."""
        if not self.holes:
            return self.outline.polygon
        return self.outline.polygon - shapely.union_all([hole.polygon for hole in self.holes])

    def region(self) -> Region:
        return Region(self.outline.loop, tuple(hole.loop for hole in self.holes))


class Nest:
    """Which ring lies directly inside which.

    Attributes:
        rings: From the largest to the smallest. A ring that is drawn twice is kept once.
        repeats: How many were dropped as duplicates.
    """

    def __init__(self, rings: Sequence[Ring]) -> None:
        limits.check_count(len(rings), limits.LOOPS, "closed loops")
        self.rings = _without_repeats(sorted(rings, key=lambda ring: -ring.polygon.area))
        self.repeats = len(rings) - len(self.rings)
        self._inside: dict[Ring | None, list[Ring]] = defaultdict(list)

        # Each ring in turn claims the smaller rings that have a point in it, so the last claim
        # is the nearest. One point does not prove that the whole ring is inside, so a claim is
        # checked when the ring's own turn comes, and passes outwards if it fails.
        probes = shapely.STRtree([ring.polygon.point_on_surface() for ring in self.rings])
        parent = np.full(len(self.rings), _OUTERMOST)
        for i, ring in enumerate(self.rings):
            while parent[i] != _OUTERMOST and not _holds(self.rings[parent[i]], ring):
                parent[i] = parent[parent[i]]
            self._inside[None if parent[i] == _OUTERMOST else self.rings[parent[i]]].append(ring)
            claimed = probes.query(ring.polygon, "contains")
            parent[claimed[claimed > i]] = i

    def outermost(self) -> list[DrawnPart]:
        """The parts that lie in no other."""
        return [DrawnPart(ring, tuple(self._inside[ring])) for ring in self._inside[None]]

    def parts(self, within: Sequence[Ring] | None = None) -> list[DrawnPart]:
        """The parts outlined by the outermost rings, or by those given, and their islands."""
        parts, outlines = [], list(self._inside[None] if within is None else within)
        for outline in outlines:  # the list grows as islands are found
            holes = self._inside[outline]
            parts.append(DrawnPart(outline, tuple(holes)))
            outlines += [island for hole in holes for island in self._inside[hole]]
        return parts


def _holds(outer: Ring, inner: Ring) -> bool:
    (left, bottom, right, top), (y0, z0, y1, z1) = outer.box, inner.box
    if max(left - y0, bottom - z0, y1 - right, z1 - top) > _PROTRUDING_LENGTH * inner.size:
        return False
    if outer.polygon.covers(inner.polygon):
        return True
    return bool((inner.polygon - outer.polygon).area < _PROTRUDING_AREA * inner.polygon.area)


def _without_repeats(rings: list[Ring]) -> list[Ring]:
    corners = shapely.STRtree([shapely.Point(ring.box[:2]) for ring in rings])
    areas = np.array([ring.area for ring in rings])
    repeated = np.zeros(len(rings), dtype=bool)
    for i, ring in enumerate(rings):
        if not repeated[i]:
            near = corners.query(corners.geometries[i], "dwithin", _SAME_CORNER * ring.size)
            alike = near[(near > i) & (np.abs(areas[near] - areas[i]) <= _SAME_AREA * areas[i])]
            repeated[alike] |= np.array([_follows(rings[j], ring) for j in alike], dtype=bool)
    return [ring for ring, again in zip(rings, repeated, strict=True) if not again]


def _follows(ring: Ring, other: Ring) -> bool:
    samples = shapely.points(ring.points[:: 1 + len(ring.points) // _PATH_SAMPLES])
    return bool(shapely.distance(samples, other.polygon.boundary).max() <= _SAME_PATH * other.size)
