"""The records in which the results of moving trains are returned."""

from collections.abc import Iterable
from dataclasses import dataclass

from fesection.arrays import Floats
from fesection.beam.results.merging import highest

# The x of a train's first wheel, or one for each of several trains.
Position = float | tuple[float, ...]


def as_position(positions: Floats) -> Position:
    return float(positions[0]) if len(positions) == 1 else tuple(positions.tolist())


@dataclass(frozen=True)
class Occurrence:
    """The extreme of one quantity, and what causes it. Made by `Envelope.extreme`.

    Attributes:
        value: the value, with its sign.
        x: its place along the member.
        case: the load case or combination.
        position: the x of the train's first wheel, or one for each of several trains; None
            without trains.
    """

    value: float
    x: float
    case: str
    position: Position | None


@dataclass(frozen=True)
class StressRange:
    """The largest change of a stress at one point of the material, as the trains pass.

    It has the case's factors, and no check to a code is made.

    Attributes:
        value: the range. For τ it is the size of the change of the vector, so a reversal counts
            twice.
        x: the point's place along the member.
        y: its place in the section, after any `move`.
        z: likewise.
        singular: whether it is at a sharp inner corner, where `value` only reflects the mesh.
        case: the load case or combination.
        between: the two positions of the train between which the stress changes so.
        away: for a singular range, the largest outside the zones of such corners; otherwise None.
    """

    value: float
    x: float
    y: float
    z: float
    singular: bool
    case: str
    between: tuple[Position, Position]
    away: "StressRange | None" = None


@dataclass(frozen=True)
class PointRanges:
    """The largest ranges along the member at one named point of its section.

    Attributes:
        sigma: that of the normal stress; None if the section's constants do not tell it.
        tau: that of the shear stress; None for a section given by constants.
    """

    sigma: StressRange | None
    tau: StressRange | None


@dataclass(frozen=True)
class StressRanges:
    """The largest stress ranges that moving trains cause, for fatigue.

    Attributes:
        sigma: that of the normal stress, over the whole member; None for constants.
        tau: that of the shear stress, likewise.
        points: those at each of the member's named points.
        limited: whether a train has `start` or `end`. The ranges cover only that travel, and a
            whole passage may give more.

    Example:
        >>> import fesection as fs
        >>> bar = fs.Beam(
        ...     "rectangle:b=20,h=60",
        ...     length=1000,
        ...     E=210e3,
        ...     nu=0.3,
        ...     supports=[fs.Support(0, "pinned"), fs.Support(1000, "roller")],
        ...     trains=[fs.Train([fs.Wheel(Fz=-4800)])],
        ... )
        >>> ranges = bar.solve().ranges
        >>> round(ranges.sigma.value), round(ranges.sigma.x), round(ranges.tau.value)
        (100, 500, 6)
    """

    sigma: StressRange | None
    tau: StressRange | None
    points: dict[str, PointRanges]
    limited: bool


def merged_ranges(each: Iterable[StressRanges | None]) -> StressRanges | None:
    """The largest ranges of several cases. None spans two of them."""
    if not (found := [ranges for ranges in each if ranges]):
        return None

    def largest(records: list[StressRanges] | list[PointRanges]) -> list[StressRange | None]:
        both = ([r.sigma for r in records], [r.tau for r in records])
        return [highest(ranges) if all(ranges) else None for ranges in both]

    points = {
        name: PointRanges(*largest([ranges.points[name] for ranges in found]))
        for name in found[0].points
    }
    sigma, tau = largest(found)
    return StressRanges(sigma, tau, points, any(ranges.limited for ranges in found))
