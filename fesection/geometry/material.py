"""Isotropic elastic materials."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, InitVar, dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from fesection import units
from fesection.errors import InputError, finite, positive

_KINDS = {"E": units.STRESS, "G": units.STRESS, "density": units.DENSITY, "fy": units.STRESS}
# How far a given G may lie from the one that nu gives: tables round steel's 80,769 to 81,000.
_G_TOLERANCE = 0.01


class _Written(NamedTuple):
    """A value that was written with a unit, and the number that a material now holds for it."""

    measure: units.Measure
    number: float


@dataclass(frozen=True)
class Material:
    """An isotropic elastic material: give `E` with `nu` or `G`.

    A name alone only labels part of a section, as the element sets of a mesh do. Each value but
    `nu` is a bare number in your own consistent units, or text with a unit, such as "210 GPa".
    Values with a unit are held in N and mm, until a section converts them to N and its own unit.

    Attributes:
        name: what results call it.
        E: Young's modulus, a force per area.
        nu: Poisson's ratio, above −1 and at most 0.5.
        G: the shear modulus; by default E / (2 (1 + nu)).
        density: mass per volume, in the mass unit that goes with the units of force and length.
            With N and mm that is t/mm³, so steel is 7.85e-9, or "7850 kg/m3".
        fy: the yield strength, for the utilisation.

    Raises:
        InputError: if a value is missing, out of range, or in a unit of the wrong dimension, or
            if `G` and `nu` disagree by more than 1%.

    Example:
        >>> import fesection as fs
        >>> steel = fs.Material("steel", E="210 GPa", nu=0.3, density="7850 kg/m3")
        >>> steel.E, round(steel.G), steel.density
        (210000.0, 80769, 7.85e-09)
    """

    name: str
    _: KW_ONLY
    E: Any = None
    nu: float | None = None
    G: Any = None
    density: Any = None
    fy: Any = None
    # By key. As an InitVar it passes through `replace`, yet is no field of the JSON.
    _written: InitVar[dict[str, _Written] | None] = None

    def __post_init__(self, _written: dict[str, _Written] | None) -> None:
        # A value that `replace` has changed no longer has its unit.
        written = {k: v for k, v in (_written or {}).items() if getattr(self, k) == v.number}
        for key, kind in _KINDS.items():
            name, value = f"{key} of material {self.name!r}", getattr(self, key)
            measure = units.amount(value, name, kind) if isinstance(value, str) else None
            if isinstance(measure, units.Measure):
                value = units.in_units(measure, "mm")
                written[key] = _Written(measure, value)
            if value is not None:
                object.__setattr__(self, key, positive(value, name))
        if self.E and self.G and ("E" in written) != ("G" in written):
            raise InputError(f"Give both E and G of material {self.name!r} a unit, or neither.")
        self._check_moduli()
        if "E" in written and "G" not in written:  # G has just been derived from nu
            E = written["E"].measure
            G = replace(E, size=E.size * Fraction(self.G) / Fraction(self.E))
            written["G"] = _Written(G, self.G)
        object.__setattr__(self, "_written", written)

    def _check_moduli(self) -> None:
        """Refuse moduli that are incomplete or disagree, and derive G if nu stands for it."""
        of = f"of material {self.name!r}"
        if self.E is None:
            if self.G is not None or self.nu is not None:
                raise InputError(f"E {of} is missing.")
        elif self.nu is not None:
            nu = finite(self.nu, f"nu {of}")
            if not -1 < nu <= 0.5:
                raise InputError(f"nu {of} must lie above -1 and at most 0.5, not {nu:g}.")
            G = self.E / (2 * (1 + nu))
            if self.G is None:
                object.__setattr__(self, "G", G)
            elif abs(self.G / G - 1) > _G_TOLERANCE:
                raise InputError(f"G and nu {of} disagree: nu gives G = {G:.6g}. Give only one.")
        elif self.G is None:
            raise InputError(f"Material {self.name!r} needs nu or G beside E.")


def keys_with_units(material: Material) -> frozenset[str]:
    """Which of E, G, density and fy were given with a unit, and so are in newtons."""
    return frozenset(vars(material)["_written"])


def in_unit(material: Material, unit: str | None) -> Material:
    """`material`, with the values that were given with a unit in newtons and the length `unit`."""
    try:
        written = {
            key: _Written(measure, units.in_units(measure, unit))
            for key, (measure, _) in vars(material)["_written"].items()
        }
    except InputError as error:
        raise InputError(f"Material {material.name!r}: {error}") from None
    numbers: dict[str, Any] = {key: value.number for key, value in written.items()}
    return replace(material, **numbers, _written=written) if written else material


def rescaled(material: Material, k: float) -> Material:
    """`material` where a length is `k` times as many units; force and mass keep their units.

    Only its bare numbers change. `in_unit` converts the others.
    """
    powers = {"E": 2, "G": 2, "fy": 2, "density": 3}
    numbers: dict[str, Any] = {
        key: getattr(material, key) / k**power
        for key, power in powers.items()
        if getattr(material, key) and key not in keys_with_units(material)
    }
    return replace(material, **numbers)


def check_material(material: Any) -> Material | None:
    """`material`, if it is one or is None."""
    if material is not None and not isinstance(material, Material):
        raise InputError(f"material must be a Material, not {material!r:.60}.")
    return material


def check_mix(used: Iterable[tuple[str, Material | None]]) -> None:
    """Refuse the materials of named parts if they cannot make one section."""
    first_part: dict[Material | None, str] = {}
    for part, material in used:
        first_part.setdefault(material, part)
    by_having_E = {bool(material and material.E): part for material, part in first_part.items()}
    if len(by_having_E) > 1:
        raise InputError(
            f"The material of {by_having_E[True]} has a modulus E, but {by_having_E[False]} has "
            "none. Give every part a material, or none."
        )
    by_name: dict[str, str] = {}
    for material, part in first_part.items():
        if material is not None:
            if material.name in by_name:
                raise InputError(
                    f"Two different materials are called {material.name!r}, in "
                    f"{by_name[material.name]} and in {part}. Rename one."
                )
            by_name[material.name] = part
