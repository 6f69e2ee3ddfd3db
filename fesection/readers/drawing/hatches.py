"""What hatches fill. They are the section where nothing else is closed, and else a check on it."""

from collections import defaultdict
from dataclasses import replace

import shapely

from fesection.readers.drawing import gaps
from fesection.readers.drawing.chain import chained
from fesection.readers.drawing.nest import DrawnPart, Nest
from fesection.readers.drawing.sheet import Sheet

# Gaps left in a hatch for text, and its coarser curves, are no reason for doubt. So:
_HATCHED = 0.9  # a part is hatched if this share of it is
_STRAY = 0.02  # and this share of the hatching may lie outside the hatched parts


def hatched_parts(sheet: Sheet, noise: float, reach: float, alone: bool) -> list[DrawnPart]:
    """What each hatch fills. They are `alone` if no other loop is closed.

    Hatches are nested one by one, since neighbours share boundaries.
    """
    boundaries = defaultdict(list)
    for stroke in sheet.strokes:
        if stroke.hatch is not None:
            boundaries[stroke.hatch].append(stroke)
    parts = []
    for hatch, boundary in boundaries.items():
        found = chained(boundary, noise, reach)
        broken = gaps.openings(found.loose)
        if broken and alone:
            raise broken[0].error()
        if broken or not found.rings:
            sheet.ignored["hatch whose boundary does not close"] += 1
            continue
        if found.loose:
            sheet.ignored["edge of a hatch that closes no loop"] += len(found.loose)
        nest = Nest([replace(ring, hatched=True) for ring in found.rings])
        # Beside drawn outlines a hatch is only a check on them, and its islands are no fault.
        levels = sheet.levels_hatched.get(hatch) if alone else None
        parts += nest.parts() if levels is None else _outer_parts(nest, levels, sheet)
    return parts


def _outer_parts(nest: Nest, levels: int, sheet: Sheet) -> list[DrawnPart]:
    """The outermost parts: solid if one level of loops counts, and with their holes if two do."""
    parts = [part if levels > 1 else DrawnPart(part.outline) for part in nest.outermost()]
    if skipped := len(nest.rings) - sum(len(part.rings) for part in parts):
        sheet.ignored["inner loop of a hatch whose island style passes over it"] += skipped
    return parts


def follow_outlines(hatches: list[DrawnPart], parts: list[DrawnPart]) -> bool:
    """Whether the hatches fill just what some of the drawn parts cover."""
    filled = shapely.union_all([hatch.polygon for hatch in hatches])
    polygons = [part.polygon for part in parts]
    hatched = [polygon for polygon in polygons if (polygon & filled).area > _HATCHED * polygon.area]
    return bool((filled - shapely.union_all(hatched)).area <= _STRAY * filled.area)
