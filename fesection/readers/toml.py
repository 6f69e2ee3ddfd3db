"""TOML files, with messages that name the place of a fault."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from fesection.errors import InputError, suggest
from fesection.readers.text import read_text

# The advice for a faulty line: that of the first pattern which is found in it.
_HINTS = {
    "[“”‘’]": "Use straight quotes.",
    "[−–]": "Use a plain hyphen for a minus sign.",
    "[\xa0\u2009\u200b\u202f]": "The line holds a special space; type it again.",
    r"=\s*-?\d+,\d": "Write a decimal point, not a comma.",
    r"(?<![\w.])-?\.\d|\d\.(?!\w)": "A decimal point needs a digit on each side, as in 0.5.",
    r"=\s*(True|False|TRUE|FALSE)\b": "Write true and false in lower case.",
    r'"[^"]*\\': "Write a path with / or in 'single quotes'.",
    r"=\s*\[?\s*\(": "Write lists and points in [square brackets].",
    r"=\s*(?!true|false)[A-Za-z]": "Put text in quotes.",
}


def read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The file's top-level table, in whatever encoding it was saved."""
    return parse_toml(read_text(path), path)


def parse_toml(text: str, path: str | os.PathLike[str]) -> dict[str, Any]:
    """The top-level table of `text`. `path` only names the file in a message."""
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path} is not valid TOML: its lists are nested too deeply.") from None
    except ValueError as error:
        message = f"{path} is not valid TOML: {error}."
        if number := re.search(r"at line (\d+)", message):
            line = text.split("\n")[int(number[1]) - 1].strip()[:200]
            code = line.partition("#")[0]
            hint = next((h for pattern, h in _HINTS.items() if re.search(pattern, code)), "")
            message += f" The line reads {line[:80]!r}. {hint}"
        raise InputError(message.rstrip()) from None


def check_keys(table: Any, known: Iterable[str], where: str) -> None:
    """Refuse anything but a table whose keys are all `known`."""
    if not isinstance(table, Mapping):
        raise InputError(f"{where} must be a table of keys, not {table!r:.60}.")
    known = list(known)
    for key in table:
        if key not in known:
            advice = suggest(str(key), known) or f" The keys are {', '.join(known)}."
            raise InputError(f"{where}: unknown key {key!r}.{advice}")
