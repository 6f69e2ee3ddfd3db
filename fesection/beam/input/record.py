"""What the records of a member's input share: their places, cases, stretches and units."""

from collections.abc import Mapping
from typing import Any, ClassVar

from fesection import units
from fesection.arrays import Point
from fesection.beam.input.unknowns import UNKNOWNS
from fesection.beam.input.values import (
    Amount,
    amount,
    amounts,
    is_list,
    listed,
    one_of,
    positive_amount,
    table,
)
from fesection.errors import InputError

PLACES = ("shear-centre", "centroid", "top", "bottom", "top-flange", "bottom-flange")
DEFAULT_CASE = "default"
# The beam file's keys for the fields that Python cannot call so.
FILE_KEYS = {"start": "from", "end": "to"}

# A point (y, z) of the section, one of `PLACES`, or None for the default.
Place = Point | str | None
# The kind of a field's numbers or, for a table, of those under each of its keys.
Kinds = Mapping[str, units.QuantityKind | Mapping[str, units.QuantityKind]]


class Record:
    """A frozen dataclass that checks its fields and stores them in a standard form."""

    # The fields that may carry a unit. `work_units` converts them by this table.
    _KINDS: ClassVar[Kinds] = {}

    def _store(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _given(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) is not None]

    def _store_amounts(self, *names: str) -> None:
        """Check those of the fields `names` that are given, each as a single amount."""
        for name in self._given(*names):
            kind = self._KINDS[name]
            assert isinstance(kind, units.QuantityKind)
            self._store(**{name: amount(getattr(self, name), FILE_KEYS.get(name, name), kind)})


def stretch_of(part: Any, length: float) -> tuple[float, float]:
    """Where a part begins and ends on a member of this `length`; the same x twice for a point."""
    if getattr(part, "x", None) is not None:
        return part.x, part.x
    return part.start or 0.0, length if part.end is None else part.end


def place(at: Any) -> Any:
    if at is None:
        return None
    if isinstance(at, str):
        return one_of(at, PLACES, "place")
    return amounts(at, 2, "at", units.LENGTH, "a point [y, z] or the name of a place")


def case_name(name: Any) -> str:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"case must be a name in quotes, not {name!r}.")
    return name


def unknown_names(names: Any, key: str) -> tuple[str, ...]:
    """One name of an unknown, or a list of them, as a tuple."""
    names = [names] if isinstance(names, str) else names
    if not is_list(names):
        raise InputError(f'{key} must be a list such as ["v", "twist"], not {names!r}.')
    return tuple(one_of(name, UNKNOWNS, "motion") for name in names)


def by_unknown(given: Any, key: str, kinds: Mapping[str, units.QuantityKind]) -> dict[str, Amount]:
    """A table of an amount for each of some unknowns."""
    return {
        one_of(name, UNKNOWNS, "motion"): amount(value, f"{key}.{name}", kinds[name])
        for name, value in table(given, key, "{ twist = 1e5 }").items()
    }


def stiffnesses(given: Any, kinds: Mapping[str, units.QuantityKind]) -> dict[str, Amount]:
    """A table of springs, of which none is negative."""
    return {
        name: positive_amount(value, f"springs.{name}", kinds[name], or_zero=True)
        for name, value in by_unknown(given, "springs", kinds).items()
    }


def footprint(sides: Any, key: str, at: Place) -> tuple[Amount, Amount] | None:
    """A `patch` or a `seat`: its sides along and across the member. It is centred on `at`."""
    if sides is None:
        return None
    along, across = listed(sides, [2], key, "two lengths [along, across]")
    if at is None:
        raise InputError(f"A {key} lies on the surface: say where with at.")
    return (
        positive_amount(along, f"{key}'s length", units.LENGTH, or_zero=True),
        positive_amount(across, f"{key}'s width", units.LENGTH),
    )
