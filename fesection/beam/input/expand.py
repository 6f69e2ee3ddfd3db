"""From the parts that users write to the plain supports and loads that the solver takes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fesection.beam.input.parts import PARTS, Load, Mass, Support, Train, Wheel
from fesection.beam.input.parts.loads import LINE_FORCES, POINT_FORCES
from fesection.beam.input.record import stretch_of
from fesection.beam.solve.grid import SAME_PLACE, SHORTEST_STRETCH

# A patch shorter than this share of the member is a point.
_POINT_PATCH = 1e-6
# Repeats that miss their end by less than this share of their spacing were meant to reach it, as
# with 6.67 m on 20 m. They are spread evenly, lest the last span become a cantilever.
_ROUNDED_SPACING = 0.01


def single_supports(supports: Sequence[Support], length: float) -> tuple[Support, ...]:
    """The supports, each that has `every` replaced by its repeats."""

    repeats = [_repeats(support, length) for support in supports]
    PARTS["supports"].check_count(sum(count for count, _ in repeats), "supports")
    singles: list[Support] = []
    for support, (count, spacing) in zip(supports, repeats, strict=True):
        if support.every is None:
            singles.append(support)
            continue
        places = (support.x + k * spacing for k in range(count))
        singles += [replace(support, x=min(x, length), every=None, end=None) for x in places]
    return tuple(singles)


def _repeats(support: Support, length: float) -> tuple[int, float]:
    """How many supports one stands for, and their spacing."""
    if support.every is None:
        return 1, 0.0
    reach = max((length if support.end is None else support.end) - support.x, 0.0)
    spans = reach / support.every
    if round(spans) and abs(spans - round(spans)) <= _ROUNDED_SPACING:
        return round(spans) + 1, reach / round(spans)
    return int(spans) + 1, support.every


def weights(masses: Sequence[Mass], loads: Sequence[Load], length: float) -> Iterator[Load]:
    """The weight of each mass, in each load with `gravity` whose stretch it lies on."""
    for load in loads:
        if load.gravity is None:
            continue
        start, end = stretch_of(load, length)
        for mass in masses:
            # A mass where two stretches meet belongs to the later one.
            if start <= mass.x < end or mass.x >= end >= length:
                forces = {k: mass.mass * g for k, g in zip(POINT_FORCES, load.gravity, strict=True)}
                yield Load(x=mass.x, at=mass.at or "centroid", case=load.case, **forces)


def half_patch(part: Load | Wheel, length: float) -> float:
    """How far a point load or a wheel reaches to either side of its x."""
    along = part.patch[0] if part.patch else 0.0
    return along / 2 if along > _POINT_PATCH * length else 0.0


def wheel_load(wheel: Wheel, x: float, case: str) -> Load:
    return Load(
        x=x, Fx=wheel.Fx, Fy=wheel.Fy, Fz=wheel.Fz, at=wheel.at, patch=wheel.patch, case=case
    )


def wheel_loads(train: Train, position: float) -> list[Load]:
    """The wheels of a train at this position, whether or not they are on the member."""
    first = train.wheels[0].x
    return [wheel_load(wheel, position + (wheel.x - first), train.case) for wheel in train.wheels]


def on_member(loads: Sequence[Load], length: float) -> list[Load]:
    """The loads as beam theory takes them, less whatever lies off the member.

    A point force on a patch becomes a line load over the patch's length.
    """
    gap, found = SAME_PLACE * length, []
    for load in loads:
        if load.x is None:
            found.append(load)
        elif not (half := half_patch(load, length)):
            if -gap <= load.x <= length + gap:
                found.append(load)
        else:
            start, end = max(load.x - half, 0.0), min(load.x + half, length)
            spread = {
                line: force / (2 * half)
                for point, line in zip(POINT_FORCES, LINE_FORCES, strict=True)
                if (force := getattr(load, point)) is not None
            }
            if end - start > SHORTEST_STRETCH * length:
                found.append(Load(start=start, end=end, at=load.at, case=load.case, **spread))
    return found
