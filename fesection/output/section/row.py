"""A section as one row of a batch's table of results."""

from dataclasses import fields
from typing import Any

from fesection.geometry.wear import WEAR_POWERS
from fesection.output.documents import plain
from fesection.output.print_units import Printed
from fesection.output.rails.values import rail_entries
from fesection.output.section.tables import printed_property, printed_stiffness, units_of
from fesection.section import Properties, Section, Stiffness

_PROPERTIES = [field.name for field in fields(Properties)]
_STIFFNESS = [field.name for field in fields(Stiffness)]
COLUMNS = (
    "error", "warnings", "unit", *_PROPERTIES, *_STIFFNESS, "reference", "converged", "J_lower",
    "J_upper",
)  # fmt: skip


def row_of(section: Section) -> dict[str, Any]:
    """Plain values by heading. In the units of a steel table, a heading names its unit."""
    values = {
        **vars(section.properties),
        **(vars(section.stiffness) if section.stiffness else {}),
        **vars(section.accuracy),
        "unit": section.unit,
        "reference": section.reference and section.reference.name,
        "warnings": " ".join(section.warnings),
        "error": None,
    }
    row = {name: plain(values.get(name)) for name in COLUMNS}
    rail = rail_entries(section)
    row |= plain(rail.pop("wear", {}) | rail)
    return _converted(row, section) if units_of(section).convention else row


def _converted(row: dict[str, Any], section: Section) -> dict[str, Any]:
    units = {name: printed_property(section, name) for name in _PROPERTIES}
    units |= {name: printed_stiffness(section, name) for name in _STIFFNESS}
    units |= dict.fromkeys(("J_lower", "J_upper"), units["J"])
    printing = units_of(section)
    units |= {name: printing.length(power) for name, power in WEAR_POWERS.items()}
    if printing.convention:
        units["mass_per_metre"] = printing.convention.mass_per_length
    converted = {}
    for name, value in row.items():
        unit = units.get(name, Printed(1.0, ""))
        if not unit.label:
            converted[name] = value
        elif value is not None:  # an empty mass or stiffness has no unit to head its column with
            converted[f"{name} [{unit.label}]"] = value * unit.factor
    converted["unit"] = printing.length().label
    return converted
