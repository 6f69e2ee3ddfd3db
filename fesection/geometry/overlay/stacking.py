"""Laying raw regions over one another, with their curves kept exact.

All their loops are cut into one `Network` of edges. Each of its `Faces` is filled by the last part
that covers it, and the borders between different fillings are then `traced` into regions.
"""

from collections.abc import Collection, Sequence

from fesection.errors import InputError, place
from fesection.geometry.curves.extent import Tolerance, bounds
from fesection.geometry.overlay.faces import Faces
from fesection.geometry.overlay.network import Network, SelfCrossing
from fesection.geometry.overlay.sources import (
    SourceLoop,
    check_windings,
    healing_warnings,
    sources_of,
)
from fesection.geometry.overlay.tracing import Filling, traced
from fesection.geometry.region import Part, Region

# Removing a vertex may move a border by this share of the gap. It is far less than the gap, so
# that a finely drawn curve keeps its area.
_SLACK = 1 / 100


def overlay(parts: Sequence[Part], snap: float | None) -> tuple[tuple[Region, ...], list[str]]:
    """The regions that remain when each part replaces what it covers, and any warnings."""
    sources = sources_of(parts)
    tolerance = _tolerance(sources, snap)
    try:
        network = Network([source.loop for source in sources], tolerance)
        warnings = healing_warnings(network, sources, tolerance)
        faces = Faces(network)
        windings = faces.windings()
        check_windings(faces, windings, sources)
    except SelfCrossing as error:
        name = sources[error.loop].name
        raise InputError(f"{name} crosses itself at {place(error.point)}.") from None

    stacks = {face: _stack(around, sources) for face, around in windings.items()}
    fillings = list(dict.fromkeys(_filling(source) for source in sources if not source.part.void))
    index = {filling: k for k, filling in enumerate(fillings)}
    filled = {face: index[_filling(stack[-1])] for face, stack in stacks.items() if _solid(stack)}
    if not filled:
        raise InputError("The section has no area: its holes and voids leave nothing.")
    warnings += _idle_warnings(parts, stacks.values())
    return traced(faces, filled, fillings, max(_SLACK * tolerance.gap, tolerance.noise)), warnings


def _tolerance(sources: Sequence[SourceLoop], snap: float | None) -> Tolerance:
    solid = [curve for source in sources if not source.part.void for curve in source.loop]
    if not solid:
        raise InputError("The section has no material.")
    # A void may be drawn far larger than the section. It adds round-off, but sets no scale.
    tolerance = Tolerance.of(bounds(solid), snap)
    if voids := [curve for source in sources if source.part.void for curve in source.loop]:
        round_off = Tolerance.of(bounds(voids + solid), snap=0)
        return Tolerance(max(tolerance.gap, round_off.gap), round_off.noise)
    return tolerance


def _stack(around: Collection[int], sources: Sequence[SourceLoop]) -> list[SourceLoop]:
    """The outlines of the regions that cover a face, lowest first, given the loops round it."""
    cut_out = {sources[loop].outline for loop in around if sources[loop].hole}
    return [sources[k] for k in sorted(around) if not sources[k].hole and k not in cut_out]


def _solid(stack: Sequence[SourceLoop]) -> bool:
    return bool(stack) and not stack[-1].part.void


def _filling(source: SourceLoop) -> Filling:
    return Filling(source.region.material, source.region.loose)


def _idle_warnings(parts: Sequence[Part], stacks: Collection[list[SourceLoop]]) -> list[str]:
    """A warning for each named part that makes no difference to any face."""
    effective: set[int] = set()
    for stack in stacks:
        over_material = False
        for source in stack:
            if source.part.void:
                counts = over_material
            else:  # it counts even under another part, if that fills the face in the same way
                counts = _solid(stack) and _filling(source) == _filling(stack[-1])
                over_material = True
            if counts:
                effective.add(id(source.part))
    return [
        f"Nothing is removed by {part.name}: no material before it lies there."
        if part.void
        else f"Nothing is left of {part.name}: what comes after it replaces all of it."
        for part in parts
        if id(part) not in effective and part.name
    ]
