"""The units that a member is worked in, and the conversion of its input to them.

A member of bare numbers is left as it is, and `force_unit` only labels it. Once any number
carries a unit, the work is in newtons and the section's unit of length. Bare numbers are then in
that unit of length and in `force_unit`, by default the newton.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from fesection import units
from fesection.beam.input import bare_numbers
from fesection.beam.input.bare_numbers import GivenNumber
from fesection.beam.input.parts import PARTS, Segment, Train
from fesection.beam.input.record import FILE_KEYS
from fesection.beam.input.values import Amount, amount, is_list
from fesection.errors import InputError
from fesection.geometry.material import Material, keys_with_units

_VALUE_KINDS = {
    "length": units.LENGTH,
    **dict.fromkeys(("E", "G"), units.STRESS),
    "density": units.DENSITY,
    "expansion": units.EXPANSION,
}
# Of a section that is given by its constants. beta_w has no dimension.
CONSTANT_KINDS = {
    **dict.fromkeys(("A", "Asy", "Asz"), units.AREA),
    **dict.fromkeys(("Iy", "Iz", "Iyz", "J", "Js"), units.SECOND_MOMENT),
    "Iw": units.WARPING_CONSTANT,
    **dict.fromkeys(("yc", "zc", "ys", "zs", "beta_y", "beta_z"), units.LENGTH),
}
_POINT_KINDS = (units.LENGTH, units.LENGTH, units.AREA)  # y, z and ω

# Takes one number with its key and kind, and gives what is to stand in its place.
Convert = Callable[[Amount, str, units.QuantityKind], Amount]


@dataclass(frozen=True)
class Converted:
    """A member's input in the units of the work."""

    arguments: dict[str, Any]  # those of `Beam`, with floats for all amounts
    force_unit: str | None
    with_units: frozenset[str]  # the keys that had a unit
    warnings: tuple[str, ...]
    # The largest point force, if nothing but the default makes it newtons and no warning says so.
    assumed_force: GivenNumber | None = None


def in_work_units(
    arguments: Mapping[str, Any],
    unit: str | None,
    force_unit: str | None,
    materials: Iterable[Material],
) -> Converted:
    """The `arguments` of a member, whose sections are in `unit` and have these `materials`."""
    given: list[GivenNumber] = []

    def note(value: Amount, key: str, kind: units.QuantityKind) -> Amount:
        given.append(GivenNumber(amount(value, key, kind), key, kind))
        return given[-1].value

    checked = _each_number(arguments, note)
    materials = list(materials)
    with_units = {number.key for number in given if number.has_unit}
    with_units = with_units.union(*map(keys_with_units, materials))
    # Degrees, of angle or of temperature, say nothing about the unit of force.
    in_newtons = any(map(keys_with_units, materials)) or any(
        n.has_unit and (n.kind.powers.force or n.kind.powers.length) for n in given
    )
    warnings: tuple[str, ...] = ()
    if unit and in_newtons:
        warnings = tuple(_doubts(given, materials, unit, force_unit))
    elif unit and force_unit:
        warnings = tuple(bare_numbers.odd_modulus(given, materials, unit, force_unit))
    if not with_units:
        return Converted(checked, force_unit, frozenset(), warnings)

    _refuse_mixed_degrees(given)
    bare_force = units.newtons_in(force_unit) if force_unit and in_newtons else 1.0
    if bare_force != 1:
        _refuse_bare_materials(materials, force_unit)

    def convert(value: Amount, key: str, kind: units.QuantityKind) -> float:
        if isinstance(value, units.Measure):
            return units.in_units(value, unit)
        return value * bare_force**kind.powers.force

    converted = _each_number(checked, convert)
    is_assumed = in_newtons and force_unit is None and not warnings
    return Converted(
        converted,
        "N" if in_newtons else force_unit,
        frozenset(with_units),
        warnings,
        bare_numbers.largest_bare_force(given) if is_assumed else None,
    )


def _each_number(arguments: Mapping[str, Any], convert: Convert) -> dict[str, Any]:
    """The arguments, with `convert` applied to every number that may carry a unit."""
    found = {
        key: convert(arguments[key], key, kind)
        for key, kind in _VALUE_KINDS.items()
        if arguments[key] is not None
    }
    found["section"] = _constants(arguments["section"], convert)
    found["points"] = {
        name: tuple(
            convert(value, f"Point {name!r}", kind)
            for value, kind in zip(point, _POINT_KINDS, strict=False)
        )
        if is_list(point) and len(point) <= len(_POINT_KINDS)
        else point
        for name, point in arguments["points"].items()
    }
    for name in PARTS:
        found[name] = tuple(_record(part, convert) for part in arguments[name])
    return {**arguments, **found}


def _constants(section: Any, convert: Convert) -> Any:
    if not isinstance(section, Mapping):
        return section
    return {
        key: convert(value, key, CONSTANT_KINDS[key]) if key in CONSTANT_KINDS else value
        for key, value in section.items()
    }


def _record(part: Any, convert: Convert) -> Any:
    def each(value: Any, key: str, kind: Any) -> Any:
        if isinstance(value, Mapping):
            return {name: each(item, f"{key}.{name}", kind[name]) for name, item in value.items()}
        if isinstance(value, tuple):
            return tuple(each(item, key, kind) for item in value)
        return value if value is None or isinstance(value, str) else convert(value, key, kind)

    kinds = part._KINDS
    found = {
        name: each(getattr(part, name), FILE_KEYS.get(name, name), kinds[name]) for name in kinds
    }
    if isinstance(part, Segment) and isinstance(part.section, Mapping):
        found["section"] = _constants(part.section, convert)
    if isinstance(part, Train):
        found["wheels"] = tuple(_record(wheel, convert) for wheel in part.wheels)
    changes = {name: value for name, value in found.items() if value != getattr(part, name)}
    return replace(part, **changes) if changes else part


def _refuse_mixed_degrees(given: list[GivenNumber]) -> None:
    thermal = [number for number in given if number.kind.powers.temperature]
    fahrenheit = [n for n in thermal if n.has_unit and re.search("[Ff℉]", n.value.text)]
    if fahrenheit and (bare := [n for n in thermal if not n.has_unit]):
        raise InputError(f"{fahrenheit[0].key} is in °F, so give {bare[0].key} its unit too.")


def _refuse_bare_materials(materials: list[Material], force_unit: str | None) -> None:
    """A section is analysed with its materials as they are, so they must be in newtons."""
    for material in materials:
        for key in ("E", "density", "fy"):
            if getattr(material, key) and key not in keys_with_units(material):
                raise InputError(
                    f"Some numbers carry a unit and bare ones are in {force_unit}, so give {key} "
                    f"of material {material.name!r} its unit too."
                )


def _doubts(
    given: list[GivenNumber], materials: list[Material], unit: str, force_unit: str | None
) -> Iterator[str]:
    """The warnings on bare numbers beside others that put the work in newtons."""
    yield from bare_numbers.odd_modulus(given, materials, unit, force_unit or "N")
    if force_unit is None:
        yield from bare_numbers.doubtful_forces(given, unit)
    yield from bare_numbers.doubtful_masses(given, unit, force_unit or "N")
    yield from bare_numbers.doubtful_lengths(given, unit)
    yield from bare_numbers.grouped_thousands(given)
