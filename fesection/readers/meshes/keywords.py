"""The syntax of an Abaqus or CalculiX input file: keyword lines, each with its data lines.

Case and blanks mean nothing on a keyword line, except inside quotes. Keywords, parameters and
their fixed values may be cut short, as long as they stay distinct.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from fesection.errors import InputError
from fesection.readers.meshes import deck

_SHORTEST_KEYWORD = 4  # letters; with fewer, one that we know may be mistaken for one we do not
_SHORTEST_FLAG = 3  # likewise, lest the name of a set be mistaken for one
_CELL = re.compile(r'(?:"[^"]*"|[^,])+')  # a comma inside quotes parts nothing
_FLAGS = ("GENERATE", "COMPOSITE", "UNSORTED", "INTERNAL")  # parameters that take no value


@dataclass(frozen=True)
class KeywordBlock:
    """A keyword line and its data.

    Attributes:
        where: Its place, for messages.
        keyword: In capitals, without blanks, and spelled out if it is a known one.
        parameters: The values by name. The names are in capitals, as short as they were written.
        rows: The cells of each data line. One that ends in a comma has an empty last cell.
    """

    where: str
    keyword: str
    parameters: dict[str, str] = field(default_factory=dict)
    rows: list[list[str]] = field(default_factory=list)

    @property
    def fields(self) -> list[str]:
        """The cells of all data lines that are not empty."""
        return [cell for row in self.rows for cell in row if cell]

    def get(self, name: str) -> str | None:
        """The value of a parameter, "" if it stands alone, or None if it is not given."""
        return next((v for key, v in self.parameters.items() if name.startswith(key)), None)

    def required(self, name: str) -> str:
        if not (value := self.get(name)):
            raise InputError(f"The parameter {name} is missing.")
        return value


def blocks(path: Path, known: Collection[str], notes: list[str]) -> Iterator[KeywordBlock]:
    """The deck's blocks in order. The `known` keywords are recognised when they are cut short."""
    block, continued = KeywordBlock("", ""), False
    for name, number, text in deck.lines(path, _included, notes):
        line = text.strip()
        if not line or line.startswith("**"):
            continue
        if line.startswith("*"):
            yield block
            keyword, _, rest = line[1:].partition(",")
            where = f"{name}, line {number}, *{keyword.strip().upper()}"
            block = KeywordBlock(where, _spelled_out(keyword, known), _parameters(rest))
        # Many files end a keyword line with a comma and go on with data all the same.
        elif continued and ("=" in line or _is_flag(line.partition(",")[0])):
            block.parameters.update(_parameters(line))
        else:
            block.rows.append([cell.strip() for cell in line.split(",")])
        continued = line.endswith(",") and not block.rows
    yield block


def squeezed(text: str) -> str:
    """The form in which keywords and names are compared."""
    return "".join(text.split()).strip('"').upper()


def _is_flag(cell: str) -> bool:
    short = squeezed(cell)
    return len(short) >= _SHORTEST_FLAG and any(flag.startswith(short) for flag in _FLAGS)


def _spelled_out(keyword: str, known: Collection[str]) -> str:
    short = squeezed(keyword)
    longer = [word for word in known if word.startswith(short)]
    return longer[0] if len(longer) == 1 and len(short) >= _SHORTEST_KEYWORD else short


def _parameters(text: str) -> dict[str, str]:
    pairs = (cell.partition("=") for cell in _CELL.findall(text))
    return {squeezed(key): value.strip().strip('"') for key, _, value in pairs if squeezed(key)}


def _included(line: str, following: Iterator[str]) -> str | None:
    if not line.lstrip().startswith("*"):
        return None
    keyword, comma, rest = line.strip()[1:].partition(",")
    if _spelled_out(keyword, ["INCLUDE"]) != "INCLUDE":
        return None
    if comma and not rest.strip():
        rest = next(following, "")
    with deck.understood("*INCLUDE"):
        return KeywordBlock("", "INCLUDE", _parameters(rest)).required("INPUT").strip("'")
