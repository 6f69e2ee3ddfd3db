"""Warnings of numbers that were probably meant in another unit than they are taken in."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fesection import units
from fesection.beam.input.parts.loads import POINT_FORCES
from fesection.beam.input.unknowns import FORCES, LINE_LOADS
from fesection.beam.input.values import Amount
from fesection.geometry.material import Material, keys_with_units

# Young's moduli of structural materials, in MPa. Steel's falls outside if it is read in newtons but
# meant in kN or kip, or the other way round.
_USUAL_E = (500.0, 1.5e6)
_ALONG_X = ("x", "from", "to", "every", "gap", "position")
# Bows and lengths across the member that are all below this share of its length are too small to
# be meant: 0.3 mm on 6 m.
_MINUTE = 5e-5
# So are lengths across it that are all below this share of the unit that its length is written in:
# a millimetre, beside metres.
_MINUTE_OF_UNIT = 1e-3
_ACROSS = ("at", "move", "patch", "seat", "width", "Point")
# A force that strains the whole section by less than this, 0.1 MPa in steel, is hardly meant as a
# load. A wheel of 120 kN that is read as 120 N strains a rail by 7e-8.
_SLIGHT_STRAIN = 5e-7
# Where a point groups thousands, 7.850 is 7850. That is likely only before these small units, each
# in base units: before t/m3, kN or m the same number is natural as it stands.
_SMALL_UNITS = {
    units.LENGTH: 1e-3,
    units.FORCE: 1.0,
    units.STRESS: 1e6,
    units.MASS: 1.0,
    units.DENSITY: 1.0,
}
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}\.\d\d0")


class GivenNumber(NamedTuple):
    value: Amount
    key: str
    kind: units.QuantityKind

    @property
    def has_unit(self) -> bool:
        return isinstance(self.value, units.Measure)


def odd_modulus(
    given: Sequence[GivenNumber], materials: Sequence[Material], unit: str, force_unit: str
) -> Iterator[str]:
    """A bare E, of the member or of a material, that no structural material has in these units."""
    moduli = [number.value for number in given if number.key == "E" and not number.has_unit]
    moduli += [m.E for m in materials if m.E and "E" not in keys_with_units(m)]
    for E in moduli:
        megapascals = E * units.newtons_in(force_unit) / units.length_factor(unit, "mm") ** 2
        if not _USUAL_E[0] <= megapascals <= _USUAL_E[1]:
            yield (
                f"E = {E:g} has no unit, so it is taken in {force_unit}/{unit}², which makes it "
                f'{megapascals / 1e3:.4g} GPa. If that is not meant, write it as E = "210 GPa".'
            )
            return


def doubtful_forces(given: Sequence[GivenNumber], unit: str) -> Iterator[str]:
    """Bare loads and springs in newtons, beside others with units or lengths in inches."""
    forces = [number for number in given if number.value and number.kind.powers.force]
    if unit not in ("in", "ft"):
        loads = [number for number in forces if number.key in (*FORCES, *LINE_LOADS)]
        springs = [number for number in forces if number.key.startswith("springs.")]
        if not any(number.has_unit for number in loads + springs):
            return
        forces = loads + springs
    if bare := [number for number in forces if not number.has_unit]:
        yield (
            f"{bare[0].key} = {bare[0].value:g} has no unit, though other numbers have, so it is "
            f"taken in N and {unit}. Give it its unit, or state that of bare numbers with "
            "force_unit."
        )


def largest_bare_force(given: Sequence[GivenNumber]) -> GivenNumber | None:
    """The largest point force, if they are all bare."""
    forces = [number for number in given if number.key in POINT_FORCES and number.value]
    if any(number.has_unit for number in forces):
        return None
    return max(forces, key=lambda number: abs(number.value), default=None)


def slight_force(force: GivenNumber | None, EA: float) -> Iterator[str]:
    """A `force` that is taken in newtons, and is then far too small for a section of this `EA`."""
    if force and math.isfinite(EA) and abs(force.value) < _SLIGHT_STRAIN * EA:
        yield (
            f"{force.key} = {force.value:g} has no unit, so it is taken in N, which is next to "
            f'nothing on this section. Give it its unit, as in "{force.value:g} kN", or state '
            "that of bare numbers with force_unit."
        )


def grouped_thousands(given: Sequence[GivenNumber]) -> Iterator[str]:
    """A number such as "7.850 kg/m3", whose point may have been meant to group thousands."""
    for number in given:
        if not number.has_unit or number.key.split()[0] in _ACROSS:
            continue
        written = re.findall(units.NUMBER, number.value.text)[0]
        if _GROUPED.fullmatch(written) and math.isclose(
            abs(number.value.size / float(written)), _SMALL_UNITS.get(number.kind, 0.0)
        ):
            yield (
                f"In {number.key} = {number.value.text} the point is a decimal point. Write "
                f"{written.replace('.', '')} if it groups thousands, and otherwise "
                f"{float(written):g}."
            )
            return


def doubtful_masses(given: Sequence[GivenNumber], unit: str, force_unit: str) -> Iterator[str]:
    """A bare mass or inertia among numbers with units, unless it happens to be in kilograms."""
    kilograms = units.newtons_in(force_unit) / units.length_factor(unit, "m")
    if kilograms == 1:
        return
    for number in given:
        if number.key == "mass" and not number.has_unit:
            yield (
                f"mass = {number.value:g} has no unit, though other numbers have, so it is taken "
                f'as {number.value * kilograms:.6g} kg. Give it its unit, as in "250 kg".'
            )
            return
    for number in given:
        if number.key == "inertia" and number.value and not number.has_unit:
            size = number.value * kilograms * units.length_factor(unit, "m") ** 2
            yield (
                f"inertia = {number.value:g} has no unit, though other numbers have, so it is "
                f'taken as {size:.6g} kg·m². Give it its unit, as in "12 kg*m2".'
            )
            return


def doubtful_lengths(given: Sequence[GivenNumber], unit: str) -> Iterator[str]:
    """Bare lengths that look as if they were in the larger unit that the member's length has."""
    length = next((number.value for number in given if number.key == "length"), None)
    if not isinstance(length, units.Measure):
        return
    converted = units.in_units(length, unit)
    written = float(re.findall(units.NUMBER, length.text)[0])  # the 6 of "6 m"
    if converted <= written:
        return
    bare = [number for number in given if number.value and not number.has_unit]
    doubtful = [n for n in bare if n.key in _ALONG_X and abs(n.value) <= written]
    least_bow = _MINUTE * converted
    least_across = max(least_bow, _MINUTE_OF_UNIT * converted / written)
    for keys, least in [*(((key,), least_across) for key in _ACROSS), (("v", "w"), least_bow)]:
        group = [number for number in bare if number.key.split()[0] in keys]
        if all(abs(number.value) < least for number in group):
            doubtful += group
    if doubtful:
        yield (
            f"{doubtful[0].key} = {doubtful[0].value:g} has no unit, so it is taken in {unit}, "
            f"though the length is written as {length.text}. Give it its unit."
        )
