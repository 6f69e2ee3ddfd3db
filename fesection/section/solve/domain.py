"""Everything about a section that does not change as its mesh is refined."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.errors import InputError
from fesection.geometry import Material
from fesection.meshing.corners import Corners, find_corners
from fesection.meshing.patches import Patches
from fesection.section.solve.outline import Outline

CORNER_ZONE = 0.5
"""The radius round a sharp corner that counts as the corner, over the size of the detail there."""

KINK_ZONE = 1 / 6
"""The same for a kink. A sixth of a facet from it, the stress is that of the smooth curve."""


@dataclass(frozen=True, eq=False)
class Domain:
    """Lengths are in the patches' local frame, and moduli are relative to the reference's."""

    patches: Patches
    reference: Material | None
    e: Floats  # by material
    g: Floats
    poisson: float
    outline: Outline
    corners: Corners
    part: Ints  # by patch

    @classmethod
    def of(cls, patches: Patches, reference: Material | None, poisson: float | None) -> "Domain":
        materials = patches.materials
        e = g = np.ones(max(len(materials), 1))
        elastic = [m for m in materials if m.E is not None]
        if elastic:
            if len(elastic) < len(materials):
                name = next(m.name for m in materials if m.E is None)
                raise InputError(f"Material {name!r} has no E, but {elastic[0].name!r} has.")
            reference = reference if reference and reference.E else elastic[0]
            moduli = np.array([(m.E, m.G) for m in (reference, *materials)], dtype=float)
            e, g = (moduli[1:] / moduli[0]).T
            if max(e.max() / e.min(), g.max() / g.min()) > 1e9:
                raise InputError(
                    "The moduli differ by a factor above 1e9, which round-off would spoil. "
                    "Make the softest material a void."
                )
        else:
            reference = None
        if poisson and (np.ptp(e) or np.ptp(g)):
            raise InputError("Poisson's effect in flexure is solved for one material only.")
        outline, corners = Outline.of(patches), find_corners(patches, g)
        part = patches.topology.parts()
        return cls(patches, reference, e, g, poisson or 0.0, outline, corners, part)

    @cached_property
    def names(self) -> Any:
        """The materials' names as an array; a lone None where there are no materials."""
        return np.array([m.name for m in self.patches.materials] or np.full(1, None), dtype=object)

    @cached_property
    def part_count(self) -> int:
        return int(self.part.max()) + 1

    @cached_property
    def moments(self) -> tuple[float, Floats, Floats]:
        return self.outline.moments(self.e)

    @cached_property
    def thickness(self) -> float:
        """Twice the area over the perimeter: the thickness of a wall, or a circle's radius."""
        (y, _), (_, dz) = self.outline.quadrature
        return float(2 * (y * dz).sum() / self.outline.perimeter)

    @cached_property
    def round_off(self) -> float:
        """How far rounding has moved the input's coordinates, generously."""
        frame = self.patches.frame
        return 1e-15 * (10 + float(np.abs(frame.origin).max()) / frame.scale)

    @cached_property
    def circular(self) -> bool:
        """Whether every boundary and interface is a circle about the centroid, so none warps."""
        outline = self.outline
        edges = (outline.across < 0) | (self.g[outline.across] != self.g[outline.material])
        if not outline.curved[edges].all():
            return False
        radii = np.hypot(*(outline.quadrature[0][:, edges] - self.moments[1][:, None, None]))
        return bool(np.ptp(radii, axis=1).max() < 1e-9 + 10 * self.round_off)

    @cached_property
    def spike(self) -> Floats:
        """The radius round each patch vertex that peaks away from re-entrant corners skip."""
        kink = self.corners.kink & (self.corners.exponent < 1)
        return (CORNER_ZONE * self.corners.singular + KINK_ZONE * kink) * self.patches.feature

    @cached_property
    def zone(self) -> Floats:
        """The radius round each patch vertex where peak stresses are not held to a tolerance."""
        size = np.where(self.corners.rough, CORNER_ZONE * self.patches.feature, 0.0)
        return np.where(self.corners.facet & self.corners.rough, np.inf, size)
