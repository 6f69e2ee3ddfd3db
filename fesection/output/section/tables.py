"""A section's properties as tables, with no digit beyond their accuracy."""

import math
from collections.abc import Mapping
from dataclasses import asdict, fields
from itertools import groupby

import numpy as np

from fesection.arrays import Point
from fesection.geometry.material import keys_with_units
from fesection.output.print_units import Printed, PrintUnits
from fesection.output.rails.values import rail_tables
from fesection.output.text import Table, coordinate, length_power, number
from fesection.section import Properties, Section
from fesection.section.internals import internals
from fesection.units import LOAD_POWER

_FIELDS = {field.name: field for field in fields(Properties)}
_POSITIONS = ("yc", "zc", "ys", "zs", "ypl", "zpl")
# What a steel table lists leads the table. Where y and z are not principal axes, the principal
# values lead too, for Iy and Wel_y alone would then mislead.
_CHIEF = ("A", "mass", "Iy", "Iz", "Wel_y", "Wel_z", "Wpl_y", "Wpl_z", "J", "Iw")
_CHIEF_IF_SKEW = ("Iyz", "alpha", "I1", "I2", "Wel_1", "Wel_2")
_CENTRES = ("yc", "zc", "ys", "zs")
_FIBRES = (
    ("Wel_y_top", "Wel_y_bottom"), ("Wel_z_right", "Wel_z_left"),
    ("Wel_1_pos", "Wel_1_neg"), ("Wel_2_pos", "Wel_2_neg"),
)  # fmt: skip
_SAME = 1e-7  # a relative difference that the six printed figures cannot show


def size_of(section: Section) -> float:
    return internals(section).size


def units_of(section: Section) -> PrintUnits:
    return PrintUnits.of_section(section.unit)


def section_tables(section: Section) -> list[Table]:
    rows = []
    for group, names in _groups(section.properties).items():
        rows += [[group], *(property_row(section, name) for name in names)]
    header = ["", "value", "unit", "error", ""]
    notes = []
    if parts := internals(section).loose_parts:
        notes = [f"Its {parts} parts slide along each other, so each bends about its own centroid."]
    title = f"Properties of {section.name or 'the section'}"
    properties = Table(title, header, "lrlrl", rows, notes)
    tables = [properties, *rail_tables(section)]
    if section.stiffness:
        tables += [_stiffness(section), materials_table(section)]
    return [*tables, _accuracy(section)]


def _groups(p: Properties) -> dict[str, list[str]]:
    """The names to show under each heading, leaving out those that only repeat another."""
    skew = abs(math.sin(math.radians(2 * p.alpha))) > _SAME
    chief = [*_CHIEF, *(_CHIEF_IF_SKEW if skew else ()), *_CENTRES]
    left_out = {name for name in ("mass", "decay_length") if getattr(p, name) is None}
    for one, other in _FIBRES:
        if math.isclose(getattr(p, one), getattr(p, other), rel_tol=_SAME):
            left_out |= {one, other}
    if not skew:
        principal = {n for n, f in _FIELDS.items() if f.metadata["group"] == "Principal axes"}
        left_out |= principal - {"alpha"}
    groups = {"Chief values": [name for name in chief if name not in left_out]}
    others = (name for name in _FIELDS if name not in chief and name not in left_out)
    for group, names in groupby(others, lambda name: _FIELDS[name].metadata["group"]):
        groups[group] = list(names)
    return groups


def property_row(section: Section, name: str) -> list[str]:
    """Its name, value, unit, error and meaning."""
    error, printed = section.accuracy.error[name], printed_property(section, name)
    shown = "" if error is None else "exact" if error < 1e-8 else f"{error:.0e}"
    value = _value(section, name, printed.factor)
    return [name, value, printed.label, shown, _FIELDS[name].metadata["meaning"]]


def printed_property(section: Section, name: str) -> Printed:
    power = _FIELDS[name].metadata["power"]
    if isinstance(power, int):
        return units_of(section).length(power)
    if name == "mass" and _has_unit(section, "density"):
        return _in_newtons(section).mass_per_length()
    return Printed(1.0, power.format(L=section.unit or "L"))


def _in_newtons(section: Section) -> PrintUnits:
    """For what follows from a material's values with units, whatever unit the loads are in."""
    return PrintUnits.of(section.unit, "N")


def _has_unit(section: Section, key: str) -> bool:
    """Whether all materials gave this value a unit. A bare one may be in kg or t, N or kip."""
    given = [m for m in section.materials if getattr(m, key) is not None]
    return bool(given) and all(key in keys_with_units(material) for material in given)


def printed_stiffness(section: Section, name: str) -> Printed:
    """The unit of EA, GJ and the like, whose names are a modulus and then a property."""
    power = _FIELDS[name[1:]].metadata["power"] - 2
    if _has_unit(section, "E"):
        return _in_newtons(section).load(power)
    return Printed(1.0, f"F·{length_power(section.unit, power)}" if power else "F")


def _value(section: Section, name: str, factor: float) -> str:
    p, size = section.properties, size_of(section)
    value, error = getattr(p, name), section.accuracy.error[name]
    if value is None or error is None:
        return number(None)
    if name in _POSITIONS:
        return coordinate(value * factor, size * factor, max(error, 1e-7) * size * factor)
    # What may be zero by symmetry has its error relative to a size of its own kind.
    Cy, Cz, Cw = np.zeros(3) if section.compliance is None else np.diag(section.compliance)
    scale = {
        "Iyz": p.I1, "alpha": 90, "pna_1": size, "pna_2": size, "beta_y": size, "beta_z": size,
        "beta_w": max(abs(value), 1), "Cyz": math.sqrt(Cy * Cz), "Cyw": math.sqrt(Cy * Cw),
        "Czw": math.sqrt(Cz * Cw),
    }  # fmt: skip
    absolute = error * scale[name] if name in scale else min(error, 0.5) * abs(value)
    return number(value * factor, absolute * factor)


def _stiffness(section: Section) -> Table:
    assert section.stiffness and section.reference
    rows = []
    for name, value in asdict(section.stiffness).items():
        error = min(section.accuracy.error[name[1:]] or 0.0, 0.5) * abs(value or 0.0)
        unit = printed_stiffness(section, name)
        rows.append([name, number(value and value * unit.factor, error * unit.factor), unit.label])
    note = f"The properties above are transformed to {section.reference.name}."
    note += " F is the force unit of the moduli." * (not _has_unit(section, "E"))
    return Table("Stiffness", ["", "value", "unit"], "lrl", rows, [note])


def materials_table(section: Section) -> Table:
    header, columns, units = [""], [], _in_newtons(section)
    for key in ("E", "G", "density", "fy"):
        unit = Printed(1.0, "")
        if _has_unit(section, key):
            unit = units.density() if key == "density" else units.stress()
        header.append(f"{key} ({unit.label})" if unit.label else key)
        values = (getattr(material, key) for material in section.materials)
        columns.append(["–" if value is None else f"{value * unit.factor:.6g}" for value in values])
    rows = list(zip((material.name for material in section.materials), *columns, strict=True))
    return Table("Materials", header, "lrrrr", rows)


def _accuracy(section: Section) -> Table:
    accuracy, mesh = section.accuracy, section.mesh
    printed = printed_property(section, "J")
    lower, upper = accuracy.J_lower * printed.factor, accuracy.J_upper * printed.factor
    # The last digit shown is the first that differs, and lies between the second and the tenth.
    step = 10.0 ** math.ceil(math.log10(min(upper - lower, upper / 10)))
    step = max(step, 10.0 ** (math.floor(math.log10(upper)) - 9))
    # Rounded outwards, so that the printed bracket still holds.
    bounds = math.floor(lower / step) * step, math.ceil(upper / step) * step
    low, high = (number(bound, 0.99 * step, digits=12) for bound in bounds)
    rows = [
        ["tolerance", f"{accuracy.tol:g}, {'met' if accuracy.converged else 'NOT met'}"],
        ["J lies between", f"{low} and {high} {printed.label}"],
        [
            "mesh",
            f"{len(mesh.elements):,} elements of order {mesh.order}, {len(mesh.nodes):,} nodes",
        ],
    ]
    notes = [
        "Errors are relative estimates; those of positions are relative to the section's size."
    ]
    if section.unit is None:
        notes.append("L is the input's unit of length.")
    if internals(section).hardly_warps:
        notes.append("The section hardly warps, so Iw and Js are held only to an absolute error.")
    if accuracy.singular_corners:
        notes.append(
            f"Wt leaves out the unbounded stress at sharp corners: {corner_list(section)}."
        )
    return Table("Accuracy", (), "ll", rows, notes)


def corner_list(section: Section) -> str:
    """The first few sharp re-entrant corners."""
    corners = section.accuracy.singular_corners
    shown = [printed_place(section, corner) for corner in corners[:4]]
    return ", ".join(shown) + (", …" if len(corners) > 4 else "")


def printed_place(section: Section, point: Point, coarseness: float = 1) -> str:
    """As (y, z), to a millionth of the section's size times `coarseness`."""
    factor = units_of(section).length().factor
    size = coarseness * size_of(section) * factor
    return f"({', '.join(coordinate(float(value) * factor, size) for value in point)})"


def load_words(section: Section, loads: Mapping[str, float]) -> list[str]:
    """Such as "My = 25 kNm", for each load that is not zero. They go in a picture's title."""
    words = []
    for name, value in loads.items():
        if value:
            unit = units_of(section).load(LOAD_POWER[name])
            words.append(f"{name} = {value * unit.factor:.4g} {unit.label if section.unit else ''}")
    return words


def star_note(rows: list[list[str]]) -> list[str]:
    if any(cell.endswith("*") for row in rows for cell in row[1:]):
        return ["* Away from the sharp corners, where the stress is unbounded."]
    return []
