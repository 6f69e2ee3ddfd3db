"""The beam file."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from fesection.beam.input.checks import PARTS
from fesection.errors import InputError
from fesection.readers import load
from fesection.readers.toml import check_keys

Member = TypeVar("Member")

_VALUES = (
    *("section", "length", "E", "G", "nu", "density", "expansion", "theory", "unit"),
    *("combinations", "points"),
)
_REQUIRED = {"support": "x", "segment": "section"}
# Python reserves the word `from`.
_KEYS = {"start": "from", "end": "to"}
# Other names for a key, whose spelling is nearer to a wrong one.
_MEANT = _KEYS | {"Mx": "T", "Mt": "T", "mx": "mT", "N": "Fx", "Vy": "Fy", "Vz": "Fz"}


@contextmanager
def _inside(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def from_table(
    make: Callable[..., Member],
    data: Mapping[str, Any],
    path: str | os.PathLike[str],
    *,
    tol: float = 1e-4,
    allow_geo: bool = False,
) -> Member:
    """Calls `make` with the arguments that `data`, the content of the file `path`, gives."""
    if data.keys() & {"region", "wall"}:
        raise InputError(
            f'{path} is a section file. A beam file names it: section = "{Path(path).name}".'
        )
    if (version := data.get("version", 1)) != 1 or version is True:
        raise InputError(f"{path}: version is {version!r}, and this program reads version 1.")
    check_keys(data, ["version", *_VALUES, *(name[:-1] for name in PARTS)], str(path))

    @cache
    def named(text: str) -> Any:
        return load(text, unit=data.get("unit"), allow_geo=allow_geo, base=Path(path).parent)

    def section(source: Any) -> Any:
        if not isinstance(source, str | list | Mapping):
            raise InputError(
                f"section must be a name, a file or a table of constants, not {source!r}."
            )
        return named(source) if isinstance(source, str) else source

    arguments = {key: data[key] for key in _VALUES if key in data}
    for name, kind in PARTS.items():
        word, tables = name[:-1], data.get(name[:-1], [])
        if not isinstance(tables, list):
            raise InputError(f"{path}: write each {word} under [[{word}]], with double brackets.")
        names = {_KEYS.get(field.name, field.name): field.name for field in fields(kind)}
        arguments[name] = []
        for number, table in enumerate(tables, 1):
            where = f"{path}, {word} {number}"
            _check_part(table, names, where)
            with _inside(where):
                if word in _REQUIRED and _REQUIRED[word] not in table:
                    raise InputError(f"{_REQUIRED[word]} is missing.")
                values = {names[k]: section(v) if k == "section" else v for k, v in table.items()}
                arguments[name].append(kind(**values))
    with _inside(str(path)):
        if "length" not in data:
            raise InputError("length is missing.")
        if "section" in data:
            arguments["section"] = section(data["section"])
        return make(**arguments, tol=tol)


def _check_part(table: Any, known: Mapping[str, str], where: str) -> None:
    if isinstance(table, Mapping) and (strays := sorted(table.keys() & _VALUES - known.keys())):
        raise InputError(f"{where}: {strays[0]} belongs above the first [[table]] of the file.")
    for key in table if isinstance(table, Mapping) else ():
        if _MEANT.get(key) in known:
            raise InputError(f"{where}: unknown key {key!r}. Did you mean {_MEANT[key]}?")
    check_keys(table, known, where)
