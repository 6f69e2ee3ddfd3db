"""Searching the unit fields for the least and greatest stresses of any number of load cases.

Sample points in every element, and along every boundary and interface, are scanned for the best.
From there the search climbs within that element. If a peak turns out to lie in the zone of a
re-entrant corner, a second search leaves all such zones out, but for a few nominal points.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints, norm
from fesection.fem.reference import shape
from fesection.fem.space import tabulate
from fesection.meshing.mesh import lattice
from fesection.section.solve.domain import Domain
from fesection.section.solve.scatter import Doubt
from fesection.section.stress import peaks
from fesection.section.stress.fields import Fields
from fesection.section.stress.peaks import STEPS, Row
from fesection.section.stress.resultants import SHEAR_ROWS

SPACING = STEPS // 12
"""Between the samples along a side, and the climb's first stride: three to each gap of nodes."""

BLOCK = 128
"""Load cases at a time, so that the kernels' work space stays in the processor's nearest cache."""

_SIGN = np.array([[1.0 if row.name.endswith("MAX") else -1.0] for row in Row])
_SQUARED = [Row.TAU_MIN, Row.TAU_MAX, Row.VON_MISES_MIN, Row.VON_MISES_MAX]
_DRIVEN_BY_SHEAR = [Row.TAU_MAX, Row.VON_MISES_MAX, Row.SIGMA_1_MAX, Row.SIGMA_3_MIN]


@dataclass(frozen=True, eq=False)
class Found:
    """Arrays (rows, cases), by `Row`. Points have (y, z) as a last axis, in the user's units."""

    value: Floats
    point: Floats
    material: Ints
    corner: Ints  # the singular patch vertex that a peak is at, or −1
    at_kink: Bools  # whether `value` or `away` is beside a kink
    away: Floats  # equal to `value`, but where that is at a re-entrant corner
    away_point: Floats

    @property
    def singular(self) -> Bools:
        return self.corner >= 0


def doubt_about(found: Found, domain: Domain, rows: list[Row]) -> Doubt:
    """How far a list of points may have moved `away` from the smooth outline's, in those rows.

    What lies at `value` counts as well, for its zones may have hidden the smooth outline's peak.
    """
    points = np.concatenate([found.point[rows], found.away_point[rows]]).reshape(-1, 2)
    return domain.zones.scatter.doubt_at(domain.patches.frame.local(points))


class _Peaks(NamedTuple):
    """The result of one search, in arrays (rows, cases)."""

    value: Floats
    element: Ints
    point: Floats  # in the local frame


@dataclass(frozen=True, eq=False)
class _Samples:
    element: Ints  # (samples,)
    ij: Ints  # (samples, 2): the place on the element's fine grid
    basis: Floats  # (samples, 3, 4): the unit stresses there
    point: Floats  # (samples, 2), in the local frame
    climbable: Bools  # (m,): the elements in which the search may leave its sample


@cache
def _patterns() -> Ints:
    """(4, 13, 2): places (i, j) along each of the three sides, and as many inside."""
    along = np.arange(0, STEPS + 1, SPACING)
    back, zero = STEPS - along, np.zeros_like(along)
    sides = [np.column_stack(ij) for ij in ((along, zero), (back, along), (zero, back))]
    # Ten points in a triangle one spacing inside the element, and one between each corner's three.
    inset = SPACING + lattice(3)[:, 1:] * 3 * SPACING
    between = [(20, 20), (56, 20), (20, 56)]
    return np.array([*sides, np.vstack([inset, between])])


@cache
def _pattern_tables(order: int) -> Floats:
    """(4, k, 13): the shape functions at those places."""
    i, j = np.moveaxis(_patterns(), 2, 0)
    return np.ascontiguousarray(peaks.fine_table(order)[i, j].transpose(0, 2, 1))


@dataclass(frozen=True, eq=False)
class Search:
    """Keeps its samples, so that further load cases cost only the scan."""

    fields: Fields
    among: Bools | None = None  # (m,): the elements to search, if not all

    def run(self, weights: Floats) -> Found:
        """The extremes under `weights` (8, cases)."""
        fields, domain = self.fields, self.fields.domain
        value, element, point = self._extremes(self._everywhere, weights)

        # Only shear stress is unbounded at a corner, so only what it drives can be spoilt there.
        sheared = np.zeros(value.shape, dtype=bool)
        sheared[_DRIVEN_BY_SHEAR] = weights[SHEAR_ROWS].any(axis=0)
        vertices = self._patch_vertices(element)  # (rows, cases, 3)
        distance = norm(domain.patches.vertices[vertices] - point[:, :, None])
        in_zone = (vertices >= 0) & (distance < domain.zones.skipped[vertices]) & sheared[..., None]
        corner = np.where(in_zone & domain.zones.singular[vertices], vertices, -1).max(axis=2)
        if domain.zones.blunted.any():  # in a tiny notch, a peak's element may touch no corner
            unplaced = sheared & (corner < 0)
            corner[unplaced] = domain.zones.blunted_corner(point[unplaced])
        spoilt = in_zone.max(axis=2) | (corner >= 0)

        at_kink, away, away_point = self._touches_kink(element), value.copy(), point.copy()
        if (cases := spoilt.any(axis=0)).any():
            other, chosen = self._extremes(self._away, weights[:, cases]), spoilt[:, cases]
            away[:, cases] = np.where(chosen, other.value, value[:, cases])
            away_point[:, cases] = np.where(chosen[..., None], other.point, point[:, cases])
            at_kink[:, cases] |= chosen & self._touches_kink(other.element)
        world = domain.patches.frame.world
        return Found(
            value=value,
            point=world(point),
            material=fields.material[element],
            corner=corner,
            at_kink=at_kink & sheared,
            away=away,
            away_point=world(away_point),
        )

    @cached_property
    def _everywhere(self) -> _Samples:
        fields, patterns = self.fields, _patterns()
        count = len(fields.elements)
        borders = fields.triangulation.topology.borders(fields.material)
        used = np.column_stack([borders, np.ones(count, dtype=bool)])  # (m, patterns)
        if self.among is not None:
            used &= self.among[:, None]
        pattern, element = np.nonzero(used.T)
        tables = _pattern_tables(fields.order)

        def sampled(nodal: Floats) -> Floats:
            """From columns at the nodes (m, columns, k) to their values (samples, columns)."""
            by_pattern = [tabulate(nodal[used[:, p]], table) for p, table in enumerate(tables)]
            return np.concatenate(by_pattern).transpose(0, 2, 1).reshape(-1, nodal.shape[1])

        _, components, loads, k = fields.basis.shape
        basis = sampled(fields.basis.reshape(count, -1, k))
        return _Samples(
            element=np.repeat(element, patterns.shape[1]),
            ij=patterns[pattern].reshape(-1, 2),
            basis=basis.reshape(-1, components, loads),
            point=sampled(fields.nodes[fields.elements].transpose(0, 2, 1)),
            climbable=np.ones(count, dtype=bool),
        )

    @cached_property
    def _away(self) -> _Samples:
        """Those outside every re-entrant corner's zone. A climb must not lead back into one."""
        samples = self._everywhere
        inside = self.fields.domain.zones.skips(samples.point)
        if inside.all():  # a small inclusion, say, that is all corner
            return samples
        clear = np.bincount(samples.element[inside], minlength=len(self.fields.elements)) == 0
        kept = np.flatnonzero(~inside)
        away = _Samples(
            samples.element[kept], samples.ij[kept], samples.basis[kept], samples.point[kept], clear
        )
        points = self.fields.domain.nominal_points
        return self._with_points(away, points) if len(points) else away

    def _with_points(self, samples: _Samples, points: Floats) -> _Samples:
        """Add those of the local `points` (n, 2) that are searched. No climb starts from them."""
        fields = self.fields
        element, bary, distance = fields.locator.find(points, fields.rank(None))
        searched = np.isfinite(distance)
        if self.among is not None:
            searched &= self.among[element]
        element, bary = element[searched], bary[searched].clip(0, 1)
        basis = np.einsum("nclk,kn->ncl", fields.basis[element], shape(fields.order, bary))
        climbable = samples.climbable.copy()
        climbable[element] = False
        return _Samples(
            element=np.concatenate([samples.element, element]),
            ij=np.vstack([samples.ij, (bary[:, 1:] * STEPS).astype(np.int64)]),
            basis=np.concatenate([samples.basis, basis]),
            point=np.vstack([samples.point, points[searched]]),
            climbable=climbable,
        )

    def _extremes(self, samples: _Samples, weights: Floats) -> _Peaks:
        fields, size = self.fields, (len(Row), weights.shape[1])
        found = _Peaks(np.empty(size), np.empty(size, dtype=np.int64), np.empty((*size, 2)))
        table = peaks.fine_table(fields.order)
        measures, nodal = np.empty((peaks.MEASURES, BLOCK)), np.empty((3, table.shape[2]))
        for first in range(0, weights.shape[1], BLOCK):
            cases = slice(first, first + BLOCK)
            block = np.ascontiguousarray(weights[:, cases])
            best = np.full((len(Row), block.shape[1]), -np.inf)
            where = np.zeros_like(best)
            peaks.scan(samples.basis, block, measures, best, where)

            sample = where.astype(np.int64)
            element, ij = samples.element[sample], samples.ij[sample]
            stride = np.where(samples.climbable[element], SPACING, 0)
            peaks.climb(fields.basis, table, block, element, stride, ij, nodal, best)
            found.value[:, cases] = best * _SIGN + 0.0  # adding zero turns −0 into 0
            found.element[:, cases], found.point[:, cases] = element, self._points(element, ij)
        found.value[_SQUARED] = np.sqrt(found.value[_SQUARED])
        return found

    def _patch_vertices(self, element: Ints) -> Ints:
        """The elements' corners (..., 3), with −1 for those that refinement added."""
        vertices = self.fields.triangulation.topology.triangles[element]
        return np.where(vertices < len(self.fields.domain.patches.vertices), vertices, -1)

    def _touches_kink(self, element: Ints) -> Bools:
        vertices = self._patch_vertices(element)
        return np.asarray(
            ((vertices >= 0) & self.fields.domain.corners.kink[vertices]).any(axis=-1)
        )

    def _points(self, element: Ints, ij: Ints) -> Floats:
        """The points (..., 2), in the local frame, at places (..., 2) in elements (...)."""
        fields = self.fields
        shapes = peaks.fine_table(fields.order)[ij[..., 0], ij[..., 1]]
        return np.einsum("...k,...kc->...c", shapes, fields.nodes[fields.elements[element]])
