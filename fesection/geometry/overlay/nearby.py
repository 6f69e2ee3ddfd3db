"""Finding what lies close together, without comparing everything with everything."""

import math
from collections.abc import Iterator

import numpy as np

from fesection.arrays import Floats, Ints, Point
from fesection.errors import InputError
from fesection.geometry.curves.bundle import Complexes

MOST_PAIRS = 100_000_000
_FEW_PAIRS = 40_000  # up to here, comparing all costs less than building a tree
_BOXES_PER_QUERY = 256  # so that the limit is met before memory runs out
_PAIRS_PER_BATCH = 50_000


def overlapping(first: Floats, second: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Batches of the pairs (i, j) for which box i of `first` overlaps box j of `second`.

    Both have rows (ymin, zmin, ymax, zmax).
    """
    if len(first) * len(second) <= _FEW_PAIRS:
        (ymin, zmin, ymax, zmax), (left, bottom, right, top) = first.T[:, :, None], second.T
        i, j = np.nonzero((ymin <= right) & (left <= ymax) & (zmin <= top) & (bottom <= zmax))
        yield i, j
        return
    import shapely

    tree, boxes, count = shapely.STRtree(shapely.box(*second.T)), shapely.box(*first.T), 0
    for begin in range(0, len(first), _BOXES_PER_QUERY):
        i, j = tree.query(boxes[begin : begin + _BOXES_PER_QUERY])
        count += len(i)
        if count > MOST_PAIRS:
            raise InputError(
                f"The section is too intricate: more than {MOST_PAIRS:,} pairs of its curves lie "
                "beside each other, which is the limit."
            )
        for k in range(0, len(i), _PAIRS_PER_BATCH):
            yield i[k : k + _PAIRS_PER_BATCH] + begin, j[k : k + _PAIRS_PER_BATCH]


def point_boxes(points: Complexes) -> Floats:
    """Points (n,) as boxes (n, 4) of no size."""
    return np.column_stack([points.real, points.imag, points.real, points.imag])


class Vertices:
    """Numbered points, no two within `reach` of each other. The first to come keeps its place.

    Only kept points attract others, so a long run of close points is thinned and not collapsed.
    """

    def __init__(self, reach: float) -> None:
        self.points: list[Point] = []
        self._reach = reach
        self._known: dict[Point, int] = {}  # every answer so far
        self._cells: dict[tuple[int, int], list[int]] = {}  # the vertices in each square of a grid

    def add(self, p: Point) -> int:
        """The number of the nearest vertex within reach of p, or else of a new one at p."""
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
    """Numbers gathered into disjoint sets, by the method of union and find."""

    def __init__(self, count: int) -> None:
        self._parent = list(range(count))

    def of(self, k: int) -> int:
        """The number that stands for k's set."""
        parent = self._parent
        while parent[k] != k:
            parent[k] = parent[parent[k]]
            k = parent[k]
        return k

    def join(self, a: int, b: int) -> None:
        """Make one set of a's and b's."""
        self._parent[self.of(a)] = self.of(b)
