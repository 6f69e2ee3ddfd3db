"""The wear of a grafted head: W1, W2, W3, the areas, and which side is the gauge side."""

import math

import numpy as np
import shapely
from scipy.spatial import KDTree

from fesection.arrays import Floats, Point, cross, dot
from fesection.geometry import Loop
from fesection.geometry.curves.kinds import as_point
from fesection.geometry.curves.loops import flattened
from fesection.geometry.wear import Wear, WearSketch
from fesection.readers.heads.align import Fit, rms
from fesection.readers.heads.new_head import NewHead
from fesection.readers.heads.verdict import Verdict

_CHORDS = 64  # to a curve: they lose under 0.01 mm² of a head
_DISTINCT = 0.1  # mm by which one side must be more worn than the other, to be the gauge side
_HIGHER = 6.0  # mm above the gauge point, where slight side wear shows sooner
_UPRIGHT = 1 / 200  # a smaller lean does not show the gauge side
_BESIDE_AXIS = 2.5, 7.0  # mm: the crown that shows whether the axis lies on a blemish
_DIAGONAL = math.sqrt(0.5)


class Caliper:
    """Measures between a new and a worn outline, both given as polygons (n, 2)."""

    def __init__(self, head: NewHead, worn: Loop) -> None:
        self.head = head
        self.new, self.worn = flattened(head.outline, _CHORDS), flattened(worn, _CHORDS)

    def gauge(self, through: Point, outwards: Point) -> tuple[float, Point, Point] | None:
        """The wear along a line, with its ends on the new and on the worn head."""
        origin, direction = np.array(through), np.array(outwards)
        new, worn = (self._reach(ring, origin, direction) for ring in (self.new, self.worn))
        if new is None or worn is None:
            return None
        return new - worn, as_point(origin + new * direction), as_point(origin + worn * direction)

    def _reach(self, ring: Floats, origin: Floats, direction: Floats) -> float | None:
        """How far from `origin` the line last crosses the head."""
        aside, ahead = cross(direction, ring - origin), dot(ring - origin, direction)
        k = np.flatnonzero((aside[:-1] < 0) != (aside[1:] < 0))
        reach = ahead[k] + (ahead[k + 1] - ahead[k]) * aside[k] / (aside[k] - aside[k + 1])
        reach = reach[origin[1] + reach * direction[1] > self.head.bottom]
        return float(reach.max()) if len(reach) else None

    def side(self, right: int, z: float) -> tuple[float, Point, Point] | None:
        return self.gauge((0.0, z), (right, 0.0)) if z >= self.head.side_bottom[1] else None

    def corner(self, right: int) -> tuple[float, Point, Point] | None:
        """The new head's normal is at 45° where the head reaches furthest in that direction."""
        outwards = (right * _DIAGONAL, _DIAGONAL)
        upper = self.head.points[self.head.points[:, 1] > self.head.side_bottom[1]]
        return self.gauge(as_point(upper[np.argmax(upper @ outwards)]), outwards)


def measured(
    verdict: Verdict, outline: Loop, gauge_depth: float, gauge: int | None
) -> tuple[Wear, list[str]]:
    """The record of the wear, and warnings. `gauge` is +1 or −1 if the user named that side."""
    fit, head, notes = verdict.fit, verdict.fit.head, []
    caliper = Caliper(head, outline)
    top = caliper.gauge((0.0, head.height), (0.0, 1.0))
    assert top
    level = head.height - top[0] - gauge_depth
    right = gauge or _gauge_side(caliper, level, math.tan(fit.angle))
    side, corner = caliper.side(right, level), caliper.corner(right)
    from_new_top = caliper.side(right, head.height - gauge_depth) if top[0] < gauge_depth else None
    if side is None:
        notes.append(
            f"W2 is undefined: {gauge_depth:g} mm below the worn top is below the side of the "
            "head. Give a smaller --gauge-depth."
        )
    elif (other := caliper.side(-right, level)) and other[0] > max(side[0], 0) + 3 * _DISTINCT:
        notes.append(
            f"The field side is more worn than the gauge side: it has lost {other[0]:.1f} mm."
        )
    notes += _blemish_notes(fit, head.height - top[0])

    new, worn = shapely.Polygon(caliper.new), shapely.Polygon(caliper.worn)
    lost = new.area - worn.area
    outside = fit.offsets[fit.points[:, 1] > head.side_bottom[1]].max() > max(2 * fit.band, 0.1)
    gauges = {"W1": top, "W2": side, "W3": corner}
    residual = _residual(fit)
    sketch = WearSketch(
        _head_of(new, head),
        _head_of(worn, head),
        tuple(map(as_point, fit.points[fit.used][::4])),
        tuple((name, found[1], found[2]) for name, found in gauges.items() if found),
    )
    wear = Wear(
        W1=top[0],
        W2=side[0] if side else None,
        W3=corner[0] if corner else None,
        area_lost=lost,
        head_loss=lost / head.area,
        cant=right * math.tan(fit.angle),
        residual=residual,
        uncertainty=None if verdict.height_from == "top wear" else fit.leverage * residual,
        height_from=verdict.height_from,
        gauge_side="right" if right > 0 else "left",
        gauge_depth=gauge_depth,
        W2_new_top=from_new_top[0] if from_new_top else None,
        lip_area=worn.difference(new).area if outside else 0.0,
        rail=head.name,
        _sketch=sketch,
    )
    return wear, notes


def _blemish_notes(fit: Fit, top: float) -> list[str]:
    """Warns if the worn `top` on the axis lies off the parabola through the crown beside it."""
    y, z = fit.points.T
    beside = (fit.normals[:, 1] > 0.5) & (_BESIDE_AXIS[0] < abs(y)) & (abs(y) < _BESIDE_AXIS[1])
    if beside.sum() < 3:
        return []
    bump = top - np.polynomial.polynomial.polyfit(y[beside], z[beside], 2)[0]
    if abs(bump) < _DISTINCT + 2 * fit.trace.noise:
        return []
    return [
        f"W1 was taken {'on a bump' if bump > 0 else 'in a pit'} of {abs(bump):.1f} mm, which may "
        f"be dirt or a defect. The crown beside it gives {fit.head.height - top + bump:.2f} mm."
    ]


def _gauge_side(caliper: Caliper, level: float, lean: float) -> int:
    """The side with more side wear; else with more corner wear; else the one the rail leans to."""
    level = max(level, float(caliper.head.side_bottom[1]))
    for right, left in (
        (caliper.side(1, level), caliper.side(-1, level)),
        (caliper.side(1, level + _HIGHER), caliper.side(-1, level + _HIGHER)),
        (caliper.corner(1), caliper.corner(-1)),
    ):
        # A lip is no sign of the field side: flanges raise lips on the gauge side too.
        if right and left and abs(more := max(right[0], 0) - max(left[0], 0)) > _DISTINCT:
            return 1 if more > 0 else -1
    return -1 if lean < -_UPRIGHT else 1


def _residual(fit: Fit) -> float:
    """Of the file's own points, along the stretches that were used."""
    points = fit.placed(fit.trace.measured)
    distance, nearest = KDTree(fit.points).query(points)
    chosen = points[fit.used[nearest] & (distance < 0.5)]
    return rms(fit.head.offsets(chosen)[0]) if len(chosen) else fit.scatter


def _head_of(rail: shapely.Polygon, head: NewHead) -> tuple[Point, ...]:
    """The outline of the head and the top of the web, with no more points than a picture needs."""
    above = shapely.clip_by_rect(rail, -1e3, head.bottom - 4, 1e3, 1e3)
    return tuple(map(as_point, shapely.get_coordinates(above.simplify(0.005))))
