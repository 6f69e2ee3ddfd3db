"""A section under axial stress, ready to be meshed for its buckling waves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection import units
from fesection.arrays import Bools, Floats, Ints
from fesection.errors import InputError, finite, positive
from fesection.fem.elastic import ElasticSpace, isotropic
from fesection.meshing.refine import Triangulation
from fesection.prism.local.waves import Waves
from fesection.prism.materials import check_poisson, poisson_ratio
from fesection.section import Section
from fesection.section.internals import internals
from fesection.section.solve.domain import Domain

_ANALYSIS = "The buckling of walls"


def moduli_of(
    section: Section, E: float | str | None, nu: float | None
) -> tuple[tuple[float, float], ...]:
    """E and ν of each material: the section's own, or else those given."""
    if section.reference is not None:
        if E is not None or nu is not None:
            raise InputError("The section has its own materials, so leave out E and nu.")
        moduli = tuple((m.E, poisson_ratio(m.E, m.G)) for m in section.materials)
        for material, (_, ratio) in zip(section.materials, moduli, strict=True):
            check_poisson(ratio, material.name, _ANALYSIS)
        return moduli
    if E is None or nu is None:
        raise InputError("Buckling needs E and nu, or a section with materials.")
    E = positive(units.in_units(units.amount(E, "E", units.STRESS), section.unit), "E")
    nu = finite(nu, "nu")
    check_poisson(nu, None, _ANALYSIS)
    return ((E, nu),) * max(len(section.materials), 1)


@dataclass(frozen=True, eq=False)
class StressedSection:
    """`moduli` has (E, ν) for each material, and `loads` has N, My, Mz and B.

    With `loose_part`, only that group of the domain buckles, under its share of the stress and with
    no help from the others.
    """

    section: Section
    moduli: tuple[tuple[float, float], ...]
    loads: dict[str, float]
    loose_part: int | None = None

    def __post_init__(self) -> None:
        if len(np.unique(self.domain.part[self._own_patches])) > 1:
            raise InputError(
                f"The section's {self.domain.part_count} parts are separate or loose, so they do "
                "not buckle as one. Analyse each alone."
            )
        if self.loads["B"] and not self.section.properties.Iw:
            raise InputError("B cannot act on this section: it does not warp (Iw = 0).")

    @property
    def domain(self) -> Domain:
        return internals(self.section).domain

    @cached_property
    def _own_patches(self) -> Bools:
        group = self.domain.group
        if self.loose_part is None:
            return np.ones(len(group), dtype=bool)
        return group == self.loose_part

    def elements_of(self, mesh: Triangulation) -> Bools:
        """(m,): which of the mesh's elements buckle. Its `waves` have only those."""
        return self._own_patches[mesh.patch]

    @cached_property
    def thickness(self) -> float:
        """The mean thickness of the walls, in the local frame."""
        outline = self.domain.outline
        if self.loose_part is not None:
            outline = outline.by_group()[self.loose_part]
        return 2 * outline.area / outline.perimeter

    def sigma(self, points: Floats, material: Ints) -> Floats:
        """Beam theory's axial stress at local points (m, p, 2) of elements of these materials."""
        p, loads = self.section.properties, self.loads
        frame = self.domain.patches.frame
        world = frame.world(points)
        # A loose part bends about its own centroid.
        centroid = (p.yc, p.zc) + frame.scale * self.domain.offsets[self.loose_part or 0]
        slopes = np.linalg.solve([[p.Iz, p.Iyz], [p.Iyz, p.Iy]], [-loads["Mz"], loads["My"]])
        sigma = loads["N"] / p.A + (world - centroid) @ slopes
        if loads["B"] and p.Iw:
            sigma += loads["B"] / p.Iw * self.section.omega(world)
        return sigma * self.domain.e[material, None]

    @cached_property
    def nodal_stress(self) -> Floats:
        """(m, k), at the nodes of the coarse mesh, which lie on the outline too."""
        mesh = Triangulation.of(self.domain.patches)
        nodes, elements = mesh.nodes(4)
        own = self._own_patches
        return self.sigma(nodes[elements[own]], mesh.material[own])

    @property
    def compression(self) -> float:
        """The largest compressive stress, as a positive number; 0 if it is only round-off."""
        sigma = self.nodal_stress
        return -float(sigma.min()) if sigma.min() < -1e-9 * sigma.max() else 0.0

    @cached_property
    def strain(self) -> float:
        """The largest strain of either sign."""
        young = np.array([E for E, _ in self.moduli])
        material = self.domain.patches.material[self._own_patches]
        return float(abs(self.nodal_stress / young[material, None]).max())

    def waves(self, mesh: Triangulation, order: int) -> Waves:
        (nodes, elements), own = mesh.nodes(order), self.elements_of(mesh)
        used, renumbered = np.unique(elements[own], return_inverse=True)
        space = ElasticSpace.of(nodes[used], renumbered.reshape(-1, elements.shape[1]))
        material = mesh.material[own]
        C = np.array([isotropic(E, nu) for E, nu in self.moduli])[material]
        # Past a strain of 100% the equations have solutions, but they mean nothing.
        return Waves(space, C, self.sigma(space.points, material), ceiling=1 / self.strain)
