"""From faces that know what fills them to regions.

A *border* is a side with different fillings on its left and right. Faces that no border parts form
one *body*, which becomes a region. A *junction* is a vertex where more than two borders meet.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fesection.geometry.curves.kinds import Curve, Loop
from fesection.geometry.curves.loops import reversed_loop
from fesection.geometry.curves.simplify import simplified
from fesection.geometry.material import Material
from fesection.geometry.overlay.faces import Faces
from fesection.geometry.overlay.nearby import Groups
from fesection.geometry.overlay.walk import (
    closed_walks,
    edge_of,
    left_turns,
    opposite,
    simple_cycles,
)
from fesection.geometry.region import Region


class Filling(NamedTuple):
    """What two faces must share to be one region: these fields of `Region`."""

    material: Material | None
    loose: int


def traced(
    faces: Faces, filled: Mapping[int, int], fillings: Sequence[Filling], slack: float
) -> tuple[Region, ...]:
    """The regions, in the order of `fillings`, into which `filled` gives each solid face's index.

    Vertices that mark no corner are removed, which moves a border by at most `slack`.
    """
    left = [filled.get(face) for face in faces.left_of]  # by side; None where there is a void
    is_border = [left[side] != left[opposite(side)] for side in range(len(left))]
    bodies = Groups(faces.count)
    for side in range(0, len(left), 2):  # each edge once
        if not is_border[side]:
            bodies.join(faces.left_of[side], faces.left_of[opposite(side)])

    border_fans = {
        vertex: [side for side in fan if is_border[side]] for vertex, fan in faces.fans.items()
    }
    following = left_turns(border_fans.values())
    round_solid = {side: after for side, after in following.items() if left[side] is not None}
    cycles = list(_cycles(faces, round_solid))
    cycles_of: dict[int, list[int]] = {}  # by body
    for number, cycle in enumerate(cycles):
        cycles_of.setdefault(bodies.of(faces.left_of[cycle[0]]), []).append(number)

    borders = _Borders(
        faces, {vertex for vertex, fan in border_fans.items() if len(fan) > 2}, slack
    )
    area = faces.areas(cycles) if len(cycles) > len(cycles_of) else None  # only holes need it
    regions: list[list[Region]] = [[] for _ in fillings]
    for body, numbers in cycles_of.items():
        outline = numbers[0] if area is None else numbers[int(area[numbers].argmax())]
        holes = tuple(borders.loop(cycles[k]) for k in numbers if k != outline)
        index = filled[body]
        regions[index].append(Region(borders.loop(cycles[outline]), holes, *fillings[index]))
    return tuple(region for alike in regions for region in alike)


def _cycles(faces: Faces, following: Mapping[int, int]) -> Iterator[list[int]]:
    for walk in closed_walks(following):
        yield from simple_cycles(walk, [faces.tail[side] for side in walk])


class _Borders:
    """Turns cycles of sides into loops of curves.

    Each stretch between junctions is simplified only once, so that the regions on its two sides
    get the very same curves.
    """

    def __init__(self, faces: Faces, junctions: set[int], slack: float) -> None:
        self._faces, self._junctions, self._slack = faces, junctions, slack
        self._done: dict[int, tuple[Curve, ...]] = {}  # by the lowest edge of the stretch

    def loop(self, cycle: list[int]) -> Loop:
        starts = [k for k, side in enumerate(cycle) if self._faces.tail[side] in self._junctions]
        if not starts:
            return self._stretch(cycle, closed=True)
        twice_round, stops = cycle * 2, [*starts[1:], starts[0] + len(cycle)]
        return tuple(
            curve
            for start, stop in zip(starts, stops, strict=True)
            for curve in self._stretch(twice_round[start:stop], closed=False)
        )

    def _stretch(self, sides: list[int], closed: bool) -> tuple[Curve, ...]:
        key = edge_of(min(sides))
        if key in self._done:
            return reversed_loop(self._done[key])
        curves = [self._faces.curve(side) for side in sides]
        self._done[key] = tuple(simplified(curves, self._slack, closed))
        return self._done[key]
