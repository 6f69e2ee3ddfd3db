"""A first chain: the cheapest way to cut the points into runs that each fit a line or a circle.

The runs are fitted on their own, from sums of powers of their coordinates, and dynamic programming
finds the best cuts. Every joint starts as a corner.
"""

import cmath

import numpy as np

from fesection.arrays import Floats
from fesection.geometry.curves.bundle import Complexes
from fesection.geometry.smoothing.pieces import CORNER_PRICE, PRICE, Kind, Piece
from fesection.geometry.smoothing.samples import Samples

_LONGEST_RUN = 200  # points; the search later merges the parts of a longer piece
_STARTS_PER_BATCH = 100  # so that the arrays stay in the cache
_FIRST_BEND = 1.5  # a longer arc is halved, which leaves it room to grow to MOST_BEND


def first_guess(samples: Samples) -> list[Piece]:
    """Pieces that meet between the last point of one run and the first of the next."""
    count = len(samples)
    # For each number of leading points: their least cost, and the start and kind of the last run.
    least = np.append(0.0, np.full(count, np.inf))
    last_start, last_is_arc = np.zeros(count + 1, np.int64), np.zeros(count + 1, dtype=bool)
    for batch in range(0, count, _STARTS_PER_BATCH):
        starts = np.arange(batch, min(batch + _STARTS_PER_BATCH, count))
        runs = np.minimum(starts[:, None] + np.arange(_LONGEST_RUN), count - 1)
        line, circle = _misfits(
            (samples.points[runs] - samples.points[starts, None]) / samples.noise
        )
        line, circle = line + PRICE[Kind.LINE], circle + PRICE[Kind.ARC]
        costs, are_arcs = np.minimum(line, circle) + CORNER_PRICE, circle < line
        for start, cost, is_arc in zip(starts.tolist(), costs, are_arcs, strict=True):
            total = least[start] + cost[: count - start]
            better = np.flatnonzero(total < least[start + 1 : start + 1 + len(total)])
            stops = start + 1 + better
            least[stops], last_start[stops], last_is_arc[stops] = (
                total[better],
                start,
                is_arc[better],
            )

    pieces: list[Piece] = []
    stop = count
    while stop:
        start = int(last_start[stop])
        pieces[:0] = _pieces(samples, start, stop, Kind.ARC if last_is_arc[stop] else Kind.LINE)
        stop = start
    return pieces


def _misfits(points: Complexes) -> tuple[Floats, Floats]:
    """The least sums of squared distances from a line, and from a circle.

    Entry k of a row is for the first k + 1 of that row of `points` (starts, run). Each is the least
    eigenvalue of a covariance: that of (x, y) for the line, and by Taubin's method that of
    (x, y, w) for the circle, where w is the squared distance from the centroid, suitably scaled.
    """
    count = np.arange(1, points.shape[1] + 1)

    def mean(values: Floats) -> Floats:
        return np.cumsum(values, axis=1) / count

    x, y = points.real, points.imag
    r = x * x + y * y
    x0, y0, r0 = mean(x), mean(y), mean(r)
    xx, xy, yy = mean(x * x) - x0 * x0, mean(x * y) - x0 * y0, mean(y * y) - y0 * y0
    xr, yr, rr = mean(x * r) - x0 * r0, mean(y * r) - y0 * r0, mean(r * r) - r0 * r0
    spread = xx + yy
    line = spread / 2 - np.sqrt((xx - yy) ** 2 / 4 + xy * xy)

    # Before scaling, w = r − 2 x0 x − 2 y0 y + a constant. Its gradient's mean square is 4 spread.
    xw, yw = xr - 2 * (x0 * xx + y0 * xy), yr - 2 * (x0 * xy + y0 * yy)
    ww = rr - 2 * (x0 * (xr + xw) + y0 * (yr + yw))
    flat = xx * yy - xy * xy
    determinant = ww * flat - xw * xw * yy + 2 * xw * yw * xy - yw * yw * xx
    minors = 4 * spread * flat + ww * spread - xw * xw - yw * yw
    # Where a circle fits at all, the least eigenvalue is far below the others, and is this ratio.
    circle = np.divide(determinant, minors, out=np.zeros_like(minors), where=minors > 0)
    return count * np.abs(line), count * np.abs(circle)


def _pieces(samples: Samples, first: int, stop: int, kind: Kind) -> list[Piece]:
    """The piece for a run of points, or several if it turns too far for one."""
    start, end = _joint(samples, first), _joint(samples, stop)
    middle = (first + stop) // 2
    bend = 0.0
    if kind == Kind.ARC:  # an arc's half turn is the angle between its chords to any of its points
        on_arc = complex(samples.points[middle])
        bend = cmath.phase((end - on_arc) * (on_arc - start).conjugate())
    if (abs(bend) > _FIRST_BEND or start == end) and stop - first > 1:
        return _pieces(samples, first, middle, kind) + _pieces(samples, middle, stop, kind)
    return [Piece(start, end, bend, 0.0, kind, True, first, stop - first)]


def _joint(samples: Samples, after: int) -> complex:
    """A place between a point and the one before it; or an end of an open curve.

    Each run reaches out by about half its own spacing, so a finely drawn one ends near its points.
    """
    if not samples.closed and after in (0, len(samples)):
        return complex(samples.points[-1 if after else 0])
    around = samples.points.take(
        after + np.arange(-2, 2), mode="wrap" if samples.closed else "clip"
    )
    behind, between, ahead = np.diff(around)
    share = abs(behind) / (abs(behind) + abs(ahead)) if behind and ahead else 0.5
    return complex(around[1] + share * between)
