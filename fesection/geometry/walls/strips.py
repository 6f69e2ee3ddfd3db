"""Thin walls from their midlines.

Each straight or rounded stretch becomes a strip. Where stretches meet, in one wall or between
several, the faces of neighbouring strips are carried on until they meet, so no notch is left.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fesection.arrays import Point
from fesection.errors import InputError, place, positive
from fesection.geometry.curves.bundle import Bundle, complexes
from fesection.geometry.curves.corners import Corner, checked, distinct
from fesection.geometry.curves.extent import Tolerance, box_of
from fesection.geometry.curves.kinds import Arc, Curve, Line, Loop
from fesection.geometry.curves.loops import filleted
from fesection.geometry.curves.simplify import simplified
from fesection.geometry.material import Material
from fesection.geometry.overlay.nearby import Vertices, overlapping, point_boxes
from fesection.geometry.overlay.network import VERTEX_SPACING, Join
from fesection.geometry.overlay.sources import join_warnings
from fesection.geometry.region import Part, Region
from fesection.geometry.walls.mitres import LEFT, RIGHT, Arm, mitre

_STRAIGHT = 1e-12  # radians; a strip's end that bends less at its node is one line


@dataclass(frozen=True)
class Wall:
    """A midline and its thickness t."""

    corners: Sequence[Corner]  # the last repeats the first if the wall is closed
    t: float
    material: Material | None
    name: str  # for messages

    @classmethod
    def of(
        cls, points: Any, t: Any, material: Material | None, name: str, closed: bool = False
    ) -> "Wall":
        """The wall of a user's points and thickness, which are checked."""
        corners = checked(points, name)
        if len({corner.point for corner in corners}) < 2:
            raise InputError(f"The midline of {name} needs at least two different points.")
        if closed:
            corners.append(corners[0])
        return cls(corners, positive(t, f"The thickness t of {name}"), material, name)


class _Stretch(NamedTuple):
    """One line or arc of a midline, from the node `tail` to the node `head`."""

    wall: int
    curve: Curve
    half: float  # of the thickness
    tail: int
    head: int


def strips(walls: Sequence[Wall], snap: float | None) -> tuple[list[Part], list[str]]:
    """The strips of each wall, ready to be overlaid, and any warnings."""
    tolerance = Tolerance.of(box_of(c.point for wall in walls for c in wall.corners), snap)
    vertices = Vertices(VERTEX_SPACING * tolerance.gap)
    stretches = [
        _Stretch(k, curve, wall.t / 2, vertices.add(curve.start), vertices.add(curve.end))
        for k, wall in enumerate(walls)
        for curve in _midline(wall, tolerance)
    ]
    nodes = list(vertices.points)
    passing = _move_onto_lines(nodes, stretches, tolerance.gap)
    _check_rounded_junctions(walls, vertices, len(nodes))
    arms = _mitred_arms(nodes, stretches, passing, tolerance.gap)

    regions: list[list[Region]] = [[] for _ in walls]
    joins = []
    for (wall, curve, _, tail, head), (first, last) in zip(stretches, arms, strict=True):
        if tail != head:
            regions[wall].append(
                Region(_strip(curve, first, last, tolerance), (), walls[wall].material)
            )
        for drawn, node in ((curve.start, nodes[tail]), (curve.end, nodes[head])):
            if (width := math.dist(drawn, node)) > tolerance.noise:
                joins.append(Join(width, node))
    parts = [Part(own, wall.name) for own, wall in zip(regions, walls, strict=True)]
    return parts, join_warnings(joins, tolerance)


def _midline(wall: Wall, tolerance: Tolerance) -> list[Curve]:
    """A wall's midline as lines and arcs."""
    spacing = VERTEX_SPACING * tolerance.gap
    corners = distinct(wall.corners, spacing, closed=False)
    if len(corners) < 2:
        raise InputError(f"The midline of {wall.name} is shorter than the snapping tolerance.")
    closed = len(corners) > 3 and math.dist(corners[0].point, corners[-1].point) <= tolerance.noise
    if closed:
        corners = distinct(corners, spacing, closed=True)
    for k, corner in enumerate(corners):
        bend = f"The bend of {wall.name} at {place(corner)} has radius {corner.radius:g}"
        if corner.radius and not closed and k in (0, len(corners) - 1):
            raise InputError(f"{bend}, but the wall ends there.")
        if 0 < corner.radius < wall.t / 2 - tolerance.noise:
            raise InputError(
                f"{bend}. That is the midline's radius, so it must be at least half the "
                f"thickness, {wall.t / 2:g}."
            )
    curves = filleted(corners, closed)
    # Straight runs become one line, so that a wall that ends on them abuts and is not mitred.
    straight = all(isinstance(curve, Line) for curve in curves)
    return simplified(curves, tolerance.noise, closed) if straight else list(curves)


def _move_onto_lines(
    nodes: list[Point], stretches: Sequence[_Stretch], gap: float
) -> list[tuple[int, int]]:
    """Move each node that lies part-way along a line exactly onto it; list (stretch, node)."""
    bundle, passing = Bundle([stretch.curve for stretch in stretches]), []
    points = complexes(nodes) - bundle.origin
    ends = np.array([(stretch.tail, stretch.head) for stretch in stretches])
    for line, node in overlapping(bundle.whole.boxes(gap), point_boxes(points)):
        keep = ~bundle.curved[line] & (ends[line] != node[:, None]).all(axis=1)
        line, node = line[keep], node[keep]
        t, distance = bundle.nearest(line, points[node])
        feet = bundle.at_each(line, t)
        for k in np.flatnonzero(distance <= gap):
            passing.append((int(line[k]), int(node[k])))
            nodes[node[k]] = bundle.point(feet[k])
    return passing


def _check_rounded_junctions(walls: Sequence[Wall], vertices: Vertices, node_count: int) -> None:
    """A rounded bend cuts its corner, and would leave a wall that ends there hanging."""
    for wall in walls:
        for corner in wall.corners:
            if corner.radius and vertices.add(corner.point) < node_count:
                raise InputError(
                    f"The bend of {wall.name} at {place(corner)} is rounded, so its midline misses "
                    "the wall that ends at that corner. Leave the bend sharp, or end the other "
                    "wall on the arc."
                )


def _mitred_arms(
    nodes: Sequence[Point],
    stretches: Sequence[_Stretch],
    passing: Sequence[tuple[int, int]],
    gap: float,
) -> list[tuple[Arm, Arm]]:
    """The arms at the tail and the head of each stretch, cut to fit their neighbours."""
    at_node: list[list[Arm]] = [[] for _ in nodes]
    arms = []
    for _, curve, half, tail, head in stretches:
        first, last = Arm.of(curve, nodes[tail], half), Arm.of(curve.reversed(), nodes[head], half)
        if isinstance(curve, Line):
            first.opposite, last.opposite = last, first
        at_node[tail].append(first)
        at_node[head].append(last)
        arms.append((first, last))
    for number, node in passing:  # a line that passes a node leaves it both ways
        stretch, point = stretches[number], nodes[node]
        for end in (stretch.curve.start, stretch.curve.end):
            at_node[node].append(Arm.of(Line(point, end), point, stretch.half, through=True))
    mitre(at_node, gap)
    return arms


def _strip(curve: Curve, first: Arm, last: Arm, tolerance: Tolerance) -> Loop:
    """The outline of one stretch: along each face, and across the end that follows it."""
    return (
        *_right_face(curve, first, last, tolerance),
        *_across(last),
        *_right_face(curve.reversed(), last, first, tolerance),
        *_across(first),
    )


def _right_face(midline: Curve, start: Arm, end: Arm, tolerance: Tolerance) -> list[Curve]:
    """The face to the right of a midline. The arm at its end looks back, and has it on the left."""
    if not isinstance(midline, Arc):
        return _lines(start.right, end.left)
    # A curved face cannot be cut back, but it is carried on by a line to a mitred corner.
    arc_start, arc_end = start.face(RIGHT, 0), end.face(LEFT, 0)
    arc_start = start.right if abs(arc_start - start.right) <= tolerance.gap else arc_start
    arc_end = end.left if abs(arc_end - end.left) <= tolerance.gap else arc_end
    arcs = []
    if abs(arc_end - arc_start) > tolerance.noise:  # or else the inside of the bend is sharp
        sense = (complex(*midline.v) / complex(*midline.u)).imag  # positive if anticlockwise
        sweep = math.copysign(midline.sweep, sense)
        arcs.append(Arc.between(_point(arc_start), _point(arc_end), sweep))
    return [*_lines(start.right, arc_start), *arcs, *_lines(arc_end, end.left)]


def _across(arm: Arm) -> list[Curve]:
    """The end of a strip. It goes by way of the node, unless it lies flat on a passing strip."""
    bend = ((arm.left - arm.node) / (arm.right - arm.node)).imag
    if arm.abuts < 2 and abs(bend) > _STRAIGHT:
        return _lines(arm.left, arm.node, arm.right)
    return _lines(arm.left, arm.right)


def _lines(*path: complex) -> list[Curve]:
    return [Line(_point(a), _point(b)) for a, b in pairwise(path) if a != b]


def _point(p: complex) -> Point:
    return p.real, p.imag
