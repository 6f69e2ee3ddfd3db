"""What is left of the shapes once they are clipped, or painted over in white.

Faceted polygons decide which shapes meet. The cuts themselves are made on the exact curves.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from fesection.errors import InputError
from fesection.geometry import Geometry, healed
from fesection.readers import limits
from fesection.readers.drawing.sheet import Sheet
from fesection.readers.drawing.svg.paint import PaintedShape

_NEGLIGIBLE = 1e-9  # a share of a shape's area or length that is only round-off
_MOST_CUTS = 1_000  # shapes that one clipping path, or the white ones, may cut
_MOST_OVERLAPS = 5_000  # pairs of shapes that meet in those cuts; each pair adds crossings


def _exact(shapes: Sequence[PaintedShape]) -> Geometry:
    """All that the shapes fill."""
    return healed([part.region() for shape in shapes for part in shape.parts])


def clipped(
    shapes: list[PaintedShape], window: list[PaintedShape], name: str, sheet: Sheet
) -> list[PaintedShape]:
    """What shows of the shapes through `window`, which the warnings call `name`.

    Filled shapes are cut. A bare outline would be left open, so it is kept whole, with a warning.
    """
    not_applied = f"{name} was not applied to all that it cuts: whole shapes were read."
    if not all(pane.parts for pane in window):
        sheet.warn(not_applied)
        return shapes
    panes, overlaps = shapely.STRtree([pane.polygon for pane in window]), 0
    for pane in window:
        overlaps += len(panes.query(pane.polygon, "intersects")) - 1  # less itself
        limits.check_count(overlaps / 2, _MOST_OVERLAPS, "overlaps within a clipping path")
    opening = shapely.union_all(panes.geometries)
    shapely.prepare(opening)
    shown, cuts = [], 0
    for shape in shapes:
        whole = shape.polygon if shape.parts else shape.lines
        outside = _share_outside(whole, opening)
        if outside <= _NEGLIGIBLE:
            shown.append(shape)
        elif outside >= 1 - _NEGLIGIBLE:
            sheet.ignored["shape that is clipped away"] += 1
        elif shape.parts:
            cuts += 1
            limits.check_count(cuts, _MOST_CUTS, "shapes that one clipping path cuts")
            try:
                area = _exact([shape])
                through = _exact([window[k] for k in sorted(panes.query(whole, "intersects"))])
                shown.append(shape.bounded_by(area.without(area.without(through))))
                sheet.warn(f"{name} cuts a shape, and only the part that shows was read.")
            except InputError:  # as where a loop crosses itself
                shown.append(shape)
                sheet.warn(not_applied)
        else:
            shown.append(shape)
            sheet.warn(not_applied)
    return shown


def _share_outside(thing: Any, polygon: Any) -> float:
    """The share of a shapely geometry's area, or else of its length, that is outside `polygon`."""
    if polygon.covers(thing) or not thing.length:
        return 0.0
    rest = thing - polygon
    return float(rest.area / thing.area if thing.area else rest.length / thing.length)


def erased(shapes: list[PaintedShape], sheet: Sheet) -> list[PaintedShape]:
    """The shapes, in painting order, after white ones have rubbed out the ink below them.

    A blank shape is an eraser, never material, wherever it meets an inked shape.
    One that makes a plain hole is left as it is, for nesting to find.
    """
    if not any(shape.is_blank for shape in shapes):
        return shapes
    filled = [shape for shape in shapes if shape.parts]
    outlines = [shapely.union_all([p.outline.polygon for p in shape.parts]) for shape in filled]
    tree = shapely.STRtree(outlines)
    erasers_of: dict[PaintedShape, list[PaintedShape]] = {}
    spent, overlaps = set(), 0
    for k, white in enumerate(filled):
        if not white.is_blank:
            continue
        met = np.sort(tree.query(white.polygon, "intersects"))
        below, above = [filled[i] for i in met[met < k]], [filled[i] for i in met[met > k]]
        if all(s.fill == "white" for s in below + above) or _is_plain_hole(white, below, above):
            continue
        spent.add(white)
        overlaps += len(below)
        limits.check_count(overlaps, _MOST_OVERLAPS, "overlaps of white shapes with others")
        inked = [s for s in below if s.fill == "ink" and (s.polygon & white.polygon).area]
        for shape in inked:
            erasers_of.setdefault(shape, []).append(white)
        if not inked:
            sheet.ignored["white shape that covers nothing"] += 1
    limits.check_count(len(erasers_of), _MOST_CUTS, "shapes that white ones cut")

    shown = []
    for shape in shapes:
        if erasers := erasers_of.get(shape):
            sheet.warn("White shapes were cut out of the filled ones that they cover.")
            white_area = shapely.union_all([eraser.polygon for eraser in erasers])
            if _share_outside(shape.polygon, white_area) <= _NEGLIGIBLE:
                sheet.ignored["shape that is painted over in white"] += 1
            else:
                shown.append(shape.bounded_by(_exact([shape]).without(_exact(erasers))))
        elif shape not in spent:
            shown.append(shape)
    return shown


def _is_plain_hole(
    white: PaintedShape, below: list[PaintedShape], above: list[PaintedShape]
) -> bool:
    """It lies well inside the one inked shape below, and all that it meets above are islands."""
    inked = [shape for shape in below if shape.fill == "ink"]
    return (
        len(inked) == 1
        and inked[0].polygon.contains_properly(white.polygon)
        and all(s.polygon.contains(inked[0].polygon) for s in below if s.fill == "white")
        and all(s.fill == "ink" and white.polygon.contains_properly(s.polygon) for s in above)
    )
