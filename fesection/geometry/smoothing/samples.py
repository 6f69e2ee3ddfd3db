"""A polyline as evidence: which sides were sampled from a curve, and how much its points scatter.

A drawing mixes two kinds of side. A *sampled* side joins two points of a curve that may run
anywhere between them. A *drawn* side is itself part of the outline, as the sides of a hexagon are.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fesection.arrays import Bools, Floats, Ints
from fesection.errors import place
from fesection.geometry.curves.bundle import Complexes, ratio, to_segment

# A vertex may be a sample of a curve if it turns by less than one of these angles, and the arc
# that it implies bulges from its sides by less than so many gaps.
_MILD_TURNS = ((np.radians(50), 1.0), (np.radians(20), 10.0))
# So many such turns in a row, all the same way, are a faceted curve however far it bulges.
_FACET_TURN, _FACET_RUN = np.radians(20), 4
_NOISY_SIDE = 4  # gaps; the direction of a shorter side says nothing
_LIKE_LENGTH = 3  # sides whose lengths differ by less than this factor are alike
_U_TURN = np.radians(150)  # a side whose two ends turn by more than this ends a wall or a slit
_AS_SHORT = 1.5  # times the usual spacing; in a scan, no side this short was drawn
_NEARBY = 3  # sides; a corner or a small fillet breaks a sampled run for no more than these

# A drawn side gets points of its own, as closely as the sampled sides have them, within these.
_LEAST_FILL, _MOST_FILL = 4, 40

# The noise is measured on runs of these many points. Short ones fit between close corners, and long
# ones see less of a coarsely sampled curve's own shape.
_STENCILS = (4, 6)
_LEAST_RUNS = 12  # fewer say too little of the scatter
# The size of a normal variable, in standard deviations, at its lower quartile and its median.
_QUARTILE_SIZE, MEDIAN_SIZE = 0.3186, 0.6745
_OUTLIER = 3.5  # standard deviations
_TRIMMINGS = 4  # rounds of leaving outliers out and measuring the scatter again

_STRAY_REACH = 3  # neighbours on either side
_ON_IT, _STRAY = 2.5, 5.0  # standard deviations: of each neighbour, and of a stray point


@dataclass(frozen=True, eq=False)
class Samples:
    """Points in order along a curve. If it is not closed, its two ends stay where they are."""

    origin: complex  # a point among them, so that they keep their digits
    points: Complexes  # (n,), from the origin
    closed: bool
    noise: float  # the standard deviation of their distance from the true curve
    weight: Floats  # (n,): by which each distance is multiplied; 1 / noise unless it is raised

    @classmethod
    def of(cls, polyline: "Polyline", noise: float) -> "Samples":
        origin = complex(polyline.points[0])
        points = replace(polyline, points=polyline.points - origin).filled()
        return cls(origin, points, polyline.closed, noise, np.full(len(points), 1 / noise))

    def __len__(self) -> int:
        return len(self.points)

    def place(self, number: int) -> str:
        """A point as messages write it."""
        point = self.origin + self.points[number]
        return place((point.real, point.imag))

    def numbers(self, first: int, count: int) -> Ints:
        """`count` consecutive point numbers, going on round a closed curve."""
        return np.arange(first, first + count) % len(self.points)

    def subset(self, kept: Ints) -> "Samples":
        return replace(self, points=self.points[kept], weight=self.weight[kept])

    def lone_strays(self, farthest: float) -> Ints:
        """The points that alone lie off the parabola of their neighbours, by up to `farthest`."""
        steps = np.delete(np.arange(-_STRAY_REACH, _STRAY_REACH + 1), _STRAY_REACH)
        margin = 0 if self.closed else _STRAY_REACH
        number = np.arange(margin, len(self) - margin)
        around = self.points.take(number[:, None] + steps, mode="wrap") - self.points[number, None]
        chord = around[:, -1:] - around[:, :1]
        local = ratio(around, chord)  # (points, neighbours), with the point itself at 0
        powers = local.real[..., None] ** np.arange(3)
        offsets = (local.imag * np.abs(chord))[..., None]
        parabola = np.linalg.pinv(powers) @ offsets
        neighbours_off = np.abs(powers @ parabola - offsets).max(axis=(1, 2), initial=0)
        off = np.abs(parabola[:, 0, 0])
        on_a_curve = (np.diff(local.real) > 0).all(axis=1) & (neighbours_off < _ON_IT * self.noise)
        return number[on_a_curve & (off > _STRAY * self.noise) & (off <= farthest)]


@dataclass(frozen=True, eq=False)
class Polyline:
    """Side k runs from point k to the next. A closed one does not repeat its first point."""

    points: Complexes  # (n,)
    closed: bool
    drawn: Bools  # (sides,)

    @classmethod
    def of(cls, points: Complexes, closed: bool, gap: float) -> "Polyline":
        return cls(points, closed, _drawn_sides(_sides(points, closed), closed, gap))

    def as_scan(self) -> "Polyline":
        """With every short side taken as sampled, however far from the others.

        Rounded points fall exactly in line along a flat face, where they were merged into long
        sides. A side that cuts the corner between two such faces is still no chamfer.
        """
        if self.drawn.all():
            return self
        sides = _sides(self.points, self.closed)
        length = np.abs(sides)
        short = length <= _AS_SHORT * np.median(length[~self.drawn])
        blunt = _blunt_ends(length, np.angle(sides / np.roll(sides, 1)))
        return replace(self, drawn=self.drawn & (blunt | ~short))

    def drawn_corners(self, gap: float) -> Ints:
        """The points between two drawn sides that stand out by more than the gap."""
        before, after = np.roll(self.points, 1), np.roll(self.points, -1)
        drawn = self.drawn if self.closed else np.append(self.drawn, False)
        _, offset = to_segment(self.points, before, after)
        return np.flatnonzero(drawn & np.roll(drawn, 1) & (offset > gap))

    def stretch(self, first: int, last: int) -> "Polyline":
        """The open part between two points. On a closed polyline, `last` may go on past the end."""
        numbers = np.arange(first, last + 1) % len(self.points)
        return Polyline(self.points[numbers], False, self.drawn[numbers[:-1]])

    def filled(self) -> Complexes:
        """The points, with more along each drawn side, so that a fit keeps to it."""
        sides = _sides(self.points, self.closed)
        length = np.abs(sides)
        spacing = np.median(length[~self.drawn]) if not self.drawn.all() else np.inf
        fill = np.clip(length / spacing, _LEAST_FILL, _MOST_FILL).astype(np.int64)
        count = 1 + fill * self.drawn
        side = np.repeat(np.arange(len(sides)), count)
        step = np.arange(len(side)) - (np.cumsum(count) - count)[side]
        points = self.points[side] + sides[side] * step / count[side]
        return points if self.closed else np.append(points, self.points[-1])

    def roughness(self, stencil: int) -> Floats:
        """Samples of the noise: what no smooth curve explains in each run of `stencil` points.

        That is their highest divided difference across the run's chord, scaled to unit gain.
        """
        if len(self.points) < stencil:
            return np.empty(0)
        sampled = ~sliding_window_view(self.drawn[: len(self.points) - 1], stencil - 1).any(axis=1)
        runs = sliding_window_view(self.points, stencil)[sampled]
        local = ratio(runs - runs[:, :1], runs[:, -1:] - runs[:, :1])
        onward = (np.diff(local.real, axis=1) > 0).all(axis=1)
        runs, x, y = runs[onward], local.real[onward], local.imag[onward]
        weights = 1 / (x[:, :, None] - x[:, None, :] + np.eye(stencil)).prod(axis=2)
        weights /= np.linalg.norm(weights, axis=1, keepdims=True)
        return np.abs((weights * y).sum(axis=1) * (runs[:, -1] - runs[:, 0]))


def scatter(polylines: Sequence[Polyline]) -> float:
    """The standard deviation of the points' noise; zero if they are too few to show it."""
    estimates = []
    for stencil in _STENCILS:
        roughness = np.concatenate([[], *(line.roughness(stencil) for line in polylines)])
        if len(roughness) >= _LEAST_RUNS:
            # Runs that hold a corner are far rougher, and may be the most. Start from the
            # smoothest, and leave out those that their noise cannot explain.
            deviation = np.quantile(roughness, 0.25) / _QUARTILE_SIZE
            for _ in range(_TRIMMINGS):
                deviation = np.median(roughness[roughness <= _OUTLIER * deviation]) / MEDIAN_SIZE
            estimates.append(float(deviation))
    return min(estimates, default=0.0)


def _sides(points: Complexes, closed: bool) -> Complexes:
    return np.diff(np.append(points, points[0]) if closed else points)


def _drawn_sides(sides: Complexes, closed: bool, gap: float) -> Bools:
    """A side is sampled if it is not much longer than a side nearby between two mild vertices."""
    length = np.abs(sides)
    turn = np.angle(sides / np.roll(sides, 1))  # at each side's start, which has the same number
    if not closed:  # the first vertex has no side before it
        turn[0] = np.pi
    mild = _mild_vertices(length, turn, gap)
    mild[0] &= closed
    spacing = np.where(mild & np.roll(mild, -1), length, 0.0)
    around = np.pad(spacing, _NEARBY, mode="wrap" if closed else "constant")
    long = length > _LIKE_LENGTH * sliding_window_view(around, 2 * _NEARBY + 1).max(axis=1)
    between_corners = ~(mild | np.roll(mild, -1))
    if not closed:
        between_corners[[0, -1]] = False
    return long | (between_corners & _blunt_ends(length, turn))


def _mild_vertices(length: Floats, turn: Floats, gap: float) -> Bools:
    """The vertices that may be samples of a curve."""
    longer, shorter = np.maximum(length, np.roll(length, 1)), np.minimum(length, np.roll(length, 1))
    alike = longer <= _LIKE_LENGTH * shorter
    bulge = longer * np.abs(turn) / 8  # of the arc that the turn implies
    gentle = [(np.abs(turn) < most) & (bulge <= gaps * gap) for most, gaps in _MILD_TURNS]
    sense = np.sign(turn) * (alike & (np.abs(turn) < _FACET_TURN))
    starts_run = np.abs(sum(np.roll(sense, -k) for k in range(_FACET_RUN))) == _FACET_RUN
    facet = np.any([np.roll(starts_run, k) for k in range(_FACET_RUN)], axis=0)
    return (alike & np.any(gentle, axis=0)) | facet | (longer <= _NOISY_SIDE * gap)


def _blunt_ends(length: Floats, turn: Floats) -> Bools:
    """The sides that end a thin wall or slit, and must not grow into a point or a half circle.

    A side that only cuts across a corner of turn φ is at least cos(φ/2) times the spacing.
    """
    whole_turn = np.abs(turn + np.roll(turn, -1))
    spacing = np.minimum(np.roll(length, 1), np.roll(length, -1))
    too_short = _LIKE_LENGTH * length < spacing * np.cos(whole_turn / 2)
    return (whole_turn > _U_TURN) | (too_short & (whole_turn > np.pi / 2))
