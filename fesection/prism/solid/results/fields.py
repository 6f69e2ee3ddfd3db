"""Displacements and stresses anywhere in the body."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.fem.reference import shape
from fesection.prism.solid.across.cross_section import ORDER, CrossSection
from fesection.prism.solid.along.frontal import Deformation

DISPLACEMENTS = ("u", "v", "w")
STRESSES = ("sigma", "sigma_y", "sigma_z", "tau_xy", "tau_xz", "tau_yz")
FIELDS = (*DISPLACEMENTS, *STRESSES, "von_mises")

POINTS_AT_ONCE = 200
"""Each needs the table of its element for every shape, so this bounds the memory."""


def with_von_mises(values: Floats) -> Floats:
    """(10, ...): all of FIELDS, from the displacements and the six stresses (9, ...)."""
    normal, shear = values[3:6], values[6:9]
    squared = ((normal - normal[[1, 2, 0]]) ** 2).sum(axis=0) / 2 + 3 * (shear**2).sum(axis=0)
    return np.concatenate([values, np.sqrt(squared)[None]])


@dataclass(frozen=True, eq=False)
class BodyFields:
    """Its arrays start with an axis of 9: the DISPLACEMENTS, and then the STRESSES."""

    deformation: Deformation

    @property
    def section(self) -> CrossSection:
        return self.deformation.basis.section

    @cached_property
    def _unit_displacements(self) -> Floats:
        """(3, r, p): u, v and w of each shape at the section's stress points."""
        section = self.section
        unknown = np.empty((len(section.points), 3), dtype=np.int64)
        unknown[section.point_of] = section.space.unknowns.transpose(0, 2, 1)
        return self.deformation.basis.shapes[unknown].transpose(1, 2, 0).copy()

    def on_sections(self, element: Ints, xi: Floats) -> Floats:
        """(9, s, p): displacements and stresses at the stress points of s sections."""
        a, slope = self.deformation.amplitudes(element, xi)
        stresses = self.deformation.basis.stresses(a, slope)
        return np.concatenate([a @ self._unit_displacements, stresses])

    def at(self, x: Floats, left: Bools | bool, triangle: Ints, bary: Floats) -> Floats:
        """(9, n): the same at n points, each given by its x and its place in a triangle."""
        basis, found = self.deformation.basis, np.empty((9, len(x)))
        element, xi = self.deformation.axis.locate(x, left)
        for first in range(0, len(x), POINTS_AT_ONCE):
            run = slice(first, first + POINTS_AT_ONCE)
            a, slope = self.deformation.amplitudes(element[run], xi[run])
            factors = np.concatenate([[a, a, a], basis.stress_factors(a, slope)])
            nodes = self.section.point_of[triangle[run]]
            tables = self._unit_displacements[:, :, nodes], basis.unit_stresses[:, :, nodes]
            at_nodes = np.einsum("cnr,crnk->cnk", factors, np.concatenate(tables))
            found[:, run] = (at_nodes * shape(ORDER, bary[run]).T).sum(axis=2)
        return found

    def material_names(self, triangle: Ints) -> Any:
        """The name of each triangle's material; None where the section has none."""
        mesh = self.section.mesh
        names: list[str | None] = [material.name for material in mesh.patches.materials]
        return np.array(names or [None], dtype=object)[mesh.material[triangle]]
