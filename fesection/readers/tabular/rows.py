"""The cells of a text file or a workbook, before anything is known of their meaning."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from fesection.errors import InputError
from fesection.readers import limits

Row = tuple[int, list[str]]  # a line number and its cells
DELIMITERS = ("\t", ";", ",", "|", " ")


def split(line: str, delimiter: str) -> list[str]:
    """One line's cells. A space stands for any run of blanks, and "" for no splitting."""
    if delimiter == " ":
        # A unit in brackets stays with its name.
        return [c.strip('"') for c in re.findall(r'"[^"]*"|\S+(?: +[(\[][^\s()\[\]]*[)\]])?', line)]
    if not delimiter:
        return [_unquoted(line.strip())]
    try:
        return _trimmed(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
    except csv.Error:
        return [line]


def text_rows(path: Path, lines: list[str], first: int, delimiter: str) -> Iterator[Row]:
    """The rows from index `first` on. A quoted cell may run over several lines."""
    if delimiter in (" ", ""):
        for number, line in enumerate(lines[first:], first + 1):
            yield number, _trimmed(split(line, delimiter))
        return
    # csv accepts a quote that is never closed. So a last line is added, with a zero byte and a
    # quote: it comes back as a row of its own, unless an open cell has swallowed it.
    stream = io.StringIO("\n".join([*lines[first:], '\0"']))
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    number = first + 1
    try:
        for cells in reader:
            if cells == ['\0"']:
                return
            if cells and "\0" in cells[-1]:
                raise csv.Error
            yield number, _trimmed(cells)
            number = first + reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{path}, line {number}: a quote is never closed, or a cell is too long."
        ) from None


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _trimmed(cells: list[str]) -> list[str]:
    """Without blanks round each cell, and without empty cells at the end."""
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def workbook_sheets(path: Path) -> dict[str, list[Row]]:
    """The rows of each visible sheet that holds any."""
    import openpyxl

    limits.check_file(path)
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(item.file_size for item in archive.infolist())
        limits.check_count(size, limits.FILE_BYTES, f"bytes in {path} when it is unpacked")
        with warnings.catch_warnings(action="ignore"):
            data = path.read_bytes()
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
                for saved in (True, False)
            )
            counter = count()
            sheets = {
                sheet.title: _sheet_rows(path, sheet, formulas[sheet.title], counter)
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of zip, XML and its own types through
        raise InputError(f"{path} is not a readable .xlsx workbook ({error}).") from error
    return {name: rows for name, rows in sheets.items() if any(cells for _, cells in rows)}


def _sheet_rows(path: Path, values: Any, formulas: Any, counter: Iterator[int]) -> list[Row]:
    """One sheet, opened for its saved values and its formulas. `counter` counts rows in all."""
    rows: list[Row] = []
    total = 0
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs write a wrong extent
    for number, pair in enumerate(zip(values.values, formulas.values, strict=True), 1):
        total += len(pair[0])
        limits.check_count(next(counter), 2 * limits.TABLE_ROWS, f"rows in {path}")
        limits.check_count(total, limits.TABLE_CELLS, f"cells in {path}")
        # A formula that was never calculated must not pass for an empty cell.
        cells = [formula if saved is None else saved for saved, formula in zip(*pair, strict=True)]
        rows.append((number, _trimmed([_text(cell) for cell in cells])))
    return rows


def _text(cell: Any) -> str:
    return "" if cell is None else str(cell)
