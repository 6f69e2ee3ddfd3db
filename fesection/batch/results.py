"""The output of a batch, as CSV that is safe to open in a spreadsheet."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from fesection.batch.jobs import Record
from fesection.batch.sheet import Worklist
from fesection.files import whole_file
from fesection.output.cells import inert


def renamed(header: Sequence[str], columns: Sequence[str]) -> list[str]:
    """The input's headings, with `input_` before those that a result has too."""
    names = []
    for name in header:
        if name in columns:
            while name in columns or name in header:
                name = "input_" + name
        names.append(name)
    return names


def write_results(
    path: Path, sheet: Worklist, columns: Sequence[str], records: Iterable[Record]
) -> None:
    """In the manner of the input, so that the spreadsheet that saved it can open this."""
    mark = sheet.table.decimal if sheet.table else "."
    delimiter = ";" if mark == "," or (sheet.table and sheet.table.delimiter == ";") else ","
    plain = all(cell.isascii() for row in (columns, sheet.header, *sheet.rows) for cell in row)
    encoding = "utf-8" if plain else "utf-8-sig"  # Excel knows UTF-8 only by that signature

    def cell(value: Any) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, int | float):
            return f"{value:.12g}".replace(".", mark)
        return inert(" ".join((value or "").split()))

    with (
        whole_file(path) as scratch,
        scratch.open("w", encoding=encoding, errors="backslashreplace", newline="") as file,
    ):
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerow([*map(inert, renamed(sheet.header, columns)), *columns])
        for row, record in zip(sheet.rows, records, strict=True):
            writer.writerow([*map(inert, row), *(cell(record.get(name)) for name in columns)])
