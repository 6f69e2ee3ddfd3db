"""Users' text in the cells of a CSV file."""

import re

from fesection.readers.tabular.numerals import is_number

_FORMULA = re.compile(r"[\t\r]|[\s\x00-\x1f]*[-=+@＝＋－＠].", re.DOTALL)


def inert(text: str) -> str:
    """With an apostrophe before what a spreadsheet would run. Signed numbers stay numbers."""
    return "'" + text if _FORMULA.match(text) and not is_number(text) else text
