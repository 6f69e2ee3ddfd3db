"""The input of a batch: a section for each row, and the cells that pass through."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fesection.errors import InputError, suggest
from fesection.readers.tabular.table import InputTable, heading, read_table
from fesection.shapes.catalogue import _NOT_LENGTHS, SHAPES, Dimension
from fesection.shapes.syntax import proper_name
from fesection.units import length_unit

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_NUMERIC = re.compile(r"\W*\d")  # also 8% and 15 mm
_DEGREES = ("°", "deg", "degree", "degrees")


@dataclass(frozen=True)
class Worklist:
    """A source is a SECTION, or the InputError of a row that gives none.

    `table` is None for a list of sections. `unit` is the one that the dimensions' headings state.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    sources: Sequence[str | InputError]
    table: InputTable | None = None
    unit: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def base(self) -> str:
        """The folder that relative paths start from."""
        return os.path.dirname(self.table.path) if self.table else ""

    def where(self, row: int) -> str:
        return self.table.where(row) if self.table else self.rows[row][0]


def read_sheet(inputs: Sequence[str], shape: str | None) -> Worklist:
    if len(inputs) == 1 and Path(inputs[0]).suffix.lower() in TABLE_SUFFIXES:
        sheet = _of_sections(inputs[0]) if shape is None else _of_dimensions(inputs[0], shape)
        if not sheet.rows:
            raise InputError(f"{inputs[0]} has a header but no rows.")
        return sheet
    if shape is not None:
        raise InputError(f"--shape needs one table of dimensions: {', '.join(TABLE_SUFFIXES)}.")
    return Worklist(["section"], [[text] for text in inputs], inputs)


def _of_sections(path: str) -> Worklist:
    table = read_table(path, ["section"])
    if (column := table.column("section")) is None:
        raise InputError(
            f"{path} has no column named section. Add one, or give --shape if its columns are "
            "dimensions. If it is a list of points, it is one section: use `fesection analyze`."
        )
    sources = [row[column] or InputError("The section cell is empty.") for row in table.rows]
    return Worklist(table.header, table.rows, sources, table, None, table.only([]).assumptions())


def _of_dimensions(path: str, shape: str) -> Worklist:
    if (name := proper_name(shape)) not in SHAPES:
        raise InputError(
            f"There is no shape named {shape!r}.{suggest(shape, SHAPES)} "
            "`fesection shapes` lists them."
        )
    dimensions = SHAPES[name].dimensions
    table = read_table(path, [d.name for d in dimensions])
    given = {d: i for d in dimensions if (i := _column(table, d.name)) is not None}
    absent = [d for d in dimensions if d not in given]
    if missing := [d.name for d in absent if d.required]:
        raise InputError(
            f"{path} has no column for {', '.join(missing)}. The dimensions of {name} are "
            f"{', '.join(d.name for d in dimensions)}."
        )
    sizes, units = table.only(list(given.values())).without_units_row()
    sources = [_source(name, list(given), sizes, row) for row in range(len(sizes.rows))]
    notes = sizes.assumptions()
    others = [
        cell
        for i, cell in enumerate(table.header)
        if i not in given.values() and any(_NUMERIC.match(row[i]) for row in table.rows)
    ]
    if absent and others:  # one of them may be a dimension under another name
        notes += (
            f"These columns only pass through: {', '.join(others)}. These dimensions of {name} "
            f"have no column, and keep their defaults: {', '.join(d.name for d in absent)}.",
        )
    recased = {table.header[i]: d.name for d, i in given.items() if table.header[i][0].isupper()}
    if len(recased) < len(given):  # among small letters, a capital may mean something else
        notes += tuple(
            f"Column {cell} was read as the dimension {d}." for cell, d in recased.items()
        )
    rows = table.rows[len(table.rows) - len(sizes.rows) :]
    return Worklist(table.header, rows, sources, sizes, _unit(path, list(given), units), notes)


def _column(table: InputTable, name: str) -> int | None:
    """In any letter case, unless both are there: tables of profiles have A beside a."""
    exact = [
        i
        for i, cell in enumerate(table.header)
        if cell.startswith(name) and heading(cell)[0] == heading(name)[0]
    ]
    return exact[0] if len(exact) == 1 else table.column(name)


def _source(
    shape: str, dimensions: list[Dimension], sizes: InputTable, row: int
) -> str | InputError:
    try:
        values = [
            f"{d.name}={sizes.number(row, i)!r}"
            for i, d in enumerate(dimensions)
            if d.required or sizes.rows[row][i]
        ]
    except InputError as error:
        return InputError(str(error))  # without the traceback, which holds memory
    return f"{shape}:{','.join(values)}"


def _unit(path: str, dimensions: list[Dimension], units: Sequence[str]) -> str | None:
    """The one unit of length that the headings state."""
    stated: dict[str, str] = {}
    for d, unit in zip(dimensions, units, strict=True):
        if not unit or (d.name.endswith("angle") and unit.lower() in _DEGREES):
            continue
        try:
            if d.whole or d.name in _NOT_LENGTHS:
                raise InputError(f"it takes no unit such as {unit}; it is the {d.meaning}.")
            stated.setdefault(length_unit(unit), d.name)
        except InputError as error:
            raise InputError(f"{path}, column {d.name}: {error}") from None
    if len(stated) > 1:
        listed = " and ".join(f"{name} is in {unit}" for unit, name in stated.items())
        raise InputError(f"{path}: {listed}. Give all dimensions in one unit.")
    return next(iter(stated), None)
