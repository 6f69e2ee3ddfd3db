"""Finding what lies close together, without comparing everything with everything."""

import math
from collections.abc import Iterator

import numpy as np

from fesection.arrays import Floats, Ints, Point
from fesection.errors import InputError

MOST_PAIRS = 100_000_000
_BATCH = 50_000


def overlapping(first: Floats, second: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Batches of the pairs of boxes (ymin, zmin, ymax, zmax) that overlap."""
    if len(first) * len(second) <= 40_000:
        a, b = first.T[:, :, None], second.T
        i, j = np.nonzero((a[0] <= b[2]) & (b[0] <= a[2]) & (a[1] <= b[3]) & (b[1] <= a[3]))
        yield i, j
        return
    import shapely

    tree, boxes, count = shapely.STRtree(shapely.box(*second.T)), shapely.box(*first.T), 0
    for begin in range(0, len(first), 256):
        i, j = tree.query(boxes[begin : begin + 256])
        count += len(i)
        if count > MOST_PAIRS:
            raise InputError(
                f"The section is too intricate: more than {MOST_PAIRS:,} pairs of its curves lie "
                "beside each other, which is the limit."
            )
        for k in range(0, len(i), _BATCH):
            yield i[k : k + _BATCH] + begin, j[k : k + _BATCH]


class Vertices:
    """Numbered points, no two within `reach` of each other. The first to come keeps its place.

    Only kept points attract others, so a long run of close points is thinned and not collapsed.
    """

    def __init__(self, reach: float) -> None:
        self.points: list[Point] = []
        self._reach = reach
        self._known: dict[Point, int] = {}
        self._cells: dict[tuple[int, int], list[int]] = {}

    def add(self, p: Point) -> int:
        if p in self._known:
            return self._known[p]
        # Cells are twice the reach wide, so four of them hold every candidate.
        y, z = p[0] / (2 * self._reach), p[1] / (2 * self._reach)
        i, j = math.floor(y - 0.5), math.floor(z - 0.5)
        best, least = len(self.points), self._reach
        for cell in ((i, j), (i + 1, j), (i, j + 1), (i + 1, j + 1)):
            for k in self._cells.get(cell, ()):
                if (gap := math.dist(p, self.points[k])) <= least:
                    best, least = k, gap
        if best == len(self.points):
            self.points.append(p)
            self._cells.setdefault((math.floor(y), math.floor(z)), []).append(best)
        self._known[p] = best
        return best


class Groups:
    """Numbers gathered into disjoint sets."""

    def __init__(self, count: int) -> None:
        self._parent = list(range(count))

    def of(self, k: int) -> int:
        parent = self._parent
        while parent[k] != k:
            parent[k] = parent[parent[k]]
            k = parent[k]
        return k

    def join(self, a: int, b: int) -> None:
        self._parent[self.of(a)] = self.of(b)
