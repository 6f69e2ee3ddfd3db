"""The stresses under each unit resultant, of which every load case is a sum."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.errors import InputError, place, suggest
from fesection.fem.locate import Locator
from fesection.fem.reference import shape, side_nodes
from fesection.fem.space import tabulate
from fesection.meshing import Mesh
from fesection.meshing.refine import Triangulation
from fesection.section.solve.domain import Domain
from fesection.section.solve.sliding import by_node
from fesection.section.solve.solution import Solution
from fesection.section.stress.peaks import SIGMA, STEPS, TAU_XY, fine_table
from fesection.section.stress.resultants import NORMAL, NORMAL_ROWS, SHEAR, SHEAR_ROWS

OUTSIDE = 1e-4
"""How far outside, over the section's size, a point still counts as on the boundary."""

SHEAR_POWERS = np.array([3, 2, 2, 3])
"""The stress under a unit Ts, Vy, Vz or Tw goes as 1 over the section's size to this power."""

TIE_BREAK = 1e-12  # too small a share of a modulus to decide between different ones

OMEGA_CANDIDATE = 0.8
"""An element is searched for the largest ω if one of its nodes reaches this share of the best."""


@dataclass(frozen=True, eq=False)
class Fields:
    """Stresses and `omega` are in the user's units, and `nodes` in the local frame.

    Each element keeps its own nodal stresses, so they jump where the material does.
    """

    domain: Domain
    triangulation: Triangulation
    nodes: Floats  # (n, 2)
    elements: Ints  # (m, k)
    order: int
    basis: Floats  # (m, 3, 4, k): σ under each of `NORMAL`; τxy and τxz under each of `SHEAR`
    omega: Floats  # (n,)
    psi: Floats | None  # (n,): Prandtl's function under a unit torque, if it was solved for
    departure: float  # of the elements' sides from the exact curves

    @classmethod
    def of(cls, solution: Solution, departure: float) -> "Fields":
        space, size = solution.space, solution.domain.patches.frame.scale
        (m, k), solved = space.dofs.shape, len(solution.tau)
        basis = np.zeros((m, 3, len(NORMAL), k))
        sigma = _unit_sigma(solution)[:, space.dofs].transpose(1, 0, 2)
        basis[:, SIGMA] = solution.problems.e[..., None] * sigma
        tau = tabulate(solution.tau, space.element.projection).transpose(2, 1, 0, 3)
        basis[:, TAU_XY:, :solved] = tau / size ** SHEAR_POWERS[:solved, None]
        return cls(
            domain=solution.domain,
            triangulation=solution.mesh,
            nodes=solution.nodes,
            elements=space.dofs,
            order=space.element.order,
            basis=basis,
            omega=solution.warping.nodal * size**2,
            psi=None if solution.psi is None else solution.psi / size**2,
            departure=departure,
        )

    @cached_property
    def material(self) -> Ints:
        """(m,)."""
        return self.triangulation.material

    @cached_property
    def group(self) -> Ints:
        """(m,): elements of different groups slide along each other."""
        return self.domain.group[self.triangulation.patch]

    @property
    def shear(self) -> Floats:
        """(m, 2, 4, k): τxy and τxz under each of `SHEAR`."""
        return self.basis[:, TAU_XY:]

    def unit_shear(self, resultant: str) -> Floats:
        """(τxy, τxz) at each element's nodes, (m, k, 2), under a unit Ts, Vy, Vz or Tw."""
        return self.shear[:, :, SHEAR.index(resultant)].transpose(0, 2, 1)

    def unit_sigma(self, resultant: str) -> Floats:
        """σ at each element's nodes, (m, k), under a unit N, My, Mz or B."""
        return self.basis[:, SIGMA, NORMAL.index(resultant)]

    def combined(self, weights: Floats) -> Floats:
        """σ, τxy and τxz (3, m, k) at every element's nodes, under one case's `weights` (8,)."""
        by_component = np.stack([weights[NORMAL_ROWS], weights[SHEAR_ROWS], weights[SHEAR_ROWS]])
        return np.einsum("mcfk,cf->cmk", self.basis, by_component)

    def mesh(self, unit: str | None, name: str | None) -> Mesh:
        """In the user's coordinates."""
        patches = self.domain.patches
        loose = patches.loose[self.triangulation.patch] if patches.loose.any() else None
        return Mesh(
            patches.frame.world(self.nodes), self.elements, self.material, patches.materials, unit,
            name, reference=self.domain.reference, loose=loose,
        )  # fmt: skip

    def material_index(self, name: str) -> int:
        names = [m.name for m in self.domain.patches.materials]
        if name not in names:
            raise InputError(f"The section has no material {name!r}.{suggest(str(name), names)}")
        return names.index(name)

    @cached_property
    def locator(self) -> Locator:
        return Locator.of(self.nodes[self.elements], OUTSIDE + self.departure)

    def rank(self, material: str | None) -> Floats:
        """(m,): who gets a point on an edge: the named material alone, or else the stiffer.

        Between equals, a loose part yields to what it lies on.
        """
        rank = self.domain.e[self.material] * (1 - TIE_BREAK * self.group)
        if material is None:
            return rank
        return np.where(self.material == self.material_index(material), rank, -1.0)

    def locate(self, points: Floats, material: str | None = None) -> tuple[Ints, Floats]:
        """The element (n,) and the shape functions (k, n) at each of the user's points (n, 2)."""
        local = self.domain.patches.frame.local(points)
        element, bary, distance = self.locator.find(local, self.rank(material))
        if (outside := np.isinf(distance)).any():
            others = f", as do {outside.sum() - 1} more" if outside.sum() > 1 else ""
            whole = "the section" if material is None else f"the material {material!r}"
            raise InputError(f"The point {place(points[outside][0])} lies outside {whole}{others}.")
        return element, shape(self.order, bary)

    def interpolated(self, nodal: Floats, points: Floats) -> Floats:
        """A field that is given at the mesh's nodes, at the user's points (n, 2)."""
        element, functions = self.locate(points)
        return np.einsum("nk,kn->n", nodal[self.elements[element]], functions)

    def largest_omega(self) -> float:
        """ω is harmonic, so its extremes lie on a boundary or an interface."""
        element, side = np.nonzero(self.triangulation.topology.borders(self.material))
        size = np.abs(self.omega[self.elements[element]]).max(axis=1)
        candidate = size >= OMEGA_CANDIDATE * size.max()
        element, side = element[candidate], side[candidate]
        step, table = np.arange(STEPS + 1), fine_table(self.order)
        on_first_side = table[step, 0][:, side_nodes(self.order)[0]]  # the same serve for any side
        nodal = self.omega[self.elements[element[:, None], side_nodes(self.order)[side]]]
        return float(np.abs(tabulate(nodal, on_first_side.T)).max())


def _unit_sigma(solution: Solution) -> Floats:
    """(4, n): σ in the reference material under each of `NORMAL`, in the user's units."""
    area, centroid, _ = solution.domain.moments
    size, omega = solution.domain.patches.frame.scale, solution.warping.nodal
    group = by_node(solution.problems.group, solution.space.dofs) if solution.domain.slides else 0
    own_centroid = centroid + solution.domain.offsets[group]
    along_y, along_z = (
        tabulate(solution.nodes - own_centroid, solution.domain.flexibility).T / size**3
    )
    under_N = np.full_like(along_y, 1 / (area * size**2))
    under_B = omega / (solution.Iw * size**4) if solution.Iw else omega
    return np.stack([under_N, along_z, -along_y, under_B])


def as_points(points: Any) -> tuple[Floats, tuple[int, ...]]:
    """A user's points as rows (y, z), and the shape that results for them should have."""
    refusal = "Points must be pairs of numbers (y, z)."
    try:
        array = np.asarray(points, dtype=float)
    except (TypeError, ValueError):
        raise InputError(refusal) from None
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.shape[-1:] != (2,):
        raise InputError(refusal)
    rows = array.reshape(-1, 2)
    if (bad := ~np.isfinite(rows).all(axis=1)).any():
        raise InputError(f"The point {place(rows[bad][0])} is not finite.")
    return rows, array.shape[:-1]
