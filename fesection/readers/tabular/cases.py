"""Load cases: a row a case, a column a resultant."""

import os
import re
from functools import cache

import numpy as np

from fesection import units
from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.readers.tabular import numerals
from fesection.readers.tabular.table import InputTable, heading, read_table
from fesection.units import RESULTANTS

_NAMES = ("case", "loadcase", "name", "combination", "combo", "lc", "label", "id", "no", "#")
# Another program's name for a load. Its axes and signs are unknown, and to drop it is unsafe.
_FOREIGN = re.compile(
    r"([fmvqnt][xyztuv123]{1,2}|[ntmvpqfb]|t[swp]|m[bw])[,.]?(ed|sd|d|k|max|min)?"
    r"|(axial|shear|moment|bending|torque|torsion|bimoment|normal|force).*"
)


def read_cases(
    path: str | os.PathLike[str], unit: str | None
) -> tuple[tuple[str, ...], dict[str, Floats], tuple[str, ...]]:
    """The names of the cases, an array for each resultant that is given, and warnings.

    Loads that carry a unit, in the heading, a row below it or the cell, become newtons and `unit`.
    """
    table = read_table(path, RESULTANTS)
    columns = {name: i for name in RESULTANTS if (i := table.column(name)) is not None}
    others = [i for i in range(len(table.header)) if i not in columns.values()]
    for i in others:
        if _FOREIGN.fullmatch(heading(table.header[i])[0]):
            raise InputError(
                f"{path}: column {table.header[i]} looks like a load, but the resultants are "
                f"{', '.join(RESULTANTS)}. Rename or remove it."
            )
    if not columns:
        raise InputError(f"{path} needs a header that names some of {', '.join(RESULTANTS)}.")

    loads, stated = table.only(list(columns.values())).without_units_row()
    if not loads.rows:
        raise InputError(f"{path} has a header but no load cases.")
    label = _label_column(table, others)
    rows = table.rows[len(table.rows) - len(loads.rows) :]
    names = tuple(
        " ".join(row[label].split()) if label is not None and row[label] else str(n)
        for n, row in enumerate(rows, 1)
    )
    values = {}
    carried: set[bool] = set()  # True if some loads had a unit, False if some had none
    for i, name in enumerate(columns):
        values[name], has_unit = _column(loads, i, name, stated[i], unit)
        carried |= has_unit

    notes = list(loads.assumptions())
    if ignored := [table.header[i] or f"number {i + 1}" for i in others if i != label]:
        notes.append(f"Ignored columns of {table.path.name}: {', '.join(ignored)}.")
    if True in carried:
        bare = " Loads with no unit were taken to be in these already." if False in carried else ""
        notes.append(
            f"Loads in {table.path.name} were converted to N and {unit}, so stresses are in "
            f"{units.stress_unit(unit)}.{bare}"
        )
    if names[-1].casefold().rstrip(":") in ("total", "totals", "sum"):
        notes.append(f"The last row of {table.path.name}, {names[-1]}, was read as a load case.")
    return names, values, tuple(notes)


def _label_column(table: InputTable, others: list[int]) -> int | None:
    """The column that names the cases: by its heading, or else the first that holds words."""
    named = {heading(table.header[i])[0] or table.header[i]: i for i in reversed(others)}
    worded = (i for i in others if not all(numerals.is_number(row[i]) for row in table.rows))
    return next((named[name] for name in _NAMES if name in named), next(worded, None))


def _column(
    table: InputTable, column: int, resultant: str, stated: str, unit: str | None
) -> tuple[Floats, set[bool]]:
    """The column's values, shape (cases,), and whether those that are not zero carried a unit.

    `stated` is the unit of the column as a whole, which a cell's own overrides.
    """
    factor = cache(lambda text: units.load_factor(text, resultant, unit))
    values, carried = np.empty(len(table.rows)), set()
    for row, cells in enumerate(table.rows):
        text, own = numerals.split_unit(cells[column])
        number = table.number(row, column, text)
        try:
            number *= factor(own or stated) if own or stated else 1.0
        except InputError as error:
            raise InputError(f"{table.where(row, column)}: {error}") from error
        if not np.isfinite(number):
            raise InputError(f"{table.where(row, column)}: {cells[column]} is too large.")
        values[row] = number
        if number:
            carried.add(bool(own or stated))
    return values, carried
