"""Thin walls from their midlines.

Each straight or rounded stretch becomes a strip. Where stretches meet, in one wall or between
several, the faces of neighbouring strips are carried on until they meet, so no notch is left.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from fesection.arrays import Point
from fesection.errors import InputError, place, positive
from fesection.geometry.curves.bundle import Bundle, complexes
from fesection.geometry.curves.corners import Corner, checked, distinct
from fesection.geometry.curves.extent import Tolerance, box_of
from fesection.geometry.curves.kinds import Arc, Curve, Line
from fesection.geometry.curves.loops import filleted
from fesection.geometry.curves.simplify import simplified
from fesection.geometry.material import Material
from fesection.geometry.overlay.nearby import Vertices, overlapping
from fesection.geometry.overlay.stacking import joined
from fesection.geometry.region import Part, Region
from fesection.geometry.walls.mitres import Arm, mitre


@dataclass(frozen=True)
class Wall:
    corners: Sequence[Corner]
    t: float
    material: Material | None
    name: str

    @classmethod
    def of(
        cls, points: Any, t: Any, material: Material | None, name: str, closed: bool = False
    ) -> "Wall":
        corners = checked(points, name)
        if len({corner[:2] for corner in corners}) < 2:
            raise InputError(f"The midline of {name} needs at least two different points.")
        corners += corners[:1] if closed else []
        return cls(corners, positive(t, f"The thickness t of {name}"), material, name)


def strips(walls: Sequence[Wall], snap: float | None) -> tuple[list[Part], list[str]]:
    """The strips of each wall, ready to be overlaid, and any warnings."""
    box = box_of(corner[:2] for wall in walls for corner in wall.corners)
    tolerance = Tolerance.of(box, snap)
    owned = [(k, curve) for k, wall in enumerate(walls) for curve in _midline(wall, tolerance)]
    curves, halves = [curve for _, curve in owned], [walls[k].t / 2 for k, _ in owned]

    vertices = Vertices(1.5 * tolerance.gap)
    ends = [(vertices.add(curve.start), vertices.add(curve.end)) for curve in curves]
    points = list(vertices.points)
    passing = _passing(curves, ends, points, tolerance.gap)
    _check_rounded_junctions(walls, vertices, len(points))

    nodes: list[list[Arm]] = [[] for _ in points]
    arms = []
    for curve, half, (a, b) in zip(curves, halves, ends, strict=True):
        first, last = Arm.of(curve, points[a], half), Arm.of(curve.reversed(), points[b], half)
        if isinstance(curve, Line):
            first.opposite, last.opposite = last, first
        nodes[a].append(first)
        nodes[b].append(last)
        arms.append((first, last))
    for k, vertex in passing:
        for end in (curves[k].start, curves[k].end):
            p = points[vertex]
            nodes[vertex].append(Arm.of(Line(p, end), p, halves[k], through=True))
    mitre(nodes, tolerance.gap)

    regions: list[list[Region]] = [[] for _ in walls]
    for (k, curve), pair, (first, last) in zip(owned, ends, arms, strict=True):
        if pair[0] != pair[1]:
            regions[k].append(Region(_strip(curve, first, last, tolerance), (), walls[k].material))
    moved = [
        (math.dist(p, points[vertex]), points[vertex])
        for curve, pair in zip(curves, ends, strict=True)
        for p, vertex in zip((curve.start, curve.end), pair, strict=True)
    ]
    warnings = joined([join for join in moved if join[0] > tolerance.noise], tolerance)
    return [Part(r, wall.name) for r, wall in zip(regions, walls, strict=True)], warnings


def _midline(wall: Wall, tolerance: Tolerance) -> list[Curve]:
    gap = 1.5 * tolerance.gap
    corners = distinct(list(wall.corners), gap, closed=False)
    if len(corners) < 2:
        raise InputError(f"The midline of {wall.name} is shorter than the snapping tolerance.")
    closed = len(corners) > 3 and math.dist(corners[0][:2], corners[-1][:2]) <= tolerance.noise
    if closed:
        corners = distinct(corners, gap, closed=True)
    for k, corner in enumerate(corners):
        start = f"The bend of {wall.name} at {place(corner)} has radius {corner[2]:g}"
        if corner[2] and not closed and k in (0, len(corners) - 1):
            raise InputError(f"{start}, but the wall ends there.")
        if 0 < corner[2] < wall.t / 2 - tolerance.noise:
            raise InputError(
                f"{start}. That is the midline's radius, so it must be at least half the "
                f"thickness, {wall.t / 2:g}."
            )
    curves = filleted(corners, closed)
    # Straight runs become one line, so that a wall that ends on them abuts and is not mitred.
    straight = all(isinstance(curve, Line) for curve in curves)
    return simplified(curves, tolerance.noise, closed) if straight else list(curves)


def _passing(
    curves: Sequence[Curve], ends: Sequence[tuple[int, int]], points: list[Point], gap: float
) -> list[tuple[int, int]]:
    """Pairs (line, node) where a node lies part-way along a line. The node moves onto it."""
    bundle, pairs = Bundle(curves), []
    p = complexes(points) - bundle.origin
    own = np.array(ends)
    for i, k in overlapping(bundle.whole.boxes(gap), np.column_stack([p.real, p.imag] * 2)):
        keep = ~bundle.curved[i] & (own[i] != k[:, None]).all(axis=1)
        i, k = i[keep], k[keep]
        t, distance = bundle.nearest(i, p[k])
        for n in np.flatnonzero(distance <= gap):
            pairs.append((int(i[n]), int(k[n])))
            points[k[n]] = bundle.point(bundle.at(i[n, None], t[n, None, None])[0, 0])
    return pairs


def _check_rounded_junctions(walls: Sequence[Wall], vertices: Vertices, count: int) -> None:
    """A rounded bend cuts its corner, and would leave a wall that ends there hanging."""
    for wall in walls:
        for y, z, radius in wall.corners:
            if radius and vertices.add((y, z)) < count:
                raise InputError(
                    f"The bend of {wall.name} at {place((y, z))} is rounded, so its midline misses "
                    "the wall that ends at that corner. Leave the bend sharp, or end the other "
                    "wall on the arc."
                )


def _strip(curve: Curve, first: Arm, last: Arm, tolerance: Tolerance) -> tuple[Curve, ...]:
    """The outline of one stretch: along each face, and across the end that follows it."""
    loop: list[Curve] = []
    for midline, start, end in ((curve, first, last), (curve.reversed(), last, first)):
        path = [start.right]
        if isinstance(midline, Arc):
            a, b = start.face(-1, 0), end.face(1, 0)
            a = start.right if abs(a - start.right) <= tolerance.gap else a
            b = end.left if abs(b - end.left) <= tolerance.gap else b
            sense = (complex(*midline.v) / complex(*midline.u)).imag
            loop += _lines([start.right, a])
            if abs(b - a) > tolerance.noise:  # or else the inside of the bend is a sharp corner
                sweep = math.copysign(midline.sweep, sense)
                loop.append(Arc.between((a.real, a.imag), (b.real, b.imag), sweep))
            path = [b]
        path.append(end.left)
        bent = ((end.left - end.node) / (end.right - end.node)).imag
        if end.abuts < 2 and abs(bent) > 1e-12:
            path.append(end.node)
        loop += _lines([*path, end.right])
    return tuple(loop)


def _lines(path: Sequence[complex]) -> list[Line]:
    points = [(p.real, p.imag) for p in path]
    return [Line(a, b) for a, b in pairwise(points) if a != b]
