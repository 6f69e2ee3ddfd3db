"""The CSV file of a member's stations, and users' text in the cells of any CSV file."""

import csv
import os
import re
from collections.abc import Sequence

import numpy as np

from fesection.arrays import Floats
from fesection.files import whole_file
from fesection.output.documents import plain
from fesection.readers.tabular.numerals import is_number

_FORMULA = re.compile(r"[\t\r]|[\s\x00-\x1f]*[-=+@＝＋－＠].", re.DOTALL)


def inert(text: str) -> str:
    """With an apostrophe before what a spreadsheet would run. Signed numbers stay numbers."""
    return "'" + text if _FORMULA.match(text) and not is_number(text) else text


def write_stations(
    path: str | os.PathLike[str],
    headings: Sequence[str],
    cases: Sequence[tuple[str, Sequence[Floats]]],
) -> None:
    """`cases` pairs each label with a column (stations,) for each heading. NaN is an empty cell."""
    rows = [
        [inert(label), *row] for label, columns in cases for row in plain(np.column_stack(columns))
    ]
    words = "".join([*headings, *(label for label, _ in cases)])
    encoding = "utf-8" if words.isascii() else "utf-8-sig"  # Excel needs the signature
    with whole_file(path) as scratch, scratch.open("w", newline="", encoding=encoding) as file:
        csv.writer(file).writerows([["case", *headings], *rows])
