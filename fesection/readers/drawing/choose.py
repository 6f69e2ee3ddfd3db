"""Choosing the section among a drawing's parts, or listing them for the user to choose."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import shapely

from fesection import geometry
from fesection.errors import InputError, place, suggest
from fesection.geometry import Geometry
from fesection.readers.drawing import doubts, gaps, hatches, report
from fesection.readers.drawing.chain import Chained, chained
from fesection.readers.drawing.doubts import Interpretation
from fesection.readers.drawing.nest import DrawnPart, Nest
from fesection.readers.drawing.network import DrawnEdge, ends_of
from fesection.readers.drawing.sheet import Sheet, Stroke, extent, traced
from fesection.readers.options import Options
from fesection.readers.space import check_coordinates

GAP = 1e-4  # the widest gap between free ends that is closed unasked, over the section's size
_UNREMARKABLE_GAP = 1e-6  # a narrower one, over that size, is closed without a warning
# Round-off in the coordinates has two sources: the digits that were written, as a share of the
# drawing's size, and units in the last place, which matter far from the origin.
_WRITTEN_ERROR, _LAST_PLACES = 1e-7, 16
_TYPICAL_STROKES = 100  # a drawing counts as no larger than so many of its median strokes
_LARGEST_ARROWHEAD = 0.2  # over the size of the largest loop
_EXPLODED_NOTES = 20  # more loose ends than this suggest notes that were exploded into lines
_LETTER_VARIATION = 1.2  # a hole up to so many times the largest speck's size may be a letter
_REASONS_GIVEN = 3
T = TypeVar("T")


def section_of(sheet: Sheet, options: Options) -> Geometry:
    """The section that a drawing shows, with warnings of all that was ignored or repaired.

    Raises:
        AmbiguousSection: The drawing can be read in several ways, and `options` does not say which.
        InputError: Nothing is drawn, or a loop is broken.
    """
    _check_layers(sheet, options.layers)
    if not sheet.strokes:
        raise report.nothing_found("There are no lines to make a section of.", sheet)
    snap = max(options.snap or 0, GAP)
    drawn, noise, reach = _chained(sheet.strokes, snap)
    if not options.parts:
        gaps.check_marked_closed(sheet.strokes, drawn.loose)
    nest = _nested(sheet, drawn)

    marks = sheet.labels + ends_of(drawn.loose)
    annotated = sheet.labels or len(marks) > _EXPLODED_NOTES
    one_material = bool(options.layers) or not sheet.layers_divide
    found = doubts.interpreted(nest, marks if annotated else [], one_material)
    notes = _set_lettering_aside(found, sheet, options) if drawn.loose and found.parts else []
    _add_hatches(found, hatches.hatched_parts(sheet, noise, reach, alone=not found.parts))

    offered = sorted(found.parts + found.others, key=_rank)
    if not offered:
        gaps.check_closed(drawn.loose, [], chosen=False)
        raise report.nothing_found("No outline is closed.", sheet)
    # Where only hatches are closed, their boundaries are whole whatever the loose lines do.
    suspect = drawn.loose if nest.rings else []
    if options.parts:
        if max(options.parts) > len(offered):
            message = f"There is no part {max(options.parts)}."
            raise report.choice(message, offered, drawn.loose, sheet.unit)
        parts = [offered[number - 1] for number in dict.fromkeys(options.parts)]
        gaps.check_closed(suspect, parts, chosen=True)
        if len(parts) < len(offered):
            sheet.ignored["part that was not chosen"] += len(offered) - len(parts)
    else:
        gaps.check_closed(suspect, found.parts, chosen=False)
        parts = sorted(found.parts, key=_rank)
        question = _untrimmed(suspect, parts) or _ambiguity(parts, found, sheet, options, noise)
        if question:
            raise report.choice(question, offered, drawn.loose, sheet.unit)
        notes += found.cautions

    notes += _closed_gaps(drawn, parts, snap) + _holes_on_other_layers(parts)
    if not (sheet.layers_divide or options.layers or options.parts):
        notes += _merged_layers(parts)
    notes += report.unread_layers(sheet, options)
    if sheet.ignored:
        notes.insert(0, f"Ignored in the drawing: {report.ignored(sheet)}.")
    section = geometry.healed([part.region() for part in parts], snap=options.snap, unit=sheet.unit)
    return replace(section, warnings=(*sheet.warnings, *notes, *section.warnings))


def picked(offered: list[T], numbers: Sequence[int], listing: str) -> list[T]:
    """The items with these numbers, counted from 1. `listing` ends the error for a wrong one."""
    if max(numbers) > len(offered):
        raise InputError(f"There is no part {max(numbers)}.\n{listing}")
    return [offered[number - 1] for number in dict.fromkeys(numbers)]


def _check_layers(sheet: Sheet, wanted: Sequence[str]) -> None:
    known = {name.casefold() for name in sheet.layers}
    for name in wanted:
        if name.casefold() not in known:
            near = suggest(name, sheet.layers)
            raise InputError(f"Nothing is drawn on a layer {name!r}.{near}{report.layers(sheet)}")


def _chained(strokes: list[Stroke], snap: float) -> tuple[Chained, float, float]:
    """The drawn loops, and the `noise` and `reach` that `network` explains.

    Both are shares of the section's size, which is not known until loops are found. A far-off
    stray line must not widen them. So the strokes are chained at the scale of the whole sheet, and
    again if the largest loop turns out much smaller than that.
    """
    paths = [traced(stroke.curves) for stroke in strokes]
    points = np.vstack(paths)
    check_coordinates(points)
    sheet_size = extent(points)
    median_stroke = float(np.median([extent(path) for path in paths]))
    likely_size = min(sheet_size, _TYPICAL_STROKES * median_stroke) or sheet_size
    median_coordinate = float(np.median(np.abs(points).max(axis=1)))
    noise = _WRITTEN_ERROR * likely_size + _LAST_PLACES * math.ulp(median_coordinate)

    outlines = [stroke for stroke in strokes if stroke.hatch is None]
    drawn = chained(outlines, noise, max(snap * sheet_size, noise))
    size = max((ring.size for ring in drawn.rings), default=likely_size)
    reach = max(snap * size, noise)
    if size <= sheet_size / 2:
        drawn = chained(outlines, noise, reach)
    return drawn, noise, reach


def _nested(sheet: Sheet, drawn: Chained) -> Nest:
    """Nest the loops that are not arrowheads, and count on the sheet what is left out."""
    rings = drawn.rings
    if drawn.loose and rings:
        loose_ends = shapely.STRtree(shapely.points(ends_of(drawn.loose)))
        small = _LARGEST_ARROWHEAD * max(ring.size for ring in rings)
        rings = [r for r in rings if r.size > small or not doubts.is_arrowhead(r, loose_ends)]
    nest = Nest(rings)
    for what, count in (
        ("arrowhead", len(drawn.rings) - len(rings)),
        ("line or curve that closes no loop", len(drawn.loose)),
        ("line or curve of next to no length", drawn.specks),
        ("duplicate", drawn.repeats + nest.repeats),
    ):
        if count:
            sheet.ignored[what] += count
    return nest


def _set_lettering_aside(found: Interpretation, sheet: Sheet, options: Options) -> list[str]:
    """Leave tiny parts on offer only. Returns a warning of holes that may be lettering too."""
    specks = doubts.specks(found.parts)
    if not specks:
        return []
    set_aside = set(specks)
    found.parts = [part for part in found.parts if part not in set_aside]
    found.others += specks
    if not options.parts:
        sheet.ignored["small separate loop (lettering or an arrow)"] += len(specks)
    letter_size = _LETTER_VARIATION * max(part.outline.size for part in specks)
    small = [hole for part in found.parts for hole in part.holes if hole.size <= letter_size]
    if not small:
        return []
    return [
        f"Loops no larger than the lettering were read as holes: {len(small)}, one of them at "
        f"{place(small[0].points[0])}. If they are lettering, erase them."
    ]


def _add_hatches(found: Interpretation, hatched: list[DrawnPart]) -> None:
    if not found.parts:
        found.parts = hatched
    elif hatched and not hatches.follow_outlines(hatched, found.parts + found.others):
        found.others += hatched
        found.doubts.append("a hatch does not follow the outlines")


def _rank(part: DrawnPart) -> tuple[float, ...]:
    """Largest first, then from left to right, then upwards; to seven digits, above round-off."""
    left, bottom, _, _ = part.polygon.bounds
    return tuple(float(f"{x:.7g}") for x in (-part.outline.area, left, bottom))


def _untrimmed(loose: list[DrawnEdge], parts: list[DrawnPart]) -> str | None:
    """The question to ask if the true outline may be lines that cross at its corners."""
    main = max(parts, key=lambda part: part.area)
    corner = gaps.untrimmed_corner(loose, main.outline.polygon)
    if corner is None:
        return None
    return (
        f"Lines round the closed loops cross without ending, as at {place(corner)}. If they "
        "are the outline, trim them. If not, choose with --part N."
    )


def _ambiguity(
    parts: list[DrawnPart], found: Interpretation, sheet: Sheet, options: Options, noise: float
) -> str | None:
    """The question to ask if there is any reason not to take `parts` as the section."""
    reasons = list(dict.fromkeys(found.doubts))
    reasons += doubts.between_parts(parts, bool(options.layers), sheet.layers_divide, noise)
    if not reasons:
        return None
    return (
        f"The section is ambiguous: {'; '.join(reasons[:_REASONS_GIVEN])}. Choose with --part N"
        f"{'' if options.layers else ' or --layer NAME'}; each may be repeated."
        f"{report.inventory(sheet)}"
    )


def _closed_gaps(drawn: Chained, parts: list[DrawnPart], snap: float) -> list[str]:
    """A warning of the gaps that were closed in the chosen parts.

    They were closed in proportion to the largest loop. One that is too wide for the section
    itself is refused here.
    """
    rings = [ring for part in parts for ring in part.rings]
    corners = {curve.start for ring in rings for curve in ring.loop}
    size = extent(np.vstack([ring.points for ring in rings]))
    closed = [g for g in drawn.gaps if g.at in corners and g.width > _UNREMARKABLE_GAP * size]
    if not closed:
        return []
    width, at = max(closed)
    if width > snap * size:
        raise gaps.gap_error(width, f"at {place(at)}", size)
    return [
        f"Gaps closed in the outline: {len(closed)}. The widest was {width:.3g}, at {place(at)}."
    ]


def _merged_layers(parts: list[DrawnPart]) -> list[str]:
    names = sorted({name for part in parts for ring in part.rings for name in ring.layers})
    if len(names) < 2:
        return []
    return [f"The layers {', '.join(names)} were read together. --layer NAME chooses among them."]


def _holes_on_other_layers(parts: list[DrawnPart]) -> list[str]:
    names = {
        name for part in parts for hole in part.holes for name in hole.layers - part.outline.layers
    }
    if not names:
        return []
    return [
        f"Loops on layer {', '.join(sorted(names))} were read as holes. If they are another "
        "material, give each layer its own region in a section file."
    ]
