"""Finding the extremes of every field, over the whole body and outside the marked zones.

The fields are first sampled at the section's nodes. Round the best samples they are polynomials on
cells, each a triangle times an element along x, and a shrinking grid finds the extreme of each.
"""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.fem.reference import shape
from fesection.meshing.mesh import lattice
from fesection.prism.solid.across.cross_section import ORDER
from fesection.prism.solid.gauge import BATCH
from fesection.prism.solid.results.fields import FIELDS, BodyFields, with_von_mises
from fesection.prism.solid.zones import Zone, ZoneMap, marked_zone_of

SIGNS = np.array([-1.0, 1.0])
LEAST, GREATEST = range(2)
ANYWHERE, AWAY = range(2)
TARGETS = len(FIELDS), 2, 2
"""What is sought: each field's LEAST and GREATEST value, ANYWHERE and AWAY from the zones."""

SAMPLES = 4
"""How many sections of each element along x are sampled."""

CANDIDATES = 4
"""How many of the best samples, in different elements along x, are followed up."""

ZOOMS = 7
"""The grid halves each time, so that it ends at 1/256 of a cell."""


@dataclass(frozen=True, eq=False)
class FoundExtremes:
    """Arrays that start with the shape TARGETS."""

    value: Floats
    point: Floats  # (..., 3)
    triangle: Ints
    left: Bools  # whether the point is at the very end of an element along x
    zone: Ints  # that holds the point, or −1


def search(fields: BodyFields, zones: list[Zone]) -> FoundExtremes:
    target, element, triangle = _cells(fields, zones)  # (cells,) each
    field, bound, where = np.unravel_index(target, TARGETS)
    axis, space = fields.deformation.axis, fields.section.space
    nodes = space.nodes[space.elements[triangle]]  # (cells, k, 2)
    polynomials = _polynomials(fields, element, triangle)

    cell = np.arange(len(target))
    bary, xi = np.full((len(cell), 3), 1 / 3), np.full(len(cell), 0.5)
    for zoom in range(ZOOMS):
        across, along = _grid_round(bary, xi, 0.5**zoom)
        functions = shape(ORDER, across.reshape(-1, 3)).T.reshape(*across.shape[:2], -1)
        values = with_von_mises(axis.values(along) @ polynomials @ functions.transpose(0, 2, 1))
        score = values[field, cell] * SIGNS[bound, None, None]  # (cells, along, across)
        points = np.empty((*score.shape, 3))
        points[..., 0] = axis.x_of(element[:, None], along)[:, :, None]
        points[..., 1:] = (functions @ nodes)[:, None]
        zone = marked_zone_of(zones, points.reshape(-1, 3)).reshape(score.shape)
        score[(zone >= 0) & (where == AWAY)[:, None, None]] = -np.inf
        i, j = np.unravel_index(score.reshape(len(cell), -1).argmax(axis=1), score.shape[1:])
        bary, xi = across[cell, j], along[cell, i]

    # Sorted by target and then by falling score, each target's first cell is its best.
    order = np.lexsort((-score[cell, i, j], target))
    best = order[np.unique(target[order], return_index=True)[1]].reshape(TARGETS)
    at = best, i[best], j[best]
    return FoundExtremes(
        values[field[best], *at], points[at], triangle[best], xi[best] == 1, zone[at]
    )


def _polynomials(fields: BodyFields, element: Ints, triangle: Ints) -> Floats:
    """(9, cells, d + 1, k): the fields on each cell, by mode along x and node of its triangle."""
    axis, point_of = fields.deformation.axis, fields.section.point_of
    steps = np.linspace(0, 1, axis.degree + 1)
    at_steps = np.empty((9, len(element), len(steps), point_of.shape[1]))
    for number in np.unique(element):
        values, own = fields.on_sections(np.full(len(steps), number), steps), element == number
        at_steps[:, own] = values[:, :, point_of[triangle[own]]].transpose(0, 2, 1, 3)
    return np.asarray(np.linalg.solve(axis.values(steps), at_steps), dtype=float)


def _grid_round(bary: Floats, xi: Floats, size: float) -> tuple[Floats, Floats]:
    """Places (cells, g, 3) and (cells, 5) in each cell round its best one so far, which is kept."""
    across = (bary[:, None] + size * (lattice(ORDER) / ORDER - 1 / 3)).clip(min=0)
    across = np.concatenate([bary[:, None], across / across.sum(axis=2, keepdims=True)], axis=1)
    return across, (xi[:, None] + size * np.linspace(-0.5, 0.5, 5)).clip(0, 1)


def _cells(fields: BodyFields, zones: list[Zone]) -> tuple[Ints, Ints, Ints]:
    """The target, the element along x and the triangle of each cell that may hold an extreme."""
    scores, points = _best_samples(fields, zones)
    element = np.argsort(-scores, axis=0, kind="stable")[:CANDIDATES]  # (candidates, targets)
    point = np.take_along_axis(points, element, axis=0)
    touching = (fields.section.point_of == point[..., None, None]).any(axis=-1)
    candidate, target, triangle = np.nonzero(touching)
    return target, element[candidate, target], triangle


def _best_samples(fields: BodyFields, zones: list[Zone]) -> tuple[Floats, Ints]:
    """(e, targets) each: the best signed value in each element along x, and its stress point."""
    count = len(fields.section.points)
    marked = ZoneMap([zone for zone in zones if zone.marked], fields.section.points)
    scores: list[Floats] = []
    points: list[Ints] = []
    step = SAMPLES * (1 + BATCH // (SAMPLES * count))  # whole elements at a time
    elements, xi, x = fields.deformation.axis.samples(SAMPLES)
    for first in range(0, len(x), step):
        run, by_element = slice(first, first + step), (-1, SAMPLES * count)
        values = with_von_mises(fields.on_sections(elements[run], xi[run]))
        values = values.reshape(len(FIELDS), *by_element)
        penalty = np.where(marked.at(x[run]) < 0, 0.0, -np.inf).reshape(by_element)
        best = np.empty((*TARGETS, len(penalty)), dtype=np.int64)
        score = np.empty(best.shape)
        for bound, where in np.ndindex(TARGETS[1:]):
            each = SIGNS[bound] * values + penalty if where == AWAY else SIGNS[bound] * values
            best[:, bound, where], score[:, bound, where] = each.argmax(axis=2), each.max(axis=2)
        scores.extend(score.reshape(-1, len(penalty)).T)
        points.extend(best.reshape(-1, len(penalty)).T % count)
    return np.array(scores), np.array(points)
