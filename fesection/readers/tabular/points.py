"""Lists of points round an outline, with Selig and Lednicer airfoils."""

import math
from dataclasses import replace
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np
import shapely

from fesection import geometry, units
from fesection.arrays import Floats
from fesection.errors import InputError, place
from fesection.geometry import Geometry
from fesection.geometry.curves.corners import loop_through
from fesection.readers import limits, space
from fesection.readers.drawing.nest import Nest
from fesection.readers.drawing.sheet import Ring
from fesection.readers.options import Options
from fesection.readers.tabular import numerals
from fesection.readers.tabular.table import InputTable, heading, read_table

_RADIUS = ("r", "radius", "fillet")
_LOOP = ("loop", "ring", "contour", "hole", "polygon")


def read(path: Path, options: Options) -> Geometry:
    table = read_table(path, ("x", "y", "z"))
    if sum(table.column(axis) is not None for axis in "xyz") == 1:  # a title, not a header
        table = read_table(path)
    limits.check_count(len(table.rows), limits.CURVES, "points")
    if len(table.rows) < 3:
        raise InputError(f"An outline needs at least 3 points, and there are {len(table.rows)}.")
    axes, notes = _coordinate_columns(table)
    radius, label = (_first_column(table, names) for names in (_RADIUS, _LOOP))
    used, stated = table.only(axes + ([] if radius is None else [radius])).without_units_row()
    unit = _unit(stated)
    rows = range(len(used.rows))
    points = np.array([[used.number(r, c) for c in range(len(axes))] for r in rows])
    space.check_coordinates(points)
    if len(axes) == 3:
        if np.ptp(points, axis=0).min() > space.FLATNESS * np.ptp(points, axis=0).max():
            raise InputError(
                "There are three columns of numbers, and none is constant. Add a header that "
                "names the two coordinates y and z, and any fillet radius r."
            )
        view, said = space.plane(points) or (np.eye(3)[:2], ())
        points, notes = points @ view.T, [*notes, *said]
    if len(used.titles) == 1 and np.allclose(np.ptp(points[1:, 0]), 1, atol=0.02):
        used = replace(used, titles=())  # an airfoil's name, above a chord of one
    if radius is not None:
        radii = [used.number(r, len(axes)) if used.rows[r][-1] else 0.0 for r in rows]
        if min(radii) < 0:
            raise InputError(f"{used.where(int(np.argmin(radii)))}: the radius is negative.")
        points = np.column_stack([points, radii])
    ignored = [n for i, n in enumerate(table.header) if n and i not in (*axes, radius, label)]
    if ignored:
        notes.append(f"Ignored columns of {path.name}: {', '.join(ignored)}.")

    if label is not None:
        names = [row[label] for row in table.rows[len(table.rows) - len(points) :]]
        blocks = [points[list(run)] for _, run in groupby(rows, names.__getitem__)]
    else:
        blocks = _lednicer(points) or _blocks(points, used, notes)
    runs = [run for block in blocks for run in _closed_runs(block)]
    rings = [Ring(loop_through(p, f"the loop from {place(p[0])}", options.snap)) for p in runs]
    if flat := next((ring for ring in rings if ring.is_flat), None):
        raise InputError(f"The points from {place(flat.points[0])} on enclose no area.")
    regions = [part.region() for part in Nest(rings).parts()]
    section = geometry.healed(regions, snap=options.snap, unit=unit)
    return replace(section, warnings=(*used.assumptions(), *notes, *section.warnings))


def _first_column(table: InputTable, names: tuple[str, ...]) -> int | None:
    return next((i for name in names if (i := table.column(name)) is not None), None)


def _coordinate_columns(table: InputTable) -> tuple[list[int], list[str]]:
    named = {axis: i for axis in "xyz" if (i := table.column(axis)) is not None}
    if len(named) >= 2:
        return list(named.values()), []
    columns = list(zip(*table.rows, strict=True))
    numeric = [
        i
        for i, cells in enumerate(columns)
        if 2 * sum(map(numerals.is_number, cells)) > len(cells)
        and heading(table.header[i])[0] not in _RADIUS + _LOOP
    ]
    notes = []
    if len(numeric) > 2 and _counts(columns[numeric[0]]):
        notes.append(f"Column {numeric.pop(0) + 1} was taken to number the points.")
    if len(numeric) not in (2, 3) or (named and not set(named.values()) <= set(numeric)):
        raise InputError(
            f"A list of points needs two columns of numbers, and this has {len(numeric)}. "
            "Name them y and z in a header. With decimal commas, separate by semicolons."
        )
    if any(table.header[i] for i in numeric) and len(numeric) == 2:
        first, second = (table.header[i] for i in numeric)
        notes.append(f"Column {first!r} was read as y, and {second!r} as z.")
    return numeric, notes


def _counts(cells: tuple[str, ...]) -> bool:
    """Whether the cells number the rows; the last may repeat the first."""
    numbers = [numerals.value(cell, ".") for cell in cells if numerals.is_number(cell)]
    if len(numbers) > 3 and numbers[-1] == numbers[0]:
        numbers.pop()
    return numbers[0] in (0, 1) and numbers == [numbers[0] + k for k in range(len(numbers))]


def _unit(stated: tuple[str, ...]) -> str | None:
    found = {units.length_unit(unit) for unit in stated if unit}
    if len(found) > 1:
        raise InputError(f"The columns are in different units: {' and '.join(sorted(found))}.")
    return found.pop() if found else None


def _lednicer(points: Floats) -> list[Floats]:
    """An airfoil given as two counts, then each surface from the leading edge back."""
    upper, lower, rest = points[0, 0], points[0, 1], points[1:]
    if min(upper, lower) < 3 or upper % 1 or lower % 1:
        return []
    restarts = np.flatnonzero(np.diff(rest[:, 0]) < 0) + 1
    if len(restarts) != 1:
        return []
    k, chord = int(restarts[0]), np.ptp(rest[:, 0])
    if (
        math.dist(rest[0], rest[k]) > 0.02 * chord
        or abs(rest[k - 1, 0] - rest[-1, 0]) > 0.05 * chord
    ):
        return []
    if (k, len(rest) - k) != (upper, lower):
        raise InputError(
            f"This Lednicer airfoil announces {upper:g} and {lower:g} points, but its surfaces "
            f"have {k} and {len(rest) - k}."
        )
    return [np.vstack([rest[:k][::-1], rest[k:]])]


def _blocks(points: Floats, table: InputTable, notes: list[str]) -> list[Floats]:
    """Blank lines part loops only where the points make no single outline."""
    breaks = np.flatnonzero(np.diff(table.lines) > 1) + 1
    blocks = np.split(points, breaks)
    if len(blocks) == 1 or min(map(len, blocks)) < 3:
        return [points]
    polygons = [shapely.Polygon(block[:, :2]) for block in blocks]
    if not shapely.is_valid(polygons).all():
        return [points]
    if not shapely.Polygon(points[:, :2]).is_valid:
        return blocks
    if any(a.contains_properly(b) or b.contains_properly(a) for a, b in pairwise(polygons)):
        raise InputError(
            f"{table.where(int(breaks[0]))}: after the blank line, the points may go on round the "
            "outline or start a hole. Remove the line, or end each loop with its first point."
        )
    notes.append(
        f"The outline was taken to go on across the break above line {table.lines[breaks[0]]}."
    )
    return [points]


def _closed_runs(points: Floats) -> list[Floats]:
    """A loop ends where it comes back to its first point, and the next point starts another."""
    runs: list[Floats] = []
    rows, start, moved = points[:, :2].tolist(), 0, False
    for i, row in enumerate(rows):
        if runs and i == start and row in (rows[i - 1], rows[0]) and i + 3 > len(rows):
            start = i + 1  # a last step back to the outline
        elif row != rows[start]:
            moved = True
        elif moved:
            runs.append(points[start:i])
            start, moved = i + 1, False
    return runs + ([points[start:]] if start < len(rows) else [])
