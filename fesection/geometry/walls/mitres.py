"""How the ends of strips are cut where they meet. A point (y, z) is the complex y + iz here.

The strips that leave a node are its *arms*. Going anticlockwise, each arm's left face is carried
on, or cut back, to where it meets the next arm's right face.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fesection.arrays import Point
from fesection.errors import InputError, place
from fesection.geometry.curves.kinds import Arc, Curve

LEFT, RIGHT = 1, -1  # an arm's faces, as the sign of their offset from its midline
LONGEST_MITRE = 20  # thicknesses; a sharper bend would grow a needle that nobody meant
LONGEST_TAPER = 2  # thicknesses; unequal walls that are nearly in line meet in a step instead

_SAME_DIRECTION = 1e-6  # radians
_SHORTEST_FACE = 2  # gaps; the overlay would snap a shorter face away


@dataclass(eq=False)
class Arm:
    """One end of a strip, seen from the node that it leaves. `mitre` moves its two corners."""

    node: complex
    ahead: complex  # its direction, of length 1
    half: float  # of its thickness
    length: float  # by which it can be cut back: zero for an arc
    through: bool  # the strip only passes the node, and is not cut there
    opposite: "Arm | None" = None  # the other end of a straight strip
    left: complex = field(init=False)  # where its left face ends
    right: complex = field(init=False)
    abuts: int = 0  # how many of its faces end on a strip that passes through

    def __post_init__(self) -> None:
        self.left, self.right = self.face(LEFT, 0), self.face(RIGHT, 0)

    @classmethod
    def of(cls, curve: Curve, node: Point, half: float, through: bool = False) -> "Arm":
        """The arm at the start of a midline's line or arc."""
        if isinstance(curve, Arc):
            direction, length = complex(*curve.v), 0.0
        else:
            direction = complex(*curve.end) - complex(*curve.start)
            length = abs(direction)
        return cls(complex(*node), direction / abs(direction), half, length, through)

    def face(self, side: int, distance: float) -> complex:
        """The point of the LEFT or RIGHT face that is `distance` ahead of the node."""
        return self.node + self.ahead * complex(distance, side * self.half)


class _Mitre(NamedTuple):
    """The corner between an arm's left face and the right face of the next arm anticlockwise."""

    first: Arm
    second: Arm
    first_setback: float  # how far ahead of the node its face ends; negative if it is carried on
    second_setback: float
    meet: bool  # the two faces end at one point; otherwise there is a step between them


def mitre(nodes: Sequence[Sequence[Arm]], gap: float) -> None:
    """Move the corners of the arms at each node to where neighbouring faces meet."""
    corners = [_corner(first, second) for arms in nodes for first, second in _neighbours(arms)]
    setbacks = {(corner.first, LEFT): corner.first_setback for corner in corners}
    setbacks |= {(corner.second, RIGHT): corner.second_setback for corner in corners}

    def fits(arm: Arm, side: int) -> bool:
        # Seen from the strip's other end, the same face is on the other side.
        at_other_end = setbacks.get((arm.opposite, -side), 0.0) if arm.opposite else 0.0
        return setbacks[arm, side] <= max(gap, arm.length - at_other_end - _SHORTEST_FACE * gap)

    for first, second, first_setback, second_setback, meet in corners:
        if fits(first, LEFT) and fits(second, RIGHT):
            first.left = first.face(LEFT, first_setback)
            second.right = first.left if meet else second.face(RIGHT, second_setback)
            if meet and second.through:
                first.abuts += 1
            if meet and first.through:
                second.abuts += 1
        else:  # too short for the cut: square ends overlap instead, and fill the same corner
            first.left = first.face(LEFT, min(first_setback, 0))
            second.right = second.face(RIGHT, min(second_setback, 0))


def _neighbours(at_node: Sequence[Arm]) -> Iterator[tuple[Arm, Arm]]:
    """Each arm with the next one anticlockwise."""
    arms: list[Arm] = []
    for arm in sorted(at_node, key=lambda arm: -arm.half):
        # Of walls drawn over one another, such as the web between two cells, the thickest counts.
        if all(abs(arm.ahead - other.ahead) > _SAME_DIRECTION for other in arms):
            arms.append(arm)
    arms.sort(key=lambda arm: cmath.phase(arm.ahead))
    for first, second in zip(arms, arms[1:] + arms[:1], strict=True):
        if first is not second and not (first.through and second.through):
            yield first, second


def _corner(first: Arm, second: Arm) -> _Mitre:
    """Where the two faces cross if that is near the node, or else a cut along the bisector."""
    turn = second.ahead / first.ahead  # of the angle θ between the arms
    cos, sin = turn.real, turn.imag
    # cot(θ/2), the setback for each half thickness, in whichever form does not cancel.
    cot_half = sin / (1 - cos) if cos < 0 else (1 + cos) / sin
    if -cot_half / 2 > LONGEST_MITRE:
        raise InputError(
            f"The walls at {place((first.node.real, first.node.imag))} meet at "
            f"{math.degrees(-cmath.phase(turn)):.2g}°, so their mitre would be more than "
            f"{LONGEST_MITRE} thicknesses long. Round the bend, or draw it as a region."
        )
    if first.half != second.half and sin != 0:
        setbacks = (second.half + first.half * cos) / sin, (first.half + second.half * cos) / sin
        longest = LONGEST_MITRE if first.through or second.through else LONGEST_TAPER
        thickness = 2 * max(first.half, second.half)
        if cos > 0 or max(map(abs, setbacks)) <= longest * thickness:
            return _Mitre(first, second, *setbacks, meet=True)
    equal = first.half == second.half
    return _Mitre(first, second, first.half * cot_half, second.half * cot_half, meet=equal)
