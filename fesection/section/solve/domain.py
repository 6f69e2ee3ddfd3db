"""Everything about a section that does not change as its mesh is refined."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fesection.arrays import Floats, Ints
from fesection.errors import InputError
from fesection.geometry import Material
from fesection.meshing.corners import Corners, find_corners
from fesection.meshing.patches import Patches
from fesection.section.solve.necks import neck_points
from fesection.section.solve.outline import Moments, Outline
from fesection.section.solve.sliding import groups_of
from fesection.section.solve.zones import Zones

MAX_MODULUS_RATIO = 1e9
"""The softest material then keeps seven of the sixteen digits in the matrix."""

ROUNDING = 1e-15
"""The relative error of an input coordinate: a few roundings, of 1e-16 each."""

ON_CIRCLE = 1e-9
"""How far a circle's radius may seem to vary. The outline's series meet an arc to 1e-11."""


@dataclass(frozen=True, eq=False)
class Domain:
    """Lengths are in the patches' local frame, and moduli are relative to the reference's."""

    patches: Patches  # cut apart wherever loose parts touch
    bonded_patches: Patches  # the same before that cut
    reference: Material | None  # None where no material has a modulus
    e: Floats  # (materials,): E over the reference's; one entry where there are no materials
    g: Floats  # (materials,): the same for G
    poisson: float  # the ratio in the flexure problem; 0 leaves its effect out
    outline: Outline
    corners: Corners
    part: Ints  # (patches,): the connected part that each belongs to
    group: Ints  # (patches,): parts of different groups slide along each other; see `sliding`

    @classmethod
    def of(cls, bonded: Patches, reference: Material | None, poisson: float | None) -> "Domain":
        patches = bonded.cut()
        reference = _reference(patches.materials, reference)
        e, g = _relative_moduli(patches.materials, reference)
        if poisson and (np.ptp(e) or np.ptp(g)):
            raise InputError("Poisson's effect in flexure is solved for one material only.")
        part = patches.topology.parts()
        group = groups_of(part, patches.loose)
        return cls(
            patches=patches,
            bonded_patches=bonded,
            reference=reference,
            e=e,
            g=g,
            poisson=poisson or 0.0,
            outline=Outline.of(patches, group),
            corners=find_corners(patches, g),
            part=part,
            group=group,
        )

    @cached_property
    def names(self) -> NDArray[np.object_]:
        """The materials' names as an array; a lone None where there are no materials."""
        return np.array([m.name for m in self.patches.materials] or np.full(1, None), dtype=object)

    @cached_property
    def part_count(self) -> int:
        return int(self.part.max()) + 1

    @cached_property
    def group_count(self) -> int:
        return int(self.group.max()) + 1

    @property
    def has_holes(self) -> bool:
        """By Euler's formula, vertices − edges + triangles is the parts less the holes."""
        topology = self.patches.topology
        euler = topology.vertex_count - len(topology.edges) + len(topology.triangles)
        return euler < self.part_count

    @property
    def slides(self) -> bool:
        """Whether it has loose parts."""
        return self.group_count > 1

    @property
    def carries_shear(self) -> bool:
        """Whether shear forces and warping are defined.

        They are not if separate parts must stay in one plane, for no shear can pass between them.
        """
        return self.part_count == self.group_count

    @cached_property
    def rigid_moments(self) -> Moments:
        """Those of the exact outline as one body, weighted by E."""
        return self.outline.moments(self.e)

    @property
    def polar_moment(self) -> float:
        """∫r² dA about the centroid. In their plane, even loose parts turn as one body."""
        return float(np.trace(self.rigid_moments.inertia))

    @cached_property
    def offsets(self) -> Floats:
        """(groups, 2): each group's own centroid, from the whole section's."""
        if not self.slides:
            return np.zeros((1, 2))
        own = [outline.moments(self.e).centroid for outline in self.outline.by_group()]
        return np.array(own) - self.rigid_moments.centroid

    @cached_property
    def bending_outline(self) -> Outline:
        """The outline with all groups' centroids brought together.

        Each group bends about its own centroid, so elastically the section bends as this would.
        """
        return self.outline.shifted(-self.offsets) if self.slides else self.outline

    @cached_property
    def moments(self) -> Moments:
        """Those that resist an axial force and bending, weighted by E."""
        return self.bending_outline.moments(self.e) if self.slides else self.rigid_moments

    @cached_property
    def flexibility(self) -> Floats:
        """The inverse of their inertia."""
        return np.linalg.inv(self.moments.inertia).astype(float)

    @cached_property
    def thickness(self) -> float:
        """Twice the area over the perimeter: the thickness of a wall, or a circle's radius."""
        return 2 * self.outline.area / self.outline.perimeter

    @cached_property
    def round_off(self) -> float:
        """How far rounding has moved the input's coordinates; more, the farther their origin."""
        frame = self.patches.frame
        in_own_sums = 10  # as if they lay this many sizes from the origin
        return ROUNDING * (in_own_sums + float(np.abs(frame.origin).max()) / frame.scale)

    @property
    def wall_round_off(self) -> float:
        """The relative error of an area or a moment, if the walls' faces have moved that far."""
        return self.round_off / self.thickness

    @cached_property
    def circular(self) -> bool:
        """Whether every boundary and interface is a circle about the centroid, so none warps."""
        outline = self.outline
        edges = (outline.across < 0) | (self.g[outline.across] != self.g[outline.material])
        if not outline.curved[edges].all():
            return False
        points, _ = outline.quadrature
        radii = np.hypot(*(points[:, edges] - self.moments.centroid[:, None, None]))
        return bool(np.ptp(radii, axis=1).max() < ON_CIRCLE + 10 * self.round_off)

    @cached_property
    def zones(self) -> Zones:
        return Zones.of(self.patches, self.outline, self.corners, self.thickness)

    @cached_property
    def nominal_points(self) -> Floats:
        """(n, 2): points among the zones whose stress counts as away from the corners."""
        necks = neck_points(self.outline, self.corners.singular)
        hidden = necks[self.zones.skips(necks)] if len(necks) else necks
        return np.vstack([self.zones.crossings(), hidden])


def _reference(materials: tuple[Material, ...], chosen: Material | None) -> Material | None:
    """The chosen material, or else the first; None if there are no moduli to relate."""
    elastic = [m for m in materials if m.E is not None]
    if not elastic:
        return None
    if len(elastic) < len(materials):
        name = next(m.name for m in materials if m.E is None)
        raise InputError(f"Material {name!r} has no E, but {elastic[0].name!r} has.")
    return chosen if chosen and chosen.E else elastic[0]


def _relative_moduli(
    materials: tuple[Material, ...], reference: Material | None
) -> tuple[Floats, Floats]:
    """Each material's E and G over the reference's."""
    if reference is None:
        alike = np.ones(max(len(materials), 1))
        return alike, alike
    moduli = np.array([(m.E, m.G) for m in materials], dtype=float)
    e, g = (moduli / np.array([reference.E, reference.G], dtype=float)).T
    if max(e.max() / e.min(), g.max() / g.min()) > MAX_MODULUS_RATIO:
        raise InputError(
            "The moduli differ by a factor above 1e9, which round-off would spoil. "
            "Make the softest material a void."
        )
    return e, g
