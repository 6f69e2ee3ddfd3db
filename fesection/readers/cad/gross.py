"""The gross section of a bar that has holes, slots, notches or sloping ends.

The levels at which cross faces begin and end part the bar into stretches (axes.py has the terms).
The kernel cuts the bar in the longest of them. The section that holds over the greatest length is
the starting point. What the other cuts show beyond it is added if it is bounded by sides that run
along most of the bar: that fills a long slot, but leaves out a stiffener or an end plate.
"""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from itertools import compress, pairwise
from typing import Any

import numpy as np
import shapely

from fesection.errors import InputError
from fesection.geometry import Bezier
from fesection.meshing.cad import CadModel
from fesection.readers.cad.axes import SLENDER, BodyAlong
from fesection.readers.cad.faces import outlines, surveyed, triple
from fesection.readers.drawing.nest import DrawnPart

_MOST_CUTS = 6  # few, since one through 500 faces takes a second
_TOLD_SHARE = 0.1  # of the length; a stretch so long is always cut, and named if it is weaker
# A cross face is a taper or a bend if it is longer than this many widths (a mitre of 18° is not),
# or than this share of the bar.
_SLOPE_WIDTHS, _SLOPE_SHARE = 3.0, 0.5
_LONG_SIDE = 0.5  # a side is the bar's own if it runs along this share of it
_LEAST_SHARE = 0.05  # of the length; material that is found on less is a stiffener, not the bar
_MOST_OVERHANG = 1.0  # of a plate or lug beyond the section, over the section's size
_FILL = (0.5, 2.0)  # the range of the body's volume over the plain bar's, in which it is a bar
_SAME_VOLUME = 1e-6  # volumes that differ by a smaller share do so by round-off
# Sections are compared as polygons. Their facets miss a curve by less than this, over the width.
_FACETS = 3e-3
_SLIVER = 0.01  # what is thinner than this share of the mean wall is a difference of facets
_UNSOUND = "The body cannot be cut across, for its faces close no sound solid."


@dataclass(frozen=True)
class GrossSection:
    """The section of the plain bar, before it was drilled and cut."""

    parts: list[DrawnPart]  # they may overlap
    area: float
    stands_out: bool  # the body has material outside the section
    note: str  # what was taken and what was left out, for the user


@dataclass
class _BarStretch:
    """The parts of the bar that have one section, or pass through one set of faces."""

    plain: bool  # no cross face reaches it, so the section is constant
    sided: bool  # some side reaches it
    spans: list[tuple[float, float]]  # from level to level

    @property
    def length(self) -> float:
        return sum(high - low for low, high in self.spans)


@dataclass
class _Slice:
    """One of the distinct sections that the cuts have shown."""

    parts: list[DrawnPart]
    polygon: Any  # shapely's, of all the parts
    length: float  # over which this section was found


def gross_section(model: CadModel, body: BodyAlong) -> GrossSection:
    """The section that the bar had before it was drilled and cut.

    Raises:
        InputError: The body is no straight bar of constant section along this axis.
    """
    reach = np.where(body.features, body.high - body.low, 0)
    if reach.max() > min(_SLOPE_WIDTHS * body.width, _SLOPE_SHARE * body.length):
        raise InputError(
            f"The body tapers, bends or twists: along {triple(body.axis)}, its section changes "
            f"over a length of {reach.max():.5g}."
        )
    stretches = sorted(_stretches(body), key=lambda stretch: -stretch.length)
    if sum(s.length for s in stretches if s.sided) < _SLOPE_SHARE * body.length:
        raise InputError(
            f"The body tapers, bends or twists: over most of its length, no face runs along "
            f"{triple(body.axis)}."
        )
    slices = _slices(model, body, [s for s in stretches if s.plain and s.sided])
    # Where holes are staggered, no plain stretch need show the whole section.
    if not slices or _overhang(body, _filled(body, slices)[1]):
        slices += _slices(model, body, [s for s in stretches if not s.plain])
    if not slices:
        raise InputError(_UNSOUND)
    parts, polygon = _filled(body, slices)

    overhang, size = _overhang(body, polygon), 2 * shapely.minimum_bounding_radius(polygon)
    if overhang > _MOST_OVERHANG * size:
        raise InputError(
            f"The body is bent or branched, or has a large plate: along {triple(body.axis)}, it "
            f"stands out {overhang:.4g} from its usual section."
        )
    # The exact area, unless the parts overlap.
    area = sum(part.area for part in parts)
    area = area if area < (1 + _FACETS) * polygon.area else polygon.area
    volume = model.volume()
    if volume is None and body.length < SLENDER * body.width:
        raise InputError("The body has no clear long axis, and its faces close no sound solid.")
    fill = None if volume is None else volume / (area * body.length)
    if fill is not None and not _FILL[0] <= fill <= _FILL[1]:
        raise InputError(
            f"The body is no bar along {triple(body.axis)}: it has {fill:.0%} of the volume that "
            "its usual section would give."
        )
    if any(isinstance(c, Bezier) for part in parts for loop in part.region().loops for c in loop):
        fill = None  # on splines, the kernel's volume is too rough to be quoted
    stands_out = overhang > 0 or (fill is not None and fill > 1 + _FACETS)
    gap = any(stretch.plain and not stretch.sided for stretch in stretches)
    note = _note(body, fill, stands_out, gap) + _weaker(body, polygon, slices)
    return GrossSection(parts, area, stands_out, f"{note} Check any weakened section by itself.")


def _stretches(body: BodyAlong) -> list[_BarStretch]:
    """Spans with the same section are one stretch, as those between holes are.

    A plain span is known by the corners of its section, which are the edges that pass it, seen
    along the axis. Any other is known by the faces that pass it.
    """
    cross, curved = ~body.sides, np.array([not face.flat for face in body.faces])
    levels = np.unique([body.start, body.end, *body.low[cross], *body.high[cross]])
    ends = np.array([edge[[0, -1]] for face in body.faces for edge in face.edges])  # (edges, 2, 3)
    edge_low, edge_high = np.sort(ends @ body.axis).T
    corners = np.rint((ends[:, 0] - ends[0, 0]) @ body.view.T / body.slack).astype(np.int64)
    found: dict[Hashable, _BarStretch] = {}
    for low, high in pairwise(levels.tolist()):
        if high - low <= 2 * body.slack:
            continue
        middle = (low + high) / 2
        passed = (body.low < middle) & (middle < body.high)
        stretch = _BarStretch(not (passed & cross).any(), bool((passed & body.sides).any()), [])
        own = corners[(edge_low < middle) & (middle < edge_high)]
        key: Hashable = passed.tobytes()
        if stretch.plain and len(own):
            key = np.unique(own, axis=0).tobytes(), int((passed & curved).sum())
        found.setdefault(key, stretch).spans.append((low, high))
    return list(found.values())


def _slices(model: CadModel, body: BodyAlong, stretches: list[_BarStretch]) -> list[_Slice]:
    """The distinct sections of the first few stretches, which come longest first.

    Raises:
        InputError: More of the bar cannot be cut than shows any one section.
    """
    slices: list[_Slice] = []
    failed = 0.0  # the length of the plain stretches that cannot be cut
    for k, stretch in enumerate(stretches[:_MOST_CUTS]):
        if _settled(body, slices, stretches[k:]):
            break
        if not (parts := _section_of(model, body, stretch)):
            failed += stretch.length if stretch.plain else 0
            continue
        polygon = shapely.union_all([part.polygon for part in parts])
        for known in slices:
            if not _beyond(polygon, known.polygon) and not _beyond(known.polygon, polygon):
                known.length += stretch.length
                break
        else:
            slices.append(_Slice(parts, polygon, stretch.length))
    if slices and failed > max(own.length for own in slices):
        raise InputError(_UNSOUND)
    return slices


def _settled(body: BodyAlong, slices: list[_Slice], uncut: list[_BarStretch]) -> bool:
    """Whether the uncut stretches are too short to matter, and can show no more material."""
    if not slices or uncut[0].length >= _TOLD_SHARE * body.length:
        return False
    usual, *others = sorted(slices, key=lambda own: -own.length)
    best_rival = (others[0].length if others else 0) + sum(own.length for own in uncut)
    return usual.length >= best_rival and not _overhang(body, usual.polygon)


def _section_of(model: CadModel, body: BodyAlong, stretch: _BarStretch) -> list[DrawnPart]:
    # A square end has the file's own curves, where a cut has only the kernel's fit to a spline.
    for level in (stretch.spans[0][0], stretch.spans[-1][1]):
        at_end = min(level - body.start, body.end - level) <= body.slack
        if stretch.plain and at_end and (faces := body.faces_at(level)):
            with suppress(InputError):
                return outlines(model, faces, body.view)
    middle = sum(max(stretch.spans, key=lambda span: span[1] - span[0])) / 2
    point = body.faces[0].points[0]
    centre = point + (middle - point @ body.axis) * body.axis
    with suppress(InputError):
        # No point of the section is farther from another than the diagonal of its rectangle.
        if faces := surveyed(model, model.cut(centre, body.axis, 2 * body.width)):
            return outlines(model, faces, body.view)
    return []


def _beyond(polygon: Any, other: Any) -> list[Any]:
    """The pieces of `polygon` outside `other`, but for the slivers between unlike facets."""
    least = _SLIVER * _thickness(other)
    return [p for p in shapely.get_parts(polygon - other) if p.area and _thickness(p) > least]


def _thickness(polygon: Any) -> float:
    return float(2 * polygon.area / polygon.length)


def _filled(body: BodyAlong, slices: list[_Slice]) -> tuple[list[DrawnPart], Any]:
    """The commonest section with its slots filled, as exact parts and as a polygon."""
    usual, *others = sorted(slices, key=lambda own: -own.length)
    parts, polygon = list(usual.parts), usual.polygon
    tolerance, total = _FACETS * body.width, sum(own.length for own in slices)
    long = body.sides & (body.high - body.low >= _LONG_SIDE * body.length)
    edges = [edge for face in compress(body.faces, long) for edge in face.edges]
    for other in others:
        extra = _beyond(other.polygon, polygon)
        if not extra or other.length < _LEAST_SHARE * total:
            continue
        if sum(piece.area for piece in extra) > polygon.area:  # no slot takes most of a section
            continue
        # Seen along the axis, the edges of a side fall on the curve that it is swept from.
        traces = [shapely.LineString(edge @ body.view.T) for edge in edges]
        skin = shapely.union_all(shapely.buffer(traces, tolerance))
        # The rim of each piece, but for where it joins the section. A plug in a void has none.
        rims = shapely.boundary(extra) - polygon.buffer(tolerance)
        if shapely.covers(skin, rims).all():
            parts = parts + other.parts if _beyond(polygon, other.polygon) else list(other.parts)
            polygon = polygon | other.polygon
    return parts, polygon


def _overhang(body: BodyAlong, polygon: Any) -> float:
    """How far the body's edges stand out from the section, seen along the axis; 0 if not at all."""
    points = np.vstack([face.points for face in body.faces]) @ body.view.T
    outside = points[~shapely.contains_xy(polygon.buffer(_FACETS * body.width), points)]
    return float(shapely.distance(polygon, shapely.points(outside)).max(initial=0))


def _weaker(body: BodyAlong, gross: Any, slices: list[_Slice]) -> str:
    """A sentence, with a leading space, on the least section that holds for long; or nothing."""
    long = [own for own in slices if own.length >= _TOLD_SHARE * body.length]
    least = min(long, key=lambda own: own.polygon.area, default=None)
    if least is None or least.polygon.area >= gross.area or not _beyond(gross, least.polygon):
        return ""
    return (
        f" Over at least {least.length / body.length:.0%} of the length, the section has only "
        f"{least.polygon.area / gross.area:.0%} of the area that was taken."
    )


def _note(body: BodyAlong, fill: float | None, stands_out: bool, gap: bool) -> str:
    """What was taken, and what was left out."""
    at_end = (body.low <= body.start + body.slack) | (body.high >= body.end - body.slack)
    left_out = []
    if (inner := body.features & ~at_end).any():
        first, last = body.low[inner].min() - body.start, body.high[inner].max() - body.start
        where = f"{first:.5g} to {last:.5g}" if last - first > body.slack else f"{first:.5g}"
        points = np.vstack([face.points for face in body.faces])
        corner = triple(points[(points @ body.axis).argmin()])
        left_out.append(f"holes, slots, notches or other changes, {where} from its end at {corner}")
    if (body.features & at_end).any():
        left_out.append("its mitred or shaped ends")
    if gap:
        left_out.append("a gap right across it")
    if stands_out:
        left_out.append("material that stands out from that section")
    note = (
        f"The model is a bar {body.length:.6g} long, along {triple(body.axis)}, and its gross "
        f"section was taken. Left out: {'; '.join(left_out) or 'nothing'}."
    )
    if fill is not None and abs(fill - 1) > _SAME_VOLUME:
        more = "more" if fill > 1 else "less"
        note += f" The body has {100 * abs(fill - 1):.2g}% {more} volume than the plain bar."
    return note
