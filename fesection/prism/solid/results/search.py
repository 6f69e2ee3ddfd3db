"""Finding the extremes of every field, over the whole body and outside the marked zones.

The fields are first sampled at the section's nodes. Round the best samples they are polynomials on
cells, each a triangle times an element along x, and a shrinking grid finds the extreme of each.
"""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.fem.reference import shape
from fesection.meshing.mesh import lattice
from fesection.prism.solid.across.cross_section import ORDER
from fesection.prism.solid.gauge import BATCH
from fesection.prism.solid.results.fields import FIELDS, BodyFields, with_von_mises
from fesection.prism.solid.zones import Zone, ZoneMap, marked_zone_of

SIGNS = np.array([-1.0, 1.0])
TARGETS = len(FIELDS), len(SIGNS), 2
"""What is sought: each field's least and greatest value, anywhere and then outside the zones."""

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
    left: np.ndarray  # whether the point is at the very end of an element along x
    zone: Ints  # that holds the point, or −1


def search(fields: BodyFields, zones: list[Zone]) -> FoundExtremes:
    target, element, triangle = _cells(fields, zones)
    field, sign, outside = np.unravel_index(target, TARGETS)
    axis, section = fields.deformation.axis, fields.section
    nodes = section.space.nodes[section.space.elements[triangle]]  # (cells, k, 2)
    steps = np.linspace(0, 1, axis.degree + 1)
    at_steps = np.empty((9, len(target), len(steps), nodes.shape[1]))
    for number in np.unique(element):
        values, own = fields.on_sections(np.full(len(steps), number), steps), element == number
        at_steps[:, own] = values[:, :, section.point_of[triangle[own]]].transpose(0, 2, 1, 3)
    modes = np.linalg.solve(axis.values(steps), at_steps)  # (9, cells, d + 1, k)

    cell = np.arange(len(target))
    bary, xi = np.full((len(cell), 3), 1 / 3), np.full(len(cell), 0.5)
    for zoom in range(ZOOMS):
        grid, along = _grid_round(bary, xi, 0.5**zoom)
        functions = shape(ORDER, grid.reshape(-1, 3)).T.reshape(*grid.shape[:2], -1)
        values = with_von_mises(axis.values(along) @ modes @ functions.transpose(0, 2, 1))
        score = values[field, cell] * SIGNS[sign, None, None]  # (cells, along, across)
        x = axis.nodes[element, None] * (1 - along) + axis.nodes[element + 1, None] * along
        points = np.empty((*score.shape, 3))
        points[..., 0], points[..., 1:] = x[:, :, None], (functions @ nodes)[:, None]
        zone = marked_zone_of(zones, points.reshape(-1, 3)).reshape(score.shape)
        score[(zone >= 0) & (outside == 1)[:, None, None]] = -np.inf
        i, j = np.unravel_index(score.reshape(len(cell), -1).argmax(axis=1), score.shape[1:])
        bary, xi = grid[cell, j], along[cell, i]

    order = np.lexsort((-score[cell, i, j], target))
    best = order[np.unique(target[order], return_index=True)[1]].reshape(TARGETS)
    at = best, i[best], j[best]
    return FoundExtremes(
        values[field[best], *at], points[at], triangle[best], xi[best] == 1, zone[at]
    )


def _grid_round(bary: Floats, xi: Floats, size: float) -> tuple[Floats, Floats]:
    """Places (cells, g, 3) and (cells, 5) in each cell round its best one so far, which is kept."""
    across = (bary[:, None] + size * (lattice(ORDER) / ORDER - 1 / 3)).clip(min=0)
    across = np.concatenate([bary[:, None], across / across.sum(axis=2, keepdims=True)], axis=1)
    return across, (xi[:, None] + size * np.linspace(-0.5, 0.5, 5)).clip(0, 1)


def _cells(fields: BodyFields, zones: list[Zone]) -> tuple[Ints, Ints, Ints]:
    """The target, the element along x and the triangle of each cell that may hold an extreme."""
    axis, section = fields.deformation.axis, fields.section
    marked = ZoneMap([zone for zone in zones if zone.marked], section.points)
    scores: list[Floats] = []
    points: list[Ints] = []
    step = SAMPLES * (1 + BATCH // (SAMPLES * len(section.points)))
    elements, xi, x = axis.samples(SAMPLES)
    for first in range(0, len(x), step):
        run, by_element = slice(first, first + step), (-1, SAMPLES * len(section.points))
        values = with_von_mises(fields.on_sections(elements[run], xi[run]))
        values = values.reshape(len(FIELDS), *by_element)
        outside = np.where(marked.at(x[run]) < 0, 0.0, -np.inf).reshape(by_element)
        best = np.empty((*TARGETS, len(outside)), dtype=np.int64)
        score = np.empty(best.shape)
        for sign, away in np.ndindex(TARGETS[1:]):
            each = SIGNS[sign] * values + outside if away else SIGNS[sign] * values
            best[:, sign, away], score[:, sign, away] = each.argmax(axis=2), each.max(axis=2)
        scores.extend(score.reshape(-1, len(outside)).T)
        points.extend(best.reshape(-1, len(outside)).T % len(section.points))
    element = np.argsort(-np.array(scores), axis=0, kind="stable")[:CANDIDATES]  # (c, targets)
    point = np.take_along_axis(np.array(points), element, axis=0)
    touching = (section.point_of == point[..., None, None]).any(axis=-1)
    candidate, target, triangle = np.nonzero(touching)
    return target, element[candidate, target], triangle
