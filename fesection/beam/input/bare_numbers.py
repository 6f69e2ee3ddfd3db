"""Warnings of bare numbers that were probably meant in another unit than they are taken in."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fesection import units
from fesection.beam.input.unknowns import FORCES, LINE_LOADS
from fesection.beam.input.values import Amount
from fesection.geometry.material import Material, keys_with_units

# Young's moduli of structural materials, in MPa. Steel's falls outside if it is read in newtons but
# meant in kN or kip, or the other way round.
_USUAL_E = (500.0, 1.5e6)
_ALONG_X = ("x", "from", "to", "every", "gap", "position")
# Points of the section and bows that are all below this share of the length are too small to be
# meant: 0.3 mm on 6 m.
_MINUTE = 5e-5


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
    """Bare forces that are taken in newtons, beside loads with units or lengths in inches."""
    forces = [number for number in given if number.value and number.kind.powers.force]
    if unit not in ("in", "ft"):
        forces = [number for number in forces if number.key in (*FORCES, *LINE_LOADS)]
        if not any(number.has_unit for number in forces):
            return
    if bare := [number for number in forces if not number.has_unit]:
        yield (
            f"{bare[0].key} = {bare[0].value:g} has no unit, though other numbers have, so it is "
            f"taken in N and {unit}. Give it its unit, or state that of bare numbers with "
            "force_unit."
        )


def doubtful_masses(given: Sequence[GivenNumber], unit: str, force_unit: str) -> Iterator[str]:
    """A bare mass among numbers with units, unless it happens to be in kilograms."""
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
    for keys in (("at",), ("v", "w")):
        across = [number for number in bare if number.key in keys]
        if all(abs(number.value) < _MINUTE * converted for number in across):
            doubtful += across
    if doubtful:
        yield (
            f"{doubtful[0].key} = {doubtful[0].value:g} has no unit, so it is taken in {unit}, "
            f"though the length is written as {length.text}. Give it its unit."
        )
