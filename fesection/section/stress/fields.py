"""The stresses under each unit resultant, from which every load case is a sum."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.errors import InputError, place, suggest
from fesection.fem.locate import Locator
from fesection.fem.reference import shape
from fesection.fem.space import tabulate
from fesection.meshing import Mesh
from fesection.meshing.refine import Triangulation
from fesection.section.solve.domain import Domain
from fesection.section.solve.solution import Solution
from fesection.section.stress.peaks import STEPS, fine_table
from fesection.section.stress.resultants import BASIS

OUTSIDE = 1e-4
"""How far outside, over the section's size, a point still counts as on the boundary."""


@dataclass(frozen=True, eq=False)
class Fields:
    """`basis` (m, 12, k) holds σ for N, My, Mz and B, then τxy and τxz for Ts, Vy, Vz and Tw.

    Each element keeps its own nodal values, so stresses jump where the material does. Stresses and
    `omega` are in the user's units, and `nodes` in the local frame.
    """

    domain: Domain
    triangulation: Triangulation
    nodes: Floats
    elements: Ints
    order: int
    basis: Floats
    omega: Floats
    psi: Floats | None  # Prandtl's function under a unit torque, if it was solved for
    departure: float  # of the elements' sides from the exact curves

    @classmethod
    def of(cls, solution: Solution, departure: float) -> "Fields":
        domain, space, s = solution.domain, solution.space, solution.domain.patches.frame.scale
        area, centroid, inertia = domain.moments
        along_y, along_z = np.linalg.solve(inertia, (solution.nodes - centroid).T) / s**3
        warping = solution.omega / (solution.Iw * s**4) if solution.Iw else solution.omega
        sigma = np.stack([np.full_like(along_y, 1 / (area * s**2)), along_z, -along_y, warping])

        basis = np.zeros((len(space.dofs), 12, space.dofs.shape[1]))
        e = domain.e[solution.mesh.material, None, None]
        basis[:, :4] = e * sigma[:, space.dofs].transpose(1, 0, 2)
        count = len(solution.tau)
        tau = tabulate(solution.tau, space.element.projection).transpose(1, 2, 0, 3)
        basis[:, 4 : 4 + count], basis[:, 8 : 8 + count] = tau / s ** np.c_[[3, 2, 2, 3]][:count]
        return cls(
            domain, solution.mesh, solution.nodes, space.dofs, space.element.order, basis,
            solution.omega * s**2, solution.comparison.psi / s**2 if solution.comparison else None,
            departure,
        )  # fmt: skip

    @cached_property
    def material(self) -> Ints:
        return self.triangulation.material

    def unit_shear(self, resultant: str) -> Floats:
        """(τxy, τxz) at each element's nodes, (m, k, 2), under a unit Ts, Vy, Vz or Tw."""
        i = BASIS.index(resultant)
        return np.stack([self.basis[:, i], self.basis[:, 4 + i]], axis=-1)

    def mesh(self, unit: str | None, name: str | None) -> Mesh:
        patches = self.domain.patches
        nodes = patches.frame.world(self.nodes)
        return Mesh(nodes, self.elements, self.material, patches.materials, unit, name)

    def material_index(self, name: str) -> int:
        names = [m.name for m in self.domain.patches.materials]
        if name not in names:
            raise InputError(f"The section has no material {name!r}.{suggest(str(name), names)}")
        return names.index(name)

    @cached_property
    def locator(self) -> Locator:
        return Locator.of(self.nodes[self.elements], OUTSIDE + self.departure)

    def rank(self, material: str | None) -> Floats:
        """Which element a point on an edge belongs to: the named material, or else the stiffer."""
        if material is None:
            return self.domain.e[self.material]
        return np.where(self.material == self.material_index(material), 1.0, -1.0)

    def locate(self, points: Floats, material: str | None = None) -> tuple[Ints, Floats]:
        """The element and the shape functions (k, n) at each of the user's points."""
        local = self.domain.patches.frame.local(points)
        element, bary, distance = self.locator.find(local, self.rank(material))
        if (outside := np.isinf(distance)).any():
            others = f", as do {outside.sum() - 1} more" if outside.sum() > 1 else ""
            whole = "the section" if material is None else f"the material {material!r}"
            raise InputError(f"The point {place(points[outside][0])} lies outside {whole}{others}.")
        return element, shape(self.order, bary)

    def interpolated(self, nodal: Floats, points: Floats) -> Floats:
        element, functions = self.locate(points)
        return np.einsum("nk,kn->n", nodal[self.elements[element]], functions)

    def largest_omega(self) -> float:
        """ω is harmonic, so its extremes lie on a boundary or an interface."""
        element, side = np.nonzero(self.triangulation.topology.borders(self.material))
        size = np.abs(self.omega[self.elements[element]]).max(axis=1)
        element, side = element[size >= 0.8 * size.max()], side[size >= 0.8 * size.max()]
        i = np.arange(STEPS + 1)
        tables = fine_table(self.order)[[i, STEPS - i, 0 * i], [0 * i, i, i]]
        return float(np.abs(tables[side] @ self.omega[self.elements[element], None]).max())

    def combined(self, weights: Floats) -> Floats:
        """σ, τxy and τxz (3, m, k) at every element's nodes under one load case."""
        by_row = np.stack([weights[:4], weights[4:], weights[4:]])
        return np.einsum("mrfk,rf->rmk", self.basis.reshape(len(self.basis), 3, 4, -1), by_row)


def as_points(points: Any) -> tuple[Floats, tuple[int, ...]]:
    """Rows (y, z), and the shape that results should have."""
    try:
        array = np.asarray(points, dtype=float)
    except (TypeError, ValueError):
        array = np.zeros(1)
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.shape[-1:] != (2,):
        raise InputError("Points must be pairs of numbers (y, z).")
    if not np.isfinite(array).all():
        bad = array.reshape(-1, 2)[~np.isfinite(array.reshape(-1, 2)).all(axis=1)][0]
        raise InputError(f"The point {place(bad)} is not finite.")
    return array.reshape(-1, 2), array.shape[:-1]
