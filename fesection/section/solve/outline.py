"""Each material's exact boundary, and the area integrals that Green's theorem takes from it.

∫ ∂f/∂y dA = ∮ f dz, so areas and moments need no mesh. Each edge is one side of a patch, held as a
power series in a parameter u that runs from −1 to 1.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints, norm
from fesection.fem.halfplane import beyond
from fesection.fem.reference import gauss
from fesection.fem.space import tabulate
from fesection.meshing.patches import Patches
from fesection.meshing.topology import NEXT

TERMS = 9  # an edge turns by 46° at most, so this series meets an arc to 1e-11
GAUSS_POINTS = 10  # exact to degree 19; on such an edge the higher terms are below round-off

_POWERS = np.arange(TERMS)
_NODES = -np.cos(np.pi * _POWERS / (TERMS - 1))  # Chebyshev's, through which a fit does not swing
_FIT = np.linalg.inv(_NODES ** _POWERS[:, None])  # from values at the nodes to coefficients
_GRID = np.linspace(-1, 1, TERMS)  # where a search along an edge may start


def _powers(u: Floats) -> Floats:
    """The table (terms, n) that evaluates series at parameters (n,)."""
    return u ** _POWERS[:, None]


class Moments(NamedTuple):
    area: float
    centroid: Floats  # (2,)
    inertia: Floats  # [[∫y², ∫yz], [∫yz, ∫z²]] about the centroid; that is [[Iz, Iyz], [Iyz, Iy]]


@dataclass(frozen=True, eq=False)
class Outline:
    """Edges with their material on the left. An interface comes twice, once for each side."""

    series: Floats  # (2, edges, terms): y and z
    material: Ints  # (edges,)
    across: Ints  # (edges,): the material on the right, or −1 on a free boundary
    curved: Bools  # (edges,)
    ends: Ints  # (edges, 2): the patch vertices at the start and the end
    group: Ints  # (edges,): that of the material on the left; see `sliding`

    @classmethod
    def of(cls, patches: Patches, group: Ints | None = None) -> "Outline":
        """`group` is by patch; by default there is only one."""
        patch, side = np.nonzero(patches.topology.borders(patches.material))
        points = patches.along(patch, side, (_NODES + 1) / 2).transpose(2, 0, 1)
        middle = points[..., TERMS // 2, None]  # fitted about it, a tiny edge keeps its digits
        series = tabulate(points - middle, _FIT)
        series[..., :1] += middle
        twin = patches.topology.twin[patch, side]
        across = np.where(twin < 0, -1, patches.material[twin // 3])
        triangles, curved = patches.topology.triangles, patches.curve[patch, side] >= 0
        ends = np.column_stack([triangles[patch, side], triangles[patch, NEXT[side]]])
        by_edge = np.zeros_like(patch) if group is None else group[patch]
        return cls(series, patches.material[patch], across, curved, ends, by_edge)

    def by_group(self) -> list["Outline"]:
        """Each group's own outline."""
        if not self.group.any():
            return [self]
        order = np.argsort(self.group, kind="stable")
        return [
            Outline(
                self.series[:, e],
                self.material[e],
                self.across[e],
                self.curved[e],
                self.ends[e],
                self.group[e],
            )
            for e in np.split(order, np.cumsum(np.bincount(self.group))[:-1])
        ]

    def shifted(self, by: Floats) -> "Outline":
        """With each group moved by its row of `by` (groups, 2)."""
        series = self.series.copy()
        series[..., 0] += by[self.group].T
        return replace(self, series=series)

    @cached_property
    def _slope(self) -> Floats:
        """The series of dy/du and dz/du. Their highest term is zero."""
        slope = np.zeros_like(self.series)
        slope[..., :-1] = self.series[..., 1:] * _POWERS[1:]
        return slope

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        """Gauss points (2, edges, q), and the steps (dy, dz) that they stand for."""
        x, w = gauss(GAUSS_POINTS)
        table = _powers(2 * x - 1)
        return tabulate(self.series, table), tabulate(self._slope, table) * 2 * w

    @cached_property
    def perimeter(self) -> float:
        """The length of all free boundaries, those of holes included."""
        _, steps = self.quadrature
        return float(norm(steps.T)[:, self.across < 0].sum())

    @cached_property
    def area(self) -> float:
        """The plain area, whatever the materials."""
        (y, _), (_, dz) = self.quadrature
        return float((y * dz).sum())

    def moments(self, weight: Floats) -> Moments:
        """The area, centroid and second moments, with a `weight` (materials,) on the area."""
        (y, z), (_, dz) = self.quadrature
        dz = dz * weight[self.material, None]
        area = (y * dz).sum()
        centroid = np.array([(y * y * dz).sum() / 2, (y * z * dz).sum()]) / area
        y, z = y - centroid[0], z - centroid[1]
        y_dz = y * dz
        yy, yz, zz = (y * y * y_dz).sum() / 3, (y * z * y_dz).sum() / 2, (z * z * y_dz).sum()
        return Moments(float(area), centroid, np.array([[yy, yz], [yz, zz]]))

    def points(self, count: int) -> Floats:
        """`count` points (2, edges, count) along each edge, ends included."""
        return tabulate(self.series, _powers(np.linspace(-1, 1, count)))

    @cached_property
    def polylines(self) -> Floats:
        """(edges, 3, 2): each edge's start, middle and end."""
        return self.points(3).transpose(1, 2, 0)

    def chords(self, edges: Ints) -> tuple[Floats, Floats]:
        """The starts and the steps (2 edges, 2) of two straight pieces along each of `edges`."""
        lines = self.polylines[edges]
        return lines[:, :-1].reshape(-1, 2), np.diff(lines, axis=1).reshape(-1, 2)

    @cached_property
    def tangents(self) -> Floats:
        """(2, edges, 2): each edge's direction (dy, dz) at its start, and at its end."""
        return tabulate(self._slope, _powers(np.array([-1.0, 1.0]))).T

    def reach(self, directions: Floats) -> Floats:
        """How far each edge extends along each of the unit `directions` (d, 2): (d, edges)."""
        height = np.einsum("dc,cek->dek", directions, self.series)
        sampled = tabulate(height, _powers(_GRID))
        far = sampled.max(axis=2)
        if self.curved.any():
            start = _GRID[sampled[:, self.curved].argmax(axis=2)]
            top = _summit(height[:, self.curved], start)
            far[:, self.curved] = np.maximum(far[:, self.curved], top)
        return far

    def halves(self, normal: Floats, weight: Floats) -> "Halves":
        """For dividing by lines square to the unit `normal`, with a `weight` by material."""
        (y, z), (dy, dz) = self.series, self._slope
        along = (normal[0] * dz - normal[1] * dy) * weight[self.material, None]
        return Halves(normal[0] * y + normal[1] * z, along)


def _summit(series: Floats, u: Floats) -> Floats:
    """The greatest value of each of `series` (..., terms) near its parameter `u` (...)."""
    slope_series = series[..., 1:] * _POWERS[1:]
    bend_series = slope_series[..., 1:] * _POWERS[1:-1]
    for _ in range(2):  # Newton's method on the slope; from so near, two steps reach round-off
        powers = u[..., None] ** _POWERS
        slope = (slope_series * powers[..., :-1]).sum(axis=-1)
        bend = (bend_series * powers[..., :-2]).sum(axis=-1)
        # Where the curve does not bend down, the step runs uphill to the edge's end.
        u = (u - slope / bend.clip(max=-1e-200)).clip(-1, 1)
    return (series * u[..., None] ** _POWERS).sum(axis=-1)


class Beyond(NamedTuple):
    """The weighted part of a section on the far side of a line."""

    width: float  # of material along the line
    area: float
    moment: float  # the first moment of that area about the line


@dataclass(frozen=True, eq=False)
class Halves:
    """The section divided by lines at right angles to one direction."""

    across: Floats  # (edges, terms): the series of the coordinate in that direction
    along: Floats  # (edges, terms): of the weighted derivative of the coordinate along the lines

    def beyond(self, level: float) -> Beyond:
        return Beyond(*beyond(self.across, self.along, float(level), *gauss(GAUSS_POINTS)))

    def level_with(self, area: float, guess: float) -> tuple[float, Beyond]:
        """The level that leaves `area` beyond it, and that part.

        The area falls at the rate of the width, which gives Newton's method. Where that would leave
        the bracket, as in a gap between parts, the bracket is halved.
        """
        low, high, level = -2.0, 2.0, guess  # the section is 1 across, about the origin
        part = self.beyond(level)
        for _ in range(100):
            width, found, _ = part
            if abs(found - area) <= 1e-12 * area or high - low < 1e-14:
                break
            low, high = (level, high) if found > area else (low, level)
            level = level + (found - area) / width if width > 0 else np.inf
            if not low < level < high:
                level = (low + high) / 2
            part = self.beyond(level)
        return level, part
