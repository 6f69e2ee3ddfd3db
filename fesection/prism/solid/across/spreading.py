"""Forces that have no patch, spread over the section as beam theory's stresses are.

A shear force then enters an I beam through its web, as it does through a stiffener, and bends no
flange. The same nodal loads, as weights, give the section's mean displacements.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import diags_array

from fesection.arrays import Floats
from fesection.fem.elastic import factorised
from fesection.prism.solid.across.cross_section import CrossSection
from fesection.prism.solid.problem import AXIAL, LATERAL, RY, RZ, TWIST, WARPING, Footprint, U, V, W


@dataclass(frozen=True, eq=False)
class Spreading:
    section: CrossSection
    units: Floats  # (n, 7): the nodal loads of a unit of each of the seven forces
    slips: Floats  # (n, parts − 1): a unit pull on each further loose part, against the whole

    @classmethod
    def of(cls, section: CrossSection) -> "Spreading":
        rigid, slides = section.rigid, section.slides
        weigh = section.space.mass(section.prism.E[section.mesh.material, None])

        def without(shapes: Floats, others: Floats) -> Floats:
            """`shapes` less their projection on `others`, weighted by E."""
            weighted = weigh @ others
            return shapes - others @ np.linalg.solve(weighted.T @ others, weighted.T @ shapes)

        bending = without(rigid[:, [RY, RZ]], slides)  # each loose part about its own centroid
        warp = _AxialPoisson(section)
        # u under a unit rate of twist, and the same without its plane parts.
        twisting = warp.under(-section.forms.A1.T @ rigid[:, TWIST])
        omega = without(twisting, np.hstack([slides, bending]))

        # Shear stress balances the change of normal stress along x. A1 turns the u that it needs
        # into lateral nodal loads: of the shear forces, St Venant's torque and the warping torque.
        shear = section.forms.A1 @ warp.under(weigh @ bending)
        st_venant = section.forms.A1 @ twisting + section.forms.A2 @ rigid[:, TWIST]
        potential = warp.under(weigh @ omega)
        secondary = section.forms.A1 @ potential
        # A torque takes the stiffer way: by the flanges of an open section, or round a closed one.
        torque, energy = rigid[:, TWIST] @ secondary, potential @ weigh @ omega
        is_open = torque**2 > energy * (rigid[:, TWIST] @ st_venant)

        units = np.zeros((section.space.size, 7))
        units[:, AXIAL] = weigh @ np.column_stack([rigid[:, U], bending])
        units[:, LATERAL] = np.column_stack([shear, secondary if is_open else st_venant])
        for forces in (AXIAL, LATERAL):  # mixed so that each has a resultant of 1, and no other
            resultants = rigid[:, forces].T @ units[:, forces]
            units[:, forces] = units[:, forces] @ np.linalg.inv(resultants)
        units[:, WARPING] = weigh @ omega / (omega @ weigh @ omega or 1.0)

        pulls = weigh @ slides[:, 1:]
        pulls /= pulls.sum(axis=0)
        return cls(section, units, pulls - units[:, AXIAL] @ (rigid[:, AXIAL].T @ pulls))

    def through(self, footprint: Footprint) -> Floats:
        """(n, 7): the unit loads, with the three forces moved to the footprint's point."""
        if footprint.at is None:
            return self.units
        prism, (y, z) = self.section.prism, footprint.at
        (yc, zc), (ys, zs) = prism.centroid, prism.shear_centre
        arms = np.eye(7)
        arms[TWIST, [V, W]] = zs - z, y - ys
        arms[[RY, RZ, WARPING], U] = z - zc, yc - y, footprint.omega
        return self.units @ arms


class _AxialPoisson:
    """The Poisson problem for u alone, with one node of each loose part held."""

    def __init__(self, section: CrossSection) -> None:
        self._count = int(section.space.axial.sum())
        matrix = section.forms.A0[: self._count, : self._count]
        anchors = np.zeros(self._count)
        anchors[section.slides.argmax(axis=0)] = matrix.diagonal().mean()
        self._factors = factorised(matrix + diags_array(anchors))

    def under(self, loads: Floats) -> Floats:
        """The displacements (n, ...) under axial loads that are in balance on each part."""
        u = np.zeros(loads.shape)
        u[: self._count] = self._factors.solve(loads[: self._count])
        return u
