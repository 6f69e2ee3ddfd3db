"""Tables of plain text, which the terminal and the report both show."""

import math
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Table:
    """`align` has a letter for each column: l or r. A row of one cell heads the rows below it."""

    title: str
    header: Sequence[str]
    align: str
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()


def printable(text: str) -> str:
    """Users' text without the characters that would drive a terminal."""
    return _CONTROL.sub("?", text)


def named_by_case(
    warnings: Mapping[str, Iterable[str]], common: Iterable[str] = ()
) -> tuple[str, ...]:
    """The `warnings` of all cases, each once. One that does not hold for all names its cases.

    `common` are further ones that hold for all.
    """
    cases_of: dict[str, list[str]] = {}
    for case, notes in warnings.items():
        for note in dict.fromkeys(notes):
            cases_of.setdefault(note, []).append(case)
    cases_of |= {note: list(warnings) for note in common}
    return tuple(
        note if len(cases) == len(warnings) else f"{', '.join(cases)}: {note}"
        for note, cases in cases_of.items()
    )


def as_text(tables: Iterable[Table]) -> str:
    return printable("\n\n".join(map(_laid_out, tables)))


def _laid_out(table: Table) -> str:
    full = [row for row in (table.header, *table.rows) if len(row) > 1]
    widths = [max(map(len, column)) for column in zip(*full, strict=True)]
    lines = [table.title]
    for row in (table.header, *table.rows):
        if len(row) > 1:
            cells = zip(row, widths, table.align, strict=True)
            lines.append(
                "  " + "  ".join(c.ljust(w) if a == "l" else c.rjust(w) for c, w, a in cells)
            )
        else:
            lines += row
    lines += [textwrap.fill(note, 100) for note in table.notes]
    return "\n".join(line.rstrip() for line in lines)


def number(value: float | None, error: float = 0.0, digits: int = 6) -> str:
    """At most `digits` figures, and none finer than the absolute `error`; a dash if undefined."""
    if value is None:
        return "–"
    if abs(value) <= error or value == 0:
        return "0"
    first = math.floor(math.log10(abs(value)))
    if error > 0:
        digits = max(1, min(digits, first - math.ceil(math.log10(error)) + 1))
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -4 <= int(exponent) < digits:
        return f"{value:.{digits - 1 - int(exponent)}f}"
    return f"{mantissa}e{int(exponent)}"


def coordinate(value: float | None, size: float, error: float = 0.0) -> str:
    """A position, to a millionth of the section's `size` however far off the origin is."""
    text = number(value, max(error, 1e-6 * size / 3), digits=15)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text and not error else text


def length_power(unit: str | None, power: int) -> str:
    """Such as mm⁴, with L for a unit that is not known."""
    return "" if power == 0 else (unit or "L") + str(power).translate(_SUPERSCRIPT) * (power != 1)
