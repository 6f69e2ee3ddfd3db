"""The loops that go into an overlay, and the checks that name a faulty one to the user."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fesection.arrays import Point, cross
from fesection.errors import InputError, place
from fesection.geometry.curves.extent import Tolerance, check_count
from fesection.geometry.curves.kinds import Arc, Curve, Line, Loop
from fesection.geometry.curves.loops import flattened
from fesection.geometry.overlay.faces import Faces, Windings
from fesection.geometry.overlay.network import Join, Network, SelfCrossing
from fesection.geometry.overlay.walk import edge_of
from fesection.geometry.region import Part, Region

_LONGEST_SWEEP = 7  # radians: a full turn, however coarsely a file has rounded it
_MOST_WARNINGS = 5


class SourceLoop(NamedTuple):
    """A loop and where it came from. The network knows it by its place in the list of them."""

    loop: Loop
    hole: int  # its number among its region's holes, from 1; 0 for the outline
    outline: int  # the place of its region's outline in the list
    region: Region
    part: Part

    @property
    def name(self) -> str:
        """What a message calls it, at the start of a sentence."""
        kind = f"Hole {self.hole}" if self.hole else "The outline"
        return f"{kind} of {self.part.name}" if self.part.name else kind


def sources_of(parts: Sequence[Part]) -> list[SourceLoop]:
    """Every loop of the parts, in order. Too many curves, and unusable ones, are refused."""
    sources: list[SourceLoop] = []
    for part in parts:
        for region in part.regions:
            first = len(sources)
            sources += [
                SourceLoop(loop, hole, first, region, part)
                for hole, loop in enumerate(region.loops)
            ]
    check_count(sum(len(source.loop) for source in sources), "vertices")
    for source in sources:
        if not source.loop:
            raise InputError(f"{source.name} is empty.")
        for curve in source.loop:
            if not _is_usable(curve):
                raise InputError(
                    f"{source.name} has a curve, from {place(curve.start)} to {place(curve.end)}, "
                    "with numbers that are not finite or are out of range."
                )
    return sources


def _is_usable(curve: Curve) -> bool:
    # A sum is finite only if all its terms are.
    if isinstance(curve, Line):
        return math.isfinite(sum((*curve.start, *curve.end)))
    if isinstance(curve, Arc):
        numbers = (*curve.start, *curve.end, *curve.u, *curve.v)
        return 0 < curve.sweep < _LONGEST_SWEEP and math.isfinite(sum(numbers))
    weighted = all(0 < weight < math.inf for weight in curve.weights or ())
    return weighted and math.isfinite(sum(map(sum, curve.points)))


def healing_warnings(
    network: Network, sources: Sequence[SourceLoop], tolerance: Tolerance
) -> list[str]:
    """What snapping did that may change how the section hangs together."""
    warnings = []
    advice = "Give a smaller snap if that is wrong."
    alive = {loop for edge in network.edges for loop in edge.loops}
    for number, source in enumerate(sources):
        if number not in alive:
            subject = f"{source.name}, which starts at {place(source.loop[0].start)},"
            if _width(source.loop) <= tolerance.noise:
                raise InputError(f"{subject} has no area.")
            thin = f"{subject} is thinner than the snapping tolerance, {tolerance.gap:.3g}"
            if not alive:
                raise InputError(f"{thin}, so it has no area. {advice}")
            warnings.append(f"{thin}, and was dropped. {advice}")
        elif number in network.retraced:
            warnings.append(
                f"{source.name} runs back along itself at {place(network.retraced[number])}. That "
                f"slit or fin is narrower than the snapping tolerance, {tolerance.gap:.3g}, and "
                "was removed: a slit that is to stay open needs a width."
            )
    if len(warnings) > _MOST_WARNINGS:
        shown = _MOST_WARNINGS - 1
        more = len(warnings) - shown
        warnings[shown:] = [f"{more} more loops had slivers removed in the same way."]
    if network.unhooked:
        moved, start = max(network.unhooked)
        warnings.append(
            "Spline handles of almost no length were taken as having none. That moved the outline "
            f"by at most {moved:.2g}, on the curve from {place(start)}."
        )
    return [*warnings, *join_warnings(network.joins, tolerance)]


def join_warnings(joins: Iterable[Join], tolerance: Tolerance) -> list[str]:
    """One warning for all the gaps that were closed, or none."""
    widths = {point: width for width, point in sorted(joins)}  # the widest at each place
    if not widths:
        return []
    widest, others = max(widths, key=widths.__getitem__), len(widths) - 1
    elsewhere = f" and at {others} other place{'s' if others > 1 else ''}" if others else ""
    return [
        f"Edges up to {widths[widest]:.3g} apart were joined at {place(widest)}{elsewhere}. The "
        f"snapping tolerance is {tolerance.gap:.3g}; give a smaller snap to keep them apart."
    ]


def _width(loop: Loop) -> float:
    """A thin loop's area over its length, roughly."""
    points = flattened(loop) - loop[0].start
    length = float(np.abs(points).max())
    area = abs(float(cross(points[:-1], points[1:]).sum())) / 2
    return area / length if length else 0.0


def check_windings(faces: Faces, windings: Windings, sources: Sequence[SourceLoop]) -> None:
    """Each loop must go once round its inside, and holes lie apart and inside their outline."""
    sense: dict[int, int] = {}  # of each loop: 1 if anticlockwise, -1 if clockwise
    for face, around in windings.items():
        for loop, turns in around.items():
            if abs(turns) > 1 or sense.setdefault(loop, turns) != turns:
                raise SelfCrossing(loop, _fault_place(faces, face, loop, loop))
    for face, around in windings.items():
        first_hole: dict[int, int] = {}  # round this face, by its outline
        for hole in sorted(loop for loop in around if sources[loop].hole):
            name, outline = sources[hole].name, sources[hole].outline
            if outline not in around:
                where = place(_fault_place(faces, face, hole, outline))
                raise InputError(f"{name} lies outside its outline at {where}.")
            if (other := first_hole.setdefault(outline, hole)) != hole:
                where = place(_fault_place(faces, face, hole, other))
                raise InputError(f"{name} overlaps hole {sources[other].hole} at {where}.")


def _fault_place(faces: Faces, face: int, loop: int, other: int) -> Point:
    """A vertex that shows the fault: if possible, one on the face where both loops pass."""
    on_face = {faces.tail[side] for side, left in enumerate(faces.left_of) if left == face}

    def merit(vertex: int) -> tuple[bool, bool, bool]:
        edges = [faces.network.edges[edge_of(side)] for side in faces.fans[vertex]]
        # Each pass of a loop through a vertex takes two of its edges.
        own, others = (sum(abs(edge.loops.get(k, 0)) for edge in edges) for k in (loop, other))
        both_pass = own > 2 if loop == other else own > 0 and others > 0
        return both_pass, vertex in on_face, own > 0

    return faces.network.points[max(faces.fans, key=merit)]
