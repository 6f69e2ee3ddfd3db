"""A geometry's curves, each once, in the local frame."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints, Point
from fesection.geometry import Arc, Bezier, Curve, Geometry, Line, Material
from fesection.meshing.curves import CurveTable
from fesection.meshing.frame import Frame

Chain = list[tuple[int, bool]]
"""A loop, as each curve's number and whether it is run forwards."""


@dataclass(frozen=True, eq=False)
class Skeleton:
    frame: Frame
    vertices: Floats
    ends: Ints  # the two vertices of each curve
    curves: CurveTable
    regions: list[list[Chain]]
    material: list[int]  # of each region
    materials: tuple[Material, ...]

    @classmethod
    def of(cls, geometry: Geometry) -> "Skeleton":
        vertices: dict[Point, int] = {}
        between: dict[tuple[int, int], list[int]] = {}
        curves: list[Curve] = []
        ends: list[tuple[int, int]] = []

        def number(curve: Curve) -> tuple[int, bool]:
            a = vertices.setdefault(curve.start, len(vertices))
            b = vertices.setdefault(curve.end, len(vertices))
            for known in between.get((b, a), ()):
                if _coincide(curve, curves[known]):
                    return known, False
            between.setdefault((a, b), []).append(len(curves))
            curves.append(curve)
            ends.append((a, b))
            return len(curves) - 1, True

        regions = [
            [[number(curve) for curve in loop] for loop in (region.outline, *region.holes)]
            for region in geometry.regions
        ]
        points = np.array(list(vertices))
        # Two half circles have both ends on one line, so the ends alone do not give the extent.
        middles = [c.at(0.5) for c in curves if not isinstance(c, Line) and _turns_far(c)]
        frame = Frame.around(np.vstack([points, *middles]))
        table = CurveTable.of(curves, frame.scale)

        used = list(dict.fromkeys(region.material for region in geometry.regions))
        material = [used.index(region.material) for region in geometry.regions]
        named = tuple(m or Material("unnamed") for m in used) if used != [None] else ()
        return cls(frame, frame.local(points), np.array(ends), table, regions, material, named)

    @cached_property
    def shared(self) -> Bools:
        """Which curves have material on their right too."""
        shared = np.zeros(len(self.ends), dtype=bool)
        shared[
            [c for chains in self.regions for chain in chains for c, ahead in chain if not ahead]
        ] = True
        return shared

    def at(self, curve: Ints, t: Floats) -> Floats:
        """The points (n, k, 2) at parameters `t` (n, k) of each `curve`."""
        a, b = self.vertices[self.ends[curve].T][:, :, None]
        points, bent = a + t[..., None] * (b - a), np.flatnonzero(self.curves.curved[curve])
        if len(bent):
            points[bent] += self.curves.bow(curve[bent], np.array([[0.0, 1.0]]), t[bent])
        return points


def _turns_far(curve: Arc | Bezier) -> bool:
    return isinstance(curve, Bezier) or curve.sweep > 2


def _coincide(a: Curve, b: Curve) -> bool:
    if isinstance(a, Line) and isinstance(b, Line):
        return True
    slack = 1e-9 * math.dist(a.start, a.end) + 16 * math.ulp(max(map(abs, a.start + a.end)))
    return math.dist(a.at(0.5), b.at(0.5)) <= slack
