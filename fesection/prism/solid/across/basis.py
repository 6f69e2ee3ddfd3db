"""The shapes that the section may take: a few hundred at most, in place of all its unknowns.

The displacement is q(x) = Φ a(x). Each column of Φ is either axial, with u alone, or lateral, with
v and w alone. So a fork holds the lateral amplitudes a, and a fixed end holds them all.
A shape serves either the whole member or one of its sites.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.linalg import qr

from fesection.arrays import Bools, Floats, Ints
from fesection.prism.solid.across.cross_section import CrossSection
from fesection.prism.solid.problem import LATERAL, RY, RZ

NEW = 1e-7
"""A shape is added if this much of it lies outside the basis. Less may be round-off."""

DISTINCT = 1e-4
"""A site keeps a shape if this much lies outside the common ones, to which more may have come."""

COMMON = -1
"""The site of the shapes that serve the whole member."""

OUT_OF_PLANE = np.array([False, False, False, True, True, False])
"""τxy and τxz, which come from u and from the slopes of v and w. The rest come the other way."""


@dataclass(frozen=True, eq=False)
class SiteBasis:
    """The s shapes that one site can use, orthonormal over the area. The common ones come first."""

    mixing: Floats  # (r, s): each as a sum of the shapes of the whole basis
    axial: Bools  # (s,)
    forms: Floats  # (4, s, s): A0, A1, A1ᵀ and A2


@dataclass(frozen=True, eq=False)
class ShapeBasis:
    """r shapes, orthonormal among those of one site. The rigid motions come first."""

    section: CrossSection
    weights: Floats  # (n,): the square root of the area that each unknown stands for
    shapes: Floats  # (n, r)
    axial: Bools  # (r,)
    site: Ints  # (r,)
    overlap: Floats  # (r, r): the integral over the area of each product of two
    A0: Floats  # (r, r): the elastic forms in this basis
    A1: Floats
    A2: Floats
    unit_stresses: Floats  # (6, r, p): of each shape, with both a and a′ equal to 1

    @classmethod
    def rigid_of(cls, section: CrossSection) -> "ShapeBasis":
        """The motions that strain nothing, and then the two rotations of bending."""
        none = np.zeros((0, 0))
        basis = cls(
            section,
            weights=np.sqrt(section.space.mass().diagonal()),
            shapes=np.zeros((section.space.size, 0)),
            axial=np.zeros(0, dtype=bool),
            site=np.zeros(0, dtype=np.int64),
            overlap=none,
            A0=none,
            A1=none,
            A2=none,
            unit_stresses=np.zeros((6, 0, len(section.points))),
        )
        strainless = np.hstack([section.slides, section.rigid[:, LATERAL]])
        for shapes in (strainless, section.rigid[:, [RY, RZ]]):
            basis = basis.with_shapes({COMMON: shapes})
        return basis

    def __len__(self) -> int:
        return len(self.axial)

    @property
    def _strainless_count(self) -> int:
        """The number of shapes that strain nothing: u of each loose part, v, w and twist."""
        return self.section.prism.part_count + len(LATERAL)

    @property
    def rigid_count(self) -> int:
        """The number of those and the two rotations of bending."""
        return self._strainless_count + 2

    def with_shapes(self, candidates: Mapping[int, Floats]) -> "ShapeBasis":
        """This basis, then what is new in the axial and lateral parts of each site's (n, c)."""
        forms = self.section.forms
        kinds = list(product(candidates, (True, False)))
        found = [self._new(candidates[site], site, axial) for site, axial in kinds]
        new = np.hstack(found)
        if not new.size:
            return self
        shapes = np.hstack([self.shapes, new])
        site, axial = np.repeat(kinds, [part.shape[1] for part in found], axis=0).T

        def bordered(old: Floats, columns: Floats, rows: Floats) -> Floats:
            """An old matrix with the new shapes' `columns` and `rows`, each given as (r, new)."""
            return np.block([[old, columns[: len(self)]], [rows.T]])

        overlaps = shapes.T @ (new * self.weights[:, None] ** 2)
        by_A0, by_A1, by_A1T, by_A2 = (
            shapes.T @ (A @ new) for A in (forms.A0, forms.A1, forms.A1.T, forms.A2)
        )
        A0, A1 = bordered(self.A0, by_A0, by_A0), bordered(self.A1, by_A1, by_A1T)
        # The round-off in these zeros would hold up a long member like bedding.
        strainless = self._strainless_count
        A0[:strainless] = A0[:, :strainless] = A1[:, :strainless] = 0.0
        stresses = self.section.averaged(self.section.element_stresses(new, new))  # (p, 6, new)
        return replace(
            self,
            shapes=shapes,
            axial=np.append(self.axial, axial == 1),
            site=np.append(self.site, site),
            overlap=bordered(self.overlap, overlaps, overlaps),
            A0=A0,
            A1=A1,
            A2=bordered(self.A2, by_A2, by_A2),
            unit_stresses=np.concatenate([self.unit_stresses, stresses.transpose(1, 2, 0)], axis=1),
        )

    def _new(self, candidates: Floats, site: int, axial: bool) -> Floats:
        """(n, c): orthonormal shapes of one kind that span what the basis lacks of `candidates`."""
        count = int(self.section.space.axial.sum())
        rows = slice(count) if axial else slice(count, None)
        weights = self.weights[rows, None]
        chosen = [(self.axial == axial) & (self.site == each) for each in {COMMON, site}]
        known = [self.shapes[rows][:, columns] * weights for columns in chosen]
        new = candidates[rows] * weights
        sizes = np.linalg.norm(new, axis=0)
        new = new[:, sizes > 0] / sizes[sizes > 0]
        for _ in range(2):  # the first pass magnifies round-off, and the second removes it
            for shapes in known:
                new -= shapes @ (shapes.T @ new)
            new, triangle, _ = qr(new, mode="economic", pivoting=True, check_finite=False)
            new = new[:, np.abs(triangle.diagonal()) > NEW]
        shapes = np.zeros((len(candidates), new.shape[1]))
        shapes[rows] = new / weights
        return shapes

    def on_site(self, site: int) -> SiteBasis:
        """The common shapes, and then what the site's own add to them."""
        common, identity = self.site == COMMON, np.eye(len(self))
        mixing, axial = [identity[:, common]], [self.axial[common]]
        for kind in (True, False):
            own = (self.site == site) & (self.axial == kind)
            beyond = identity[:, own] - mixing[0] @ self.overlap[common][:, own]
            sizes, directions = np.linalg.eigh(beyond.T @ self.overlap @ beyond)
            kept = sizes > DISTINCT**2
            mixing.append(beyond @ directions[:, kept] / np.sqrt(sizes[kept]))
            axial.append(np.full(kept.sum(), kind))
        mixed = np.hstack(mixing)
        forms = mixed.T @ np.array([self.A0, self.A1, self.A1.T, self.A2]) @ mixed
        return SiteBasis(mixed, np.concatenate(axial), forms)

    def stress_factors(self, a: Floats, slope: Floats) -> Floats:
        """(6, s, r): what multiplies `unit_stresses`, given amplitudes a and a′ (s, r)."""
        return np.where((OUT_OF_PLANE[:, None] == self.axial)[:, None], a, slope)

    def stresses(self, a: Floats, slope: Floats) -> Floats:
        """(6, s, p): the stresses at the section's points, given amplitudes a and a′ (s, r)."""
        return self.stress_factors(a, slope) @ self.unit_stresses
