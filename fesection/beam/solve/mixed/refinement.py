"""Where to cut the member for the mixed elements, and their solution to a fixed accuracy."""

from collections.abc import Callable, Sequence

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.input.unknowns import TWIST, U
from fesection.beam.sections.slices import decay_length, gyration
from fesection.beam.solve.grid import SAME_PLACE, Grid, ranges
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.solve.mixed.field import Field
from fesection.beam.solve.restraints import Restraints
from fesection.errors import AnalysisError

_ORDER = 9
# An element is halved while the last terms of a resultant exceed this share of its largest value.
_TOLERANCE = 1e-6
# Two terms are looked at, since symmetry can make every second one vanish.
LAST_TERMS = slice(-2, None)
# A resultant may be nothing but round-off. So it counts as at least this share of the largest one,
_LEAST_OF_LARGEST = 1e-5
# and as this share of what the member takes without strain: EA u' when it expands freely, or loads
# that go straight into a support or the bedding.
_LEAST_OF_DIRECT = 1e-7
# Refinement gives up after these rounds, or at this many times the first edges plus the spare ones.
_ROUNDS, _GROWTH, _SPARE_EDGES = 30, 20, 2000

# In decay lengths: edges that follow a layer of warping until it has died out.
_LAYER = (3.0, 10.0)
# The same for a load on bedding, in the lengths over which the bedding spreads it.
_ON_BEDDING = (2.0, 5.0, 9.0, 15.0)
# A column on bedding buckles in waves of √2 π reaches.
_REACHES_IN_A_WAVE = 4.4
# A cut for a layer is made only within this share of the first part, or it would leave a sliver.
_WITHIN_PART = 0.7
# A share of an element that is only round-off.
_NEGLIGIBLE = 1e-9
# No element is halved below this share of the length, so that its edges stay distinct places.
_SHORTEST = 100 * SAME_PLACE


def cuts(
    grid: Grid, counts: Floats, layer: Sequence[float], on_bedding: Sequence[float]
) -> tuple[Floats, Ints]:
    """Rising places that cut each element into `counts` equal parts, with the element of each.

    Both ends of every element are among them. Where warping decays within one part, more lie at
    the `layer` decay lengths from both ends, and likewise at `on_bedding` times the grid's reaches.
    """
    lengths, parts = np.diff(grid.nodes), np.ceil(counts - _NEGLIGIBLE).clip(1).astype(int)
    element, k = ranges(parts + 1)
    fraction = k / parts[element]

    of_warping = np.outer(decay_length(grid.sections) / lengths, layer)
    of_bedding = np.outer(1 / lengths, np.outer(grid.reaches, on_bedding))
    depths = np.hstack([of_warping, of_bedding])  # (elements, cuts), as shares of each element
    # The layers of the two ends must not meet, so an uncut element counts as two parts.
    wanted = (depths < _WITHIN_PART / parts.clip(2)[:, None]) & (depths > _NEGLIGIBLE)
    layered, _ = np.nonzero(wanted)
    element = np.concatenate([element, layered, layered])
    fraction = np.concatenate([fraction, depths[wanted], 1 - depths[wanted]])

    order = np.lexsort([fraction, element])
    element, fraction = element[order], fraction[order]
    x = grid.nodes[element] + fraction * lengths[element]
    return np.where(fraction == 1, grid.nodes[element + 1], x), element  # nodes to the last digit


def first_edges(grid: Grid, waves: int = 2) -> Floats:
    """Edges with an element for each of `waves` half waves, two in each span, and the layers."""
    per_length = np.maximum(waves / grid.length, 2 / grid.span_lengths)
    return np.unique(cuts(grid, np.diff(grid.nodes) * per_length, _LAYER, _ON_BEDDING)[0])


def edges_for_modes(grid: Grid, count: int) -> Floats:
    """Edges for `count` modes. On bedding even the first may have a wave in every few reaches."""
    on_bedding = grid.length / (_REACHES_IN_A_WAVE * max(grid.reaches, default=np.inf))
    return first_edges(grid, max(count + 1, min(int(on_bedding), _SPARE_EDGES)))


def halved(edges: Floats, marked: Bools) -> Floats:
    """`edges`, with the middles of the `marked` elements."""
    marked = marked & (np.diff(edges) > _SHORTEST * edges[-1])
    return np.union1d(edges, (edges[:-1] + edges[1:])[marked] / 2)


def converged(
    grid: Grid, restraints: Restraints, edges: Floats, solve: Callable[[Discretisation], Floats]
) -> Field:
    """The solution, with elements halved until the series of every resultant has died out.

    `solve` gives the vector of all unknowns on a mesh, and `edges` are those of the first mesh.
    """
    most = _GROWTH * len(edges) + _SPARE_EDGES
    for _ in range(_ROUNDS):
        mesh = Discretisation(grid, restraints, edges, _ORDER)
        field = mesh.field(solve(mesh))
        finer = halved(edges, _unresolved(field, restraints))
        if len(finer) == len(edges):
            return field
        if len(edges := finer) > most:
            break
    raise AnalysisError("The solution along the member does not converge as it is subdivided.")


def _unresolved(field: Field, restraints: Restraints) -> Bools:
    """The elements in which the series of some resultant has not died out."""
    grid = field.grid
    span, radius = grid.span, float(gyration(grid.sections).min())
    # Lever arms that turn N, Vy, Vz, T, My, Mz and B into forces, which can be compared.
    levers = np.array([1, 1, 1, radius, span, span, span * radius])
    series = abs(field.resultants) / np.append(levers, levers[TWIST])
    size = series.max(axis=(0, 1))
    axial = abs(field.rates[:, 0, U]).max() * grid.sections["EA"].max()
    direct = max(
        axial,
        (abs(field.pressures).reshape(-1, 7) * span / levers).max(initial=0),
        (abs(field.bedding_forces) / levers).max(initial=0),
        (abs(field.reactions) / levers[restraints.unknown]).max(initial=0),
    )
    size = np.maximum(size, _LEAST_OF_LARGEST * size.max() + _LEAST_OF_DIRECT * direct)
    return np.asarray((series[:, LAST_TERMS] > _TOLERANCE * size).any(axis=(1, 2)))
