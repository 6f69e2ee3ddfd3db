"""A section under axial stress, ready to be meshed for its buckling waves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection import units
from fesection.arrays import Floats, Ints
from fesection.errors import InputError, finite, positive
from fesection.fem.elastic import ElasticSpace, isotropic
from fesection.meshing.refine import Triangulation
from fesection.prism.local.waves import Waves
from fesection.section import Section
from fesection.section.internals import internals
from fesection.section.solve.domain import Domain

MAX_NU = 0.499
"""Nearer to incompressible, the elements lock and the equations lose their digits."""


def moduli_of(
    section: Section, E: float | str | None, nu: float | None
) -> tuple[tuple[float, float], ...]:
    """E and ν of each material: the section's own, or else those given."""
    if section.reference is not None:
        if E is not None or nu is not None:
            raise InputError("The section has its own materials, so leave out E and nu.")
        named = [(f"Material {m.name!r}", m.E, m.E / (2 * m.G) - 1) for m in section.materials]
    elif E is None or nu is None:
        raise InputError("Buckling needs E and nu, or a section with materials.")
    else:
        E = positive(units.in_units(units.amount(E, "E", units.STRESS), section.unit), "E")
        named = [("The material", E, finite(nu, "nu"))] * max(len(section.materials), 1)
    for name, _, ratio in named:
        if not -1 < ratio <= MAX_NU:
            raise InputError(
                f"{name} has nu = {ratio:.4g}. The buckling of walls is solved for isotropic "
                f"materials with nu above -1 and at most {MAX_NU}."
            )
    return tuple((modulus, ratio) for _, modulus, ratio in named)


@dataclass(frozen=True, eq=False)
class StressedSection:
    """`moduli` has (E, ν) for each material, and `loads` has N, My, Mz and B."""

    section: Section
    moduli: tuple[tuple[float, float], ...]
    loads: dict[str, float]

    def __post_init__(self) -> None:
        if self.domain.part_count > 1:
            raise InputError(
                f"The section's {self.domain.part_count} parts are separate or loose, so they do "
                "not buckle as one. Analyse each alone, or join them."
            )
        if self.loads["B"] and not self.section.properties.Iw:
            raise InputError("B cannot act on this section: it does not warp (Iw = 0).")

    @property
    def domain(self) -> Domain:
        return internals(self.section).domain

    def sigma(self, points: Floats, material: Ints) -> Floats:
        """Beam theory's axial stress at local points (m, p, 2) of elements of these materials."""
        p, loads = self.section.properties, self.loads
        world = self.domain.patches.frame.world(points)
        slopes = np.linalg.solve([[p.Iz, p.Iyz], [p.Iyz, p.Iy]], [-loads["Mz"], loads["My"]])
        sigma = loads["N"] / p.A + (world - (p.yc, p.zc)) @ slopes
        if loads["B"] and p.Iw:
            sigma += loads["B"] / p.Iw * self.section.omega(world)
        return sigma * self.domain.e[material, None]

    @cached_property
    def nodal_stress(self) -> Floats:
        """(m, k), at the nodes of the coarse mesh, which lie on the outline too."""
        mesh = Triangulation.of(self.domain.patches)
        nodes, elements = mesh.nodes(4)
        return self.sigma(nodes[elements], mesh.material)

    @property
    def compression(self) -> float:
        """The largest compressive stress, as a positive number; 0 if it is only round-off."""
        sigma = self.nodal_stress
        return -float(sigma.min()) if sigma.min() < -1e-9 * sigma.max() else 0.0

    @cached_property
    def strain(self) -> float:
        """The largest strain of either sign."""
        young = np.array([E for E, _ in self.moduli])[self.domain.patches.material, None]
        return float(abs(self.nodal_stress / young).max())

    def waves(self, mesh: Triangulation, order: int) -> Waves:
        space = ElasticSpace.of(*mesh.nodes(order))
        C = np.array([isotropic(E, nu) for E, nu in self.moduli])[mesh.material]
        # Past a strain of 100% the equations have solutions, but they mean nothing.
        return Waves(space, C, self.sigma(space.points, mesh.material), ceiling=1 / self.strain)
