"""Numbers as spreadsheets and people write them: 1.5, 1,5, 1 234,5, −3, 1.0D-3."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    """A number with this decimal mark, whose thousands may be parted by `group`, a blank or '."""
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eEdD][+-]?[0-9]+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
# For each decimal mark, the translation into what `float` reads.
_PLAIN = {
    ".": str.maketrans("dD", "ee", ", '’"),
    ",": str.maketrans("dD,", "ee.", ". '’"),
}
# One and a quarter, or twelve hundred and fifty?
_TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_ENOUGH_VOTES = 1000  # cells that settle the decimal mark, so that the rest need not be looked at
_LONGEST_QUANTITY = 80  # characters of a number with its unit


def _tidy(text: str) -> str:
    """With ASCII in place of special blanks, full-width digits and typeset minus signs."""
    if text.isascii():
        return text
    # Not all of NFKC, which would turn 10² into 102.
    wide = (unicodedata.normalize("NFKC", c) if c.isspace() or c > "\uff00" else c for c in text)
    return "".join(wide).replace("−", "-").replace("–", "-")


def value(text: str, mark: str) -> float | None:
    """The finite number that `text` is, with this decimal mark; or None."""
    text = _tidy(text)
    if not _PATTERNS[mark].fullmatch(text):
        return None
    number = float(text.translate(_PLAIN[mark]))
    return number if math.isfinite(number) else None


def is_number(text: str) -> bool:
    """Whether `text` is a number with either decimal mark."""
    return value(text, ".") is not None or value(text, ",") is not None


def reads_two_ways(text: str) -> bool:
    """Whether the value depends on which the decimal mark is, as that of 1,250 does."""
    return bool(_TWO_WAYS.fullmatch(_tidy(text)))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that most of the cells demand, or None if they all allow either."""
    votes: Counter[str] = Counter()
    for cell in cells:
        if "." in cell or "," in cell:
            fits = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(_tidy(cell))]
            if len(fits) == 1:
                votes[fits[0]] += 1
                if votes[fits[0]] == _ENOUGH_VOTES:
                    break
    return max(".,", key=lambda mark: votes[mark]) if votes else None


def split_unit(text: str) -> tuple[str, str]:
    """ "2,5 kNm" as ("2,5", "kNm"); text with no unit after a number is left whole."""
    if len(text) > _LONGEST_QUANTITY:
        return text, ""
    match = re.fullmatch(r"([^A-Za-z]*[0-9.](?:[eE][+-]?[0-9]+)?)\s*([A-Za-z]{1,3}.*)", text)
    if match is None or is_number(text):
        return text, ""
    return match[1], match[2]
