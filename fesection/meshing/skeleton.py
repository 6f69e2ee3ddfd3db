"""A geometry's vertices and curves, each numbered once, in the local frame."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints, Point
from fesection.geometry import Arc, Bezier, Curve, Geometry, Line, Material
from fesection.geometry.curves.table import CurveTable
from fesection.meshing.frame import Frame

_WIDE_SWEEP = 2  # radians; an arc that turns less stays near the box round its ends
# Two regions hold one curve if their copies' middles differ only by round-off: by this share of
# its chord, plus some units in the last place of its coordinates.
_SAME_CURVE = 1e-9
_NOISY_UNITS = 16


class CurveUse(NamedTuple):
    """A curve as a loop runs along it."""

    curve: int
    forward: bool


@dataclass(frozen=True, eq=False)
class Skeleton:
    """A curve between two regions is held once: forwards by one, and backwards by the other."""

    frame: Frame
    vertices: Floats  # (vertices, 2)
    ends: Ints  # (curves, 2): the vertices at each curve's start and end
    curves: CurveTable
    regions: list[list[list[CurveUse]]]  # by region and loop, with the outline first
    material: Ints  # (regions,): an index into `materials`, or 0 if there are none
    materials: tuple[Material, ...]
    loose: Ints  # (regions,): as `Region.loose`

    @classmethod
    def of(cls, geometry: Geometry) -> "Skeleton":
        numbers = _Numbering()
        regions = [
            [[numbers.use(curve) for curve in loop] for loop in region.loops]
            for region in geometry.regions
        ]
        points = np.array(list(numbers.vertices))
        # Two half circles have both ends on one line, so the ends alone do not give the extent.
        middles = [curve.at(0.5) for curve in numbers.curves if _may_bulge(curve)]
        frame = Frame.around(np.vstack([points, *middles]))

        used = list(dict.fromkeys(region.material for region in geometry.regions))
        return cls(
            frame=frame,
            vertices=frame.local(points),
            ends=np.array(numbers.ends),
            curves=CurveTable.of(numbers.curves, frame.scale),
            regions=regions,
            material=np.array([used.index(region.material) for region in geometry.regions]),
            materials=tuple(m or Material("unnamed") for m in used) if used != [None] else (),
            loose=np.array([region.loose for region in geometry.regions]),
        )

    @cached_property
    def shared(self) -> Bools:
        """(curves,): which have material on their right too."""
        uses = (use for loops in self.regions for loop in loops for use in loop)
        shared = np.zeros(len(self.ends), dtype=bool)
        shared[[use.curve for use in uses if not use.forward]] = True
        return shared

    def at(self, curve: Ints, t: Floats) -> Floats:
        """The points (n, k, 2) at parameters `t` (n, k) of each `curve` (n,)."""
        start, end = self.vertices[self.ends[curve].T][:, :, None]
        points = start + t[..., None] * (end - start)
        bent = np.flatnonzero(self.curves.curved[curve])
        if len(bent):
            points[bent] += self.curves.bow(curve[bent], np.array([[0.0, 1.0]]), t[bent])
        return points


class _Numbering:
    """Numbers vertices and curves as they first come, and knows a curve that comes back."""

    def __init__(self) -> None:
        self.vertices: dict[Point, int] = {}
        self.curves: list[Curve] = []
        self.ends: list[tuple[int, int]] = []
        self._between: dict[tuple[int, int], list[int]] = {}  # the curves with those ends

    def use(self, curve: Curve) -> CurveUse:
        start = self.vertices.setdefault(curve.start, len(self.vertices))
        end = self.vertices.setdefault(curve.end, len(self.vertices))
        for known in self._between.get((end, start), ()):
            if _coincide(curve, self.curves[known]):
                return CurveUse(known, forward=False)
        number = len(self.curves)
        self._between.setdefault((start, end), []).append(number)
        self.curves.append(curve)
        self.ends.append((start, end))
        return CurveUse(number, forward=True)


def _may_bulge(curve: Curve) -> bool:
    return isinstance(curve, Bezier) or (isinstance(curve, Arc) and curve.sweep > _WIDE_SWEEP)


def _coincide(first: Curve, second: Curve) -> bool:
    """Whether two curves between the same ends take the same way."""
    if isinstance(first, Line) and isinstance(second, Line):
        return True
    farthest = max(map(abs, (*first.start, *first.end)))
    slack = _SAME_CURVE * math.dist(first.start, first.end) + _NOISY_UNITS * math.ulp(farthest)
    return math.dist(first.at(0.5), second.at(0.5)) <= slack
