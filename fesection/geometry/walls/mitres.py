"""How the ends of strips are cut where they meet. A point (y, z) is y + iz here."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from fesection.arrays import Point
from fesection.errors import InputError, place
from fesection.geometry.curves.kinds import Arc, Curve

LONGEST_MITRE = 20  # thicknesses; a sharper bend would grow a needle that nobody meant
LONGEST_TAPER = 2  # thicknesses; unequal walls that are nearly in line meet in a step instead


@dataclass(eq=False)
class Arm:
    """One end of a strip, seen from the node that it leaves. `mitre` moves its two corners."""

    node: complex
    ahead: complex
    half: float
    length: float  # none for an arc, which cannot be cut back
    through: bool  # the strip only passes the node, and is not cut there
    opposite: "Arm | None" = None
    left: complex = field(init=False)
    right: complex = field(init=False)
    abuts: int = 0  # how many of its faces end on a strip that passes through

    def __post_init__(self) -> None:
        self.left, self.right = self.face(1, 0), self.face(-1, 0)

    @classmethod
    def of(cls, curve: Curve, node: Point, half: float, through: bool = False) -> "Arm":
        if isinstance(curve, Arc):
            way, length = complex(*curve.v), 0.0
        else:
            way = complex(*curve.end) - complex(*curve.start)
            length = abs(way)
        return cls(complex(*node), way / abs(way), half, length, through)

    def face(self, side: int, distance: float) -> complex:
        """A point of the left (1) or right (-1) face."""
        return self.node + self.ahead * complex(distance, side * self.half)


def mitre(nodes: Sequence[Sequence[Arm]], gap: float) -> None:
    """Move the corners of the arms at each node to where neighbouring faces meet."""
    joints = [(a, b, *_setbacks(a, b)) for node in nodes for a, b in _neighbours(node)]
    cuts = {key: s for a, b, s, r, _ in joints for key, s in (((a, 1), s), ((b, -1), r))}

    def fits(arm: Arm, side: int) -> bool:
        beyond = cuts.get((arm.opposite, -side), 0.0) if arm.opposite else 0.0
        return cuts[arm, side] <= max(gap, arm.length - beyond - 2 * gap)

    for a, b, s, r, meet in joints:
        if fits(a, 1) and fits(b, -1):
            a.left = a.face(1, s)
            b.right = a.left if meet else b.face(-1, r)
            a.abuts += meet and b.through
            b.abuts += meet and a.through
        else:  # too short for the cut: square ends overlap instead, and fill the same corner
            a.left, b.right = a.face(1, min(s, 0)), b.face(-1, min(r, 0))


def _neighbours(node: Sequence[Arm]) -> Iterator[tuple[Arm, Arm]]:
    """Each arm with the next one anticlockwise."""
    arms: list[Arm] = []
    for arm in sorted(node, key=lambda arm: -arm.half):
        # Of walls drawn over one another, such as the web between two cells, the thickest counts.
        if all(abs(arm.ahead - other.ahead) > 1e-6 for other in arms):
            arms.append(arm)
    arms.sort(key=lambda arm: cmath.phase(arm.ahead))
    for a, b in zip(arms, arms[1:] + arms[:1], strict=True):
        if a is not b and not (a.through and b.through):
            yield a, b


def _setbacks(a: Arm, b: Arm) -> tuple[float, float, bool]:
    """How far from the node a's left face and b's right face end, and whether they meet there."""
    turn = b.ahead / a.ahead
    cos, sin = turn.real, turn.imag
    slope = sin / (1 - cos) if cos < 0 else (1 + cos) / sin  # of a cut along the bisector
    if slope < -2 * LONGEST_MITRE:
        raise InputError(
            f"The walls at {place((a.node.real, a.node.imag))} meet at "
            f"{math.degrees(-cmath.phase(turn)):.2g}°, so their mitre would be more than "
            f"{LONGEST_MITRE} thicknesses long. Round the bend, or draw it as a region."
        )
    if a.half != b.half and sin:
        s, r = (b.half + a.half * cos) / sin, (a.half + b.half * cos) / sin
        longest = LONGEST_MITRE if a.through or b.through else LONGEST_TAPER
        if cos > 0 or max(abs(s), abs(r)) <= 2 * longest * max(a.half, b.half):
            return s, r, True
    return a.half * slope, b.half * slope, a.half == b.half
