"""Tables as people save them: any separator or decimal mark, titles, blank rows, workbooks."""

import os
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from fesection.errors import InputError
from fesection.readers import limits
from fesection.readers.tabular import numerals
from fesection.readers.tabular.rows import DELIMITERS, Row, split, text_rows, workbook_sheets
from fesection.readers.text import decoded

_SEARCHED = 100  # lines in which the header may stand
_FENCE = re.compile(r"\s*```\w*\s*")
_UNIT = re.compile(r"(?!nan|inf|n/a)[^\W\d]\D{0,12}[23]?", re.IGNORECASE)
_COMMENT = re.compile(r"(#|%|//|!)+(\s|$)")


@dataclass(frozen=True)
class InputTable:
    """Cells as text. Every row is as wide as `header`, whose names are "" if the file has none."""

    path: Path
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]  # where each row stands in the file
    delimiter: str | None  # None in a workbook
    titles: tuple[str, ...] = ()  # the lines above the header
    warnings: tuple[str, ...] = ()

    @cached_property
    def decimal(self) -> str:
        """The decimal mark, "." or ",", that the cells show; failing that, the usual one."""
        return self._shown or ("," if self.delimiter == ";" else ".")

    @cached_property
    def _shown(self) -> str | None:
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


def heading(cell: str) -> tuple[str, str]:
    """A column's name, in lower case and without underscores, and its unit: "M_y [kNm]"."""
    cell = cell.lstrip("#%/! ")[:200]
    match = re.fullmatch(r"([^(\[]+)[(\[]([^(\[]*)[)\]]", cell) or re.fullmatch(
        r"([A-Za-z]_?[A-Za-z]?)(?: in |[ _/,]+)((?:[kM]?N|kip|lb|[mcd]?m\b|in\b|ft\b).*)", cell
    )
    name, unit = (match[1], match[2].strip()) if match else (cell, "")
    return re.sub(r"[\s_]", "", name).casefold(), "" if unit == "-" else unit


def read_table(path: str | os.PathLike[str], known: Collection[str] = ()) -> InputTable:
    """Read a text table or an .xlsx workbook.

    The header is the line with the most of the `known` column names. With none of them, it is the
    line above the first row of numbers, or else the first line as wide as the table.
    """
    path, names = Path(path), {heading(name)[0] for name in known}
    delimiter: str | None = None
    if path.suffix.lower() == ".xlsx":
        rows, start, notes = _sheet(path, names)
    else:
        text, notes = decoded(path)
        limits.check_count(text.count("\n"), limits.TABLE_ROWS, f"lines in {path}")
        lines = [
            "" if "`" in line and _FENCE.fullmatch(line) else line for line in text.split("\n")
        ]
        delimiter, start = _layout(lines, names)
        limits.check_count(text.count(delimiter or "\n"), limits.TABLE_CELLS, f"cells in {path}")
        rows = [(n + 1, [line.strip(" \t;,")]) for n, line in enumerate(lines[: start or 0])]
        rows += text_rows(path, lines, start or 0, delimiter)

    first = None if start is None else rows[start][0]
    rows = [row for row in rows if any(row[1])]
    comments = {n for n, cells in rows if n != first and _COMMENT.match(cells[0])}
    if inside := sorted(n for n, cells in rows if n in comments and _has_number(cells[1:])):
        notes += (f"Skipped as comments in {path.name}: lines {_listed(inside)}.",)
    rows = [row for row in rows if row[0] not in comments]
    if not rows:
        raise InputError(f"{path} holds no table.")
    if first is None:
        above, header, body = _unnamed(path, rows, delimiter)
    else:
        k = [n for n, _ in rows].index(first)
        above, header, body = rows[:k], rows[k][1], rows[k + 1 :]
        if (
            _COMMENT.fullmatch(header[0])
            and body
            and len(body[0][1]) < len(header)
            and delimiter == " "
        ):
            header = header[1:]
        for n, cells in above:
            cells = cells if delimiter is None else split(cells[0], delimiter)
            if len(cells) == len(header) > 1 and all(map(numerals.is_number, cells)):
                raise InputError(f"{path}, line {n}: there are numbers above the header.")
    titles = tuple(" ".join(cells) for _, cells in above)
    return _squared(InputTable(path, tuple(header), (), (), delimiter, titles, notes), body)


def _sheet(path: Path, names: set[str]) -> tuple[list[Row], int | None, tuple[str, ...]]:
    """The first sheet whose header fits best, and the index of that header."""
    sheets = workbook_sheets(path)
    if not sheets:
        return [], None, ()
    found = {n: _header([c for _, c in rows[:_SEARCHED]], names) for n, rows in sheets.items()}
    name = max(sheets, key=lambda n: (min(found[n][0], 2), len(sheets[n]) > 2))
    note = f"{path.name} has the sheets {', '.join(sheets)}; only {name!r} was read."
    return sheets[name], found[name][1], (note,) if len(sheets) > 1 else ()


def _listed(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, numbers[:8])) + (" and more" if len(numbers) > 8 else "")


def _has_number(cells: Iterable[str]) -> bool:
    return any(map(numerals.is_number, cells))


def _header(rows: list[list[str]], names: set[str], words: bool = False) -> tuple[int, int | None]:
    """How many known names the best row has, and its index. Plain `words` may be a title's."""
    best: tuple[int, int | None] = (0, None)
    for index, cells in enumerate(rows):
        hits = sum(heading(cell)[0] in names for cell in cells[:1000])
        if hits > best[0] and not (words and (2 * hits < len(cells) or _has_number(cells))):
            best = hits, index
    return best


def _layout(lines: list[str], names: set[str]) -> tuple[str, int | None]:
    """The separator, and the index of the header if it has known names."""
    candidates: Sequence[str] = DELIMITERS
    if stated := re.fullmatch(r'"?sep=([;,|\t ])"?[;,]*', lines[0]):
        candidates, lines[0] = [stated[1]], ""
    head = [line[:10_000] for line in lines[:_SEARCHED]]
    found = {d: _header([split(x, d) for x in head], names, d == " ") for d in candidates}
    # Of equals, the one that splits the header at all.
    delimiter = max(found, key=lambda d: (found[d][0], d in head[found[d][1] or 0].strip()))
    start = found[delimiter][1]
    if start is not None:
        if len(split(lines[start], delimiter)) > 1 or any(d in lines[start] for d in "\t;,"):
            return delimiter, start
        return "", start

    sample = [line[:10_000] for line in lines if line.strip(" \t;,")][-50:]

    def merit(delimiter: str) -> tuple[bool, float]:
        rows = [cells for line in sample if len(cells := split(line, delimiter)) > 1]
        cells = [cell for row in rows for cell in row]
        share = sum(map(numerals.is_number, cells)) / max(len(cells), 1)
        return 2 * len(rows) >= max(len(sample), 1) and (delimiter != " " or share > 0.4), share

    best = max(candidates, key=merit)
    return (best if merit(best)[0] else ""), None


def _unnamed(
    path: Path, rows: list[Row], delimiter: str | None
) -> tuple[list[Row], list[str], list[Row]]:
    """The titles, header and body of a table whose column names say nothing."""
    widths = sorted(len(cells) for _, cells in rows[-50:])
    width = widths[len(widths) // 2]
    numbers = [sum(map(numerals.is_number, cells)) for _, cells in rows[: _SEARCHED + 50]]
    usual = sorted(numbers[-50:])[len(numbers[-50:]) // 2]
    if usual < 2:
        k = next(i for i, (_, cells) in enumerate(rows) if len(cells) >= width)
        if not _has_number(rows[k][1]):
            return rows[:k], rows[k][1], rows[k + 1 :]
        return rows[:k], [], rows[k:]

    def is_data(i: int) -> bool:
        """A damaged first row must not pass for a title, nor "NACA 0012" for a row."""
        line, cells = rows[i]
        adjacent = i + 1 < len(rows) and rows[i + 1][0] == line + 1
        worded = delimiter == " " and cells[0][:1] not in "+-.0123456789"
        fits = adjacent and not worded and len(cells) >= min(width, 3)
        return (
            i >= len(numbers)
            or (numbers[i] >= usual and len(cells) == width)
            or (fits and numbers[i] > 0)
        )

    k = next((i for i in range(len(rows)) if is_data(i)), 0)
    if (
        k
        and len(rows[k - 1][1]) >= width
        and not numbers[k - 1]
        and (delimiter != " " or len(rows[k - 1][1]) == width)
    ):
        return rows[: k - 1], rows[k - 1][1], rows[k:]
    return rows[:k], [], rows[k:]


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
