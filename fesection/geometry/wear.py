"""What a measured rail head has lost, as its Geometry carries it."""

from dataclasses import dataclass, field, replace
from typing import Any

from fesection.arrays import Point

# The power of length in each field that has one.
WEAR_POWERS = {
    "W1": 1, "W2": 1, "W3": 1, "W2_new_top": 1, "area_lost": 2, "lip_area": 2, "residual": 1,
    "uncertainty": 1, "gauge_depth": 1,
}  # fmt: skip


@dataclass(frozen=True)
class WearSketch:
    """What a picture of the wear shows, with the rail upright on z = 0 and centred on y = 0.

    `new` and `worn` run round the head, and `fitted` holds the points that aligned the two.
    `gauges` has the name of each of W1, W2 and W3, with its ends on the new and the worn head.
    """

    new: tuple[Point, ...]
    worn: tuple[Point, ...]
    fitted: tuple[Point, ...]
    gauges: tuple[tuple[str, Point, Point], ...]

    def scaled(self, k: float) -> "WearSketch":
        def times(point: Point) -> Point:
            return k * point[0], k * point[1]

        new, worn, fitted = (tuple(map(times, line)) for line in (self.new, self.worn, self.fitted))
        gauges = tuple((name, times(start), times(end)) for name, start, end in self.gauges)
        return WearSketch(new, worn, fitted, gauges)


@dataclass(frozen=True)
class Wear:
    """A measured head against the new rail, in the section's unit of length.

    Wear is positive where metal is gone, and negative where it has flowed outwards.

    Attributes:
        W1: Vertical wear, on the rail's axis.
        W2: Side wear, on the gauge side, `gauge_depth` below the worn top on the axis. None if
            that level misses the side of the head.
        W3: Wear of the gauge corner, along the new head's normal at 45°.
        area_lost: The new rail's area less the worn rail's. Lips count as metal that is left.
        head_loss: `area_lost` as a share of the new head, from 0 to 1. The head ends at its
            undersides, carried on to the axis.
        cant: The rail's lean in the file's axes, as a ratio: 0.025 is 1:40. It is positive
            towards the gauge side.
        residual: The root mean square distance between the measurement and the new rail, over
            the parts that do not wear.
        uncertainty: The most by which a misfit as large as `residual` can shift W1. None if W1
            was given.
        height_from: What fixed the head's height: "underside", "unworn crown" or "top wear".
        gauge_side: "left" or "right": the side of lesser or of greater y in the file.
        gauge_depth: How far below the top W2 is taken.
        W2_new_top: As W2, but `gauge_depth` below the new rail's top. None if that level is worn
            away.
        lip_area: The area of the metal outside the new head.
        rail: The name of the new rail.

    Example:
        >>> import fesection as fs, numpy as np
        >>> outline = fs.shapes.rail("60E1", wear=5).regions[0].outline
        >>> points = np.vstack([curve.at(np.arange(50) / 50) for curve in outline])
        >>> np.savetxt("head.txt", points[points[:, 1] > 127])
        >>> wear = fs.load("head.txt", rail="60E1").wear
        >>> round(wear.W1, 1), wear.height_from
        (5.0, 'underside')
    """

    W1: float
    W2: float | None
    W3: float | None
    area_lost: float
    head_loss: float
    cant: float
    residual: float
    uncertainty: float | None
    height_from: str
    gauge_side: str
    gauge_depth: float
    W2_new_top: float | None
    lip_area: float
    rail: str
    _sketch: WearSketch = field(repr=False, compare=False)


def scaled_wear(wear: Wear | None, k: float) -> Wear | None:
    """The record of a section that is enlarged k times."""
    if wear is None:
        return None
    sizes: dict[str, Any] = {
        name: value * k**power
        for name, power in WEAR_POWERS.items()
        if (value := getattr(wear, name)) is not None
    }
    return replace(wear, **sizes, _sketch=wear._sketch.scaled(k))


def sketch_of(wear: Wear) -> WearSketch:
    """The curves behind a record. They are kept off its public fields, being only for pictures."""
    return wear._sketch
