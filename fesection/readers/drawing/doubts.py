"""What a drawing may hold besides the section, and the ways in which it can be read twice."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from fesection.arrays import Point
from fesection.errors import place
from fesection.readers.drawing.nest import DrawnPart, Nest
from fesection.readers.drawing.sheet import Ring

_PAPER = [(210, 297), (297, 420), (420, 594), (594, 841), (841, 1189), (8.5, 11), (11, 17)]


@dataclass
class Interpretation:
    parts: list[DrawnPart]  # by plain nesting
    others: list[DrawnPart] = field(default_factory=list)  # on offer, but never taken unasked
    doubts: list[str] = field(default_factory=list)


def reading(nest: Nest, marks: list[Point], layers_chosen: bool) -> Interpretation:
    """`marks` are the places of text, dimensions and the ends of loose lines."""
    result = Interpretation(nest.parts())
    for part in result.parts:
        framed = _is_frame(part, marks)
        for hole in part.holes:
            foreign = not hole.layers & part.outline.layers
            doubt = "a rectangle round the rest may be the sheet's frame" if framed else None
            doubt = doubt or _hole_doubt(part, hole)
            if doubt or (foreign and not layers_chosen):
                result.others += nest.parts([hole])
            if doubt:
                result.doubts.append(doubt)
    if cell := next((part.outline for part in result.parts if part.outline.divided), None):
        result.doubts.append(f"lines divide the outline at {place(cell.points[0])} into cells")
    return result


def _hole_doubt(part: DrawnPart, hole: Ring) -> str | None:
    loop, edge = f"the loop at {place(hole.points[0])}", part.outline.polygon.boundary
    if hole.painted:
        return f"{loop} lies where a hole would, but is filled"
    near = 1e-5 * part.outline.size
    if part.outline.polygon.contains_properly(hole.polygon.envelope.buffer(near, 1)):
        return None
    if hole.area > 0.98 * part.outline.area and edge.dwithin(hole.polygon.boundary, near):
        return f"{loop} is drawn twice, a little differently"
    if _shared_length(hole, part.outline, near) > 0.05 * hole.size:
        return f"{loop} runs along the outline from inside, so it may be a notch or a piece"
    return None


def _shared_length(a: Ring, b: Ring, near: float) -> float:
    edge = b.polygon.boundary
    shapely.prepare(edge)
    starts, steps = a.points[:-1], np.diff(a.points, axis=0)
    on = [shapely.dwithin(edge, shapely.points(starts + t * steps), near) for t in (0.3, 0.7)]
    return float(np.hypot(*steps.T)[on[0] & on[1]].sum())


def _is_frame(part: DrawnPart, marks: list[Point]) -> bool:
    """A rectangle round other loops that has a paper's size, or has all the notes inside it."""
    box = part.outline.polygon.envelope
    if not part.holes or part.outline.area < 0.9999 * box.area:
        return False
    sides = sorted(np.ptp(part.outline.points, axis=0))
    if any(np.allclose(sides, paper, rtol=2e-3) for paper in _PAPER):
        return True
    if not marks:
        return False
    points = shapely.points(marks)
    within = shapely.dwithin(box, points, 1e-4 * part.outline.size)
    return bool(within.mean() > 0.9 and shapely.intersects(part.polygon, points).any())


def specks(parts: list[DrawnPart]) -> list[DrawnPart]:
    """Parts that are tiny beside the largest, and not attached to it: letters and arrows."""
    main = max(parts, key=lambda part: part.area)
    near = 1e-5 * main.outline.size
    return [
        part
        for part in parts
        if part.area < 0.01 * main.area
        and part.outline.size < 0.1 * main.outline.size
        and not any(
            ring.polygon.boundary.dwithin(part.polygon, near)
            and _shared_length(part.outline, ring, near) > 0.2 * part.outline.size
            for ring in (main.outline, *main.holes)
        )
    ]


def is_arrowhead(ring: Ring, ends: shapely.STRtree) -> bool:
    """A slim triangle with a loose line ending at its tip or at the middle of its base."""
    if len(ring.points) != 4:
        return False
    sides = np.hypot(*np.diff(ring.points, axis=0).T)
    k = int(sides.argmin())
    base, tip = (ring.points[k] + ring.points[k + 1]) / 2, ring.points[(k + 2) % 3]
    slim = sides[k] < 0.6 * sides.max() and np.sort(sides)[1] > 0.99 * sides.max()
    return bool(slim and ends.query(shapely.points([base, tip]), "dwithin", 0.01 * sides[k]).size)


def overlap(parts: list[DrawnPart]) -> str | None:
    """One loop across another may add to it, or cut it."""
    polygons = np.array([part.polygon for part in parts])
    tree = shapely.STRtree(polygons)
    for i, polygon in enumerate(polygons):
        for j in tree.query(polygon, "intersects"):
            if j > i and (both := polygon & polygons[j]).area > 0.05 * min(
                polygon.area, polygons[j].area
            ):
                return f"loops overlap at {place(both.point_on_surface().coords[0])}"
    return None
