"""Where to cut the member for the mixed elements, and their solution to a fixed accuracy."""

from collections.abc import Callable

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.sections.slices import decay_length, gyration
from fesection.beam.solve.elements import Discretisation, Field
from fesection.beam.solve.grid import SAME_PLACE, Grid, ranges
from fesection.beam.solve.restraints import Restraints
from fesection.errors import AnalysisError

_ORDER = 9
_TOLERANCE = 1e-6
_ROUNDS = 30
# In decay lengths: edges that follow a layer of warping until it has died out.
_LAYER = (3.0, 10.0)


def cuts(model: Grid, counts: Floats, layer: tuple[float, ...]) -> tuple[Floats, Ints]:
    """Rising places that cut each element into `counts` parts, with the element of each.

    Where warping decays within one part, more lie at the `layer` decay lengths from both ends.
    """
    h, parts = np.diff(model.nodes), np.ceil(counts - 1e-9).clip(1).astype(int)
    element, k = ranges(parts + 1)
    fraction = k / parts[element]
    steps = np.outer(decay_length(model.sections) / h, layer)
    rows, columns = np.nonzero((steps < 0.7 / parts.clip(2)[:, None]) & (steps > 1e-9))
    element = np.concatenate([element, rows, rows])
    fraction = np.concatenate([fraction, steps[rows, columns], 1 - steps[rows, columns]])
    order = np.lexsort([fraction, element])
    element, fraction = element[order], fraction[order]
    x = np.where(
        fraction == 1, model.nodes[element + 1], model.nodes[element] + fraction * h[element]
    )
    return x, element


def first_edges(model: Grid, waves: int) -> Floats:
    """Edges that resolve `waves` half waves over the member, one in each span, and the layers."""
    h = np.diff(model.nodes)
    return np.unique(
        cuts(model, h * np.maximum(waves / model.length, 2 / model.span_lengths), _LAYER)[0]
    )


def halved(edges: Floats, marked: Bools) -> Floats:
    marked = marked & (np.diff(edges) > 100 * SAME_PLACE * edges[-1])
    return np.union1d(edges, (edges[:-1] + edges[1:])[marked] / 2)


def converged(
    model: Grid, restraints: Restraints, edges: Floats, solve: Callable[[Discretisation], Floats]
) -> Field:
    """The solution, with elements halved until the series of every resultant has died out."""
    span, radius = float(np.diff(model.spans).max()), float(gyration(model.sections).min())
    limit = 20 * len(edges) + 2000
    for _ in range(_ROUNDS):
        mesh = Discretisation(model, restraints, edges, _ORDER)
        field = mesh.field(solve(mesh))
        # As forces. One that is only round-off is measured against the others.
        series = abs(field.resultants) / [1, 1, 1, radius, span, span, span * radius, radius]
        size = series.max(axis=(0, 1))
        strain = abs(field.rates[:, 0, 0]).max() * mesh.sections["EA"].max()
        size = np.maximum(size, 1e-5 * size.max() + 1e-7 * strain)
        finer = halved(edges, (series[:, -2:] > _TOLERANCE * size).any(axis=(1, 2)))
        if len(finer) == len(edges):
            return field
        if len(edges := finer) > limit:
            break
    raise AnalysisError("The solution along the member does not converge as it is subdivided.")
