"""Each material's exact boundary, and the area integrals that Green's theorem takes from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints, norm
from fesection.fem.halfplane import beyond
from fesection.fem.reference import gauss
from fesection.fem.space import tabulate
from fesection.meshing.patches import Patches

_TERMS = 9  # an edge turns by 46° at most, so this series meets an arc to 1e-11
_POWERS = np.arange(_TERMS)
_NODES = -np.cos(np.pi * _POWERS / (_TERMS - 1))
_FIT = np.linalg.inv(_NODES ** _POWERS[:, None])


def _powers(x: Floats) -> Floats:
    return x ** _POWERS[:, None]


@dataclass(frozen=True, eq=False)
class Outline:
    """Edges as power series on (−1, 1), with their material on the left; interfaces come twice."""

    series: Floats  # (2, edges, terms)
    material: Ints
    across: Ints  # the material on the right, or -1
    curved: Bools

    @classmethod
    def of(cls, patches: Patches) -> "Outline":
        patch, side = np.nonzero(patches.topology.borders(patches.material))
        points = patches.along(patch, side, (_NODES + 1) / 2).transpose(2, 0, 1)
        middle = points[..., _TERMS // 2, None]
        series = tabulate(points - middle, _FIT)
        series[..., :1] += middle
        twin = patches.topology.twin[patch, side]
        across = np.where(twin < 0, -1, patches.material[twin // 3])
        return cls(series, patches.material[patch], across, patches.curve[patch, side] >= 0)

    @cached_property
    def _slope(self) -> Floats:
        return np.roll(self.series * _POWERS, -1, axis=2)

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        """Points (2, edges, q) and the steps (dy, dz) that they stand for."""
        x, w = gauss(10)
        table = _powers(2 * x - 1)
        return tabulate(self.series, table), tabulate(self._slope, table) * 2 * w

    @cached_property
    def perimeter(self) -> float:
        """The length of all free boundaries, those of holes included."""
        return float(norm(self.quadrature[1].T)[:, self.across < 0].sum())

    def moments(self, weight: Floats) -> tuple[float, Floats, Floats]:
        """The area, centroid and [[∫y², ∫yz], [∫yz, ∫z²]] about it, with a weight by material."""
        (y, z), (_, dz) = self.quadrature
        dz = dz * weight[self.material, None]
        area = (y * dz).sum()
        centroid = np.array([(y * y * dz).sum() / 2, (y * z * dz).sum()]) / area
        y, z = y - centroid[0], z - centroid[1]
        y_dz = y * dz
        yy, yz, zz = (y * y * y_dz).sum() / 3, (y * z * y_dz).sum() / 2, (z * z * y_dz).sum()
        return float(area), centroid, np.array([[yy, yz], [yz, zz]])

    def points(self, count: int) -> Floats:
        """`count` points (2, edges, count) along each edge, ends included."""
        return tabulate(self.series, _powers(np.linspace(-1, 1, count)))

    def reach(self, directions: Floats) -> Floats:
        """How far each edge extends along each of the unit `directions`: (directions, edges)."""
        s = np.einsum("dc,cek->dek", directions, self.series)
        grid = np.linspace(-1, 1, 9)
        sampled = tabulate(s, _powers(grid))
        far = sampled.max(axis=2)
        if self.curved.any():
            s, x = s[:, self.curved], grid[sampled[:, self.curved].argmax(axis=2)]
            slope = s[..., 1:] * _POWERS[1:]
            for _ in range(2):  # Newton's method on the slope
                powers = x[..., None] ** _POWERS
                bend = (slope[..., 1:] * _POWERS[1:-1] * powers[..., :-2]).sum(axis=2)
                x = (x - (slope * powers[..., :-1]).sum(axis=2) / bend.clip(max=-1e-200)).clip(
                    -1, 1
                )
            top = (s * x[..., None] ** _POWERS).sum(axis=2)
            far[:, self.curved] = np.maximum(far[:, self.curved], top)
        return far

    def halves(self, normal: Floats, weight: Floats) -> "Halves":
        (y, z), (dy, dz) = self.series, self._slope
        along = (normal[0] * dz - normal[1] * dy) * weight[self.material, None]
        return Halves(normal[0] * y + normal[1] * z, along)


@dataclass(frozen=True, eq=False)
class Halves:
    """The section divided by lines at right angles to one direction."""

    across: Floats
    along: Floats

    def beyond(self, level: float) -> tuple[float, float, float]:
        """The weighted width at `level`, the area past it, and that area's moment about it."""
        return beyond(self.across, self.along, float(level), *gauss(10))

    def level_with(self, area: float, guess: float) -> float:
        """The level that leaves `area` beyond it; Newton's method, kept within a bracket."""
        low, high, level = -2.0, 2.0, guess
        for _ in range(100):
            width, found, _ = self.beyond(level)
            if abs(found - area) <= 1e-12 * area or high - low < 1e-14:
                break
            low, high = (level, high) if found > area else (low, level)
            level = level + (found - area) / width if width > 0 else np.inf
            if not low < level < high:
                level = (low + high) / 2
        return level
