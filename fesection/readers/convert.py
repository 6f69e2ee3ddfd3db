"""What is done to a section once it is read: scaling, its unit, and smoothing."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from fesection.errors import InputError, positive
from fesection.geometry import Geometry, Material
from fesection.geometry.material import in_unit, keys_with_units, rescaled
from fesection.meshing import Mesh
from fesection.units import LENGTH, Measure, amount, in_units, length_factor, length_unit

Source = TypeVar("Source", bound=Geometry | Mesh)


def converted(section: Source, unit: str | None, scale: float | None) -> Source:
    """`section` enlarged by `scale`, then converted to `unit`, or labelled if it has none.

    Once the unit is known, values of materials that were written with a unit are expressed in it.
    """
    if scale is not None:
        section = _scaled(section, positive(scale, "scale"))
    if unit is not None:
        section = _in_length_unit(section, length_unit(unit))
    if section.unit and any(map(keys_with_units, _materials(section))):
        section = _with_materials(section, partial(in_unit, unit=section.unit))
    return section


def smoothed(section: Source, gap: float | str | None) -> Source:
    """`section` with curves fitted through its points, within the length `gap`, if one is given."""
    if gap is None:
        return section
    if isinstance(section, Mesh):
        raise InputError(
            "--smooth fits an outline, not a mesh. To fit the mesh's outline, name the mesh as a "
            "region's shape in a section file."
        )
    return _with(section.smoothed(in_units(amount(gap, "smooth", LENGTH), section.unit)))


def with_doubt_of_top_wear(section: Source, top_wear: Any, unit: str | None) -> Source:
    """A worn rail, with a warning if a bare `top_wear` may have been meant in `unit`, not in mm."""
    wear = getattr(section, "wear", None)
    if not wear or wear.height_from != "top wear" or length_unit(unit or "mm") == "mm":
        return section
    if top_wear is None or not (given := amount(top_wear, "top_wear", LENGTH)):
        return section
    if isinstance(given, Measure):
        return section
    note = (
        f"top_wear = {given:g} has no unit, so it is taken in mm, not in {unit}. Give it its unit."
    )
    return _with(section, warnings=(*section.warnings, note))


def _in_length_unit(section: Source, unit: str) -> Source:
    if section.unit is None or (k := length_factor(section.unit, unit)) == 1:
        return _with(section, unit=unit)
    notes = [f"Lengths were converted from {section.unit} to {unit}: multiplied by {k:.10g}."]
    if any(rescaled(material, k) != material for material in _materials(section)):
        notes.append(
            f"Moduli and strengths were converted to force per {unit}², and densities to mass "
            f"per {unit}³."
        )
    section = _with_materials(_scaled(section, k), partial(rescaled, k=k))
    return _with(section, unit=unit, warnings=(*section.warnings, *notes))


def _with(section: Any, **changes: Any) -> Any:
    return replace(section, **changes)


def _scaled(section: Source, k: float) -> Source:
    if isinstance(section, Mesh):
        return _with(section, nodes=section.nodes * k)
    return _with(section.scaled(k), name=section.name)


def _materials(section: Geometry | Mesh) -> list[Material]:
    used = section.materials if isinstance(section, Mesh) else [r.material for r in section.regions]
    return [material for material in (*used, getattr(section, "reference", None)) if material]


def _with_materials(section: Source, change: Callable[[Material], Material]) -> Source:
    if reference := getattr(section, "reference", None):
        section = _with(section, reference=change(reference))
    if isinstance(section, Mesh):
        return _with(section, materials=tuple(map(change, section.materials)))
    regions = (replace(r, material=r.material and change(r.material)) for r in section.regions)
    return _with(section, regions=tuple(regions))
