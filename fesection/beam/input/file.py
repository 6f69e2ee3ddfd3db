"""The beam file: from its tables to the arguments of `Beam`. docs/members.md lists the keys."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import MISSING, fields
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from fesection.beam.input.parts import PARTS, Wheel
from fesection.beam.input.parts.loads import check_wheel_count
from fesection.beam.input.record import FILE_KEYS
from fesection.errors import InputError
from fesection.readers import load
from fesection.readers.text import read_text
from fesection.readers.toml import check_keys, parse_toml

Member = TypeVar("Member")

# Parsing takes about half a second for each megabyte. 20,000 supports and loads take up three.
MAX_BYTES = 10_000_000
_HEADING = re.compile(r"^[ \t]*\[\[[ \t]*(\w+)[ \t]*\]\]", re.MULTILINE)
# The keys at the top of the file that are arguments of `Beam` as they stand.
_VALUES = (
    *("section", "length", "E", "G", "nu", "density", "expansion", "theory"),
    *("unit", "force_unit", "combinations", "points"),
)
# Names that people use for a key, though their spelling is nearer to a wrong one.
_MEANT = FILE_KEYS | {"Mx": "T", "Mt": "T", "mx": "mT", "N": "Fx", "Vy": "Fy", "Vz": "Fz"}
_MEANT |= {"m": "mass", "spacing": "every", "distance": "gap"}
_NO_OPTIONS = "For a member, give that option as a key of a section file that names this shape."


def read_beam_file(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The file's content. Too many [[tables]] are refused before the slow work of parsing them."""
    text = read_text(path, MAX_BYTES)
    headings = Counter(_HEADING.findall(text))
    with _inside(str(path)):
        for name, parts in PARTS.items():
            parts.check_count(headings[parts.word], name)
    return parse_toml(text, path)


def from_table(
    make: Callable[..., Member],
    data: Mapping[str, Any],
    path: str | os.PathLike[str],
    *,
    tol: float = 1e-4,
    allow_geo: bool = False,
) -> Member:
    """Calls `make` with the arguments that `data`, the content of the file `path`, gives."""
    _check_top(data, path)

    @cache
    def named(text: str) -> Any:
        try:
            return load(text, unit=data.get("unit"), allow_geo=allow_geo, base=Path(path).parent)
        except InputError as error:
            if re.search(r"--(rail|layer|part|snap|scale|smooth)\b", str(error)):
                raise InputError(f"{error} {_NO_OPTIONS}") from None
            raise

    def section(source: Any) -> Any:
        if not isinstance(source, str | list | Mapping):
            raise InputError(
                f"section must be a name, a file or a table of constants, not {source!r}."
            )
        return named(source) if isinstance(source, str) else source

    readers = {"section": section, "wheels": _wheels}
    arguments = {key: data[key] for key in _VALUES if key in data}
    for name, parts in PARTS.items():
        word, tables = parts.word, data.get(parts.word, [])
        if not isinstance(tables, list):
            raise InputError(f"{path}: write each {word} under [[{word}]], with double brackets.")
        with _inside(str(path)):
            parts.check_count(len(tables), name)
        arguments[name] = [
            _part(parts.kind, table, f"{path}, {word} {number}", readers)
            for number, table in enumerate(tables, 1)
        ]
    with _inside(str(path)):
        if "length" not in data:
            raise InputError("length is missing.")
        if "section" in data:
            arguments["section"] = section(data["section"])
        return make(**arguments, tol=tol)


@contextmanager
def _inside(where: str) -> Iterator[None]:
    """Put the place in the file before the message of any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _check_top(data: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    if data.keys() & {"region", "wall"}:
        raise InputError(
            f'{path} is a section file. A beam file names it: section = "{Path(path).name}".'
        )
    if stray := sorted(data.keys() & {"rail", "loose"}):
        raise InputError(f"{path}: {stray[0]} belongs on a [[region]] of a section file.")
    if (version := data.get("version", 1)) != 1 or version is True:
        raise InputError(f"{path}: version is {version!r}, and this program reads version 1.")
    check_keys(data, ["version", *_VALUES, *(parts.word for parts in PARTS.values())], str(path))


def _part(kind: Any, table: Any, where: str, readers: Mapping[str, Callable[[Any], Any]]) -> Any:
    """The record of this `kind` that a table gives. `readers` convert the keys that need it."""
    by_key = {FILE_KEYS.get(field.name, field.name): field for field in fields(kind)}
    for key in table if isinstance(table, Mapping) else ():
        if key in _VALUES and key not in by_key:
            raise InputError(f"{where}: {key} belongs above the first [[table]] of the file.")
        if _MEANT.get(key) in by_key:
            raise InputError(f"{where}: unknown key {key!r}. Did you mean {_MEANT[key]}?")
    check_keys(table, by_key, where)
    with _inside(where):
        for key, field in by_key.items():
            if key not in table and field.default is field.default_factory is MISSING:
                raise InputError(f"{key} is missing.")
        values = {
            by_key[key].name: readers[key](value) if key in readers else value
            for key, value in table.items()
        }
        return kind(**values)


def _wheels(tables: Any) -> list[Wheel]:
    if not isinstance(tables, list):
        raise InputError("wheels must be a list such as [{ x = 0, Fz = -120e3 }].")
    check_wheel_count(len(tables))
    return [_part(Wheel, table, f"wheel {number}", {}) for number, table in enumerate(tables, 1)]
