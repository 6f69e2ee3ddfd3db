"""Smoothing all the regions of a section together, and telling the user what that did."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from fesection.arrays import Point, cross, norm
from fesection.errors import InputError, positive
from fesection.geometry.curves.bundle import complexes, pairs
from fesection.geometry.curves.extent import SNAP, bounds, size_of
from fesection.geometry.curves.kinds import Curve, Line, Loop, as_point
from fesection.geometry.curves.loops import flattened, reversed_loop
from fesection.geometry.overlay.stacking import overlay
from fesection.geometry.region import Part, Region
from fesection.geometry.smoothing.report import Smoothed, report
from fesection.geometry.smoothing.samples import Polyline, Samples, scatter
from fesection.geometry.smoothing.search import best_chain
from fesection.geometry.smoothing.within import too_scattered, within

WIDEST_GAP = 0.25  # of the mean wall thickness: both faces moving by more could halve a wall
_SCAN_SCATTER = 1 / 50  # of the gap: points that scatter more were measured or rounded, not drawn

# Exact points, and those whose errors change slowly, show less scatter than their user forgives. So
# the noise is taken as at least this share of the gap, but not above this share of the size.
_NOISE_OF_GAP, _NOISE_OF_SIZE = 1 / 5, 1 / 5000
# Coarsely rounded points show more scatter than they have, so it is never taken as above this.
_MOST_NOISE_OF_GAP = 1 / 2
# Points closer together than so many times the noise, or this share of the size, add only work.
_SPACING_OF_NOISE, _SPACING_OF_SIZE = 10, 1 / 2500


@dataclass(frozen=True, eq=False)
class _Run:
    """Consecutive lines of a loop, with no third curve ending on them."""

    lines: Loop
    closed: bool

    @property
    def key(self) -> tuple[Point, Point]:
        """The same for the run of the region on its other side."""
        return min((min(c.start, c.end), max(c.start, c.end)) for c in self.lines)


def smoothed(
    regions: Sequence[Region], gap: Any, unit: str | None
) -> tuple[tuple[Region, ...], str]:
    """The regions with curves fitted through their sampled sides, and a report of the change."""
    size = size_of(bounds(curve for region in regions for curve in region.outline))
    gap = _checked_gap(gap, regions, size)
    junctions = _junctions(regions)
    loops = [[list(_runs(loop, junctions)) for loop in region.loops] for region in regions]
    first_use: dict[tuple[Point, Point], _Run] = {}
    for run in (run for own in loops for runs in own for run in runs if isinstance(run, _Run)):
        first_use.setdefault(run.key, run)
    polylines = {key: _polyline(run, gap) for key, run in first_use.items()}

    measured = scatter(list(polylines.values()))
    if measured > _SCAN_SCATTER * gap:
        polylines = {key: polyline.as_scan() for key, polyline in polylines.items()}
    fitter = _Fitter(gap, _noise(measured, gap, size), size)
    fitted = {key: fitter.curves(polyline) for key, polyline in polylines.items()}
    told = report(fitter.fits, gap, size, unit)
    if not fitter.fits:
        return tuple(regions), told

    def curves(run: _Run | Curve) -> Loop:
        if not isinstance(run, _Run):
            return (run,)
        key = run.key  # the two regions on a border must hold the very same curves
        return fitted[key] if first_use[key] is run else reversed_loop(fitted[key])

    new = []
    for region, own in zip(regions, loops, strict=True):
        outline, *holes = (tuple(c for run in runs for c in curves(run)) for runs in own)
        new.append(replace(region, outline=outline, holes=tuple(holes)))
    return _checked(new, gap), told


def _checked_gap(gap: Any, regions: Sequence[Region], size: float) -> float:
    gap = positive(gap, "The smoothing gap")
    loops = [
        flattened(loop) - region.outline[0].start for region in regions for loop in region.loops
    ]
    area = sum(cross(points, np.roll(points, -1, axis=0)).sum() for points in loops) / 2
    perimeter = sum(norm(points - np.roll(points, -1, axis=0)).sum() for points in loops)
    thickness = 2 * area / perimeter
    meaning = "It is how far a point may lie from the true outline, in the section's unit."
    if gap > WIDEST_GAP * thickness:
        raise InputError(
            f"The smoothing gap, {gap:g}, is too large for walls about {thickness:.3g} thick: the "
            f"limit is {WIDEST_GAP * thickness:.3g}. {meaning}"
        )
    if gap < SNAP * size:
        raise InputError(
            f"The smoothing gap, {gap:g}, is too small for a section {size:.3g} across: the limit "
            f"is {SNAP * size:.3g}. {meaning}"
        )
    return gap


def _junctions(regions: Sequence[Region]) -> set[Point]:
    """The vertices where three or more curves meet. They stay where they are."""
    neighbours: dict[Point, set[Point]] = {}
    for curve in (curve for region in regions for loop in region.loops for curve in loop):
        neighbours.setdefault(curve.start, set()).add(curve.end)
        neighbours.setdefault(curve.end, set()).add(curve.start)
    return {vertex for vertex, others in neighbours.items() if len(others) > 2}


def _runs(loop: Loop, junctions: set[Point]) -> Iterator[_Run | Curve]:
    """A loop as its runs of lines, and the exact curves between them."""
    is_line = [isinstance(curve, Line) for curve in loop]
    breaks = [
        k
        for k, curve in enumerate(loop)
        if curve.start in junctions or not (is_line[k - 1] and is_line[k])
    ]
    if not breaks:
        yield _Run(loop, closed=True)
        return
    twice_round = loop * 2
    for start, stop in pairwise([*breaks, breaks[0] + len(loop)]):
        yield _Run(twice_round[start:stop], closed=False) if is_line[start] else loop[start]


def _polyline(run: _Run, gap: float) -> Polyline:
    points = complexes([line.start for line in run.lines])
    if not run.closed:
        return Polyline.of(np.append(points, complex(*run.lines[-1].end)), False, gap)
    # Begin at the sharpest turn, where a piece is most likely to begin anyway.
    turn = np.angle((np.roll(points, -1) - points) / (points - np.roll(points, 1)))
    return Polyline.of(np.roll(points, -int(np.abs(turn).argmax())), True, gap)


def _noise(measured: float, gap: float, size: float) -> float:
    """The standard deviation that the fit allows points of the `measured` scatter."""
    if measured > gap:
        raise too_scattered(measured, gap)
    least = min(_NOISE_OF_GAP * gap, _NOISE_OF_SIZE * size)
    return min(max(measured, least), _MOST_NOISE_OF_GAP * gap)


class _Fitter:
    """Fits polylines one by one, and remembers the fits for the report."""

    def __init__(self, gap: float, noise: float, size: float) -> None:
        self._gap, self._noise = gap, noise
        self._spacing = max(_SPACING_OF_NOISE * noise, _SPACING_OF_SIZE * size)
        self.fits: list[Smoothed] = []

    def curves(self, polyline: Polyline) -> Loop:
        """The curves for a polyline. Its drawn corners stay, and part it into stretches."""
        stops = polyline.drawn_corners(self._gap).tolist()
        if polyline.closed and not stops:
            return self._fitted(polyline)
        count = len(polyline.points)
        stops = [*stops, stops[0] + count] if polyline.closed else [0, *stops, count - 1]
        return tuple(c for ends in pairwise(stops) for c in self._fitted(polyline.stretch(*ends)))

    def _fitted(self, polyline: Polyline) -> Loop:
        if len(polyline.points) == 2:
            return (Line(*map(as_point, pairs(polyline.points))),)
        samples = Samples.of(polyline, self._noise)
        fit, bumps = within(self._gap, best_chain(samples, self._gap, self._spacing), samples)
        origin = samples.origin
        pieces = [p._replace(start=p.start + origin, end=p.end + origin) for p in fit.pieces]
        if not polyline.closed:  # bit for bit, for the next curve starts there
            pieces[-1] = pieces[-1]._replace(end=complex(polyline.points[-1]))
        self.fits.append(Smoothed(polyline, pieces, fit.distance, origin + samples.points[bumps]))
        return tuple(curve for piece in pieces for curve in piece.curves())


def _checked(regions: list[Region], gap: float) -> tuple[Region, ...]:
    """The regions through the overlay, which must find nothing crossing and nothing lost."""
    advice = "Give a smaller gap."
    try:
        checked, warnings = overlay([Part([region]) for region in regions], snap=0)
    except InputError as error:
        raise InputError(f"Smoothing within {gap:g} spoils the section. {error} {advice}") from None
    if warnings or Counter(len(r.holes) for r in checked) != Counter(len(r.holes) for r in regions):
        raise InputError(f"Smoothing within {gap:g} closes a narrow slit or wall. {advice}")
    return checked
