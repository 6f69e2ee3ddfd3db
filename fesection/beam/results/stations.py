"""Places along the member at which results are given, and the search for peaks between them."""

from collections.abc import Callable

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.refinement import cuts

_LAYER = (0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.5, 7.0)


def stations(model: Grid) -> tuple[Floats, Bools]:
    """Rising x, with each inner node twice; the flag marks the end of an element."""
    h = np.diff(model.nodes)
    parts = 40 if len(model.spans) <= 6 else 20
    x, element = cuts(model, np.maximum(parts * h / model.span_lengths, 2), _LAYER)
    return with_places(x, x == model.nodes[element + 1], model.profile.analysed_at)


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
) -> tuple[Floats, Bools, Floats]:
    """The x, side and value of the largest of each column of `measure`; of equals, the first.

    The intervals beside the highest local maxima are cut up, again and again. Where a measure is
    not `cheap`, only those beside the very highest are, once. Columns after the first `sought` take
    their chance among the places that the others ask for.
    """
    values = measure(x, left)
    fractions, most = (np.array([0.25, 0.5, 0.75]), 8) if cheap else (np.array([0.5]), 1)
    for _ in range(4 if cheap else 1):
        padded = np.pad(values, [(1, 1), (0, 0)], constant_values=-np.inf)
        # The two sides of a node are not neighbours: each may be the flank of its own peak.
        apart = np.pad(np.diff(x) == 0, 1)[:, None]
        summit = (apart[:-1] | (values >= padded[:-2])) & (apart[1:] | (values >= padded[2:]))
        best = values.max(axis=0)
        height = np.where(summit & (values > best - 0.05 * abs(best)), values, -np.inf)
        height = height[:, :sought]
        top = np.argsort(-height, axis=0, kind="stable")[:most]
        top = top[np.isfinite(np.take_along_axis(height, top, axis=0))]
        first = np.intersect1d([top - 1, top], np.flatnonzero(np.diff(x) > 1e-12 * x[-1]))
        if not len(first):
            break
        new = (x[first, None] + np.diff(x)[first, None] * fractions).ravel()
        before, side = np.repeat(first + 1, len(fractions)), np.zeros(len(new), bool)
        values = np.insert(values, before, measure(new, side), axis=0)
        x, left = np.insert(x, before, new), np.insert(left, before, side)
    best = values.max(axis=0)
    row = np.argmax(values >= best - 1e-10 * abs(best), axis=0)
    return x[row], left[row], values[row, np.arange(len(row))]
