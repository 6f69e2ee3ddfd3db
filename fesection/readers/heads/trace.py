"""A measured curve made ready for fitting: in mm, head up, and evenly spaced from right to left."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import Akima1DInterpolator

from fesection.arrays import Floats, cross, norm
from fesection.errors import InputError
from fesection.readers.heads.flaws import distances, spikes, without_repeats

STEP = 0.25  # mm between the points of a trace
_FEWEST_POINTS = 20
_MOST_CELLS = 2000
# A head is 50 to 150 mm wide, so its size in the file's numbers shows their unit.
# Each row has the sizes that it covers, its name and its length in mm.
_UNITS = ((0.025, 0.4, "metres", 1000.0), (1.0, 4.2, "inches", 25.4), (4.2, 25, "cm", 10.0))
_SIZES = 25.0, 400.0  # mm
_WIDE_GAP, _WIDEST_GAP = 5.0, 25.0  # mm between points: warned of, and refused
_NORMAL_REACH = 3  # points to either side, over which a normal is taken


@dataclass(frozen=True)
class Trace:
    """A head's curve in mm, running anticlockwise, so that the metal lies to its left.

    `points` and their outward `normals` are (n, 2), about STEP apart. `measured` is (m, 2): the
    file's own points in the same axes. `noise` is the standard deviation of `points` across the
    curve, which is independent from one `spacing` to the next.
    """

    points: Floats
    normals: Floats
    measured: Floats
    noise: float
    spacing: float
    notes: tuple[str, ...]

    def down_to(self, depth: float) -> "Trace":
        """The stretch round the highest point that lies within `depth` of it."""
        z = self.points[:, 1]
        top, deep = int(z.argmax()), np.flatnonzero(z < z.max() - depth)
        keep = slice(deep[deep < top].max(initial=-1) + 1, deep[deep > top].min(initial=len(z)))
        return replace(self, points=self.points[keep], normals=self.normals[keep])


def traced(points: Floats, to_mm: float | None) -> Trace:
    """The trace through `points`, (m, 2), which follow the curve in either direction."""
    if len(points) < _FEWEST_POINTS:
        raise InputError(
            f"A measured head needs at least {_FEWEST_POINTS} points, and there are {len(points)}."
        )
    points, notes = _in_mm(points, to_mm)
    points = points - points.mean(axis=0)
    points = points[np.r_[True, norm(np.diff(points, axis=0)) > 0]]
    if (is_spike := spikes(points)).any():
        notes.append(f"Lone points far off the curve were left out: {is_spike.sum()}.")
        points = points[~is_spike]
    gaps = _check_gaps(points)

    cells = _averaged(points)
    if distances(cells)[-1] > 4 * np.ptp(cells, axis=0).sum() or len(cells) < _FEWEST_POINTS // 2:
        raise InputError("The points do not follow one curve from end to end. List them in order.")
    if len(once := without_repeats(cells)) < len(cells):
        notes.append("The curve runs over part of the head twice. One pass was used there.")
        cells, gaps = once, _check_gaps(once)  # the jump back was no gap
    notes += gaps
    along = distances(cells)
    stations = np.linspace(0, along[-1], round(along[-1] / STEP) + 1)
    even = Akima1DInterpolator(along, cells, method="makima")(stations)

    axes = _upright_axes(even)
    even, points = even @ axes, points @ axes
    if cross(even, np.roll(even, -1, axis=0)).sum() < 0:
        even = even[::-1]
    spacing = float(np.median(np.diff(along)))
    return Trace(even, _normals(even), points, _noise(cells), spacing, tuple(notes))


def _in_mm(points: Floats, to_mm: float | None) -> tuple[Floats, list[str]]:
    with np.errstate(over="ignore", invalid="ignore"):
        size, notes = float(np.ptp(points, axis=0).max()), []
    if to_mm is None:
        for least, most, name, length in _UNITS:
            if least <= size < most:
                to_mm = length
                notes.append(f"The curve is {size:.4g} across, so it was taken to be in {name}.")
    to_mm = to_mm or 1.0
    if not _SIZES[0] <= size * to_mm <= _SIZES[1]:
        raise InputError(
            f"The curve is {size * to_mm:.4g} mm across, which is not the size of a rail's head. "
            "If its unit is another, give the --scale that turns it into mm."
        )
    return points * to_mm, notes


def _check_gaps(points: Floats) -> list[str]:
    if math.dist(points[0], points[-1]) < _WIDE_GAP:
        raise InputError(
            "The curve is closed, so it is a whole outline and no measured head. Analyse it "
            "without --rail, as a list of points."
        )
    gap = norm(np.diff(points, axis=0)).max()
    if gap > _WIDEST_GAP:
        raise InputError(
            f"The curve jumps {gap:.0f} mm from one point to the next. It must be one head, with "
            "its points in order."
        )
    note = f"The curve has gaps of up to {gap:.1f} mm between points, which were bridged smoothly."
    return [note] if gap > _WIDE_GAP else []


def _averaged(points: Floats) -> Floats:
    """The means of the points in each STEP of the curve, so that dense stretches weigh no more."""

    def means(rows: Floats, group: Floats) -> Floats:
        starts = np.flatnonzero(np.r_[True, np.diff(group) > 0])
        return np.add.reduceat(rows, starts) / np.diff(np.r_[starts, len(rows)])[:, None]

    # In blocks first: where points lie closer than their noise, the zigzag inflates the length.
    points = means(points, np.floor(np.arange(len(points)) * min(1, _MOST_CELLS / len(points))))
    cells = means(points, np.floor(distances(points) / STEP))
    return cells[np.r_[True, norm(np.diff(cells, axis=0)) > STEP / 5]]


def _upright_axes(points: Floats) -> Floats:
    """The (2, 2) matrix that turns the head up. A head bulges upwards from between its ends."""
    y, z = points.mean(axis=0) - (points[0] + points[-1]) / 2
    if abs(y) > 2 * abs(z):  # the file has the height in its first column
        return np.array([[0.0, math.copysign(1, y)], [1.0, 0.0]])
    return np.diag([1.0, math.copysign(1, z)])


def _normals(points: Floats) -> Floats:
    index = np.arange(len(points))
    ahead, behind = (
        points.take(index + k, axis=0, mode="clip") for k in (_NORMAL_REACH, -_NORMAL_REACH)
    )
    tangents = ahead - behind
    return tangents[:, ::-1] * (1, -1) / np.maximum(norm(tangents), 1e-12)[:, None]


def _noise(points: Floats) -> float:
    """The scatter across the curve, from differences that a steady curvature does not enter."""
    chords = points[2:] - points[:-2]
    offsets = cross(chords, points[1:-1] - points[:-2]) / np.maximum(norm(chords), 1e-12)
    # These weigh five points by (1, −4, 6, −4, 1)/2, which multiplies their noise by √70/2.
    wiggles = np.diff(offsets, 2)
    median_to_deviation = 1.4826  # for a normal distribution
    return float(median_to_deviation * np.median(np.abs(wiggles)) / (math.sqrt(70) / 2))
