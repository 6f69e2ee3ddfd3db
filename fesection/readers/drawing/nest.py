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


@dataclass(frozen=True, eq=False)
class DrawnPart:
    outline: Ring
    holes: tuple[Ring, ...] = ()

    @property
    def area(self) -> float:
        return self.outline.area - sum(hole.area for hole in self.holes)

    @property
    def layers(self) -> frozenset[str]:
        return self.outline.layers.union(*(hole.layers for hole in self.holes))

    @cached_property
    def polygon(self) -> Any:
        if not self.holes:
            return self.outline.polygon
        return self.outline.polygon - shapely.union_all([hole.polygon for hole in self.holes])

    def region(self) -> Region:
        return Region(self.outline.loop, tuple(hole.loop for hole in self.holes))


class Nest:
    """Which ring lies directly inside which. A ring that is drawn twice is kept once."""

    def __init__(self, rings: Sequence[Ring]) -> None:
        limits.check_count(len(rings), limits.LOOPS, "closed loops")
        self.rings = _distinct(sorted(rings, key=lambda ring: -ring.polygon.area))
        self.repeats = len(rings) - len(self.rings)
        self._inside: dict[Ring | None, list[Ring]] = defaultdict(list)
        tree = shapely.STRtree([ring.polygon.point_on_surface() for ring in self.rings])
        parent = np.full(len(self.rings), -1)
        for i, ring in enumerate(self.rings):  # from large to small, so the nearest comes last
            while parent[i] >= 0 and not _holds(self.rings[parent[i]], ring):
                parent[i] = parent[parent[i]]
            self._inside[self.rings[parent[i]] if parent[i] >= 0 else None].append(ring)
            found = tree.query(ring.polygon, "contains")
            parent[found[found > i]] = i

    def parts(self, within: Sequence[Ring] | None = None) -> list[DrawnPart]:
        """The parts that start at the outermost rings, or at those given, with their islands."""
        parts, waiting = [], list(self._inside[None] if within is None else within)
        for ring in waiting:
            parts.append(DrawnPart(ring, tuple(self._inside[ring])))
            waiting += [island for hole in self._inside[ring] for island in self._inside[hole]]
        return parts


def _holds(outer: Ring, inner: Ring) -> bool:
    (a, b, c, d), (p, q, r, s) = outer.box, inner.box
    if max(a - p, b - q, r - c, s - d) > 0.01 * inner.size:
        return False
    if outer.polygon.covers(inner.polygon):
        return True
    # Facets of curves that touch, or nearly do, may cross a little.
    return bool((inner.polygon - outer.polygon).area < 0.002 * inner.polygon.area)


def _distinct(rings: list[Ring]) -> list[Ring]:
    tree = shapely.STRtree([shapely.Point(ring.box[:2]) for ring in rings])
    areas = np.array([ring.area for ring in rings])
    repeated = np.zeros(len(rings), dtype=bool)
    for i, ring in enumerate(rings):
        if not repeated[i]:
            near = tree.query(tree.geometries[i], "dwithin", 2e-3 * ring.size)
            near = near[(near > i) & (np.abs(areas[near] - areas[i]) <= 2e-5 * areas[i])]
            repeated[near] |= np.array([_follows(rings[j], ring) for j in near], dtype=bool)
    return [ring for ring, again in zip(rings, repeated, strict=True) if not again]


def _follows(a: Ring, b: Ring) -> bool:
    sample = shapely.points(a.points[:: 1 + len(a.points) // 200])
    return bool(shapely.distance(sample, b.polygon.boundary).max() <= 5e-4 * b.size)
