"""The points in a MiniProf .ban file, a Simpack .prr file or a plain list."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.readers import limits
from fesection.readers.tabular import numerals
from fesection.readers.text import read_text
from fesection.units import length_factor

MOST_POINTS = 100_000
MOST_BYTES = 20_000_000
_STARTS_AS_NUMBER = re.compile(r"[-+−–]?[.,]?\d|[-+]?(nan|inf)\b", re.IGNORECASE)
Line = tuple[int, str]  # a line's number and its text


@dataclass(frozen=True)
class Reading:
    """`points` is (n, 2), in the file's order. `to_mm` is None unless the file states its unit."""

    points: Floats
    to_mm: float | None
    notes: tuple[str, ...] = ()


def read_points(path: Path) -> Reading:
    reader = {".ban": _miniprof, ".prr": _simpack}.get(path.suffix.lower(), _plain)
    limits.check_file(path, MOST_BYTES)
    return reader(path)


def _plain(path: Path) -> Reading:
    from fesection.readers.tabular.points import read_list

    points, unit, notes = read_list(path)
    limits.check_count(len(points), MOST_POINTS, "points in a measured head")
    return Reading(points, length_factor(unit, "mm") if unit else None, tuple(notes))


def _miniprof(path: Path) -> Reading:
    """Key=Value lines, then rows whose columns ColumnDef names. `"`, `!` and `%` start comments."""
    keys: dict[str, str] = {}
    rows: list[Line] = []
    notes, commented = [], 0
    for number, whole in enumerate(read_text(path).split("\n"), 1):
        line = re.split('["!%]', whole, maxsplit=1)[0].strip()
        if _STARTS_AS_NUMBER.match(line):
            rows.append((number, line))
        elif "=" in line:
            key, _, value = line.partition("=")
            keys[key.strip().lower()] = value.strip()
        elif line and rows:
            notes.append(f"Line {number} of {path.name} is not a point, and was skipped.")
        elif _STARTS_AS_NUMBER.match(whole.lstrip('"!% \t')):
            commented += 1

    names = re.split(r"[,;\s]+", (keys.get("columndef") or "X,Y").upper())
    if "X" not in names or "Y" not in names:
        raise InputError(f"ColumnDef={keys['columndef'][:40]} does not name the columns X and Y.")
    points = _numbers(rows, (names.index("X"), names.index("Y")))
    # Real files miscount by a row or two, and some count the rows that are commented out.
    stated = keys.get("xypoints", "")
    if re.fullmatch("[0-9]{1,9}", stated) and len(points) + commented < 0.98 * int(stated):
        notes.append(
            f"{path.name} announces {stated} points but holds {len(points)}: it may be cut short."
        )
    return Reading(points, None, tuple(notes[-3:]))


def _simpack(path: Path) -> Reading:
    """Settings, and rows of y and z between point.begin and point.end. `!` starts a comment."""
    keys: dict[str, Line] = {}
    rows: list[Line] = []
    blocks: list[str] = []  # those that are open
    lists = 0
    for number, whole in enumerate(read_text(path).split("\n"), 1):
        line = whole.partition("!")[0].strip()
        if marker := re.fullmatch(r"(\w+)\.(begin|end)", line.lower()):
            blocks = [*blocks, marker[1]] if marker[2] == "begin" else blocks[:-1]
            lists += marker[0] == "point.begin"
        elif line and blocks[-1:] == ["point"]:
            rows.append((number, line))
        elif "=" in line:
            key, _, value = line.partition("=")
            key = key.strip().lower()
            keys[f"header.{key}" if blocks[-1:] == ["header"] else key] = number, value.strip()
    if lists != 1 or "point" in blocks:
        raise InputError(
            "A Simpack profile has one list of points, from point.begin to point.end. This has "
            + ("no point.end: it may be cut short." if lists == 1 else f"{lists}.")
        )

    def setting(key: str, default: float = 0.0) -> float:
        if key not in keys:
            return default
        number, text = keys[key]
        if (value := numerals.value(text, "," if "," in text else ".")) is None:
            raise InputError(f"line {number}: {key} must be a number, not {text[:40]!r}.")
        if key.startswith("units") and value <= 0:
            raise InputError(f"line {number}: {key} must be greater than zero.")
        return value

    if setting("header.type") == 1:
        raise InputError("This is the profile of a wheel (type = 1), not of a rail.")
    # The steps are in Simpack's order. Its inversion only reverses the list, which changes nothing.
    points = _numbers(rows, (0, 1)) + np.array([setting("shift.y"), setting("shift.z")])
    angle = math.remainder(setting("rotate") / setting("units.ang.f", 1.0), math.tau)
    cos, sin = math.cos(angle), math.sin(angle)
    points = points @ np.array([[cos, sin], [-sin, cos]])
    for column, axis in enumerate("yz"):
        low, high = setting(f"bound.{axis}.min", 1.0), setting(f"bound.{axis}.max")
        if low < high:
            points = points[(low <= points[:, column]) & (points[:, column] <= high)]
    points = points * [-1 if setting(f"mirror.{axis}") else 1 for axis in "yz"]
    return Reading(points, 1000 / setting("units.len.f") if "units.len.f" in keys else None)


def _numbers(rows: list[Line], columns: tuple[int, int]) -> Floats:
    """Two columns of the rows, (n, 2). Whatever follows them in a row is ignored."""
    limits.check_count(len(rows), MOST_POINTS, "points in a measured head")
    # A comma parts the cells, unless it is the decimal mark of cells that something else parts.
    decimal_commas = not any("." in text for _, text in rows) and all(
        re.search(r"[^,][\s;]", text) for _, text in rows
    )
    mark, separator = (",", r"[\s;]+") if decimal_commas else (".", r"\s*[,;]\s*|\s+")
    points = np.empty((len(rows), 2))
    for k, (number, text) in enumerate(rows):
        cells = re.split(separator, text)
        values = [numerals.value(cells[c], mark) if c < len(cells) else None for c in columns]
        if None in values:
            raise InputError(f"line {number}: {text[:60]!r} is not a point of two numbers.")
        points[k] = values
    return points
