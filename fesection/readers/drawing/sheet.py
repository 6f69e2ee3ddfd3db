"""What a format's reader hands over, and the closed loops that are found in it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fesection.arrays import Floats, Point, cross
from fesection.geometry import Arc, Curve, Line, Loop

DASHED = "dashed line (a centre line or hidden edge)"  # as `Sheet.ignored` calls it
_MOST_WARNINGS = 30

# Gauss's rule on [−1, 1]: exact for the area under a Bézier curve of degree 12.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_CHORDS_PER_RADIAN = 20  # a chord then lies within 3e-4 of the radius from its arc
_CHORDS_PER_BEZIER = 18
_FLAT = 1e-9  # a loop encloses nothing if its area is below this share of its size squared
_SCRIBBLE = 200  # a loop that crosses itself and is this many times its size long has no order


@dataclass(frozen=True)
class Stroke:
    """One entity's curves, end to end."""

    curves: tuple[Curve, ...]
    layer: str = "0"
    painted: bool = False  # the picture shows its inside filled
    hatch: int | None = None  # the number of the hatch that it bounds, if any
    blank: bool = False  # it is white and has no line round it
    marked_closed: bool = False  # the file says so, whether or not its ends meet


@dataclass
class Sheet:
    """All that was read from a drawing, in the section's (y, z)."""

    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Point] = field(default_factory=list)  # where text and dimensions stand
    ignored: Counter[str] = field(default_factory=Counter)  # how many of what were left out
    layers: Counter[str] = field(default_factory=Counter)  # entities on each, chosen or not
    layers_divide: bool = True  # loops on several layers make it ambiguous; else they only warn
    warnings: list[str] = field(default_factory=list)
    unit: str | None = None
    hints: list[str] = field(default_factory=list)  # likely causes, should no section be found
    # For a hatch that skips islands: how many loops inside one another bound what it fills.
    levels_hatched: dict[int, int] = field(default_factory=dict)

    def warn(self, text: str) -> None:
        """Add a warning, unless it is there already."""
        if len(self.warnings) >= _MOST_WARNINGS:
            text = "The drawing has more faults than are listed here."
        if text not in self.warnings:
            self.warnings.append(text)


@dataclass(frozen=True, eq=False)
class Ring:
    """A closed loop of either winding, with how it was drawn."""

    loop: Loop
    layers: frozenset[str] = frozenset()
    painted: bool = False  # the picture shows its inside filled
    divided: bool = False  # it is one of several cells that share lines
    hatched: bool = False  # it is the boundary of a hatch
    blank: bool = False  # it is white and has no line round it

    @cached_property
    def points(self) -> Floats:
        """(n, 2) points round the loop; the last repeats the first."""
        return traced(self.loop)

    @cached_property
    def polygon(self) -> Any:
        """A valid shapely polygon that stands in for the loop, to decide what lies in what."""
        polygon = enclosed(self.points)
        shapely.prepare(polygon)
        return polygon

    @cached_property
    def signed_area(self) -> float:
        """½∮ r × dr, which is positive if the loop runs anticlockwise.

        It is taken on the exact curves. By its facets, a very thin tube could pass for one loop
        drawn twice.
        """
        origin = self.points[0]  # near the loop, so that no digits are lost
        lines = [(curve.start, curve.end) for curve in self.loop if isinstance(curve, Line)]
        ends = np.reshape(lines, (-1, 2, 2)) - origin  # (line, start or end, y or z)
        twice_area = cross(ends[:, 0], ends[:, 1]).sum()
        t = (_NODES + 1) / 2
        for curve in self.loop:
            if not isinstance(curve, Line):
                twice_area += cross(curve.at(t) - origin, curve.derivative(t)) @ _WEIGHTS / 2
        return float(twice_area / 2)

    @property
    def area(self) -> float:
        return abs(self.signed_area)

    @cached_property
    def box(self) -> tuple[float, ...]:
        """(ymin, zmin, ymax, zmax)."""
        return tuple(self.polygon.bounds)

    @cached_property
    def size(self) -> float:
        return extent(self.points)

    @property
    def is_flat(self) -> bool:
        """Whether it encloses nothing, as a line drawn there and back does."""
        return bool(self.polygon.area <= _FLAT * self.size**2)


def traced(curves: Sequence[Curve]) -> Floats:
    """(n, 2) points along curves that run end to end, from the first start to the last end."""
    rows: list[Any] = []
    for curve in curves:
        if isinstance(curve, Line):
            rows.append(curve.start)
            continue
        chords = _CHORDS_PER_BEZIER
        if isinstance(curve, Arc):
            chords = 2 + int(_CHORDS_PER_RADIAN * curve.sweep)
        rows += curve.at(np.arange(chords) / chords).tolist()
    return np.array([*rows, curves[-1].end])


def enclosed(points: Floats) -> Any:
    """A valid shapely polygon for what (n, 2) points go round, even if their path crosses."""
    if len(points) < 3:
        return shapely.Polygon()
    polygon = shapely.Polygon(points)
    if polygon.is_valid:
        return polygon
    # Points in no order cross millions of times. Their hull will do until they are refused.
    if polygon.length > _SCRIBBLE * extent(points) and (hull := polygon.convex_hull).area:
        return hull
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def extent(points: Floats) -> float:
    """The size of (n, 2) points: the longer side of the box round them."""
    return float(np.ptp(points, axis=0).max())
