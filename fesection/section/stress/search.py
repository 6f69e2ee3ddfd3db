"""Searching the fields for the least and greatest stresses of any number of load cases."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints, norm
from fesection.fem.space import tabulate
from fesection.meshing.mesh import lattice
from fesection.section.stress import peaks
from fesection.section.stress.fields import Fields
from fesection.section.stress.peaks import STEPS

# Row 2i of a search holds the least value of measure i of `Extremes`, and the next its greatest.
_SIGN = np.tile([-1.0, 1.0], 5)[:, None]
_UNBOUNDED = [3, 5, 7, 8]  # the rows that an unbounded shear stress drives
_BLOCK = 128


@dataclass(frozen=True, eq=False)
class Found:
    """Arrays (10, cases). `away` equals `value` but where the peak is at a re-entrant corner."""

    value: Floats
    point: Floats
    material: Ints
    corner: Ints  # the singular vertex that a peak is at, or -1
    at_kink: Bools  # whether `value` or `away` is beside one
    away: Floats
    away_point: Floats


@dataclass(frozen=True, eq=False)
class _Samples:
    element: Ints
    ij: Ints  # in steps of the reference triangle
    basis: Floats

    def only(self, chosen: Bools) -> "_Samples":
        return _Samples(self.element[chosen], self.ij[chosen], self.basis[chosen])


@cache
def _patterns() -> Ints:
    """Points along each of the three sides, and then points inside, as (i, j)."""
    s = np.arange(0, STEPS + 1, STEPS // 12)
    sides = [np.stack(ij, axis=1) for ij in ((s, 0 * s), (STEPS - s, s), (0 * s, STEPS - s))]
    inside = np.vstack([8 + lattice(3)[:, 1:] * 24, [(20, 20), (56, 20), (20, 56)]])
    return np.array([*sides, inside])


@dataclass(frozen=True, eq=False)
class Search:
    """A coarse scan of every element and boundary side, then a climb within the best element."""

    fields: Fields
    among: Bools | None = None  # the elements to search, if not all

    @cached_property
    def _samples(self) -> _Samples:
        fields, patterns = self.fields, _patterns()
        used = np.ones((len(fields.elements), 4), dtype=bool)
        used[:, :3] = fields.triangulation.topology.borders(fields.material)
        if self.among is not None:
            used &= self.among[:, None]
        pattern, element = np.nonzero(used.T)
        tables = peaks.fine_table(fields.order)[patterns[..., 0], patterns[..., 1]]
        basis = np.concatenate(
            [tabulate(fields.basis[used[:, k]], table.T) for k, table in enumerate(tables)]
        )
        flat = np.ascontiguousarray(basis.transpose(0, 2, 1)).reshape(-1, 12)
        return _Samples(
            np.repeat(element, patterns.shape[1]), patterns[pattern].reshape(-1, 2), flat
        )

    @cached_property
    def _away(self) -> tuple[_Samples, Bools]:
        """The samples outside every re-entrant corner's zone, and the elements wholly outside."""
        samples, domain = self._samples, self.fields.domain
        points, corner = self._points(samples.element, samples.ij), domain.spike > 0
        inside = within(points, domain.patches.vertices[corner], domain.spike[corner])
        if inside.all():  # a small inclusion, say, that is all corner
            inside[:] = False
        free = np.bincount(samples.element[inside], minlength=len(self.fields.elements)) == 0
        return samples.only(~inside), free

    def run(self, weights: Floats) -> Found:
        fields, domain = self.fields, self.fields.domain
        value, element, point = self._extremes(self._samples, weights, None)

        vertices = self._patch_vertices(element)
        distance = norm(domain.patches.vertices[vertices] - point[:, :, None])
        near = (vertices >= 0) & (distance < domain.spike[vertices])
        sheared = np.zeros(value.shape, dtype=bool)
        sheared[_UNBOUNDED] = weights[4:].any(axis=0)
        near &= sheared[..., None]
        corner = np.where(near & domain.corners.singular[vertices], vertices, -1).max(axis=2)

        kink = np.append(domain.corners.kink, False)
        at_kink, away, away_point = kink[vertices].max(axis=2), value.copy(), point.copy()
        if (cases := near.any(axis=(0, 2))).any():
            other, holder, at = self._extremes(self._away[0], weights[:, cases], self._away[1])
            chosen = near[:, cases].max(axis=2)
            away[:, cases] = np.where(chosen, other, value[:, cases])
            away_point[:, cases] = np.where(chosen[..., None], at, point[:, cases])
            at_kink[:, cases] |= chosen & kink[self._patch_vertices(holder)].any(axis=2)
        at_kink = at_kink & sheared
        world = domain.patches.frame.world
        return Found(
            value, world(point), fields.material[element], corner, at_kink, away, world(away_point)
        )

    def _patch_vertices(self, element: Ints) -> Ints:
        """The elements' corners, with -1 for those that refinement added."""
        vertices = self.fields.triangulation.topology.triangles[element]
        return np.where(vertices < len(self.fields.domain.zone), vertices, -1)

    def _extremes(
        self, samples: _Samples, weights: Floats, free: Bools | None
    ) -> tuple[Floats, Ints, Floats]:
        table, count = peaks.fine_table(self.fields.order), weights.shape[1]
        values, elements = np.empty((10, count)), np.empty((10, count), dtype=np.int64)
        points = np.empty((10, count, 2))
        work = np.empty((5, _BLOCK))
        for first in range(0, count, _BLOCK):
            cases = slice(first, first + _BLOCK)
            block = np.ascontiguousarray(weights[:, cases])
            best, where = np.full((10, block.shape[1]), -np.inf), np.zeros((10, block.shape[1]))
            peaks.scan(samples.basis, block, work, best, where)
            sample = where.astype(np.int64)
            element = samples.element[sample]
            stride = np.full_like(element, 8) if free is None else 8 * free[element]
            start = np.dstack([element, samples.ij[sample], stride])
            peaks.climb(self.fields.basis, table, block, start, work, best)
            values[:, cases], elements[:, cases] = best * _SIGN + 0.0, element
            points[:, cases] = self._points(element, start[..., 1:3])
        values[2:6] = np.sqrt(values[2:6])
        return values, elements, points

    def _points(self, element: Ints, ij: Ints) -> Floats:
        fields = self.fields
        table, points = peaks.fine_table(fields.order), np.zeros((*element.shape, 2))
        for k in range(table.shape[2]):  # node by node, to bound the memory
            points += (
                table[ij[..., 0], ij[..., 1], k, None] * fields.nodes[fields.elements[element, k]]
            )
        return points


def within(points: Floats, centres: Floats, radii: Floats) -> Bools:
    """Whether each point lies in one of the discs."""
    if len(centres) <= 24:
        inside = np.zeros(len(points), dtype=bool)
        for centre, radius in zip(centres, radii, strict=True):
            inside |= norm(points - centre) < radius
        return inside
    from scipy.spatial import KDTree

    distance, nearest = KDTree(centres).query(points, k=2)
    return np.asarray((distance < radii[nearest]).any(axis=1))
