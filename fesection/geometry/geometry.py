"""What a section is: regions of material that do not overlap."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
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
from fesection.geometry.wear import Wear, scaled_wear
from fesection.units import length_unit

Points = Sequence[Sequence[float]] | ArrayLike


@dataclass(frozen=True)
class Geometry(Displayed):
    """A cross-section's shape and materials, checked and ready to mesh.

    Get one from `fesection.load`, `fesection.shapes`, or the methods `polygon`, `wall`, `walls` and
    `combine`. It never changes: each method returns a new one. A point is (y, z), with y to the
    right and z up, and all lengths are in `unit`.

    Curves meet only at their ends. Where two regions share a boundary, both hold the same curves
    between the same ends, in opposite directions. Regions, or loops of one region, may touch at a
    shared end; such a point joins nothing.

    Attributes:
        regions: The pieces of material, each with its `outline`, `holes` and `material`.
        unit: The unit of length, such as "mm", or None if it is not known.
        name: What tables and pictures call it, or None.
        warnings: Each repair or assumption that was made in building it.
        reference: The material that a composite's properties are transformed to, if one was chosen.
        rail: The name of the rail that this section is, which gives it a mass per metre; or None.
        wear: What a measured rail head has lost against the new rail; or None.

    Example:
        >>> import fesection as fs
        >>> plate = fs.Geometry.polygon([(0, 0), (100, 0), (100, 20), (0, 20)], unit="mm")
        >>> tee = fs.Geometry.combine([plate.moved(-50, 100), plate.rotated(90).moved(10, 0)])
        >>> len(tee.regions), tee.bounds
        (1, (-50.0, 0.0, 50.0, 120.0))
    """

    regions: tuple[Region, ...]
    unit: str | None = None
    name: str | None = None
    warnings: tuple[str, ...] = ()
    reference: Material | None = None
    _: KW_ONLY
    rail: str | None = None
    wear: Wear | None = None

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
        """The section inside a list of corners.

        Args:
            outline: Corners (y, z) or (y, z, fillet radius), in order either way round.
            holes: Such a list for each hole.
            material: What it is made of.
            unit: The unit of length, such as "mm".
            snap: The widest gap that is closed, as a share of the section's size, from 0 to 0.01.
                The default is 1e-6. `warnings` tells of each such repair.

        Returns:
            The section, with its fillets as exact arcs.

        Raises:
            InputError: A list crosses itself or has no area, a fillet does not fit, or a hole lies
                outside the outline or over another hole.

        Example:
            >>> import fesection as fs
            >>> corners = [(0, 0), (60, 0), (60, 8), (8, 8, 10), (8, 90), (0, 90)]
            >>> round(fs.analyze(fs.Geometry.polygon(corners)).properties.A, 2)
            1157.46
        """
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
        """A wall of constant thickness about a midline.

        Args:
            points: The midline's ends and bends. A bend (y, z) is mitred, and a bend
                (y, z, radius of the midline) is rounded.
            t: The thickness.
            closed: Whether the midline runs on to its first point. One that ends where it began
                is closed anyway.
            material: What it is made of.
            unit: The unit of length, such as "mm".
            snap: The widest gap that is closed, as for `polygon`.

        Returns:
            The solid section that the wall fills, with square ends.

        Raises:
            InputError: A radius is less than t/2 or does not fit, or a bend is too sharp to mitre.

        Example:
            >>> import fesection as fs
            >>> fs.Geometry.wall([(50, 0), (0, 0), (0, 100), (50, 100)], t=2).bounds
            (-1.0, -1.0, 50.0, 101.0)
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
        """Several walls, joined where their midlines meet.

        Args:
            walls: For each, (points, t) or (points, t, material), as `wall` takes them.
            unit: The unit of length, such as "mm".
            snap: The widest gap that is closed, as for `polygon`.

        Returns:
            The solid section that the walls fill. A later wall replaces what it covers.

        Raises:
            InputError: As for `wall`, or only some of the walls have a modulus.

        Example:
            >>> import fesection as fs
            >>> flange, web = ([(-40, 0), (40, 0)], 10), ([(0, 0), (0, -90)], 6)
            >>> fs.Geometry.walls([flange, web]).bounds
            (-40.0, -90.0, 40.0, 5.0)
        """
        given, wanted = [], "(points, t) or (points, t, material)"
        for k, wall in enumerate(listed(walls, "walls", f"a list of {wanted}"), 1):
            if not isinstance(wall, tuple | list) or len(wall) not in (2, 3):
                raise InputError(f"Wall {k} must be {wanted}.")
            points, t, material = wall if len(wall) == 3 else (*wall, None)
            given.append(Wall.of(points, t, check_material(material), f"wall {k}"))
        if not given:
            raise InputError("There are no walls.")
        return _of_walls(given, unit, snap)

    @classmethod
    def combine(cls, parts: Iterable["Geometry"], snap: float | None = None) -> "Geometry":
        """Several sections as one, bonded where they touch unless they are `loosened`.

        Args:
            parts: The sections. A later one replaces what it covers.
            snap: The widest gap that is closed, as for `polygon`.

        Returns:
            The whole. It takes the first `reference` among the parts.

        Raises:
            InputError: The parts are in different units, only some of them have a modulus, or two
                different materials have one name.

        Example:
            >>> import fesection as fs
            >>> square = fs.Geometry.polygon([(0, 0), (10, 0), (10, 10), (0, 10)])
            >>> bar = fs.Geometry.combine([square, square.moved(10, 0)])
            >>> len(bar.regions[0].outline), bar.bounds
            (4, (0.0, 0.0, 20.0, 10.0))
        """
        given = enumerate(listed(parts, "parts", "a list of Geometry"), 1)
        return _of_geometries({f"part {k}": part for k, part in given}, {}, snap)

    def without(self, other: "Geometry", snap: float | None = None) -> "Geometry":
        """This section less what another covers.

        Args:
            other: The shape of the void. It may reach outside this section.
            snap: The widest gap that is closed, as for `polygon`.

        Returns:
            What is left, which may be in several pieces.

        Raises:
            InputError: Nothing is left, or the two are in different units.

        Example:
            >>> import fesection as fs
            >>> tube = fs.load("circle:d=50").without(fs.load("circle:d=40"))
            >>> len(tube.regions[0].holes)
            1
        """
        return _of_geometries({"the section": self}, {"the void": other}, snap)

    def moved(self, dy: float, dz: float) -> "Geometry":
        """The section shifted.

        Args:
            dy: The distance to the right.
            dz: The distance up.

        Returns:
            The shifted section, without its name.

        Raises:
            InputError: It would lie so far out that its shape lost its digits.

        Example:
            >>> import fesection as fs
            >>> fs.Geometry.polygon([(0, 0), (4, 0), (0, 3)]).moved(10, 0).bounds
            (10.0, 0.0, 14.0, 3.0)
        """
        return mapped(self, Motion(np.eye(2), (finite(dy, "dy"), finite(dz, "dz"))))

    def rotated(self, degrees: float) -> "Geometry":
        """The section turned about the origin.

        Args:
            degrees: The angle, anticlockwise: from y towards z.

        Returns:
            The turned section, without its name.

        Raises:
            InputError: The angle is not a finite number.

        Example:
            >>> import fesection as fs
            >>> fs.Geometry.polygon([(0, 0), (4, 0), (0, 3)]).rotated(90).bounds
            (-3.0, 0.0, 0.0, 4.0)
        """
        return mapped(self, Motion(rotation(degrees)))

    def mirrored(self, axis: str) -> "Geometry":
        """The section reflected in an axis.

        Args:
            axis: "z" swaps left and right, and "y" swaps top and bottom.

        Returns:
            The reflected section, without its name.

        Raises:
            InputError: The axis is neither of those.

        Example:
            >>> import fesection as fs
            >>> fs.Geometry.polygon([(1, 0), (4, 0), (1, 3)]).mirrored("z").bounds
            (-4.0, 0.0, -1.0, 3.0)
        """
        return mapped(self, Motion(reflection(axis)))

    def scaled(self, k: float) -> "Geometry":
        """The section enlarged about the origin. To convert its unit, use `fesection.load`.

        Args:
            k: The factor on every length, above zero.

        Returns:
            The enlarged section, in the same unit and without its name.

        Raises:
            InputError: The factor is not above zero, or the size leaves the range 1e-30 to 1e30.

        Example:
            >>> import fesection as fs
            >>> fs.Geometry.polygon([(0, 0), (4, 0), (0, 3)]).scaled(2).bounds
            (0.0, 0.0, 8.0, 6.0)
        """
        return mapped(self, Motion(positive(k, "The scale") * np.eye(2)))

    def with_material(self, material: Material | None) -> "Geometry":
        """The same shape, all of one material.

        Args:
            material: The new material, or None for none.

        Returns:
            The section, with bonded regions merged and no `reference`.

        Raises:
            InputError: `material` is neither a Material nor None.

        Example:
            >>> import fesection as fs
            >>> steel = fs.Material("steel", E=210e3, nu=0.3)
            >>> fs.load("A100").with_material(steel).regions[0].material.name
            'steel'
        """
        regions = tuple(replace(r, material=check_material(material)) for r in self.regions)
        if len(regions) > 1:
            regions, _ = overlay([Part(regions)], snap=0)  # the interfaces go
        return replace(self, regions=regions, reference=None)

    def with_reference(self, material: Material) -> "Geometry":
        """The same section, with its properties to be transformed to a material.

        Args:
            material: The material whose moduli divide the stiffnesses. It need not be in the
                section.

        Returns:
            The section with that `reference`.

        Raises:
            InputError: It is not a Material that has E.

        Example:
            >>> import fesection as fs
            >>> steel = fs.Material("steel", E=210e3, nu=0.3)
            >>> timber = fs.Material("timber", E=10.5e3, G=650)
            >>> joist = fs.Geometry.polygon([(0, 0), (80, 0), (80, 200), (0, 200)], material=timber)
            >>> round(fs.analyze(joist.with_reference(steel)).properties.Iy)
            2666667
        """
        if not isinstance(material, Material) or material.E is None:
            raise InputError("The reference must be a Material that has E.")
        return replace(self, reference=material)

    def loosened(self) -> "Geometry":
        """The same shape, to slide along whatever it is combined with, as a clamped rail does.

        It still bends and twists with the rest. Two loosened parts also slide on each other.

        Returns:
            The section, marked for `combine`.

        Example:
            >>> import fesection as fs
            >>> plank = fs.Geometry.polygon([(0, 0), (100, 0), (100, 20), (0, 20)])
            >>> pair = fs.Geometry.combine([plank, plank.moved(0, 20).loosened()])
            >>> [region.loose for region in pair.regions]
            [0, 1]
        """
        return replace(self, regions=tuple(replace(r, loose=r.loose + 1) for r in self.regions))

    def smoothed(self, gap: float) -> "Geometry":
        """The section with lines, arcs and splines fitted through its sampled points.

        A scan or an exported point list has good constants, but its kinks spoil the peak stresses.
        This recovers the curves, tangent to each other except at true corners. Exact curves, the
        corners of plain polygons, and points where three regions meet stay as they are.

        Args:
            gap: The farthest that any point may lie from the new outline, in the section's unit.
                About five times the points' scatter is right.

        Returns:
            The smooth section. Its last warning says how far the outline moved.

        Raises:
            InputError: The gap is under 2.5 times the scatter or over a quarter of the mean wall
                thickness, or the new outline would cross itself.

        Example:
            >>> import numpy as np
            >>> import fesection as fs
            >>> angle = np.radians(np.arange(0, 360, 2))
            >>> points = np.round(20 * np.column_stack([np.cos(angle), np.sin(angle)]), 2)
            >>> disc = fs.Geometry.polygon(points).smoothed(0.02)
            >>> {type(curve).__name__ for curve in disc.regions[0].outline}
            {'Arc'}
        """
        from fesection.geometry.smoothing.regions import smoothed

        regions, report = smoothed(self.regions, gap, self.unit)
        return replace(self, regions=regions, warnings=(*self.warnings, report))

    @property
    def bounds(self) -> Box:
        """The box round the section, (ymin, zmin, ymax, zmax), exact on curves.

        Example:
            >>> import fesection as fs
            >>> fs.Geometry.polygon([(0, 0), (4, 0), (0, 3)]).bounds
            (0.0, 0.0, 4.0, 3.0)
        """
        return bounds(curve for region in self.regions for curve in region.outline)


def mapped(geometry: Geometry, motion: Motion) -> Geometry:
    """The section moved, turned, mirrored or scaled. It is no longer what its name says."""
    regions = tuple(region.transformed(*motion) for region in geometry.regions)
    # Refuse a place or a size at which the shape has lost its digits.
    Tolerance.of(box_of(curve.start for region in regions for curve in region.outline))
    enlargement = math.hypot(*motion.matrix[:, 0])
    wear = scaled_wear(geometry.wear, enlargement)
    return replace(geometry, regions=regions, name=None, wear=wear)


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
    """The overlay of parts whose materials must go together. `warnings` are the parts' own."""
    check_mix((p.name, region.material) for p in parts if not p.void for region in p.regions)
    return _overlaid(_loose_apart(parts), snap, unit, warnings)


def common_unit(units: Iterable[tuple[str, str | None]], advice: str) -> str | None:
    """The one length unit of things given as (name, unit); those that state none take it too."""
    stated: dict[str, str] = {}  # the first name that states each unit
    for name, unit in units:
        if unit is not None:
            stated.setdefault(unit, name)
    if len(stated) > 1:
        (unit, name), (other_unit, other_name), *_ = stated.items()
        raise InputError(
            f"The lengths of {other_name} are in {other_unit}, and those of {name} in {unit}. "
            f"{advice}"
        )
    return next(iter(stated), None)


def _overlaid(
    parts: Sequence[Part], snap: float | None, unit: str | None, warnings: Iterable[str]
) -> Geometry:
    unit = None if unit is None else length_unit(unit)
    regions, more = overlay(parts, snap)
    return Geometry(regions, unit, warnings=tuple(dict.fromkeys([*warnings, *more])))


def _loose_apart(parts: Sequence[Part]) -> list[Part]:
    """The parts with their `loose` numbers shifted, so that only 0 is shared between parts."""
    apart, taken = [], 0
    for part in parts:
        regions = [replace(r, loose=r.loose + taken) if r.loose else r for r in part.regions]
        taken = max([taken, *(region.loose for region in regions)])
        apart.append(replace(part, regions=regions))
    return apart


def _of_walls(walls: Sequence[Wall], unit: str | None, snap: float | None) -> Geometry:
    parts, warnings = strips(walls, snap)
    return stacked(parts, snap, unit, warnings)


def _of_geometries(solids: dict[str, Any], voids: dict[str, Any], snap: float | None) -> Geometry:
    """The solids laid over one another, less the voids. Each is under its name for messages."""
    given = solids | voids
    for name, part in given.items():
        if not isinstance(part, Geometry):
            raise InputError(
                f"{name.capitalize()} must be a Geometry, not {type(part).__name__}. "
                "fesection.load makes one from a name, a file or a shapely polygon."
            )
    advice = "Convert one with fesection.load(part, unit=...)."
    unit = common_unit(((name, part.unit) for name, part in given.items()), advice)
    parts = [Part(part.regions, name, void=name in voids) for name, part in given.items()]
    geometry = stacked(parts, snap, unit, [w for part in given.values() for w in part.warnings])
    references = [part.reference for part in solids.values() if part.reference]
    rails = [part.rail for part in solids.values()]
    worn = [part.wear for part in solids.values() if part.wear]
    return replace(
        geometry,
        reference=references[0] if references else None,
        rail=rails[0] if len(rails) == 1 else None,
        wear=worn[0] if len(worn) == 1 else None,
    )
