"""Beam property cards for other programs: one module a format, behind one `export`."""

import warnings
from collections.abc import Callable
from typing import Any

from fesection.errors import AnalysisWarning, InputError, suggest
from fesection.geometry import Material
from fesection.geometry.material import in_unit
from fesection.output.cards import abaqus, ansys, nastran, opensees
from fesection.output.cards.card import Card, check_id
from fesection.section import Section, analyze

FORMATS: dict[str, Callable[[Card], list[str]]] = {
    "nastran": nastran.lines,
    "abaqus": abaqus.lines,
    "ansys": ansys.lines,
    "opensees": opensees.lines,
}


def check_format(format: str) -> str:
    if str(format).lower() not in FORMATS:
        raise InputError(
            f"There is no format {format!r}.{suggest(str(format), FORMATS)} "
            f"The formats are {', '.join(FORMATS)}."
        )
    return format.lower()


def export(
    section: Any,
    format: str,
    *,
    id: int = 1,
    material_id: int | None = None,
    material: Material | None = None,
) -> str:
    """The beam property card of a section, for another program.

    A section whose axes are not principal is written in its principal axes, with a warning.

    Args:
        section: A `Section`, or anything that `analyze` takes.
        format: `nastran`, `abaqus`, `ansys` or `opensees`.
        id: The number of the property or section in the other program.
        material_id: The number of Nastran's material; by default `id`.
        material: The moduli and density, for a section that has none of its own.

    Returns:
        The card's text, in the section's units.

    Raises:
        InputError: The format is unknown, or it cannot describe this section.

    Example:
        >>> import fesection as fs
        >>> "PBEAM" in fs.export("A45", "nastran", id=7)
        True
    """
    write = FORMATS[check_format(format)]
    id = check_id(id, "id")
    material_id = id if material_id is None else check_id(material_id, "material_id")
    if not isinstance(section, Section):
        section = analyze(section)
    if isinstance(material, Material):
        material = in_unit(material, section.unit)
    card = Card.of(section, id, material_id, material)
    if card.turned:
        warnings.warn(card.turned, AnalysisWarning, stacklevel=2)
    return "\n".join(write(card)) + "\n"
