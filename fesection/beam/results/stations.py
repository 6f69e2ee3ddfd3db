"""Places along the member at which results are given, and the search for peaks between them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.mixed.refinement import cuts

# Intervals in each span: enough for a smooth diagram, and fewer where there are many spans.
_INTERVALS, _FEW_SPANS, _INTERVALS_OF_MANY = 40, 5, 20
# In decay lengths: stations that draw a layer of warping.
_LAYER = (0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.5, 7.0)
# In the lengths over which bedding spreads a point load: stations that draw its damped wave.
_ON_BEDDING = (0.25, 0.5, 0.75, 1.0, 1.3, 1.6, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 7.0, 9.0)
# A local maximum this far below the highest, as a share of it, may still overtake it.
_RIVAL = 0.05
# Shares of the member's length, and of a value, that are only round-off.
_NO_LENGTH, _EQUAL = 1e-12, 1e-10


class _Effort(NamedTuple):
    """How hard `peaks` searches."""

    rounds: int
    summits: int  # of each column, whose neighbouring intervals are cut in a round
    fractions: tuple[float, ...]  # at which they are cut


# Four rounds narrow an interval 256 times, which finds a smooth peak to about 1e-7 of its value.
_THOROUGH = _Effort(rounds=4, summits=8, fractions=(0.25, 0.5, 0.75))
_SPARING = _Effort(rounds=1, summits=1, fractions=(0.5,))
_WORTH_A_SECTION = 1e-4  # the least share by which a costly new place must promise to be higher


class Summits(NamedTuple):
    """The highest place of each column of a measure: arrays (columns,)."""

    x: Floats
    left: Bools
    value: Floats


def stations(grid: Grid) -> tuple[Floats, Bools]:
    """Rising x, with each inner node twice, and flags that mark the left side of a node."""
    intervals = _INTERVALS if len(grid.spans) - 1 <= _FEW_SPANS else _INTERVALS_OF_MANY
    counts = np.maximum(intervals * np.diff(grid.nodes) / grid.span_lengths, 2)
    x, element = cuts(grid, counts, _LAYER, _ON_BEDDING)
    return with_places(x, x == grid.nodes[element + 1], grid.variation.analysed_at)


def with_places(x: Floats, left: Bools, places: Floats) -> tuple[Floats, Bools]:
    """The stations `x` and `left`, with those of `places` that they lack."""
    more = np.setdiff1d(places, x)
    before = np.searchsorted(x, more)
    return np.insert(x, before, more), np.insert(left, before, False)


def peaks(
    measure: Callable[[Floats, Bools], Floats],
    x: Floats,
    left: Bools,
    *,
    cheap: bool = True,
    sought: int | None = None,
) -> Summits:
    """Where each column of `measure` is largest; of equal places, the first.

    The intervals beside the highest local maxima are cut up, again and again.

    Args:
        measure: From n places and their sides to values (n, columns).
        x: The rising stations to start from.
        left: Their sides.
        cheap: If not, only the intervals beside the very highest station are cut, once, and
            the top of the parabola through the best three places is tried.
        sought: Columns after this many take their chance among the places that the others ask for.
    """
    effort, values = _THOROUGH if cheap else _SPARING, measure(x, left)
    for _ in range(effort.rounds):
        first = _intervals_to_cut(x, values[:, :sought], effort.summits)
        if not len(first):
            break
        new = (x[first, None] + np.diff(x)[first, None] * effort.fractions).ravel()
        before, side = np.repeat(first + 1, len(effort.fractions)), np.zeros(len(new), bool)
        values = np.insert(values, before, measure(new, side), axis=0)
        x, left = np.insert(x, before, new), np.insert(left, before, side)
    if not cheap and len(new := _parabola_tops(x, values[:, :sought])):
        before, side = np.searchsorted(x, new), np.zeros(len(new), bool)
        values = np.insert(values, before, measure(new, side), axis=0)
        x, left = np.insert(x, before, new), np.insert(left, before, side)
    best = values.max(axis=0)
    row = np.argmax(values >= best - _EQUAL * abs(best), axis=0)
    return Summits(x[row], left[row], values[row, np.arange(len(row))])


def _parabola_tops(x: Floats, values: Floats) -> Floats:
    """Where the parabola through a column's highest value and its neighbours is clearly higher."""
    three = np.clip(values.argmax(axis=0), 1, len(x) - 2) + np.array([[-1], [0], [1]])
    places, heights = x[three], np.take_along_axis(values, three, axis=0)  # (3, columns)
    gaps = np.diff(places, axis=0)
    smooth = (gaps > _NO_LENGTH * x[-1]).all(axis=0) & (heights[1] > heights[[0, 2]]).all(axis=0)
    places, heights, gaps = places[:, smooth], heights[:, smooth], gaps[:, smooth]
    rising, falling = np.diff(heights, axis=0) / gaps
    half_curvature = (falling - rising) / gaps.sum(axis=0)
    step = -(rising + half_curvature * gaps[0]) / (2 * half_curvature)  # from the middle place
    gain = -half_curvature * step**2
    return np.unique((places[1] + step)[gain > _WORTH_A_SECTION * abs(heights[1])])


def hills(values: Floats, x: Floats) -> Bools:
    """Where each column of `values` (stations, columns) has a local maximum along `x`."""
    padded = np.pad(values, [(1, 1), (0, 0)], constant_values=-np.inf)
    # The two sides of a node are not neighbours: each may be the flank of its own peak.
    apart = np.pad(np.diff(x) == 0, 1)[:, None]
    return (apart[:-1] | (values >= padded[:-2])) & (apart[1:] | (values >= padded[2:]))


def _intervals_to_cut(x: Floats, values: Floats, count: int) -> Ints:
    """The intervals beside the `count` highest local maxima of each column of `values`."""
    best = values.max(axis=0)
    height = np.where(hills(values, x) & (values > best - _RIVAL * abs(best)), values, -np.inf)
    highest = np.argsort(-height, axis=0, kind="stable")[:count]
    highest = highest[np.isfinite(np.take_along_axis(height, highest, axis=0))]
    return np.intersect1d([highest - 1, highest], np.flatnonzero(np.diff(x) > _NO_LENGTH * x[-1]))
