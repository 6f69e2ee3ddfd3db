"""Choosing the section among a drawing's parts, or listing them for the user to choose."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import shapely

from fesection import geometry
from fesection.errors import InputError, place, suggest
from fesection.geometry import Geometry
from fesection.readers.drawing import doubts, gaps, report
from fesection.readers.drawing.chain import Chained, chained
from fesection.readers.drawing.nest import DrawnPart, Nest
from fesection.readers.drawing.sheet import Sheet, Stroke, extent, traced
from fesection.readers.options import Options
from fesection.readers.space import check_coordinates
from fesection.readers.welding import groups

GAP = 1e-4  # the widest gap between free ends that is closed unasked, over the section's size
T = TypeVar("T")


def section_of(sheet: Sheet, options: Options) -> Geometry:
    _check_layers(sheet, options.layers)
    if not sheet.strokes:
        raise InputError(f"There are no lines to make a section of.{report.inventory(sheet)}")
    snap = max(options.snap or 0, GAP)
    drawn, noise, reach = _chained(sheet.strokes, snap)
    nest, notes = _nested(sheet, drawn), []

    marks = sheet.labels + [end for curve, _ in drawn.loose for end in (curve.start, curve.end)]
    found = doubts.reading(
        nest, marks if sheet.labels or len(marks) > 20 else [], bool(options.layers)
    )
    if drawn.loose and found.parts and (specks := set(doubts.specks(found.parts))):
        found.parts = [part for part in found.parts if part not in specks]
        found.others += specks
        if not options.parts:
            sheet.ignored["small separate loop (lettering or an arrow)"] += len(specks)
        notes += _lettered_holes(found.parts, max(part.outline.size for part in specks))
    hatches = _hatches(sheet.strokes, noise, reach)
    if not found.parts:
        found.parts = hatches
    elif hatches := _unmatched(hatches, found.parts + found.others):
        found.others += hatches
        found.doubts.append("a hatch does not follow the outlines")

    offered = sorted(found.parts + found.others, key=_rank)
    if not offered or (nest.rings and not options.parts):
        _check_closed(drawn, found.parts, offered, asked=False)
    if not offered:
        raise InputError(f"No outline is closed.{report.inventory(sheet)}")
    if options.parts:
        parts = picked(offered, options.parts, report.listing(offered))
        if nest.rings:
            _check_closed(drawn, parts, offered, asked=True)
        if len(parts) < len(offered):
            sheet.ignored["part that was not chosen"] += len(offered) - len(parts)
    else:
        parts = sorted(found.parts, key=_rank)
        if reasons := _reasons(parts, found.doubts, bool(options.layers), noise):
            raise InputError(
                f"The section is ambiguous: {'; '.join(reasons[:3])}. Choose with --part N"
                f"{'' if options.layers else ' or --layer NAME'}; each may be repeated."
                f"{report.inventory(sheet)}\n{report.listing(offered)}"
            )
    notes += _closed_gaps(drawn, parts, snap) + _foreign_holes(parts)
    notes += report.unread(sheet, options)
    if sheet.ignored:
        notes.insert(0, f"Ignored in the drawing: {report.counted(sheet)}.")
    section = geometry.healed([p.region() for p in parts], snap=options.snap, unit=sheet.unit)
    return replace(section, warnings=(*sheet.warnings, *notes, *section.warnings))


def picked(offered: list[T], numbers: Sequence[int], listing: str) -> list[T]:
    if max(numbers) > len(offered):
        raise InputError(f"There is no part {max(numbers)}.\n{listing}")
    return [offered[n - 1] for n in dict.fromkeys(numbers)]


def _chained(strokes: list[Stroke], snap: float) -> tuple[Chained, float, float]:
    """The drawn loops, and the tolerances used. A far-off stray line must not widen those."""
    paths = [traced(stroke.curves) for stroke in strokes]
    points = np.vstack(paths)
    check_coordinates(points)
    whole = extent(points)
    near = min(whole, 100 * float(np.median([extent(path) for path in paths]))) or whole
    noise = 1e-7 * near + 16 * math.ulp(float(np.median(np.abs(points).max(axis=1))))
    outlines = [stroke for stroke in strokes if stroke.hatch is None]
    drawn = chained(outlines, noise, max(snap * whole, noise))
    size = max((ring.size for ring in drawn.rings), default=near)
    reach = max(snap * size, noise)
    return drawn if size > whole / 2 else chained(outlines, noise, reach), noise, reach


def _check_layers(sheet: Sheet, wanted: Sequence[str]) -> None:
    known = {name.casefold() for name in sheet.layers}
    for name in wanted:
        if name.casefold() not in known:
            near = suggest(name, sheet.layers)
            raise InputError(f"Nothing is drawn on a layer {name!r}.{near}{report.layers(sheet)}")


def _nested(sheet: Sheet, drawn: Chained) -> Nest:
    rings = drawn.rings
    if drawn.loose and rings:
        ends = shapely.STRtree(
            shapely.points([e for c, _ in drawn.loose for e in (c.start, c.end)])
        )
        small = 0.2 * max(ring.size for ring in rings)
        rings = [r for r in rings if r.size > small or not doubts.is_arrowhead(r, ends)]
    nest = Nest(rings)
    sheet.ignored["arrowhead"] += len(drawn.rings) - len(rings)
    sheet.ignored["line or curve that closes no loop"] += len(drawn.loose)
    sheet.ignored["duplicate"] += drawn.repeats + nest.repeats
    sheet.ignored = +sheet.ignored
    return nest


def _hatches(strokes: list[Stroke], noise: float, reach: float) -> list[DrawnPart]:
    """What each hatch fills. Hatches are nested one by one, since neighbours share boundaries."""
    by_hatch = defaultdict(list)
    for stroke in strokes:
        if stroke.hatch is not None:
            by_hatch[stroke.hatch].append(stroke)
    parts = []
    for boundary in by_hatch.values():
        found = chained(boundary, noise, reach)
        if broken := gaps.openings(found.loose):
            if all(stroke.hatch is not None for stroke in strokes):
                raise broken[0].error(0.0)
            continue
        parts += Nest([replace(ring, hatched=True) for ring in found.rings]).parts()
    return parts


def _unmatched(hatches: list[DrawnPart], parts: list[DrawnPart]) -> list[DrawnPart]:
    """The hatches, unless they fill just what some of the drawn parts cover."""
    if not hatches:
        return []
    filled = shapely.union_all([part.polygon for part in hatches])
    covered = [p.polygon for p in parts if (p.polygon & filled).area > 0.9 * p.polygon.area]
    # Gaps left in a hatch for text, and its coarser curves, are no reason for doubt.
    return hatches if (filled - shapely.union_all(covered)).area > 0.02 * filled.area else []


def _rank(part: DrawnPart) -> tuple[float, ...]:
    """Largest first, then from left to right and upwards; round-off has no say."""
    return tuple(float(f"{x:.7g}") for x in (-part.outline.area, *part.polygon.bounds[:2]))


def _check_closed(
    drawn: Chained, parts: list[DrawnPart], offered: list[DrawnPart], asked: bool
) -> None:
    """Refuse loose curves that look like a broken hole, or, unless `asked`, a broken outline."""
    openings = gaps.openings(drawn.loose)
    if not parts:
        if openings:
            raise min(openings[:10], key=lambda o: round(o.openness, 2)).error(0.0)
        return
    material = shapely.union_all([part.polygon for part in parts])
    main = max(parts, key=lambda part: part.area)
    shapely.prepare(material)
    for opening in openings:
        area, openness = opening.polygon.area, opening.openness
        hole = openness < 0.15 and material.contains(opening.polygon)
        sibling = openness < 0.15 and area > 0.01 * main.area
        around = openness < 0.45 and opening.polygon.contains(main.polygon.point_on_surface())
        if hole or (not asked and (sibling or (around and area > main.outline.area))):
            raise opening.error(main.outline.size)
    if not asked and (corner := gaps.enclosure(drawn.loose, main.outline.polygon)):
        raise InputError(
            f"Lines round the closed loops cross without ending, as at {place(corner)}. If they "
            "are the outline, trim them. If not, choose with --part N.\n" + report.listing(offered)
        )


def _reasons(
    parts: list[DrawnPart], known: list[str], layers_chosen: bool, noise: float
) -> list[str]:
    reasons = list(dict.fromkeys(known))
    if crossing := doubts.overlap(parts):
        reasons.append(crossing)
    if not layers_chosen:
        rings = [ring for part in parts for ring in (part.outline, *part.holes)]
        if len({ring.layers for ring in rings}) > 1:
            reasons.append("closed loops lie on several layers")
        polygons = [part.polygon for part in parts]
        touching = shapely.STRtree(polygons).query(polygons, "dwithin", 10 * noise)
        if (count := len(set(groups(len(parts), *touching)))) > 1:
            reasons.append(f"there are {count} separate parts")
    return reasons


def _closed_gaps(drawn: Chained, parts: list[DrawnPart], snap: float) -> list[str]:
    """Gaps were closed in proportion to the sheet; here they are held against the section."""
    rings = [ring for part in parts for ring in (part.outline, *part.holes)]
    corners = {curve.start for ring in rings for curve in ring.loop}
    size = extent(np.vstack([ring.points for ring in rings]))
    closed = [(width, at) for width, at in drawn.gaps if at in corners and width > 1e-6 * size]
    if not closed:
        return []
    width, at = max(closed)
    if width > snap * size:
        raise gaps.gap_error(width, f"at {place(at)}", size)
    return [
        f"Gaps closed in the outline: {len(closed)}. The widest was {width:.3g}, at {place(at)}."
    ]


def _lettered_holes(parts: list[DrawnPart], height: float) -> list[str]:
    small = [hole for part in parts for hole in part.holes if hole.size <= 1.2 * height]
    if not small:
        return []
    return [
        f"Loops no larger than the lettering were read as holes: {len(small)}, one of them at "
        f"{place(small[0].points[0])}. If they are lettering, erase them."
    ]


def _foreign_holes(parts: list[DrawnPart]) -> list[str]:
    names = {n for p in parts for hole in p.holes for n in hole.layers - p.outline.layers}
    if not names:
        return []
    return [
        f"Loops on layer {', '.join(sorted(names))} were read as holes. If they are another "
        "material, give each layer its own region in a section file."
    ]
