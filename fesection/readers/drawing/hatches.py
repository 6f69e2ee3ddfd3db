"""What hatches fill. They are the section where nothing else is closed, and else a check on it."""

from collections import defaultdict
from dataclasses import replace

import shapely

from fesection.readers.drawing import gaps
from fesection.readers.drawing.chain import chained
from fesection.readers.drawing.nest import DrawnPart, Nest
from fesection.readers.drawing.sheet import Stroke

# Gaps left in a hatch for text, and its coarser curves, are no reason for doubt. So:
_HATCHED = 0.9  # a part is hatched if this share of it is
_STRAY = 0.02  # and this share of the hatching may lie outside the hatched parts


def hatched_parts(strokes: list[Stroke], noise: float, reach: float) -> list[DrawnPart]:
    """What each hatch fills. Hatches are nested one by one, since neighbours share boundaries."""
    boundaries = defaultdict(list)
    for stroke in strokes:
        if stroke.hatch is not None:
            boundaries[stroke.hatch].append(stroke)
    only_hatches = all(stroke.hatch is not None for stroke in strokes)
    parts = []
    for boundary in boundaries.values():
        found = chained(boundary, noise, reach)
        if not (broken := gaps.openings(found.loose)):
            parts += Nest([replace(ring, hatched=True) for ring in found.rings]).parts()
        elif only_hatches:
            raise broken[0].error()
    return parts


def follow_outlines(hatches: list[DrawnPart], parts: list[DrawnPart]) -> bool:
    """Whether the hatches fill just what some of the drawn parts cover."""
    filled = shapely.union_all([hatch.polygon for hatch in hatches])
    polygons = [part.polygon for part in parts]
    hatched = [polygon for polygon in polygons if (polygon & filled).area > _HATCHED * polygon.area]
    return bool((filled - shapely.union_all(hatched)).area <= _STRAY * filled.area)
