"""A shape with its paint: what the fill rule fills, and where outlines tell another story."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fesection.arrays import Floats
from fesection.errors import place
from fesection.geometry import Geometry, Loop
from fesection.readers import limits
from fesection.readers.drawing.nest import DrawnPart, Nest
from fesection.readers.drawing.sheet import Ring, Sheet, Stroke, extent
from fesection.readers.space import check_coordinates

_MEETS = 1e-7  # a subpath is closed if its ends are this near, over its size
_FACETS_CROSS = 1e-3  # the share of a loop's area by which its facets may enter one that it touches


@dataclass(frozen=True, eq=False)
class PaintedShape:
    """One shape's curves, and how they are shown."""

    subpaths: tuple[Loop, ...]
    layer: str = "0"
    fill: str | None = "ink"  # "white", "ink" for any other colour, or None
    even_odd: bool = False  # the fill rule; the other one is "nonzero"
    stroke: str | None = None  # as `fill`
    stroke_width: float = 0.0  # zero also for a hairline, which keeps its width on the screen

    @property
    def is_blank(self) -> bool:
        """Whether it is white, with no line round it that would show on white paper."""
        return self.fill == "white" and self.stroke != "ink"

    def transformed(self, matrix: Floats) -> "PaintedShape":
        linear, shift = matrix[:2, :2], (float(matrix[0, 2]), float(matrix[1, 2]))
        paths = tuple(tuple(c.transformed(linear, shift) for c in path) for path in self.subpaths)
        magnified = float(np.sqrt(abs(np.linalg.det(linear))))
        return replace(self, subpaths=paths, stroke_width=self.stroke_width * magnified)

    @cached_property
    def rings(self) -> list[Ring]:
        """Each subpath as a ring, closed or not."""
        rings = [Ring(path) for path in self.subpaths]
        check_coordinates(np.vstack([ring.points for ring in rings]))
        return rings

    @cached_property
    def lines(self) -> Any:
        """The subpaths, as faceted shapely lines."""
        return shapely.MultiLineString([ring.points for ring in self.rings])

    @cached_property
    def filled_sides(self) -> list[tuple[bool, bool]]:
        """For each ring, whether the fill rule paints just inside it, and just outside it.

        Crossing a ring inwards adds one to the winding number, or takes one away if it runs the
        other way round. "nonzero" paints where that number is not zero, "evenodd" where it is odd.
        """
        if len(self.rings) == 1:
            return [(True, False)]
        limits.check_count(len(self.rings), limits.LOOPS, "subpaths in one filled path")
        polygons = np.array([ring.polygon for ring in self.rings])
        areas = np.array([ring.signed_area for ring in self.rings])
        probes = shapely.STRtree(shapely.point_on_surface(polygons))
        outside = np.zeros(len(areas))
        for polygon, area in zip(polygons, areas, strict=True):
            within = probes.query(polygon, "contains")
            outside[within[np.abs(areas[within]) < abs(area)]] += np.sign(area)
        winding = np.column_stack([outside + np.sign(areas), outside])
        painted = winding % 2 == 1 if self.even_odd else winding != 0
        return [(inner, outer) for inner, outer in painted.tolist()]

    @cached_property
    def crossing(self) -> tuple[Ring, Ring] | None:
        """Two subpaths whose areas partly overlap, if there are any."""
        if len(self.rings) == 1:
            return None
        tree = shapely.STRtree([ring.polygon for ring in self.rings])
        for ring in self.rings:
            for k in tree.query(ring.polygon, "overlaps"):
                if (ring.polygon & self.rings[k].polygon).area > _FACETS_CROSS * min(
                    ring.area, self.rings[k].area
                ):
                    return ring, self.rings[k]
        return None

    @cached_property
    def parts(self) -> list[DrawnPart]:
        """The filled area; nothing if there is none, or if open or crossing subpaths obscure it."""
        if not self.fill or not all(map(_is_closed, self.rings)) or self.crossing:
            return []
        if len(self.rings) == 1:  # as most shapes have; nesting is spared
            return [] if self.rings[0].is_flat else [DrawnPart(self.rings[0])]
        sides = zip(self.rings, self.filled_sides, strict=True)
        borders = [ring for ring, (inner, outer) in sides if inner != outer and not ring.is_flat]
        return Nest(borders).parts() if borders else []

    @cached_property
    def polygon(self) -> Any:
        """`parts` as one faceted shapely geometry."""
        return shapely.union_all([part.polygon for part in self.parts])

    def bounded_by(self, area: Geometry) -> "PaintedShape":
        loops = tuple(loop for region in area.regions for loop in region.loops)
        return replace(self, subpaths=loops, even_odd=True)


def _is_closed(ring: Ring) -> bool:
    return extent(ring.points[[0, -1]]) <= _MEETS * ring.size


def warn_of_filled_holes(shapes: list[PaintedShape], sheet: Sheet) -> None:
    """A loop drawn on ink is a hole by the custom of drawings, though the picture shows none."""
    loops = [
        ring
        for shape in shapes
        if not shape.fill or (shape.fill == "white" and shape.parts)
        for ring in shape.rings
        if _is_closed(ring) and not ring.is_flat
    ]
    filled = [shape for shape in shapes if shape.parts] if loops else []
    tree = shapely.STRtree([shape.polygon for shape in filled])
    for ring in loops:
        covering = tree.query(ring.polygon, "covered_by")
        if not covering.size:
            continue
        topmost = filled[covering.max()]
        if topmost.fill == "ink" and topmost.polygon.contains_properly(ring.polygon):
            sheet.warn(
                f"The loop at {place(ring.points[0])} counts as a hole, though the picture shows "
                "the same fill on both sides of it."
            )
            return


def warn_of_cancelled_overlaps(shapes: list[PaintedShape], sheet: Sheet) -> None:
    """Where two subpaths overlap, the fill rule may leave a blank that the outlines do not."""
    for shape in shapes:
        if shape.fill == "ink" and shape.crossing:
            one, other = shape.crossing
            if shape.even_odd or one.signed_area * other.signed_area < 0:
                at = (one.polygon & other.polygon).point_on_surface().coords[0]
                sheet.warn(
                    f"Two loops of one path overlap at {place(at)}. The fill rule leaves the "
                    "overlap blank, but it was read as material."
                )
                return


def warn_of_open_fills(shapes: list[PaintedShape], sheet: Sheet) -> None:
    """A fill closes an open subpath, so the picture may show a hole or a part that no loop has."""
    for shape in shapes:
        if shape.fill != "ink" or not any(map(_is_closed, shape.rings)):
            continue
        if ring := next((r for r in shape.rings if not _is_closed(r) and not r.is_flat), None):
            sheet.warn(
                f"A filled path has an open piece from {place(ring.points[0])}, which was read as "
                "a line. If it is a hole or a part, close it."
            )
            return


def strokes(shape: PaintedShape) -> Iterator[Stroke]:
    """A stroke for each subpath, marked with what the picture shows just inside it."""
    for k, path in enumerate(shape.subpaths):
        painted = shape.fill == "ink" and shape.filled_sides[k][0]
        yield Stroke(path, shape.layer, painted, blank=shape.is_blank)
