"""Checking raw regions, and laying them over one another with their curves kept exact."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fesection.arrays import Point, cross
from fesection.errors import InputError, place
from fesection.geometry.curves.extent import Tolerance, bounds, check_count
from fesection.geometry.curves.kinds import Arc, Curve, Line, Loop
from fesection.geometry.curves.loops import flattened
from fesection.geometry.overlay.faces import Faces
from fesection.geometry.overlay.network import Network, SelfCrossing
from fesection.geometry.overlay.tracing import traced
from fesection.geometry.region import Part, Region


class _Source(NamedTuple):
    """Where a loop came from. Its region's outline is the loop `hole` places before it."""

    loop: Loop
    hole: int  # counted from 1; 0 is the outline
    region: Region
    part: Part

    @property
    def name(self) -> str:
        kind = f"Hole {self.hole}" if self.hole else "The outline"
        return f"{kind} of {self.part.name}" if self.part.name else kind


def overlay(parts: Sequence[Part], snap: float | None) -> tuple[tuple[Region, ...], list[str]]:
    """The regions that remain when each part replaces what it covers, and any warnings."""
    sources = [
        _Source(loop, k, region, part)
        for part in parts
        for region in part.regions
        for k, loop in enumerate(region.loops)
    ]
    tolerance = _tolerance(sources, snap)
    try:
        network = Network([source.loop for source in sources], tolerance)
        warnings = _healing(network, sources, tolerance)
        faces = Faces(network)
        windings = faces.windings()
        _check_windings(faces, windings, sources)
    except SelfCrossing as error:
        name = sources[error.loop].name
        raise InputError(f"{name} crosses itself at {place(error.point)}.") from None

    solid = (source.region.material for source in sources if not source.part.void)
    materials = {material: k for k, material in enumerate(dict.fromkeys(solid))}
    filling: dict[int, int] = {}
    effective: set[int] = set()
    for face, inside in windings.items():
        cut_out = {k - sources[k].hole for k in inside if sources[k].hole}
        stack = [sources[k] for k in sorted(inside) if not sources[k].hole and k not in cut_out]
        if stack and not stack[-1].part.void:
            material = stack[-1].region.material
            filling[face] = materials[material]
            shown = (s for s in stack if not s.part.void and s.region.material == material)
            effective.update(id(s.part) for s in shown)
        first = next((k for k, s in enumerate(stack) if not s.part.void), len(stack))
        effective.update(id(s.part) for s in stack[first:] if s.part.void)
    if not filling:
        raise InputError("The section has no area: its holes and voids leave nothing.")
    warnings += [
        f"Nothing is removed by {part.name}: no material before it lies there."
        if part.void
        else f"Nothing is left of {part.name}: what comes after it replaces all of it."
        for part in parts
        if id(part) not in effective and part.name
    ]
    # Far tighter than the gap, so that a finely drawn curve keeps its area.
    slack = max(tolerance.gap / 100, tolerance.noise)
    return traced(faces, filling, list(materials), slack), warnings


def _tolerance(sources: Sequence[_Source], snap: float | None) -> Tolerance:
    check_count(sum(len(source.loop) for source in sources), "vertices")
    for source in sources:
        if not source.loop:
            raise InputError(f"{source.name} is empty.")
        for curve in source.loop:
            if not _sound(curve):
                raise InputError(
                    f"{source.name} has a curve, from {place(curve.start)} to {place(curve.end)}, "
                    "with numbers that are not finite or are out of range."
                )
    solid = [curve for s in sources if not s.part.void for curve in s.loop]
    if not solid:
        raise InputError("The section has no material.")
    # A void may be drawn far larger than the section. It adds round-off, but sets no scale.
    tolerance = Tolerance.of(bounds(solid), snap)
    if voids := [curve for s in sources if s.part.void for curve in s.loop]:
        floor = Tolerance.of(bounds(voids + solid), 0)
        return Tolerance(max(tolerance.gap, floor.gap), floor.noise)
    return tolerance


def _sound(curve: Curve) -> bool:
    if isinstance(curve, Line):
        return math.isfinite(sum(curve.start + curve.end))
    if isinstance(curve, Arc):
        return 0 < curve.sweep < 7 and math.isfinite(
            sum(curve.start + curve.end + curve.u + curve.v)
        )
    weighted = all(0 < w < math.inf for w in curve.weights or ())
    return weighted and math.isfinite(sum(map(sum, curve.points)))


def _healing(network: Network, sources: Sequence[_Source], tolerance: Tolerance) -> list[str]:
    """What was done that may change how the section hangs together."""
    warnings = []
    advice = "Give a smaller snap if that is wrong."
    alive = {loop for edge in network.edges for loop in edge.loops}
    for k, source in enumerate(sources):
        if k not in alive:
            start = f"{source.name}, which starts at {place(source.loop[0].start)},"
            if _width(source.loop) <= tolerance.noise:
                raise InputError(f"{start} has no area.")
            thin = f"{start} is thinner than the snapping tolerance, {tolerance.gap:.3g}"
            if not alive:
                raise InputError(f"{thin}, so it has no area. {advice}")
            warnings.append(f"{thin}, and was dropped. {advice}")
        elif k in network.retraced:
            warnings.append(
                f"{source.name} runs back along itself at {place(network.retraced[k])}. That slit "
                f"or fin is narrower than the snapping tolerance, {tolerance.gap:.3g}, and was "
                "removed: a slit that is to stay open needs a width."
            )
    if len(warnings) > 5:
        warnings[4:] = [f"{len(warnings) - 4} more loops had slivers removed in the same way."]
    return [*warnings, *joined(network.joins, tolerance)]


def joined(joins: Iterable[tuple[float, Point]], tolerance: Tolerance) -> list[str]:
    """One warning for all the gaps that were closed, given by width and place."""
    widths = {point: width for width, point in sorted(joins)}
    if not widths:
        return []
    widest, others = max(widths, key=widths.__getitem__), len(widths) - 1
    elsewhere = f" and at {others} other place{'s' * (others > 1)}" if others else ""
    return [
        f"Edges up to {widths[widest]:.3g} apart were joined at {place(widest)}{elsewhere}. The "
        f"snapping tolerance is {tolerance.gap:.3g}; give a smaller snap to keep them apart."
    ]


def _width(loop: Loop) -> float:
    points = flattened(loop) - loop[0].start
    size = float(np.abs(points).max())
    return abs(float(cross(points[:-1], points[1:]).sum())) / (2 * size) if size else 0.0


def _check_windings(
    faces: Faces, windings: dict[int, dict[int, int]], sources: Sequence[_Source]
) -> None:
    """Each loop goes once round its inside, and holes lie apart and inside their outline."""
    sense: dict[int, int] = {}
    for face, inside in windings.items():
        for k, turns in inside.items():
            if abs(turns) > 1 or sense.setdefault(k, turns) != turns:
                raise SelfCrossing(k, _meeting(faces, face, k, k))
    for face, inside in windings.items():
        holes: dict[int, int] = {}
        for k in sorted(k for k in inside if sources[k].hole):
            outline = k - sources[k].hole
            if outline not in inside:
                where = place(_meeting(faces, face, k, outline))
                raise InputError(f"{sources[k].name} lies outside its outline at {where}.")
            if (other := holes.setdefault(outline, k)) != k:
                where = place(_meeting(faces, face, k, other))
                raise InputError(
                    f"{sources[k].name} overlaps hole {sources[other].hole} at {where}."
                )


def _meeting(faces: Faces, face: int, loop: int, other: int) -> Point:
    """A vertex that shows the fault: if possible, one on the face where both loops pass."""
    corners = {faces.tail[side] for side, owner in enumerate(faces.of) if owner == face}

    def merit(vertex: int) -> tuple[bool, bool, bool]:
        edges = [faces.network.edges[side >> 1].loops for side in faces.rings[vertex]]
        own, others = (sum(abs(e.get(k, 0)) for e in edges) for k in (loop, other))
        return own > 2 if loop == other else own > 0 < others, vertex in corners, own > 0

    return faces.network.points[max(faces.rings, key=merit)]
