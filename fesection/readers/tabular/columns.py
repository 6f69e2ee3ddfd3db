"""From a table to a list of points: which columns are the coordinates, and in what unit."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fesection import units
from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.readers import limits, space
from fesection.readers.tabular import airfoils, numerals
from fesection.readers.tabular.layout import are_labels
from fesection.readers.tabular.rows import DELIMITERS
from fesection.readers.tabular.table import InputTable, heading, read_table

_RADIUS = ("r", "radius", "fillet")
_LOOP = ("loop", "ring", "contour", "hole", "polygon")


@dataclass(frozen=True)
class PointList:
    """Points in the order of their file.

    Attributes:
        points: Rows (y, z), or (y, z, fillet radius) if the file has radii.
        unit: The unit of length that the header states.
        warnings: What was skipped or assumed.
        table: The table that they stand in, row for row; None if they are known to be one loop.
        loops: The name of each point's loop, if a column gives them.
    """

    points: Floats
    unit: str | None
    warnings: list[str]
    table: InputTable | None = None
    loops: list[str] | None = None


def point_list(path: Path) -> PointList:
    """The points in a text file or a workbook."""
    if path.suffix.lower() == ".xlsx":
        return _of_table(_table(path))
    if openfast := airfoils.from_openfast(path):
        space.check_coordinates(openfast[0])
        return PointList(openfast[0], None, [openfast[1]])
    table = _table(path)
    if table.delimiter != "\t":
        return _of_table(table)
    # A typed list may mix tabs with blanks, or align its columns with several tabs.
    with suppress(InputError):
        if not (table.titles and _is_row(table.titles[-1], table)):
            return _of_table(table)
    with suppress(InputError):
        by_blanks = _table(path, (" ",))
        if len(by_blanks.rows) >= len(table.rows):  # or a damaged first row has become a title
            return _of_table(by_blanks)
    return _of_table(table)


def _table(path: Path, separators: tuple[str, ...] = DELIMITERS) -> InputTable:
    table = read_table(path, ("x", "y", "z"), separators)
    if sum(table.column(axis) is not None for axis in "xyz") == 1:  # a title, such as CLARK Y
        return read_table(path, (), separators)
    return table


def _is_row(title: str, table: InputTable) -> bool:
    """Whether a skipped line is a row of the table with another separator."""
    cells = title.split()
    return len(cells) == len(table.header) and all(map(numerals.is_number, cells))


def _of_table(table: InputTable) -> PointList:
    limits.check_count(len(table.rows), limits.CURVES, "points")
    if len(table.rows) < 3:
        raise InputError(f"An outline needs at least 3 points, and there are {len(table.rows)}.")
    table = _without_numbered_header(table)
    named = [i for axis in "xyz" if (i := table.column(axis)) is not None]
    axes, notes = (named, []) if len(named) >= 2 else _unnamed_axes(table, named)
    radius, loop = (_first_column(table, names) for names in (_RADIUS, _LOOP))
    used, stated = table.only(axes + ([] if radius is None else [radius])).without_units_row()
    points, said = _coordinates(used, len(axes))
    if loop is None and radius is None:
        points, used = _before_end_mark(points, used)
    lednicer = airfoils.from_lednicer(points) if loop is None and radius is None else None
    airfoil = lednicer is not None or airfoils.is_airfoil(points)

    if len(named) < 2 and len(axes) == 2 and any(used.header):
        if airfoil and table.delimiter == " ":  # a name of two words, or "x/c y/c"
            stated = tuple(unit for unit in stated if units.is_length_unit(unit))
        else:
            notes.append(f"Column {used.header[0]!r} was read as y, and {used.header[1]!r} as z.")
    notes += said
    if ignored := [n for i, n in enumerate(table.header) if n and i not in (*axes, radius, loop)]:
        notes.append(f"Ignored columns of {table.path.name}: {', '.join(ignored)}.")
    if airfoil and len(used.titles) == 1:  # its name
        used = replace(used, titles=())
    notes = [*used.assumptions(), *notes]

    if lednicer is not None:
        return PointList(lednicer, _unit(stated), notes)
    if radius is not None:
        points = np.column_stack([points, _radii(used)])
    loops = None if loop is None else [row[loop] for row in table.rows[-len(points) :]]
    return PointList(points, _unit(stated), notes, used, loops)


def _without_numbered_header(table: InputTable) -> InputTable:
    """pandas heads nameless columns 0, 1 and so on, which reads as a point."""
    first, *rest = table.rows
    if any(table.header):
        return table
    # Its column of row numbers has no heading. Without that column, the row may be a true point.
    if first in (("", "0", "1"), ("", "0", "1", "2")) and len(rest) >= 3:
        note = f"{table.where(0)} was taken to number the columns, and is no point."
        return replace(
            table, rows=tuple(rest), lines=table.lines[1:], warnings=(*table.warnings, note)
        )
    # A true corner at (0, 1) mostly shares a coordinate with another point.
    suspect = first == ("0", "1") and table.delimiter == ","
    if suspect and not any(y == "0" or z == "1" for y, z in rest):
        note = f"{table.where(0)} was read as a point. If it numbers the columns, remove it."
        return replace(table, warnings=(*table.warnings, note))
    return table


def _before_end_mark(points: Floats, table: InputTable) -> tuple[Floats, InputTable]:
    """The points and their table, without a last row that only marks the end of an airfoil."""
    if not len(marks := airfoils.end_marks(points)):
        return points, table
    where = table.where(int(marks[0]))
    if marks[0] < len(points) - 1:
        raise InputError(
            f"{where} ends one element of an airfoil, and another follows. Save each in a file of "
            "its own."
        )
    notes = (*table.warnings, f"{where} marks the end of the airfoil, and is no point.")
    return points[:-1], replace(table, rows=table.rows[:-1], lines=table.lines[:-1], warnings=notes)


def _first_column(table: InputTable, names: tuple[str, ...]) -> int | None:
    return next((i for name in names if (i := table.column(name)) is not None), None)


def _unnamed_axes(table: InputTable, named: list[int]) -> tuple[list[int], list[str]]:
    """The two or three columns of coordinates where the header does not name them, and notes."""
    columns = list(zip(*table.rows, strict=True))
    numeric = [
        i
        for i, cells in enumerate(columns)
        if 2 * sum(map(numerals.is_number, cells)) > len(cells)
        and heading(table.header[i])[0] not in _RADIUS + _LOOP
    ]
    labels = [i for i in numeric[:1] if _counts(columns[i])]
    labels += [i for i in numeric[:1] + numeric[-1:] if all(columns[i]) and are_labels(columns[i])]
    notes = []
    if len(numeric) > 2 and labels:
        numeric.remove(labels[0])
        notes.append(f"Column {labels[0] + 1} was taken to number the points.")
    if len(numeric) not in (2, 3) or not set(named) <= set(numeric):
        raise InputError(
            f"A list of points needs two columns of numbers, and this has {len(numeric)}. "
            "Name them y and z in a header. With decimal commas, separate by semicolons."
        )
    return numeric, notes


def _counts(cells: tuple[str, ...]) -> bool:
    """Whether the cells number the rows; the last may repeat the first."""
    numbers = [numerals.value(cell, ".") for cell in cells if numerals.is_number(cell)]
    if len(numbers) > 3 and numbers[-1] == numbers[0]:
        numbers.pop()
    return numbers[0] in (0, 1) and numbers == [numbers[0] + k for k in range(len(numbers))]


def _coordinates(table: InputTable, count: int) -> tuple[Floats, tuple[str, ...]]:
    """Rows (y, z) from the first `count` columns, and what to say of their plane."""
    points = np.array([[table.number(r, c) for c in range(count)] for r in range(len(table.rows))])
    space.check_coordinates(points)
    if count == 2:
        return points, ()
    extent = np.ptp(points, axis=0)
    if extent.min() > space.FLATNESS * extent.max():
        raise InputError(
            "There are three columns of numbers, and none is constant. Add a header that "
            "names the two coordinates y and z, and any fillet radius r."
        )
    view, said = space.plane(points) or (np.eye(3)[:2], ())
    return points @ view.T, said


def _radii(table: InputTable) -> list[float]:
    """The last column, in which an empty cell is a sharp corner."""
    last = len(table.header) - 1
    radii = [table.number(r, last) if row[last] else 0.0 for r, row in enumerate(table.rows)]
    if min(radii) < 0:
        raise InputError(f"{table.where(int(np.argmin(radii)))}: the radius is negative.")
    return radii


def _unit(stated: tuple[str, ...]) -> str | None:
    found = {units.length_unit(unit) for unit in stated if unit}
    if len(found) > 1:
        raise InputError(f"The columns are in different units: {' and '.join(sorted(found))}.")
    return found.pop() if found else None
