"""Tables as people save them: any separator or decimal mark, titles, blank rows, workbooks."""

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from fesection.errors import InputError
from fesection.readers import limits
from fesection.readers.tabular import layout, numerals
from fesection.readers.tabular.layout import heading
from fesection.readers.tabular.rows import DELIMITERS, Row, split, text_rows, workbook_sheets
from fesection.readers.text import decoded

__all__ = ["InputTable", "heading", "read_table"]

_FENCE = re.compile(r"\s*```\w*\s*")  # round a table that was copied from Markdown
_UNIT = re.compile(r"(?!nan|inf|n/a)[^\W\d]\D{0,12}[23]?", re.IGNORECASE)
_STATED_SEPARATOR = re.compile(r'"?sep=([;,|\t ])"?[;,]*')  # Excel's first line
_COMMENT = re.compile(r"(#|%|//|!)+(\s|$)")


@dataclass(frozen=True)
class InputTable:
    """A table's cells, as text.

    Attributes:
        path: The file.
        header: The name of each column; "" where the file gives none.
        rows: The cells below the header. Every row is as wide as `header`.
        lines: Where each row stands in the file, counted from 1.
        delimiter: What parts the cells: " " for any blanks, "" for one column, None in a workbook.
        titles: The lines above the header.
        warnings: What was assumed in reading the file.
    """

    path: Path
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]
    delimiter: str | None
    titles: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @cached_property
    def decimal(self) -> str:
        """The decimal mark, "." or ",", that the cells show; failing that, the usual one."""
        return self._shown or ("," if self.delimiter == ";" else ".")

    @cached_property
    def _shown(self) -> str | None:
        """The decimal mark that the cells demand, or None if they allow either."""
        if self.delimiter is None:
            return "."
        return numerals.decimal_mark(numerals.split_unit(c)[0] for row in self.rows for c in row)

    def column(self, name: str) -> int | None:
        """The index of the column with this name, in any letter case and with any unit."""
        found = [i for i, cell in enumerate(self.header) if heading(cell)[0] == heading(name)[0]]
        if len(found) > 1:
            raise InputError(f"{self.path} has {len(found)} columns named {name}. Keep one.")
        return found[0] if found else None

    def only(self, columns: Sequence[int]) -> "InputTable":
        """These columns alone, so that no other has a say in the decimal mark."""
        rows = tuple(tuple(row[i] for i in columns) for row in self.rows)
        return replace(self, header=tuple(self.header[i] for i in columns), rows=rows)

    def without_units_row(self) -> tuple["InputTable", tuple[str, ...]]:
        """The table, and each column's unit: from its heading, or a row of units below that."""
        units = tuple(heading(cell)[1] for cell in self.header)
        first = self.rows[0] if self.rows and any(self.header) else ()
        below = tuple(cell.strip("()[] ") for cell in first)
        words = [cell for cell in below if cell.strip("-")]
        if not words or not all(_UNIT.fullmatch(word) for word in words):
            return self, units
        for old, new in zip(units, below, strict=True):
            if old and new.strip("-") and old != new:
                raise InputError(f"{self.where(0)}: the unit {new} contradicts {old} above it.")
        units = tuple(new.strip("-") or old for old, new in zip(units, below, strict=True))
        return replace(self, rows=self.rows[1:], lines=self.lines[1:]), units

    def where(self, row: int, column: int | None = None) -> str:
        """The place of a row or a cell, as a message names it."""
        line = f"{self.path}, {'row' if self.delimiter is None else 'line'} {self.lines[row]}"
        return line if column is None else f"{line}, column {self.header[column] or column + 1}"

    def number(self, row: int, column: int, text: str | None = None) -> float:
        """The cell, or `text` from it, as a number. What could be misread is refused."""
        text = self.rows[row][column] if text is None else text
        number = numerals.value(text, self.decimal)
        if numerals.reads_two_ways(text) and self.decimal not in text:
            bare = re.sub("[.,]", "", text)
            if self._shown is None or self.delimiter is None:
                raise InputError(
                    f"{self.where(row, column)}: {text} could be a decimal or could be {bare}. "
                    f"Write {bare}, or add a zero: {text}0."
                )
        if number is not None:
            return number
        if not text:
            problem = "the cell is empty, and a number is needed."
        elif text.startswith("=") and self.delimiter is None:
            problem = "the formula has no saved value. Open the workbook and save it again."
        elif numerals.is_number(text):
            problem = f"{text} does not use the decimal mark {self.decimal!r}, as the rest do."
        else:
            problem = f"{text[:40]!r} is not a finite number."
        raise InputError(f"{self.where(row, column)}: {problem}")

    def assumptions(self) -> tuple[str, ...]:
        """The warnings, with the lines that were skipped and any doubt about the decimal mark."""
        notes = list(self.warnings)
        if self.titles:
            shown = " / ".join(title[:60] for title in self.titles[:4])
            notes.append(f"Skipped above the table in {self.path.name}: {shown}")
        unsure = self._shown is None and self.delimiter in ("\t", ";")
        for cell in (numerals.split_unit(c)[0] for row in self.rows for c in row):
            if numerals.reads_two_ways(cell) and (unsure or self.decimal not in cell):
                number = numerals.value(cell, self.decimal)
                notes.append(f"In {self.path.name}, numbers like {cell} were read as {number:g}.")
                break
        return tuple(notes)


def read_table(
    path: str | os.PathLike[str],
    known: Collection[str] = (),
    separators: Sequence[str] = DELIMITERS,
) -> InputTable:
    """Read a text table or an .xlsx workbook.

    Args:
        path: The file.
        known: Column names to look for. The header is the line with the most of them. With none,
            it is the line above the first row of numbers, or else the first as wide as the table.
        separators: Those that a text table may use; " " stands for any blanks and tabs.

    Raises:
        InputError: The file cannot be read, holds no table, or has rows that do not fit it.
    """
    path, names = Path(path), {heading(name)[0] for name in known}
    delimiter: str | None = None
    if path.suffix.lower() == ".xlsx":
        rows, header_line, notes = _from_workbook(path, names)
    else:
        rows, header_line, delimiter, notes = _from_text(path, names, separators)

    rows = [(line, cells) for line, cells in rows if any(cells)]
    comments = {n: cells for n, cells in rows if n != header_line and _COMMENT.match(cells[0])}
    if numeric := [line for line, cells in comments.items() if layout.has_number(cells[1:])]:
        notes += (f"Skipped as comments in {path.name}: lines {_listed(numeric)}.",)
    rows = [(line, cells) for line, cells in rows if line not in comments]
    if not rows:
        raise InputError(f"{path} holds no table.")
    if header_line is None:
        above, header, body = layout.parted_by_content(rows, delimiter)
    else:
        above, header, body = _parted_at(header_line, rows, delimiter, path)
    titles = tuple(" ".join(cells) for _, cells in above)
    return _squared(InputTable(path, tuple(header), (), (), delimiter, titles, notes), body)


def _from_text(
    path: Path, names: set[str], candidates: Sequence[str]
) -> tuple[list[Row], int | None, str, tuple[str, ...]]:
    """The rows, the line of a header with known names, the separator, and warnings."""
    text, notes = decoded(path)
    limits.check_count(text.count("\n"), limits.TABLE_ROWS, f"lines in {path}")
    lines = ["" if "`" in line and _FENCE.fullmatch(line) else line for line in text.split("\n")]
    if stated := _STATED_SEPARATOR.fullmatch(lines[0]):
        candidates, lines[0] = [stated[1]], ""
    delimiter, start = layout.separator_and_header(lines, names, candidates)
    limits.check_count(text.count(delimiter or "\n"), limits.TABLE_CELLS, f"cells in {path}")
    # Titles stay whole: a quote in one need not be closed.
    rows = [(n, [line.strip(" \t;,")]) for n, line in enumerate(lines[: start or 0], 1)]
    rows += text_rows(path, lines, start or 0, delimiter)
    return rows, None if start is None else rows[start][0], delimiter, notes


def _from_workbook(path: Path, names: set[str]) -> tuple[list[Row], int | None, tuple[str, ...]]:
    """The rows of the first sheet whose header fits best, that header's line, and warnings."""
    sheets = workbook_sheets(path)
    if not sheets:
        return [], None, ()
    headers = {
        name: layout.best_header([cells for _, cells in rows[: layout.SEARCHED]], names)
        for name, rows in sheets.items()
    }
    # Two known names make a header; a sheet with more has no better claim than an earlier one.
    name = max(sheets, key=lambda n: (min(headers[n].known, 2), len(sheets[n]) > 2))
    rows, start = sheets[name], headers[name].row
    note = f"{path.name} has the sheets {', '.join(sheets)}; only {name!r} was read."
    return rows, None if start is None else rows[start][0], (note,) if len(sheets) > 1 else ()


def _parted_at(
    header_line: int, rows: list[Row], delimiter: str | None, path: Path
) -> tuple[list[Row], list[str], list[Row]]:
    """The titles, header and body of a table whose header is known."""
    k = [line for line, _ in rows].index(header_line)
    above, header, body = rows[:k], rows[k][1], rows[k + 1 :]
    too_wide = bool(body) and len(body[0][1]) < len(header)
    if delimiter == " " and too_wide and _COMMENT.fullmatch(header[0]):  # as in "# y z"
        header = header[1:]
    for line, cells in above:
        cells = cells if delimiter is None else split(cells[0], delimiter)
        if len(cells) == len(header) > 1 and all(map(numerals.is_number, cells)):
            raise InputError(f"{path}, line {line}: there are numbers above the header.")
    return above, header, body


def _listed(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, numbers[:8])) + (" and more" if len(numbers) > 8 else "")


def _squared(table: InputTable, body: list[Row]) -> InputTable:
    """Pad short rows, refuse long ones, and drop the columns that hold nothing."""
    lengths = sorted(len(cells) for _, cells in body)
    width = len(table.header) or lengths[len(lengths) // 2]
    if table.delimiter not in (",", " "):  # only these two can stand inside a number
        width = max([width, *lengths[-1:]])
    limits.check_count(width * len(body), limits.TABLE_CELLS, f"cells in {table.path}")
    for number, cells in body:
        if len(cells) > width or (len(cells) < width and table.delimiter == " "):
            hint = " Put a cell that holds a comma in quotes." if table.delimiter == "," else ""
            raise InputError(
                f"{table.path}, line {number}: {len(cells)} cells, where the table has {width} "
                f"columns: {(table.delimiter or '').join(cells)[:60]!r}.{hint}"
            )
    header, *rows = (
        (*cells, *[""] * (width - len(cells))) for cells in (table.header, *(c for _, c in body))
    )
    table = replace(table, header=header, rows=tuple(rows), lines=tuple(n for n, _ in body))
    used = [i for i in range(width) if header[i] or any(row[i] for row in rows)]
    return table if len(used) == width else table.only(used)
