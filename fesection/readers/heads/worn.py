"""A measured head's file, read as a whole worn rail."""

from dataclasses import replace
from pathlib import Path

import shapely

from fesection.errors import InputError, finite, positive
from fesection.geometry import Geometry
from fesection.geometry.curves.loops import flattened
from fesection.readers.heads.formats import read_points
from fesection.readers.heads.gauges import measured
from fesection.readers.heads.graft import grafted
from fesection.readers.heads.new_head import NewHead, new_head
from fesection.readers.heads.search import ONLY_A_HEAD, rails_that_fit
from fesection.readers.heads.trace import Trace, traced
from fesection.readers.heads.verdict import judged

EUROPEAN_GAUGE_DEPTH = 14.0  # mm
# No gauge is read in the crown, so a smaller number was meant in another unit.
_LEAST_GAUGE_DEPTH = 5.0
_SIDES = {"left": -1, "right": 1}


def read_head(
    path: Path,
    rail: Geometry | None,
    *,
    top_wear: float | None = None,
    gauge_depth: float | None = None,
    gauge_side: str | None = None,
    scale: float | None = None,
) -> Geometry:
    """The rail that has the head measured in `path`: in mm, upright, and with its `wear`.

    `top_wear` and `gauge_depth` are in mm. `scale` turns the file's numbers into mm. Without a
    `rail`, the error names those that fit.
    """
    gauge_depth = positive(
        EUROPEAN_GAUGE_DEPTH if gauge_depth is None else gauge_depth, "gauge_depth"
    )
    if gauge_depth < _LEAST_GAUGE_DEPTH:
        raise InputError(
            f"gauge_depth is {gauge_depth:g} mm, and must be at least {_LEAST_GAUGE_DEPTH:g} mm. "
            "A bare number is in mm; for another unit write it as 0.625in."
        )
    gauge = None if gauge_side is None else _SIDES.get(str(gauge_side).strip().lower())
    if gauge_side is not None and gauge is None:
        raise InputError(f"gauge_side must be left or right, not {gauge_side!r}.")
    if rail is not None and not isinstance(rail, Geometry):
        raise InputError("--rail needs the name or the outline of a rail, not a mesh.")
    head = None if rail is None else new_head(rail)
    if top_wear is not None:
        top_wear = _checked_top_wear(top_wear, head)

    reading = read_points(path)
    trace = traced(reading.points, reading.to_mm if scale is None else positive(scale, "scale"))
    if head is None:
        raise InputError(f"{ONLY_A_HEAD} {rails_that_fit(trace)}")
    worn = worn_rail(trace, head, top_wear, gauge_depth, gauge)
    return replace(worn, name=f"{path.name} on {head.name}", warnings=reading.notes + worn.warnings)


def _checked_top_wear(top_wear: float, head: NewHead | None) -> float:
    wear = finite(top_wear, "top_wear")
    if wear < 0:
        raise InputError(f"top_wear must be zero or more, not {wear:g}.")
    if head and wear >= (depth := head.height - head.side_bottom[1]):
        raise InputError(
            f"top_wear = {wear:g} mm leaves nothing of the head's side, {depth:.1f} mm deep."
        )
    return wear


def worn_rail(
    trace: Trace, head: NewHead, top_wear: float | None, gauge_depth: float, gauge: int | None
) -> Geometry:
    """`gauge` is +1 if the gauge side is known to be the right, and −1 for the left."""
    verdict = judged(trace, head, top_wear, gauge)
    outline, joints = grafted(verdict.fit)
    (region,) = head.geometry.regions
    if not shapely.Polygon(flattened(outline), [flattened(hole) for hole in region.holes]).is_valid:
        raise InputError(
            f"The curve crosses itself, or the rest of {head.name}. Remove its stray points."
        )
    wear, notes = measured(verdict, outline, gauge_depth, gauge)

    joint = joints[0 if wear.gauge_side == "right" else 1]
    reached = head.height - wear.W1 - verdict.fit.points[joint.last, 1]
    if len(joint.bridge) and not joint.is_smooth and wear.W2 and reached < gauge_depth - 0.5:
        raise InputError(
            f"The curve covers too little of the head: on the gauge side it stops {reached:.1f} mm "
            f"below the top, short of the gauge point at {gauge_depth:g} mm."
        )
    warnings = (
        *head.geometry.warnings, *trace.notes, *verdict.notes, *joints[0].notes, *joints[1].notes,
        *notes,
    )  # fmt: skip
    regions = (replace(region, outline=outline),)
    return replace(head.geometry, regions=regions, warnings=warnings, rail=head.name, wear=wear)
