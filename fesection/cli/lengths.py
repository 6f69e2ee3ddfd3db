"""Places on a member, as the command line gives them: bare, or with a unit."""

import re
from typing import TYPE_CHECKING

from fesection import units
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.beam import Beam

# An x in metres that is taken in millimetres lies within this share of the length.
_NEAR_START = 1e-3


def parsed(text: str, flag: str, form: str | None = None) -> list[float | units.Measure]:
    """The comma-separated lengths of an option: as many as its `form` shows, if it has one."""
    words = text.strip("() ").split(",")
    if form and (len(words) != form.count(",") + 1 or not all(re.search(r"\d", w) for w in words)):
        raise InputError(f"{flag} takes {form} as finite numbers, not {text!r}.")
    return [units.amount(word, flag, units.LENGTH) for word in words]


def along(member: "Beam", x: float | units.Measure, flag: str) -> float:
    """`x` in the member's unit. A bare one is refused if it looks meant in that of the length."""
    from fesection.beam.inspection import keys_with_units_of

    may_differ = not isinstance(x, units.Measure) and "length" in keys_with_units_of(member)
    place = units.in_units(x, member.unit)
    if may_differ and member.unit == "mm" and 0 < abs(place) <= _NEAR_START * member.length:
        raise InputError(
            f"{flag} {place:g} has no unit, though the member's length has. Write {place:g}m, "
            f"or {place:g}mm if it lies so near the start."
        )
    return place
