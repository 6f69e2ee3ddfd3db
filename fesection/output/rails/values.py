"""A rail's mass and wear, for the JSON, the tables and a batch's columns."""

import math
from dataclasses import fields
from typing import Any

from fesection.geometry.wear import Wear
from fesection.output.print_units import PrintUnits
from fesection.output.text import Table
from fesection.section import Section
from fesection.units import length_factor

STEEL_DENSITY = 7850  # kg/m³, as the rail standards take it
WEAR_COLUMNS = tuple(f.name for f in fields(Wear) if not f.name.startswith("_"))
_RESOLUTION = {1: 0.01, 2: 0.1}  # of a printed length and area, in mm and mm²
_NO_CANT = 1e-4
_HEIGHT_FROM = {
    "underside": "the undersides of the head",
    "unworn crown": "the crown, which matches the new rail's",
    "top wear": "the top wear that was given",
}


def wear_of(section: Section) -> Wear | None:
    return section.geometry.wear if section.geometry else None


def mass_per_metre(section: Section) -> float | None:
    """Of a steel rail, in kg/m. None for another section, or if a material gives its own mass."""
    is_rail = section.geometry is not None and section.geometry.rail is not None
    if not is_rail or section.unit is None or section.properties.mass is not None:
        return None
    return STEEL_DENSITY * section.properties.A * length_factor(section.unit, "m") ** 2


def rail_entries(section: Section) -> dict[str, Any]:
    """The JSON's `mass_per_metre` and `wear`, where the section has them."""
    entries: dict[str, Any] = {}
    if (mass := mass_per_metre(section)) is not None:
        entries["mass_per_metre"] = mass
    if wear := wear_of(section):
        entries["wear"] = {name: getattr(wear, name) for name in WEAR_COLUMNS}
    return entries


def rail_tables(section: Section) -> list[Table]:
    """The mass of a rail, and the wear if its head was measured; nothing for another section."""
    rows, wear = [], wear_of(section)
    if (mass := mass_per_metre(section)) is not None:
        convention = PrintUnits.of(section.unit).convention
        printed = convention.mass_per_length if convention else None
        factor, label = (printed.factor, printed.label) if printed else (1.0, "kg/m")
        rows.append(["mass", f"{mass * factor:.2f}", label, f"as steel of {STEEL_DENSITY} kg/m³"])
    if wear is None:
        return [Table("Rail", (), "lrll", rows)] if rows else []

    def row(name: str, meaning: str, power: int = 1) -> list[str]:
        return [name, *sized(getattr(wear, name), section.unit, power), meaning]

    depth = " ".join(sized(wear.gauge_depth, section.unit))
    rows = [
        row("W1", "vertical wear, on the axis"),
        row("W2", f"side wear, {depth} below the worn top"),
        row("W2_new_top", f"side wear, {depth} below the new top"),
        row("W3", "wear of the gauge corner, at 45°"),
        row("area_lost", "the new rail's area less the worn rail's", 2),
        ["head_loss", f"{round(100 * wear.head_loss, 1) + 0.0:.1f}", "%", "share of the new head"],
        *([row("lip_area", "metal outside the new head", 2)] if wear.lip_area else []),
        *rows,
        ["cant", _cant(wear.cant), "", "lean in the file's axes, towards the gauge side"],
        row("residual", "root mean square misfit of the parts that do not wear"),
        *([row("uncertainty", "of W1, from that misfit")] if wear.uncertainty is not None else []),
    ]
    note = (
        f"The gauge side is on the {wear.gauge_side}. The height was fixed by "
        f"{_HEIGHT_FROM[wear.height_from]}."
    )
    return [Table(f"Wear against a new {wear.rail}", (), "lrll", rows, [note])]


def sized(value: float | None, unit: str | None, power: int = 1) -> tuple[str, str]:
    """A length or an area in the printed unit, to about the resolution of an instrument."""
    printed = PrintUnits.of(unit).length(power)
    if value is None:
        return "–", printed.label
    step = _RESOLUTION[power] * length_factor("mm", unit or "mm") ** power * printed.factor
    decimals = max(0, math.ceil(-math.log10(step) - 0.5))
    return f"{round(value * printed.factor, decimals) + 0.0:.{decimals}f}", printed.label


def _cant(cant: float) -> str:
    return "0" if abs(cant) < _NO_CANT else f"{'-' * (cant < 0)}1:{1 / abs(cant):.1f}"
