"""What a drawing may hold besides the section, and the ways in which it can be read twice."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from fesection.arrays import Point
from fesection.errors import place
from fesection.readers.drawing.nest import DrawnPart, Nest
from fesection.readers.drawing.sheet import Ring
from fesection.readers.welding import groups

_TOUCHING = 1e-5  # loops touch if they are this close, over the size of the outline
_TOUCHING_NOISE = 10  # separate parts are one body if they are within so many times the round-off
_REDRAWN = 0.98  # a hole that touches its outline and has this share of its area is a copy of it
_NOTCH = 0.05  # a hole that runs along its outline for this share of its own size may be a notch
_OVERLAP = 0.05  # parts that share less of the smaller one's area are just carelessly joined

# A sheet's frame. The papers are A4 to A0 in mm, and letter and ledger in inches.
_PAPERS = [(210, 297), (297, 420), (420, 594), (594, 841), (841, 1189), (8.5, 11), (11, 17)]
_PAPER_TOLERANCE = 2e-3  # enough for a side that is rounded to a whole millimetre
_RECTANGULAR = 0.9999  # the share of its box that a rectangle fills
_FRAMED_MARKS = 0.9  # the share of the notes that a frame has inside it
_ON_FRAME = 1e-4  # a note this near the frame, over its size, is inside it
# A plain border is suspected if its holes take less than the first share of it, and the largest
# fills less than the second share of its own convex hull, as a rail or a rolled profile does.
_MOSTLY_EMPTY, _PROFILE = 0.35, 0.8

# Lettering and arrows, beside the largest part.
_SPECK_AREA, _SPECK_SIZE = 0.01, 0.1
_ATTACHED = 0.2  # a small part that shares this much of its size with the largest belongs to it
_ARROW_BASE = 0.6  # an arrowhead's base is shorter than this share of its flanks
_ARROW_SYMMETRY = 0.99  # its shorter flank over its longer
_ARROW_SHAFT = 0.01  # a line ends this near its tip or its base's middle, over the base


@dataclass
class Interpretation:
    """The parts of a drawing, and what speaks against taking them as the section."""

    parts: list[DrawnPart]  # by plain nesting
    others: list[DrawnPart] = field(default_factory=list)  # on offer, but never taken unasked
    doubts: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # slighter doubts, which are only warned of


def interpreted(nest: Nest, marks: list[Point], one_material: bool) -> Interpretation:
    """Nest plainly, and also offer as a part each hole that may be something else.

    `marks` are the places of text, of dimensions and of the ends of loose lines. With
    `one_material`, a hole on another layer than its outline is not on offer for that alone.
    """
    result = Interpretation(nest.parts())
    for part in result.parts:
        is_frame = _is_frame(part, marks)
        is_border = not is_frame and _may_be_border(part)
        if is_border:
            result.cautions.append(
                "The section was read as a plate with a hole in the shape of a profile. If the "
                "rectangle is only a border, --part 2 is the profile. --part 1 is the plate."
            )
        for hole in part.holes:
            if is_frame:
                doubt: str | None = "a rectangle round the rest may be the sheet's frame"
            else:
                doubt = _doubt_of_hole(part, hole)
            on_other_layer = not hole.layers & part.outline.layers
            if doubt or is_border or (on_other_layer and not one_material):
                result.others += nest.parts([hole])
            if doubt:
                result.doubts.append(doubt)
    if cell := next((part.outline for part in result.parts if part.outline.divided), None):
        result.doubts.append(f"lines divide the outline at {place(cell.points[0])} into cells")
    return result


def between_parts(
    parts: list[DrawnPart], layers_chosen: bool, layers_divide: bool, noise: float
) -> list[str]:
    """Why the parts may not be one section. To name the layers is to ask for all their parts."""
    reasons = []
    if overlap := _overlap(parts):
        reasons.append(f"loops overlap at {place(overlap)}")
    blank = next((part.outline for part in parts if part.outline.blank), None)
    if blank and any(part.outline.painted for part in parts):
        reasons.append(f"the loop at {place(blank.points[0])} is white, and others are filled")
    if layers_chosen:
        return reasons
    if layers_divide and len({ring.layers for part in parts for ring in part.rings}) > 1:
        reasons.append("closed loops lie on several layers")
    polygons = [part.polygon for part in parts]
    touching = shapely.STRtree(polygons).query(polygons, "dwithin", _TOUCHING_NOISE * noise)
    if (bodies := len(set(groups(len(parts), *touching)))) > 1:
        reasons.append(f"there are {bodies} separate parts")
    return reasons


def _doubt_of_hole(part: DrawnPart, hole: Ring) -> str | None:
    outline, loop = part.outline, f"the loop at {place(hole.points[0])}"
    if hole.painted:
        return f"{loop} lies where a hole would, but is filled"
    near = _TOUCHING * outline.size
    if outline.polygon.contains_properly(hole.polygon.envelope.buffer(near, quad_segs=1)):
        return None  # well inside, as most holes are: the slower tests are spared
    nearly_all = hole.area > _REDRAWN * outline.area
    if nearly_all and outline.polygon.boundary.dwithin(hole.polygon.boundary, near):
        return f"{loop} is drawn twice, a little differently"
    if _shared_length(hole, outline, near) > _NOTCH * hole.size:
        return f"{loop} runs along the outline from inside, so it may be a notch or a piece"
    return None


def _shared_length(ring: Ring, other: Ring, near: float) -> float:
    """The length of those facets of `ring` that lie along `other`."""
    boundary = other.polygon.boundary
    shapely.prepare(boundary)
    starts, facets = ring.points[:-1], np.diff(ring.points, axis=0)  # both (facet, y or z)
    # Two inner points of each facet: its ends, or any one point, might only touch or cross.
    first, second = (
        shapely.dwithin(boundary, shapely.points(starts + t * facets), near) for t in (0.3, 0.7)
    )
    return float(np.hypot(*facets.T)[first & second].sum())


def _is_holed_rectangle(part: DrawnPart) -> bool:
    box = part.outline.polygon.envelope
    return bool(part.holes and part.outline.area >= _RECTANGULAR * box.area)


def _may_be_border(part: DrawnPart) -> bool:
    """A rectangle with no fill, and with much room round a hole that looks like a section."""
    if part.outline.painted or not _is_holed_rectangle(part):
        return False
    largest = max(part.holes, key=lambda hole: hole.area)
    mostly_empty = sum(hole.area for hole in part.holes) < _MOSTLY_EMPTY * part.outline.area
    return bool(mostly_empty and largest.area < _PROFILE * largest.polygon.convex_hull.area)


def _is_frame(part: DrawnPart, marks: list[Point]) -> bool:
    """A rectangle round other loops that has a paper's size, or has the notes inside it."""
    if not _is_holed_rectangle(part):
        return False
    sides = sorted(np.ptp(part.outline.points, axis=0))
    if any(np.allclose(sides, paper, rtol=_PAPER_TOLERANCE) for paper in _PAPERS):
        return True
    if not marks:
        return False
    points = shapely.points(marks)
    inside = shapely.dwithin(part.outline.polygon.envelope, points, _ON_FRAME * part.outline.size)
    return bool(inside.mean() > _FRAMED_MARKS and shapely.intersects(part.polygon, points).any())


def specks(parts: list[DrawnPart]) -> list[DrawnPart]:
    """The parts that are tiny beside the largest, and not attached to it: letters and arrows."""
    main = max(parts, key=lambda part: part.area)
    near = _TOUCHING * main.outline.size

    def is_attached(part: DrawnPart) -> bool:
        return any(
            ring.polygon.boundary.dwithin(part.polygon, near)
            and _shared_length(part.outline, ring, near) > _ATTACHED * part.outline.size
            for ring in main.rings
        )

    return [
        part
        for part in parts
        if part.area < _SPECK_AREA * main.area
        and part.outline.size < _SPECK_SIZE * main.outline.size
        and not is_attached(part)
    ]


def is_arrowhead(ring: Ring, loose_ends: shapely.STRtree) -> bool:
    """A slim triangle with a loose line ending at its tip or at the middle of its base."""
    corners = ring.points[:-1]
    if len(corners) != 3:
        return False
    sides = np.hypot(*np.diff(ring.points, axis=0).T)  # side k starts at corner k
    base, short_flank, long_flank = np.sort(sides)
    if base >= _ARROW_BASE * long_flank or short_flank <= _ARROW_SYMMETRY * long_flank:
        return False
    base_start, base_end, tip = np.roll(corners, -sides.argmin(), axis=0)
    shaft_ends = shapely.points([(base_start + base_end) / 2, tip])
    return bool(loose_ends.query(shaft_ends, "dwithin", _ARROW_SHAFT * base).size)


def _overlap(parts: list[DrawnPart]) -> Point | None:
    """A point where one part lies across another, which it may add to or cut."""
    polygons = np.array([part.polygon for part in parts])
    tree = shapely.STRtree(polygons)
    for i, polygon in enumerate(polygons):
        met = tree.query(polygon, "intersects")
        for other in polygons[met[met > i]]:
            shared = polygon & other
            if shared.area > _OVERLAP * min(polygon.area, other.area):
                return shared.point_on_surface().coords[0]
    return None
