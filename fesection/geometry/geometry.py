"""What a section is: regions of material that do not overlap."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fesection.display import Displayed
from fesection.errors import InputError, finite, positive
from fesection.geometry.curves.corners import listed, loop_through
from fesection.geometry.curves.extent import Box, Tolerance, bounds, box_of
from fesection.geometry.curves.motion import Motion, reflection, rotation
from fesection.geometry.material import Material, check_material, check_mix
from fesection.geometry.overlay.stacking import overlay
from fesection.geometry.region import Part, Region
from fesection.geometry.walls.strips import Wall, strips
from fesection.units import length_unit

Points = Sequence[Sequence[float]] | ArrayLike


@dataclass(frozen=True)
class Geometry(Displayed):
    """A cross-section's shape and materials, checked and ready to mesh.

    Curves meet only at their ends. Where two regions share a boundary, both hold the same curves
    between the same ends, in opposite directions. Regions, or loops of one region, may touch at a
    shared end; such a point joins nothing. `reference` is the material that the properties of a
    composite are transformed to, if one was chosen.

    Wherever it is taken, `snap` is the widest gap that is closed, as a share of the section's
    size; the default is 1e-6. `warnings` tells of each such repair.
    """

    regions: tuple[Region, ...]
    unit: str | None = None
    name: str | None = None
    warnings: tuple[str, ...] = ()
    reference: Material | None = None

    @classmethod
    def polygon(
        cls,
        outline: Points,
        holes: Iterable[Points] = (),
        *,
        material: Material | None = None,
        unit: str | None = None,
        snap: float | None = None,
    ) -> "Geometry":
        """The section inside corners (y, z) or (y, z, fillet radius), of either winding."""
        rim = loop_through(outline, "the outline", snap)
        rows = enumerate(listed(holes, "holes", "a list of outlines"), 1)
        inner = tuple(loop_through(hole, f"hole {k}", snap) for k, hole in rows)
        return healed([Region(rim, inner, check_material(material))], snap=snap, unit=unit)

    @classmethod
    def wall(
        cls,
        points: Points,
        t: float,
        *,
        closed: bool = False,
        material: Material | None = None,
        unit: str | None = None,
        snap: float | None = None,
    ) -> "Geometry":
        """A wall of thickness t about a midline, closed if it ends where it began or if `closed`.

        A bend (y, z) is mitred, and a bend (y, z, radius of the midline) is rounded.
        """
        wall = Wall.of(points, t, check_material(material), "the wall", closed)
        return _of_walls([wall], unit, snap)

    @classmethod
    def walls(
        cls,
        walls: Iterable[tuple[Points, float] | tuple[Points, float, Material | None]],
        *,
        unit: str | None = None,
        snap: float | None = None,
    ) -> "Geometry":
        """Walls, each (points, t) or (points, t, material), joined where their midlines meet."""
        given, wanted = [], "(points, t) or (points, t, material)"
        for k, wall in enumerate(listed(walls, "walls", f"a list of {wanted}"), 1):
            if not isinstance(wall, tuple | list) or len(wall) not in (2, 3):
                raise InputError(f"Wall {k} must be {wanted}.")
            points, t, material = (*wall, None)[:3]
            given.append(Wall.of(points, t, check_material(material), f"wall {k}"))
        if not given:
            raise InputError("There are no walls.")
        return _of_walls(given, unit, snap)

    @classmethod
    def combine(cls, parts: Iterable["Geometry"], snap: float | None = None) -> "Geometry":
        """The parts as one section. A later part replaces what it covers."""
        given = enumerate(listed(parts, "parts", "a list of Geometry"), 1)
        return _of_geometries([(f"part {k}", part, False) for k, part in given], snap)

    def without(self, other: "Geometry", snap: float | None = None) -> "Geometry":
        """This section less what `other` covers."""
        return _of_geometries([("the section", self, False), ("the void", other, True)], snap)

    def moved(self, dy: float, dz: float) -> "Geometry":
        return mapped(self, Motion(np.eye(2), (finite(dy, "dy"), finite(dz, "dz"))))

    def rotated(self, degrees: float) -> "Geometry":
        """Turned anticlockwise about the origin."""
        return mapped(self, Motion(rotation(degrees)))

    def mirrored(self, axis: str) -> "Geometry":
        """Reflected in an axis: "z" swaps left and right, and "y" swaps top and bottom."""
        return mapped(self, Motion(reflection(axis)))

    def scaled(self, k: float) -> "Geometry":
        """Enlarged k times about the origin, in the same unit."""
        return mapped(self, Motion(positive(k, "The scale") * np.eye(2)))

    def with_material(self, material: Material | None) -> "Geometry":
        """The same shape, all of one material."""
        regions = tuple(replace(r, material=check_material(material)) for r in self.regions)
        if len(regions) > 1:
            regions = overlay([Part(regions)], 0)[0]  # the interfaces go
        return replace(self, regions=regions, reference=None)

    def with_reference(self, material: Material) -> "Geometry":
        """The same section, with its properties to be transformed to `material`."""
        if not isinstance(material, Material) or material.E is None:
            raise InputError("The reference must be a Material that has E.")
        return replace(self, reference=material)

    @property
    def bounds(self) -> Box:
        """(ymin, zmin, ymax, zmax), exact on curves."""
        return bounds(curve for region in self.regions for curve in region.outline)


def mapped(geometry: Geometry, motion: Motion) -> Geometry:
    regions = tuple(region.transformed(*motion) for region in geometry.regions)
    # Refuse a place or a size at which the shape has lost its digits.
    Tolerance.of(box_of(curve.start for region in regions for curve in region.outline))
    return replace(geometry, regions=regions, name=None)


def healed(
    regions: Sequence[Region], *, snap: float | None = None, unit: str | None = None
) -> Geometry:
    """Raw regions of either winding: checked, snapped, and each laid over those before it."""
    names = [f"region {k + 1}" if len(regions) > 1 else "" for k in range(len(regions))]
    parts = [Part([region], name) for region, name in zip(regions, names, strict=True)]
    return _overlaid(parts, snap, unit, ())


def stacked(
    parts: Sequence[Part], snap: float | None, unit: str | None, warnings: Iterable[str]
) -> Geometry:
    """The overlay of parts whose materials must go together."""
    check_mix((p.name, region.material) for p in parts if not p.void for region in p.regions)
    return _overlaid(parts, snap, unit, warnings)


def _overlaid(
    parts: Sequence[Part], snap: float | None, unit: str | None, warnings: Iterable[str]
) -> Geometry:
    unit = None if unit is None else length_unit(unit)
    regions, more = overlay(parts, snap)
    return Geometry(regions, unit, warnings=tuple(dict.fromkeys([*warnings, *more])))


def common_unit(units: Iterable[tuple[str, str | None]], advice: str) -> str | None:
    """The one length unit of named things; those that state none take it too."""
    stated: dict[str, str] = {}
    for name, unit in units:
        if unit is not None:
            stated.setdefault(unit, name)
    if len(stated) > 1:
        (a, first), (b, second) = list(stated.items())[:2]
        raise InputError(
            f"The lengths of {second} are in {b}, and those of {first} in {a}. {advice}"
        )
    return next(iter(stated), None)


def _of_walls(walls: Sequence[Wall], unit: str | None, snap: float | None) -> Geometry:
    parts, warnings = strips(walls, snap)
    return stacked(parts, snap, unit, warnings)


def _of_geometries(given: Sequence[tuple[str, Any, bool]], snap: float | None) -> Geometry:
    for name, part, _ in given:
        if not isinstance(part, Geometry):
            raise InputError(
                f"{name.capitalize()} must be a Geometry, not {type(part).__name__}. "
                "fesection.load makes one from a name, a file or a shapely polygon."
            )
    advice = "Convert one with fesection.load(part, unit=...)."
    unit = common_unit(((name, part.unit) for name, part, _ in given), advice)
    parts = [Part(part.regions, name, void) for name, part, void in given]
    geometry = stacked(parts, snap, unit, [w for _, part, _ in given for w in part.warnings])
    references = (part.reference for _, part, void in given if part.reference and not void)
    return replace(geometry, reference=next(references, None))
