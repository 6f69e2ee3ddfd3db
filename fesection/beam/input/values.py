"""Checks on single values of a member's input. Each returns the value in its standard form."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any, TypeAlias

import numpy as np

from fesection import units
from fesection.arrays import Floats
from fesection.errors import InputError, finite, positive, suggest

# A number, or text with its unit. In the parts that a `Beam` holds it is always a float.
Amount: TypeAlias = Any

# Products of five such numbers, as in a deflection, still fit a float.
_SMALLEST, _LARGEST = 1e-60, 1e60
MAX_MODES = 50
# A looser likeness would mislead: "hinged" is not "fixed".
_LIKENESS = 0.75


def _starts_as_number(value: Any) -> bool:
    return isinstance(value, str) and bool(re.match(r"\s*[-+−]?\.?\d", value))


def bounded(value: Any, name: str) -> float:
    """`value` as a float that products and powers can be formed from."""
    if _starts_as_number(value):
        raise InputError(f"{name} must be a plain number, without quotes or a unit, not {value!r}.")
    number = finite(value, name)
    if number and not _SMALLEST <= abs(number) <= _LARGEST:
        raise InputError(f"{name} is {number:g}, and its size must lie between 1e-60 and 1e60.")
    return number


def above_zero(value: Any, name: str) -> float:
    return positive(bounded(value, name), name)


def amount(value: Any, name: str, kind: units.QuantityKind) -> Amount:
    """`value` as a float or, if it is text with a unit of this `kind`, as a `Measure`."""
    if isinstance(value, units.Measure) or _starts_as_number(value):
        if isinstance(found := units.amount(value, name, kind), units.Measure):
            return found
        raise InputError(f"{name} is {value!r}: give it a unit, or leave out the quotes.")
    return bounded(value, name)


def positive_amount(
    value: Any, name: str, kind: units.QuantityKind, *, or_zero: bool = False
) -> Amount:
    found = amount(value, name, kind)
    size = found.size if isinstance(found, units.Measure) else found
    if size < 0 or (size == 0 and not or_zero):
        shown = found.text if isinstance(found, units.Measure) else f"{found:g}"
        raise InputError(
            f"{name} must be greater than {'or equal to ' * or_zero}zero, not {shown}."
        )
    return found


def float_array(value: Any, name: str) -> Floats:
    """One number, or lists of them, as an array of that shape."""
    try:
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or a list of numbers, not {value!r}.") from None


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def listed(value: Any, counts: Sequence[int], name: str, form: str) -> Any:
    """`value`, if it is a list whose length is one of `counts`. `form` says what is wanted."""
    if not is_list(value) or len(value) not in counts:
        raise InputError(f"{name} must be {form}, not {value!r}.")
    return value


def amounts(
    value: Any, count: int, name: str, kind: units.QuantityKind, form: str
) -> tuple[Amount, ...]:
    """`value` as a tuple of `count` amounts."""
    return tuple(amount(item, name, kind) for item in listed(value, [count], name, form))


def table(value: Any, name: str, example: str) -> Mapping[str, Any]:
    """`value`, if it maps names to values."""
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be a table such as {example}, not {value!r}.")
    return value


def one_of(word: Any, known: Sequence[str], what: str) -> str:
    """`word`, if it is among the `known` ones."""
    if isinstance(word, str) and word in known:
        return word
    near = get_close_matches(str(word).lower(), [name.lower() for name in known], cutoff=_LIKENESS)
    hint = suggest(str(word), [name for name in known if name.lower() in near])
    hint = hint or f" Choose from {', '.join(known)}."
    raise InputError(f"Unknown {what} {word!r}.{hint}")


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be true or false, not {value!r}.")
    return bool(value)


def check_count(count: float, most: int, things: str) -> None:
    """Refuse a member with more than `most` of these `things`."""
    if count > most:
        shown = f"{count:,.0f}" if count < 1e12 else f"{count:.0e}"
        raise InputError(f"The member has {shown} {things}, and the limit is {most:,}.")


def mode_count(value: Any, name: str) -> int:
    """`value` as a number of modes."""
    number = bounded(value, name)
    if number != int(number) or not 1 <= number <= MAX_MODES:
        raise InputError(f"{name} must be a whole number from 1 to {MAX_MODES}, not {value!r}.")
    return int(number)
