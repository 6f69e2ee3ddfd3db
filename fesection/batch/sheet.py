"""The input of a batch: a section for each row, and the cells that pass through."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fesection.batch.jobs import HeadSource
from fesection.errors import InputError, suggest
from fesection.readers.tabular import numerals
from fesection.readers.tabular.table import InputTable, heading, read_table
from fesection.shapes.catalogue import _NOT_LENGTHS, SHAPES, Dimension
from fesection.shapes.syntax import proper_name
from fesection.units import length_unit

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_HEAD_LENGTHS = ("top_wear", "gauge_depth")
_HEAD_KEYS = ("rail", *_HEAD_LENGTHS, "gauge_side")
_NUMERIC = re.compile(r"\W*\d")  # also 8% and 15 mm
_DEGREES = ("°", "deg", "degree", "degrees")


@dataclass(frozen=True)
class Worklist:
    """A source is a SECTION, or the InputError of a row that gives none.

    `table` is None for a list of sections. `unit` is the one that the dimensions' headings state.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    sources: Sequence[str | HeadSource | InputError]
    table: InputTable | None = None
    unit: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def base(self) -> str:
        """The folder that relative paths start from."""
        return os.path.dirname(self.table.path) if self.table else ""

    def where(self, row: int) -> str:
        return self.table.where(row) if self.table else self.rows[row][0]


def read_sheet(inputs: Sequence[str], shape: str | None, of_heads: bool = False) -> Worklist:
    """`of_heads` says that a rail was named, so that plain lists of points are measured heads."""
    if len(inputs) == 1 and Path(inputs[0]).suffix.lower() in TABLE_SUFFIXES:
        path = inputs[0]
        if shape is not None or not of_heads or _has_section_column(path):
            sheet = _of_sections(path, of_heads) if shape is None else _of_dimensions(path, shape)
            if not sheet.rows:
                raise InputError(f"{path} has a header but no rows.")
            return sheet
    if shape is not None:
        raise InputError(f"--shape needs one table of dimensions: {', '.join(TABLE_SUFFIXES)}.")
    sources, notes = [], []
    for text in inputs:
        heads, others = _heads_in(text, of_heads) if os.path.isdir(text) else ([text], [])
        sources += heads
        if others:
            shown = ", ".join(others[:5]) + ", …" * (len(others) > 5)
            notes.append(f"In {text}, these are not measured heads and were left out: {shown}.")
    return Worklist(["section"], [[text] for text in sources], sources, warnings=tuple(notes))


def _has_section_column(path: str) -> bool:
    try:
        return read_table(path, ["section"]).column("section") is not None
    except InputError:  # the reader of heads will say what is wrong with it
        return False


def _heads_in(folder: str, with_lists: bool) -> tuple[list[str], list[str]]:
    """The paths of a folder's measured heads, with km2 before km10, and its other files' names."""

    def natural(name: str) -> list[str | int]:
        return [int(piece) if piece.isdecimal() else piece for piece in re.split(r"(\d+)", name)]

    suffixes = (".ban", ".prr", *((".txt", ".dat", ".csv", ".tsv") if with_lists else ()))
    names = sorted((entry.name for entry in os.scandir(folder) if entry.is_file()), key=natural)
    heads = [name for name in names if name.lower().endswith(suffixes) and name[0] != "."]
    if not heads:
        raise InputError(
            f"The folder {folder} has no measured head ({', '.join(suffixes)}). For other "
            "sections, name the files, as in *.dxf."
        )
    others = [name for name in names if name not in heads and name[0] != "."]
    return [os.path.join(folder, name) for name in heads], others


def _of_sections(path: str, of_heads: bool) -> Worklist:
    table = read_table(path, ["section"])
    if (column := table.column("section")) is None:
        raise InputError(
            f"{path} has no column named section. Add one, or give --shape if its columns are "
            "dimensions. If it is a list of points, it is one section: use `fesection analyze`."
        )
    columns = {key: i for key in _HEAD_KEYS if (i := table.column(key)) is not None}
    units = dict.fromkeys(_HEAD_LENGTHS, "")
    if lengths := [key for key in _HEAD_LENGTHS if key in columns]:
        table, stated = _without_units_row(table, column, [columns[key] for key in lengths])
        units = dict(zip(lengths, stated, strict=True))
    rows = range(len(table.rows))
    sources = [_row_source(table, row, column, columns, units, of_heads) for row in rows]
    return Worklist(table.header, table.rows, sources, table, None, table.only([]).assumptions())


def _without_units_row(
    table: InputTable, sections: int, lengths: Sequence[int]
) -> tuple[InputTable, Sequence[str]]:
    """The table, and the units of its `lengths`: from their headings, or a row with no section."""
    if not table.rows or table.rows[0][sections].strip("-()[] "):
        return table, [heading(table.header[i])[1] for i in lengths]
    rest, units = table.only(lengths).without_units_row()
    skipped = len(table.rows) - len(rest.rows)
    return replace(table, rows=table.rows[skipped:], lines=rest.lines), units


def _row_source(
    table: InputTable,
    row: int,
    column: int,
    columns: Mapping[str, int],
    units: Mapping[str, str],
    of_heads: bool,
) -> str | HeadSource | InputError:
    """A measured head brings its own options, from those of the `columns` that its row fills.

    In any other row such columns only pass through, as they always have.
    """
    source = table.rows[row][column]
    if not source:
        return InputError("The section cell is empty.")
    cells = {key: index for key, index in columns.items() if table.rows[row][index]}
    # A list of points may be a whole section, in a table whose `rail` column is a mere label.
    if not cells or not (of_heads or source.lower().endswith((".ban", ".prr"))):
        return source
    try:
        own = {key: table.rows[row][index] for key, index in cells.items()}
        for key in own.keys() & units:
            digits, unit = numerals.split_unit(own[key])
            own[key] = f"{table.number(row, cells[key], digits)!r} {unit or units[key] or 'mm'}"
    except InputError as error:
        return InputError(str(error))
    return HeadSource(source, tuple(own.items()))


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
