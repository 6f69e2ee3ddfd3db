"""Telling an outline that fails to close from lines that were never meant to.

It matters because the holes of a broken outline would otherwise be taken for the section. The
free ends of the loose curves are bridged, and each area that this encloses is judged by how much
of its boundary is bridge, and by where it lies.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from fesection.arrays import Floats, Point
from fesection.errors import InputError, place
from fesection.geometry.curves.kinds import as_point
from fesection.readers.drawing.nest import DrawnPart
from fesection.readers.drawing.network import DrawnEdge, ends_of
from fesection.readers.drawing.sheet import Stroke, enclosed, traced

# The share of its boundary that a broken loop may lack.
_NEARLY_CLOSED = 0.15  # anywhere; a thread's symbol, three quarters of a circle, lacks 0.23
_SURROUNDING = 0.45  # round the closed loops; a flat rectangle without one side lacks up to 0.5
_WORTH_A_PART = 0.01  # the least area of a broken loop beside the section, over the section's
_CANDIDATES = 10  # where nothing is closed, the error names the least open of so many largest
_SNAP_ADVISED = 0.005  # to snap a wider gap, over the size, would distort the section
_SNAP_MARGIN = 1.5  # the advised --snap over the gap: it is printed with two digits only
_MOST_CROSSING_LINES = 2000  # more could cross millions of times
_JUNCTION = 3  # the least number of curves that make a node a junction


@dataclass(frozen=True)
class Opening:
    """An area that loose curves would enclose but for their gaps."""

    polygon: Any
    gaps: list[tuple[Point, Point]]

    @property
    def openness(self) -> float:
        """The share of its boundary that is missing."""
        return sum(math.dist(*gap) for gap in self.gaps) / float(self.polygon.exterior.length)

    def error(self, section_size: float = 0.0) -> InputError:
        """The error that names its widest gap."""
        a, b = max(self.gaps, key=lambda gap: math.dist(*gap))
        more = f" It has {len(self.gaps)} gaps or loose ends." if len(self.gaps) > 1 else ""
        left, bottom, right, top = self.polygon.bounds
        size = max(section_size, right - left, top - bottom)
        return gap_error(math.dist(a, b), f"between {place(a)} and {place(b)}", size, more)


def gap_error(width: float, where: str, size: float, more: str = "") -> InputError:
    """The error for a gap in a section of the given size, with the --snap that would close it."""
    narrow = width < _SNAP_ADVISED * size
    snap = f", or pass --snap {_SNAP_MARGIN * width / size:.2g}" if narrow else ""
    return InputError(
        f"An outline does not close: there is a gap of {width:.4g} {where}.{more} "
        f"Close it in the drawing{snap}."
    )


def check_closed(loose: list[DrawnEdge], parts: list[DrawnPart], chosen: bool) -> None:
    """Refuse loose curves that look like a broken loop of the section.

    Args:
        loose: The curves that close no loop.
        parts: What would be taken as the section.
        chosen: The user chose those parts, so only a broken hole in them matters.
    """
    found = openings(loose)
    if not parts:
        if found:
            # Rounding lets the larger of two that are about equally open come first.
            raise min(found[:_CANDIDATES], key=lambda opening: round(opening.openness, 2)).error()
        return
    material = shapely.union_all([part.polygon for part in parts])
    shapely.prepare(material)
    main = max(parts, key=lambda part: part.area)
    for opening in found:
        area, nearly_closed = opening.polygon.area, opening.openness < _NEARLY_CLOSED
        is_hole = nearly_closed and material.contains(opening.polygon)
        is_other_part = nearly_closed and area > _WORTH_A_PART * main.area
        is_outline = (
            opening.openness < _SURROUNDING
            and area > main.outline.area
            and opening.polygon.contains(main.polygon.point_on_surface())
        )
        if is_hole or (not chosen and (is_other_part or is_outline)):
            raise opening.error(main.outline.size)


def check_marked_closed(strokes: list[Stroke], loose: list[DrawnEdge]) -> None:
    """Refuse a spline that the file calls closed, if it is left open: it may be a hole."""
    loose_ends = Counter(ends_of(loose))
    for stroke in strokes:
        start, end = stroke.curves[0].start, stroke.curves[-1].end
        if stroke.marked_closed and loose_ends[start] == loose_ends[end] == 1:
            raise InputError(
                f"A spline on layer {stroke.layer!r} is marked as closed, but does not close: it "
                f"runs from {place(start)} to {place(end)}. Programs close such a spline in "
                "different ways. Close it in the drawing, or convert it to a polyline."
            )


def openings(loose: list[DrawnEdge]) -> list[Opening]:
    """What the loose curves enclose once their gaps are bridged, largest first."""
    if not loose:
        return []
    paths = [traced([edge.curve]) for edge in loose]
    found = list(_bridged(paths))

    # Again without spurs, such as leaders, whose free ends would attract the bridges.
    degree = _degrees(paths)

    def is_spur(path: Floats) -> bool:
        fewer, more = sorted(degree[as_point(end)] for end in path[[0, -1]])
        return fewer == 1 and more >= _JUNCTION

    trunk = [path for path in paths if not is_spur(path)]
    if 0 < len(trunk) < len(paths):
        found += _bridged(trunk)
    return sorted(found, key=lambda opening: -opening.polygon.area)


def _degrees(paths: list[Floats]) -> Counter[Point]:
    """How many paths end at each node."""
    return Counter(as_point(end) for path in paths for end in path[[0, -1]])


def _bridged(paths: list[Floats]) -> Iterator[Opening]:
    free_ends = np.array([node for node, count in _degrees(paths).items() if count == 1])
    if len(free_ends) >= 2:
        chains = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(paths)))
        yield from _each_chain_closed(chains)
        yield from _nearest_ends_joined(chains, free_ends)


def _each_chain_closed(chains: Any) -> Iterator[Opening]:
    """Bridge each chain's own two ends. This finds a single gap, whatever else lies near it."""
    for chain in chains[shapely.get_num_points(chains) > 2]:
        points = shapely.get_coordinates(chain)
        if not chain.is_closed and (polygon := _main_area(points)):
            yield Opening(polygon, [(as_point(points[0]), as_point(points[-1]))])


def _nearest_ends_joined(chains: Any, ends: Floats) -> Iterator[Opening]:
    """Bridge those of the (n, 2) ends that are each other's nearest. This finds several gaps."""
    nearest = KDTree(ends).query(ends, k=[2])[1].ravel()  # the very nearest is the end itself
    index = np.arange(len(ends))
    mutual = (nearest[nearest] == index) & (index < nearest)
    bridges = np.stack([ends[mutual], ends[nearest[mutual]]], axis=1)  # (bridge, end, y or z)
    bridge_from = {as_point(a): (as_point(a), as_point(b)) for a, b in bridges}
    merged = shapely.line_merge(shapely.MultiLineString([*chains, *shapely.linestrings(bridges)]))
    for ring in shapely.get_parts(merged):
        points = shapely.get_coordinates(ring)
        corners = list(map(as_point, points[:-1]))
        # Four corners are just two lines side by side, which outline nothing.
        if ring.is_closed and len(corners) > 4:
            gaps = [bridge_from[corner] for corner in corners if corner in bridge_from]
            if gaps and (polygon := _main_area(points)):
                yield Opening(polygon, gaps)


def _main_area(points: Floats) -> Any:
    """The largest polygon that points enclose, or None. Overshooting corners add small ones."""
    polygon = enclosed(points)
    return max(shapely.get_parts(polygon), key=lambda part: part.area) if polygon.area else None


def untrimmed_corner(loose: list[DrawnEdge], section: Any) -> Point | None:
    """A corner of an area round the polygon `section` that loose lines bound by crossing."""
    if not 2 < len(loose) <= _MOST_CROSSING_LINES:
        return None
    pieces = shapely.node(shapely.MultiLineString([traced([edge.curve]) for edge in loose]))
    ends = set(ends_of(loose))
    for face in shapely.get_parts(shapely.polygonize(shapely.get_parts(pieces))):
        if shapely.contains_properly(face, section):
            corners = list(map(as_point, face.exterior.coords))
            return next((corner for corner in corners if corner not in ends), corners[0])
    return None
