"""Telling an outline that fails to close from lines that were never meant to.

It matters because the holes of a broken outline would otherwise be taken for the section.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from fesection.arrays import Floats, Point
from fesection.errors import InputError, place
from fesection.geometry.curves.kinds import as_point
from fesection.readers.drawing.network import Edge
from fesection.readers.drawing.sheet import enclosed, traced


@dataclass(frozen=True)
class Opening:
    """An area that loose curves would enclose but for their gaps."""

    polygon: Any
    gaps: list[tuple[Point, Point]]

    @property
    def openness(self) -> float:
        """The share of its boundary that is missing."""
        return sum(math.dist(*gap) for gap in self.gaps) / float(self.polygon.exterior.length)

    def error(self, size: float) -> InputError:
        a, b = max(self.gaps, key=lambda gap: math.dist(*gap))
        more = f" It has {len(self.gaps)} gaps or loose ends." if len(self.gaps) > 1 else ""
        size = max(size, *np.ptp(np.reshape(self.polygon.bounds, (2, 2)), axis=0))
        return gap_error(math.dist(a, b), f"between {place(a)} and {place(b)}", size, more)


def gap_error(width: float, where: str, size: float, more: str = "") -> InputError:
    snap = f", or pass --snap {1.5 * width / size:.2g}" if width < 0.005 * size else ""
    return InputError(
        f"An outline does not close: there is a gap of {width:.4g} {where}.{more} "
        f"Close it in the drawing{snap}."
    )


def openings(loose: list[Edge]) -> list[Opening]:
    """Bridge each free end to the one nearest it, and see what is then enclosed."""
    if not loose:
        return []
    paths = [traced([curve]) for curve, _ in loose]
    found = list(_bridged(paths))
    # Again without the spurs at junctions, which would draw the bridges to the wrong ends.
    degree = _degrees(paths)
    ends = [sorted(degree[as_point(p)] for p in path[[0, -1]]) for path in paths]
    trunk = [p for p, (low, high) in zip(paths, ends, strict=True) if low > 1 or high < 3]
    if 0 < len(trunk) < len(paths):
        found += _bridged(trunk)
    return sorted(found, key=lambda opening: -opening.polygon.area)


def _degrees(paths: list[Floats]) -> dict[Point, int]:
    degree: dict[Point, int] = defaultdict(int)
    for path in paths:
        for end in path[[0, -1]]:
            degree[as_point(end)] += 1
    return degree


def _bridged(paths: list[Floats]) -> Iterator[Opening]:
    chains = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(paths)))
    free = np.array([node for node, count in _degrees(paths).items() if count == 1])
    if len(free) < 2:
        return
    # A chain's own two ends: this finds a single gap whatever else lies near it.
    for chain in chains[shapely.get_num_points(chains) > 2]:
        points = shapely.get_coordinates(chain)
        if len(points) > 2 and not chain.is_closed:
            polygon = enclosed(points)
            if polygon.area > 0:
                largest = max(shapely.get_parts(polygon), key=lambda part: part.area)
                yield Opening(largest, [(as_point(points[0]), as_point(points[-1]))])

    nearest = KDTree(free).query(free, k=2)[1][:, 1]
    index = np.arange(len(free))
    mutual = (nearest[nearest] == index) & (index < nearest)
    gaps = np.stack([free[mutual], free[nearest[mutual]]], axis=1)
    merged = shapely.line_merge(shapely.MultiLineString([*chains, *shapely.linestrings(gaps)]))
    by_end = {as_point(a): (as_point(a), as_point(b)) for a, b in gaps}
    for ring in shapely.get_parts(merged):
        points = shapely.get_coordinates(ring)
        if ring.is_closed and len(points) > 5:  # two lines side by side outline nothing
            # Corners that overshoot make small loops of their own.
            polygon = enclosed(points)
            own = [by_end[p] for p in map(as_point, points[:-1]) if p in by_end]
            if polygon.area > 0 and own:
                yield Opening(max(shapely.get_parts(polygon), key=lambda part: part.area), own)


def enclosure(loose: list[Edge], section: Any) -> Point | None:
    """A corner of an area round `section` that loose lines bound by crossing, untrimmed."""
    if not 2 < len(loose) <= 2000:  # more could cross millions of times
        return None
    lines = shapely.node(shapely.MultiLineString([traced([curve]) for curve, _ in loose]))
    ends = {end for curve, _ in loose for end in (curve.start, curve.end)}
    for face in shapely.get_parts(shapely.polygonize(shapely.get_parts(lines))):
        if shapely.contains_properly(face, section):
            corners = list(map(as_point, face.exterior.coords))
            return next((corner for corner in corners if corner not in ends), corners[0])
    return None
