"""Finding a table's separator, and where its titles end and its header and rows begin."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import median_high
from typing import NamedTuple

from fesection.readers.tabular import numerals
from fesection.readers.tabular.rows import Row, split

SEARCHED = 100  # lines in which the header may stand
_SAMPLE = 50  # lines at the end that show what a row looks like, since titles stand at the top
# Only so much is looked at, so that a huge line costs no time.
_LINE_LENGTH, _CELL_LENGTH, _CELLS = 10_000, 200, 1000
# Blanks split any sentence. They are the separator only if this share of the pieces are numbers.
_NUMERIC_SHARE = 0.4

# The start of a number, or what programs write where one has failed.
_NUMBER_LIKE = re.compile(r"[-+.0-9]|(?:nan|inf|infinity|n/?a|#\S+[!?A])$", re.IGNORECASE)
_BRACKETED_UNIT = re.compile(r"([^(\[]+)[(\[]([^(\[]*)[)\]]")  # "My [kNm]", "y (mm)"
_TRAILING_UNIT = re.compile(  # "My_kNm", "y in mm", "z/mm"
    r"([A-Za-z]_?[A-Za-z]?)(?: in |[ _/,]+)((?:[kM]?N|kip|lb|[mcd]?m\b|in\b|ft\b).*)"
)


class HeaderMatch(NamedTuple):
    known: int  # how many of the names that were looked for it holds
    row: int | None  # its index; None if no row holds any


def heading(cell: str) -> tuple[str, str]:
    """A column's name, in lower case and without underscores, and its unit.

    >>> heading("M_y [kNm]")
    ('my', 'kNm')
    """
    cell = cell.lstrip("#%/! ")[:_CELL_LENGTH]
    match = _BRACKETED_UNIT.fullmatch(cell) or _TRAILING_UNIT.fullmatch(cell)
    name, unit = (match[1], match[2].strip()) if match else (cell, "")
    return re.sub(r"[\s_]", "", name).casefold(), "" if unit == "-" else unit


def has_number(cells: Iterable[str]) -> bool:
    return any(map(numerals.is_number, cells))


def are_labels(cells: Sequence[str]) -> bool:
    """Whether cells name their rows: some are words, and the rest are whole numbers that rise."""
    own = cells[:-1] if cells[-1] == cells[0] else cells  # an outline may end where it began
    numbers = [cell for cell in own if numerals.is_number(cell)]
    if len(numbers) == len(own) or not all(cell.isdecimal() for cell in numbers):
        return False
    return all(int(a) < int(b) for a, b in pairwise(numbers))


def best_header(rows: list[list[str]], names: set[str], by_blanks: bool = False) -> HeaderMatch:
    """The first row with the most of the `names`.

    If the rows were split `by_blanks`, a title may hold such a name as one of its words. A row
    then counts only if half its cells are known names and none is a number.
    """
    best = HeaderMatch(0, None)
    for index, cells in enumerate(rows):
        known = sum(heading(cell)[0] in names for cell in cells[:_CELLS])
        if known > best.known and not (by_blanks and (2 * known < len(cells) or has_number(cells))):
            best = HeaderMatch(known, index)
    return best


def separator_and_header(
    lines: list[str], names: set[str], candidates: Sequence[str]
) -> tuple[str, int | None]:
    """The separator ("" for one column), and the index of a header that has any of the `names`."""
    head = [line[:_LINE_LENGTH] for line in lines[:SEARCHED]]
    found = {d: best_header([split(x, d) for x in head], names, d == " ") for d in candidates}
    # Of equals, the one that splits the header at all.
    delimiter = max(found, key=lambda d: (found[d].known, d in head[found[d].row or 0].strip()))
    start = found[delimiter].row
    if start is None:
        return _separator_of_rows(lines, candidates), None
    if len(split(lines[start], delimiter)) > 1 or any(d in lines[start] for d in "\t;,"):
        return delimiter, start
    return "", start


def _separator_of_rows(lines: list[str], candidates: Sequence[str]) -> str:
    """Of the separators that split most rows, the one that yields the largest share of numbers."""
    sample = [line[:_LINE_LENGTH] for line in lines if line.strip(" \t;,")][-_SAMPLE:]
    shares = {}
    for delimiter in candidates:
        rows = [cells for line in sample if len(cells := split(line, delimiter)) > 1]
        cells = [cell for row in rows for cell in row if cell]
        share = sum(map(numerals.is_number, cells)) / max(len(cells), 1)
        if 2 * len(rows) >= max(len(sample), 1) and (delimiter != " " or share > _NUMERIC_SHARE):
            shares[delimiter] = share
    return max(shares, key=shares.__getitem__, default="")


def parted_by_content(
    rows: list[Row], delimiter: str | None
) -> tuple[list[Row], list[str], list[Row]]:
    """The titles, header and body of a table whose column names say nothing."""
    width = median_high(len(cells) for _, cells in rows[-_SAMPLE:])
    numbers = [sum(map(numerals.is_number, cells)) for _, cells in rows[: SEARCHED + _SAMPLE]]
    usual = median_high(numbers[-_SAMPLE:])  # how many numbers a row holds
    if usual < 2:  # a table of words: it starts at the first full line
        k = next(i for i, (_, cells) in enumerate(rows) if len(cells) >= width)
        if not has_number(rows[k][1]):
            return rows[:k], rows[k][1], rows[k + 1 :]
        return rows[:k], [], rows[k:]

    def is_data(i: int) -> bool:
        """A damaged first row must not pass for a title, nor "NACA 0012" for a row."""
        line, cells = rows[i]
        if i >= len(numbers) or (numbers[i] >= usual and len(cells) == width):
            return True
        adjacent = i + 1 < len(rows) and rows[i + 1][0] == line + 1
        worded = delimiter == " " and not _NUMBER_LIKE.match(cells[0])
        if worded and len(cells) == width and numbers[i] == width - 1 > 1:
            return are_labels([row[0] for _, row in rows[i : i + _SAMPLE]])
        return adjacent and not worded and len(cells) >= min(width, 3) and numbers[i] > 0

    k = next((i for i in range(len(rows)) if is_data(i)), 0)
    if k and not numbers[k - 1]:
        above = rows[k - 1][1]
        if len(above) == width or (len(above) > width and delimiter != " "):
            return rows[: k - 1], above, rows[k:]
    return rows[:k], [], rows[k:]
