"""Units of length, and numbers that carry a unit, such as "25 kNm".

A number with a unit is read into a `Measure`, which holds its exact size in newtons, metres,
seconds, kelvins and radians. `in_units` then gives it in newtons and the section's unit of length.
A mass is a force·s²/length, so its unit follows from those two: with N and mm it is the tonne.
"""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from fesection.errors import InputError, finite, suggest

# Nanometres are whole numbers, so a factor such as 25.4 is rounded only once.
_NANOMETRES = {
    "nm": 1,
    "um": 10**3,
    "mm": 10**6,
    "cm": 10**7,
    "dm": 10**8,
    "m": 10**9,
    "km": 10**12,
    "mil": 25_400,
    "in": 25_400_000,
    "ft": 304_800_000,
    "yd": 914_400_000,
}
_PREFIXES = {"nano": "nm", "micro": "um", "milli": "mm", "centi": "cm", "deci": "dm", "kilo": "km"}
_SPELLINGS = {
    **{unit: unit for unit in _NANOMETRES},
    **{
        prefix + word: unit
        for prefix, unit in {**_PREFIXES, "": "m"}.items()
        for word in ("metre", "metres", "meter", "meters")
    },
    **dict.fromkeys(("µm", "μm", "micron", "microns"), "um"),
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("foot", "feet"), "ft"),
    **dict.fromkeys(("yard", "yards"), "yd"),
}


def is_length_unit(name: str) -> bool:
    return name.strip().lower() in _SPELLINGS


def length_unit(name: Any) -> str:
    """The symbol of a unit of length, however it is spelled."""
    if not isinstance(name, str) or not is_length_unit(name):
        raise InputError(f"{name!r} is not a unit of length. Use one of {', '.join(_NANOMETRES)}.")
    return _SPELLINGS[name.strip().lower()]


def length_factor(a: str, b: str) -> float:
    """What a length in unit `a` is multiplied by to be in unit `b`."""
    return _NANOMETRES[length_unit(a)] / _NANOMETRES[length_unit(b)]


def stress_unit(unit: str | None) -> str | None:
    """The unit of stress when forces are in newtons and lengths in `unit`."""
    if unit is None:
        return None
    symbol = length_unit(unit)
    return {"mm": "MPa", "m": "Pa"}.get(symbol, f"N/{symbol}²")


class Exponents(NamedTuple):
    """The exponents of the base units in a unit."""

    force: int = 0
    length: int = 0
    time: int = 0
    temperature: int = 0
    angle: int = 0


@dataclass(frozen=True)
class QuantityKind:
    """A kind of physical quantity. `wording` names it in messages, with a unit as an example."""

    wording: str
    powers: Exponents

    def fits(self, powers: Exponents) -> bool:
        """Whether a unit with these `powers` measures this kind. Radians may be left unwritten."""
        return powers in (self.powers, self.powers._replace(angle=0))


LENGTH = QuantityKind("a length, such as mm or ft", Exponents(length=1))
AREA = QuantityKind("an area, such as cm2", Exponents(length=2))
SECOND_MOMENT = QuantityKind("a length to the fourth power, such as cm4", Exponents(length=4))
WARPING_CONSTANT = QuantityKind("a length to the sixth power, such as cm6", Exponents(length=6))
ANGLE = QuantityKind("an angle, such as rad or deg", Exponents(angle=1))
TWIST_RATE = QuantityKind("an angle per length, such as rad/m", Exponents(length=-1, angle=1))
FORCE = QuantityKind("a force, such as kN or kip", Exponents(force=1))
MOMENT = QuantityKind("a moment, such as kNm or kip*ft", Exponents(force=1, length=1))
BIMOMENT = QuantityKind("a bimoment, such as kNm2", Exponents(force=1, length=2))
LINE_LOAD = QuantityKind("a force per length, such as kN/m", Exponents(force=1, length=-1))
LINE_TORQUE = QuantityKind("a moment per length, such as kNm/m", Exponents(force=1))
STRESS = QuantityKind("a stress, such as MPa, GPa or ksi", Exponents(force=1, length=-2))
MASS = QuantityKind("a mass, such as kg or lb", Exponents(force=1, length=-1, time=2))
DENSITY = QuantityKind(
    "a mass per volume, such as kg/m3 or lb/ft3", Exponents(force=1, length=-4, time=2)
)
ROTARY_INERTIA = QuantityKind(
    "a mass times an area, such as kg*m2", Exponents(force=1, length=1, time=2)
)
ACCELERATION = QuantityKind("an acceleration, such as m/s2 or g", Exponents(length=1, time=-2))
TEMPERATURE = QuantityKind("a change of temperature, such as K or degF", Exponents(temperature=1))
EXPANSION = QuantityKind("a strain per degree, such as /K or /degF", Exponents(temperature=-1))

RESULTANTS = ("N", "Vy", "Vz", "My", "Mz", "Ts", "Tw", "B")
LOAD_KINDS = {
    **dict.fromkeys(("N", "Vy", "Vz", "Fx", "Fy", "Fz"), FORCE),
    **dict.fromkeys(("My", "Mz", "T", "Ts", "Tw"), MOMENT),
    **dict.fromkeys(("qx", "qy", "qz"), LINE_LOAD),
    "mT": LINE_TORQUE,
    "B": BIMOMENT,
}
# The power of length that goes with one force.
LOAD_POWER = {name: kind.powers.length for name, kind in LOAD_KINDS.items()}

_METRES = {unit: Fraction(size, 10**9) for unit, size in _NANOMETRES.items()}
_GRAVITY, _POUND_MASS = Fraction("9.80665"), Fraction("0.45359237")  # both by definition
_POUND = _POUND_MASS * _GRAVITY
_NEWTONS = {
    "N": Fraction(1),
    "daN": Fraction(10),
    "kN": Fraction(10**3),
    "MN": Fraction(10**6),
    "kgf": _GRAVITY,
    "tf": 1000 * _GRAVITY,
    **dict.fromkeys(("lbf", "lb", "lbs"), _POUND),
    **dict.fromkeys(("kip", "kips"), 1000 * _POUND),
}
_INCH, _FOOT = _METRES["in"], _METRES["ft"]
_DEGREE = Fraction(math.pi) / 180

# Each symbol in lower case, with its size in the base units and their powers.
Symbols = dict[str, tuple[Fraction, Exponents]]


def _symbols(kind: QuantityKind, sizes: dict[str, Any]) -> Symbols:
    return {name.lower(): (Fraction(size), kind.powers) for name, size in sizes.items()}


_LOAD_SYMBOLS = {
    **_symbols(FORCE, _NEWTONS),
    **_symbols(LENGTH, {name: _METRES[name] for name in ("mm", "cm", "dm", "m", "in", "ft")}),
    **_symbols(LINE_LOAD, {"plf": _POUND / _FOOT, "klf": 1000 * _POUND / _FOOT}),
    **_symbols(STRESS, {"Pa": 1, "kPa": 10**3, "MPa": 10**6, "GPa": 10**9}),
    **_symbols(STRESS, {"psi": _POUND / _INCH**2, "ksi": 1000 * _POUND / _INCH**2}),
    **_symbols(STRESS, {"psf": _POUND / _FOOT**2, "ksf": 1000 * _POUND / _FOOT**2}),
    **_symbols(ANGLE, {"rad": 1, "mrad": "1/1000", "deg": _DEGREE, "°": _DEGREE}),
}
_MASS_SYMBOLS = {
    **_symbols(MASS, {"g": "1/1000", "kg": 1, "t": 1000}),
    **_symbols(MASS, dict.fromkeys(("lb", "lbs", "lbm"), _POUND_MASS)),
    **_symbols(DENSITY, {"pcf": _POUND_MASS / _FOOT**3}),
}
_DEGREE_SYMBOLS = {
    **_symbols(TEMPERATURE, dict.fromkeys(("K", "°C", "degC"), 1)),
    **_symbols(TEMPERATURE, dict.fromkeys(("°F", "degF"), "5/9")),
}
_SECOND = dict.fromkeys(("s", "sec"), (Fraction(1), Exponents(time=1)))
# These letters have a meaning only in some kinds, and there they come first: in a density, lb is
# a mass. So "10 t" is never taken for a force, nor "5 k" for kelvins.
_OWN_SYMBOLS: dict[QuantityKind, Symbols] = {
    **dict.fromkeys((MASS, DENSITY, ROTARY_INERTIA), _MASS_SYMBOLS | _SECOND),
    **dict.fromkeys((TEMPERATURE, EXPANSION), _DEGREE_SYMBOLS),
    ACCELERATION: _symbols(ACCELERATION, {"g": _GRAVITY}) | _SECOND,
    LENGTH: _symbols(LENGTH, {name: _METRES[unit] for name, unit in _SPELLINGS.items()}),
}
# In any other case of letters these could be milli or mega, or begin with a metre.
_EXACT_CASE = {"mn": ("MN",), "mpa": ("MPa", "Mpa", "MPA", "mpa")}

NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_LONGEST_UNIT = 40  # characters
# What word processors and other keyboards put for the characters of a unit. Superscripts, special
# spaces and ℃ are left to Unicode's own normal form.
_LOOKALIKES = str.maketrans(dict.fromkeys("−–‑", "-") | dict.fromkeys("×∙•", "*") | {"º": "°"})


@dataclass(frozen=True, repr=False)
class Measure:
    """A number that was written with a unit. `size` is in the base units."""

    text: str
    size: Fraction
    kind: QuantityKind

    def __repr__(self) -> str:
        return repr(self.text)

    def __bool__(self) -> bool:
        return bool(self.size)

    def __neg__(self) -> "Measure":
        return replace(self, text=f"-{self.text}", size=-self.size)


def _plain(unit: str) -> str:
    """A unit in the characters of a plain keyboard. ⁻ becomes −, so it is translated twice."""
    return unicodedata.normalize("NFKC", unit.translate(_LOOKALIKES)).translate(_LOOKALIKES)


def _unit_size(text: str, name: str, kind: QuantityKind) -> Fraction:
    """The size of the unit `text`, a product of symbols. A slash divides by the next one only."""
    symbols = _LOAD_SYMBOLS | _OWN_SYMBOLS.get(kind, {})
    longest_first = "|".join(sorted(symbols, key=len, reverse=True)).replace("lbf", "lbf(?!t)")
    factor = re.compile(
        rf"[\s*·⋅.-]*(?P<slash>/?)\s*(?P<symbol>{longest_first})"
        r"(?:(?:\^|\*\*)?(?P<power>[2346]|-[1234]))?",
        re.IGNORECASE | re.ASCII,
    )
    text = text.strip()
    rest = re.sub(r"^1\s*/", "/", _plain(text))
    size, powers = Fraction(1), Exponents()
    while rest:
        match = factor.match(rest) if len(text) <= _LONGEST_UNIT else None
        written = match["symbol"] if match else ""
        if match is None or written not in _EXACT_CASE.get(written.lower(), [written]):
            near = suggest(text, _NEWTONS) if kind == FORCE else ""
            raise InputError(
                f"{name}: {text!r:.60} is not a known unit. Give {kind.wording}.{near}"
            )
        exponent = int(match["power"] or 1) * (-1 if match["slash"] else 1)
        symbol_size, symbol_powers = symbols[written.lower()]
        size *= symbol_size**exponent
        powers = Exponents(*(a + exponent * b for a, b in zip(powers, symbol_powers, strict=True)))
        rest = rest[match.end() :]
    if not kind.fits(powers):
        is_weight = kind == DENSITY and powers == Exponents(force=1, length=-3)
        hint = " Divide a weight by g: 77 kN/m3 is 7850 kg/m3." * is_weight
        raise InputError(f"{name} is {kind.wording}, so it cannot be in {text!r}.{hint}")
    return size


def amount(value: Any, name: str, kind: QuantityKind) -> float | Measure:
    """A number, or text that holds one with or without a unit of this `kind`."""
    if isinstance(value, Measure):
        return value if value.kind == kind else amount(value.text, name, kind)
    if not isinstance(value, str):
        return finite(value, name)
    text = value.strip().translate(_LOOKALIKES)
    # The number is matched for good, lest the e of 2e7 be taken for a unit.
    match = re.fullmatch(rf"((?>{NUMBER}))\s*((?:[^\W\d]|[/°℃℉]|1\s*/).*)?", text)
    if match is None:
        hint = " Write a decimal point, and no thousands separator." if "," in value else ""
        raise InputError(f"{name} must be a number, with or without a unit, not {value!r}.{hint}")
    number = finite(float(match[1]), name)
    if not match[2]:
        return number
    # As a decimal fraction, so that "0.6 m" is 600 mm to the last digit.
    return Measure(text, Fraction(repr(number)) * _unit_size(match[2], name, kind), kind)


def in_units(value: float | Measure, unit: str | None) -> float:
    """A measure in newtons and the length `unit`. A bare number is left as it is."""
    if not isinstance(value, Measure):
        return value
    powers = value.kind.powers
    if unit is None and (powers.length or powers.force):
        raise InputError(
            f"{value.text} has a unit, but the section's unit of length is not known. State it "
            'with unit = "mm" in the file, or with --unit.'
        )
    try:
        return float(value.size / _METRES[length_unit(unit or "m")] ** powers.length)
    except OverflowError:
        raise InputError(f"{value.text} is too large to be a finite number.") from None


def force_symbol(name: Any) -> str:
    """The symbol of a unit of force, in whatever case it is written."""
    known = {symbol.lower(): symbol for symbol in _NEWTONS}
    written = name.strip() if isinstance(name, str) else ""
    if written.lower() not in known or written not in _EXACT_CASE.get(written.lower(), [written]):
        raise InputError(f"{name!r} is not a unit of force. Use one of {', '.join(_NEWTONS)}.")
    return {"lb": "lbf", "lbs": "lbf", "kips": "kip"}.get(written.lower(), known[written.lower()])


def newtons_in(force_unit: str) -> float:
    return float(_NEWTONS[force_symbol(force_unit)])


def load_factor(text: str, resultant: str, unit: str | None) -> float:
    """What `resultant` in the unit `text` is multiplied by to be in newtons and `unit`."""
    kind = LOAD_KINDS[resultant]
    size = _unit_size(text, resultant, kind)
    if unit is None:
        raise InputError(
            f"{resultant} is in {text.strip()}, but the section's unit of length is not known. "
            "State it with --unit, or give the load as a bare number."
        )
    return in_units(Measure(text, size, kind), unit)


def parse_load(value: str | float, resultant: str, unit: str | None) -> tuple[float, bool]:
    """A load such as 2e7 or "25 kNm" in newtons and `unit`, and whether it carried a unit."""
    load = amount(value, resultant, LOAD_KINDS[resultant])
    try:
        return in_units(load, unit), isinstance(load, Measure)
    except InputError as error:
        raise InputError(f"{resultant}: {error}") from None
