"""Section files: materials, regions and walls in TOML. docs/section-files.md lists the keys."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from fesection.errors import InputError, finite, suggest
from fesection.geometry import Geometry, Material
from fesection.geometry.curves.corners import Corner
from fesection.geometry.curves.extent import checked_snap
from fesection.geometry.curves.motion import Motion, reflection, rotation
from fesection.geometry.geometry import common_unit, mapped, stacked
from fesection.geometry.region import Part
from fesection.geometry.walls.strips import Wall, strips
from fesection.meshing import Mesh
from fesection.readers.convert import converted, smoothed, with_doubt_of_top_wear
from fesection.readers.text import decoded
from fesection.readers.toml import check_keys, parse_toml
from fesection.units import length_unit

VERSION = 1
_KEYS = ("version", "unit", "snap", "smooth", "reference", "materials", "region", "wall")
_MATERIAL_KEYS = ("E", "nu", "G", "density", "fy")
_COMMON_KEYS = ("material", "mirror", "rotate", "move")
_HEAD_KEYS = ("rail", "top_wear", "gauge_depth", "gauge_side")
_SHAPE_KEYS = ("layer", "part", "materials", *_HEAD_KEYS)
_REGION_KEYS = (
    "outline",
    "holes",
    "shape",
    "void",
    "loose",
    "smooth",
    "scale",
    "unit",
    *_SHAPE_KEYS,
    *_COMMON_KEYS,
)
_WALL_KEYS = ("points", "t", "closed", *_COMMON_KEYS)
_HEADER = re.compile(r"""^[ \t]*\[\[[ \t]*["']?(region|wall)["']?[ \t]*\]\]""", re.MULTILINE)

Load = Callable[..., Geometry | Mesh]


def read(path: Path, load: Load, *, snap: float | None = None) -> Geometry:
    """The section in a file. `load(text, base, **options)` resolves a SECTION that it names."""
    text, warnings = decoded(path)
    table = parse_toml(text, path)
    with _within(str(path)):
        _check_top(table)
        file = _File(
            path.parent,
            load,
            _materials(table.get("materials", {})),
            length_unit(table["unit"]) if "unit" in table else None,
            checked_snap(table.get("snap") if snap is None else snap),
            list(warnings),
        )
        geometry = smoothed(file.section(_entries(table, text)), table.get("smooth"))
        if "reference" in table:
            used = {r.material.name: r.material for r in geometry.regions if r.material}
            with _within("reference"):
                return geometry.with_reference(_named(table["reference"], used | file.materials))
        return geometry


@contextmanager
def _within(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = (f"{where}: {error}",)  # in place, to keep what a subclass carries
        raise


def _check_top(table: dict[str, Any]) -> None:
    version = table.get("version", VERSION)
    if isinstance(version, bool) or version != VERSION:
        raise InputError(f"version is {version!r}, and this fesection reads version {VERSION}.")
    for key, kind in (("outline", "region"), ("shape", "region"), ("points", "wall")):
        if key in table:
            raise InputError(f"{key} belongs under a line [[{kind}]].")
    check_keys(table, _KEYS, "the top of the file")


def _materials(tables: Any) -> dict[str, Material]:
    if not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        raise InputError("Each material needs its own heading, such as [materials.steel].")
    for name, table in tables.items():
        check_keys(table, _MATERIAL_KEYS, f"material {name!r}")
    return {name: Material(name, **table) for name, table in tables.items()}


def _named(name: Any, materials: dict[str, Material]) -> Material:
    if not isinstance(name, str):
        raise InputError(f"A material is given by its name in quotes, not as {name!r:.60}.")
    if name not in materials:
        advice = suggest(name, materials) or f" Define it under [materials.{name}]."
        raise InputError(f"There is no material {name!r}.{advice}")
    return materials[name]


def _entries(table: dict[str, Any], text: str) -> dict[str, dict[str, Any]]:
    """The regions and walls by name, in the file's order, which the parsed table has lost."""
    order = _HEADER.findall(text)
    waiting = {}
    for kind, keys in (("wall", _WALL_KEYS), ("region", _REGION_KEYS)):
        rows = table.get(kind, [])
        rows = rows if isinstance(rows, list) else [rows]
        for k, row in enumerate(rows, 1):
            if stray := isinstance(row, dict) and row.keys() & set(_KEYS) - set(keys):
                raise InputError(f"{kind} {k}: {min(stray)} belongs at the top of the file.")
            check_keys(row, keys, f"{kind} {k}")
        if order.count(kind) != len(rows):  # written inline, or as a single table
            order = [kind] * len(rows) + [other for other in order if other != kind]
        waiting[kind] = iter([(f"{kind} {k}", row) for k, row in enumerate(rows, 1)])
    if not order:
        raise InputError("There is no [[region]] and no [[wall]].")
    return dict(next(waiting[kind]) for kind in order)


def _flag(table: dict[str, Any], key: str) -> bool:
    if not isinstance(value := table.get(key, False), bool):
        raise InputError(f"{key} must be true or false, not {value!r:.60}.")
    return value


def _motion(table: dict[str, Any]) -> Motion:
    move = table.get("move", [0, 0])
    if not isinstance(move, list) or len(move) != 2:
        raise InputError(f"move must be [dy, dz], not {move!r:.60}.")
    matrix = rotation(finite(table.get("rotate", 0), "rotate"))
    if "mirror" in table:
        matrix = matrix @ reflection(table["mirror"])
    return Motion(matrix, (finite(move[0], "move: dy"), finite(move[1], "move: dz")))


def _layer_warnings(layers: dict[str, Geometry]) -> list[str]:
    """Each with its layer's name, but only once where it is true of all the layers."""
    shared = set.intersection(*(set(g.warnings) for g in layers.values()))
    notes = (
        note if note in shared else f"Layer {label!r}: {note}"
        for label, g in layers.items()
        for note in g.warnings
    )
    return list(dict.fromkeys(notes))


@dataclass(frozen=True)
class _File:
    folder: Path
    load: Load
    materials: dict[str, Material]
    unit: str | None
    snap: float
    warnings: list[str]

    def section(self, entries: dict[str, dict[str, Any]]) -> Geometry:
        parts: dict[str, Part] = {}
        walls, solids, units = [], [], [("the file", self.unit)]
        for name, table in entries.items():
            with _within(name):
                if name.startswith("wall"):
                    material = self._material(name, table, None)
                    walls.append(self._wall(name, table, material))
                    continue
                void, geometry = _flag(table, "void"), mapped(self._region(table), _motion(table))
                if void and table.keys() & {"material", "materials"}:
                    raise InputError("A void has no material.")
                if _flag(table, "loose"):
                    if void:
                        raise InputError("A void cannot be loose.")
                    geometry = geometry.loosened()
                regions = [
                    replace(r, material=self._material(name, table, r.material))
                    for r in (() if void else geometry.regions)
                ]
            parts[name] = Part(regions or geometry.regions, name, void)
            solids += [] if void else [geometry]
            units.append((name, geometry.unit))
            self.warnings.extend(f"{name.capitalize()}: {w}" for w in geometry.warnings)
        if walls:
            made, warnings = strips(walls, self.snap)
            parts |= {wall.name: part for wall, part in zip(walls, made, strict=True)}
            self.warnings.extend(warnings)
        unit = common_unit(units, "State the unit that you want at the top of the file.")
        whole = stacked([parts[name] for name in entries], self.snap, unit, self.warnings)
        worn = [solid.wear for solid in solids if solid.wear]
        alone = solids[0].rail if len(solids) == 1 and not walls else None
        return replace(whole, rail=alone, wear=worn[0] if len(worn) == 1 else None)

    def _material(self, name: str, table: dict[str, Any], own: Material | None) -> Material | None:
        """The material of an entry, or of a piece of one that came with `own`."""
        if "material" in table:
            return _named(table["material"], self.materials)
        if own and own.name in table.get("materials", ()):
            return _named(table["materials"][own.name], self.materials)
        if own and (own.E or own.fy or own.density):
            return own
        if own and own.name in self.materials:
            return self.materials[own.name]
        if len(self.materials) > 1:
            subject = f"Its part {own.name!r}" if own else "It"
            raise InputError(f"{subject} needs a material: {' or '.join(self.materials)}.")
        only = next(iter(self.materials.values()), None)
        if only and own:
            self.warnings.append(
                f"No material is named for {own.name!r} in {name}, so it is {only.name}."
            )
        return only or own

    def _wall(self, name: str, table: dict[str, Any], material: Material | None) -> Wall:
        for key in ("points", "t"):
            if key not in table:
                raise InputError(f"{key} is missing.")
        wall = Wall.of(table["points"], table["t"], material, "the wall", _flag(table, "closed"))
        motion = _motion(table)
        corners = [Corner(*motion.of(corner.point), corner.radius) for corner in wall.corners]
        return replace(wall, corners=corners, name=name)

    def _region(self, table: dict[str, Any]) -> Geometry:
        if ("outline" in table) == ("shape" in table):
            raise InputError("Give either an outline or a shape.")
        if "outline" in table:
            if stray := table.keys() & _SHAPE_KEYS:
                raise InputError(f"{min(stray)} goes with a shape, not with an outline.")
            geometry = Geometry.polygon(table["outline"], table.get("holes", ()), snap=self.snap)
        elif "holes" in table:
            raise InputError("holes go with an outline. Cut a shape by a region with void = true.")
        elif not isinstance(table["shape"], str):
            raise InputError(f"shape must be a name or a path, not {table['shape']!r:.60}.")
        else:
            geometry = self._labelled(table) if "materials" in table else self._shape(table)

        if geometry.wear and "scale" in table:
            raise InputError("A measured head's unit is found by its fit, so leave out scale.")
        foreign = self.unit and geometry.unit not in (None, self.unit)
        if foreign and "scale" in table and "unit" not in table:
            # The scale may have been meant as the conversion, which would then be made twice.
            raise InputError(
                f"Its lengths are in {geometry.unit} and the file's in {self.unit}. Leave out "
                f'scale to have them converted, or add unit = "{self.unit}" to have them both '
                "scaled and converted."
            )
        geometry = converted(geometry, table.get("unit"), table.get("scale"))
        return smoothed(converted(geometry, self.unit, None), table.get("smooth"))

    def _shape(self, table: dict[str, Any], **chosen: Any) -> Geometry:
        options = {
            key: table[key] for key in ("layer", "part", *_HEAD_KEYS) if key in table
        } | chosen
        section = self.load(table["shape"], self.folder, snap=self.snap, **options)
        if isinstance(section, Mesh):
            return import_module("fesection.readers").outline_of(section)
        return with_doubt_of_top_wear(section, table.get("top_wear"), table.get("unit", self.unit))

    def _labelled(self, table: dict[str, Any]) -> Geometry:
        """A shape whose pieces are labelled with the keys of its `materials` table."""
        labels = table["materials"]
        if not isinstance(labels, dict) or not labels:
            raise InputError('materials must be a table such as { FRAME = "steel" }.')
        if stray := table.keys() & {"material", "layer", "part"}:
            raise InputError(f"Give materials or {min(stray)}, not both.")
        if Path(table["shape"]).suffix.lower() in (".dxf", ".svg"):
            layers = {label: self._shape(table, layer=label, mapped=labels) for label in labels}
            parts = [
                Part([replace(r, material=Material(label)) for r in g.regions], f"layer {label!r}")
                for label, g in layers.items()
            ]
            unit = next(iter(layers.values())).unit
            return stacked(parts, self.snap, unit, _layer_warnings(layers))
        geometry = self._shape(table)
        found = [region.material.name for region in geometry.regions if region.material]
        if not found:
            raise InputError("Its shape has no layers, element sets or materials to map.")
        check_keys(labels, dict.fromkeys(found), "materials")
        return geometry
