"""Lists of points round an outline, and how they are parted into loops."""

from contextlib import suppress
from dataclasses import replace
from itertools import groupby, islice, pairwise
from pathlib import Path

import numpy as np
import shapely

from fesection import geometry
from fesection.arrays import Floats
from fesection.errors import InputError, place
from fesection.geometry import Geometry
from fesection.geometry.curves.corners import loop_through
from fesection.readers.drawing.nest import DrawnPart, Nest
from fesection.readers.drawing.sheet import Ring
from fesection.readers.meshes.foreign import other_decks_named
from fesection.readers.options import Options
from fesection.readers.tabular import airfoils, plausibility
from fesection.readers.tabular.columns import PointList, point_list
from fesection.readers.tabular.table import InputTable

_SNAPS = (1e-5, 1e-4, 2e-4, 5e-4, 1e-3, 2e-3, 5e-3, 1e-2)  # that are tried on a crossing
_MOST_TRIED = 5000  # points of a list on which they are, so that a refusal stays quick
_SLIGHT = 0.01  # the share by which healing may change the area
_MOST_DOUBTS = 4  # that are told of one file


def read(path: Path, options: Options) -> Geometry:
    """The section inside the loops of a point list."""
    with other_decks_named(path):
        listed = point_list(path)
    notes = list(listed.warnings)
    runs = [run for block in _loop_blocks(listed, notes) for run in _closed_runs(block)]
    doubts = list(islice((doubt for run in runs for doubt in _doubts(*run)), _MOST_DOUBTS))
    try:
        section = _enclosed([points for points, _ in runs], options.snap, listed.unit)
    except InputError as error:
        raise InputError(" ".join([str(error), *doubts])) from error
    return replace(section, warnings=(*notes, *doubts, *section.warnings))


def read_list(path: Path) -> tuple[Floats, str | None, list[str]]:
    """The rows (y, z) of a file, which need not close; the unit that it states; and warnings."""
    listed = point_list(path)
    return listed.points[:, :2], listed.unit, listed.warnings


def _doubts(points: Floats, closed: bool) -> list[str]:
    if points[:, 2:].any():  # fillet radii show that the corners were typed with care
        return []
    points = points[:, :2]
    jump = None if closed else plausibility.jump(points, airfoils.is_airfoil(points))
    if jump:
        from fesection.readers.heads import head_advice  # that package reads lists through this one

        jump += head_advice(points)
    detour = plausibility.stray(points) or plausibility.slit(points)
    return [doubt for doubt in (jump, detour) if doubt]


def _enclosed(loops: list[Floats], snap: float | None, unit: str | None) -> Geometry:
    rings = [Ring(loop_through(p, f"the loop from {place(p[0])}", snap)) for p in loops]
    if flat := next((ring for ring in rings if ring.is_flat), None):
        raise InputError(f"The points from {place(flat.points[0])} on enclose no area.")
    parts = Nest(rings).parts()
    try:
        return geometry.healed([part.region() for part in parts], snap=snap, unit=unit)
    except InputError as error:
        if "crosses" not in str(error) or "snap" in str(error):
            raise
        advice = _snap_advice(parts, snap) if sum(map(len, loops)) <= _MOST_TRIED else ""
        raise InputError(f"{error} {advice or 'Check the order of the points there.'}") from error


def _snap_advice(parts: list[DrawnPart], given: float | None) -> str:
    """A sentence that names the least snap which heals a crossing and spares the rest, if any."""
    area = sum(part.polygon.area for part in parts)
    for snap in _SNAPS:
        if snap > (given or 0):
            with suppress(InputError):
                regions = geometry.healed([part.region() for part in parts], snap=snap).regions
                loops = (loop for region in regions for loop in region.loops)
                if abs(sum(Ring(loop).signed_area for loop in loops) - area) > _SLIGHT * area:
                    return ""
                return f"The crossing is slight, and --snap {snap:g} heals it."
    return ""


def _loop_blocks(listed: PointList, notes: list[str]) -> list[Floats]:
    """The points, parted by the loop column or by blank lines."""
    if listed.loops is not None:
        rows = groupby(range(len(listed.points)), listed.loops.__getitem__)
        return [listed.points[list(run)] for _, run in rows]
    if listed.table is None:
        return [listed.points]
    return _between_blank_lines(listed.points, listed.table, notes)


def _between_blank_lines(points: Floats, table: InputTable, notes: list[str]) -> list[Floats]:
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


def _closed_runs(points: Floats) -> list[tuple[Floats, bool]]:
    """Each loop's points, and whether the list closes it by coming back to its first point.

    The point after such a return starts another loop.
    """
    runs: list[tuple[Floats, bool]] = []
    rows, start, moved = points[:, :2].tolist(), 0, False
    for i, row in enumerate(rows):
        too_few_left = len(rows) - i < 3
        if runs and i == start and too_few_left and row in (rows[i - 1], rows[0]):
            start = i + 1  # a last step back to the outline
        elif row != rows[start]:
            moved = True
        elif moved:
            runs.append((points[start:i], True))
            start, moved = i + 1, False
    return runs + ([(points[start:], False)] if start < len(rows) else [])
