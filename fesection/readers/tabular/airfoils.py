"""The layouts of airfoil files.

Selig's runs from the trailing edge round the nose and back, so it is an ordinary outline.
Lednicer's gives two counts, then each surface from the nose. OpenFAST's gives a count named
NumCoords, then a reference point that is no part of the outline, then Selig's order.
"""

import math
import re
from pathlib import Path

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.errors import InputError, place
from fesection.readers import limits
from fesection.readers.tabular import numerals
from fesection.readers.text import read_text

# Over the chord: how far apart two surfaces may begin at the nose, and end at the trailing edge.
_AT_NOSE, _AT_TAIL = 0.02, 0.05
_THICKEST = 0.5  # over the chord, of what is recognised by its order alone
_FEWEST = 5  # points on a surface, of what is recognised without its counts
_END_MARKS = (999.0, 999.9, 9999.0, 9999.9)
_NUM_COORDS = re.compile(
    r"""^[^\S\n]*(\d{1,9}|@"[^"\n]*"|@'[^'\n]*'|@\S+|"@[^"\n]*")(?:[^\S\n]|,)+NumCoords\b.*""",
    re.IGNORECASE | re.MULTILINE,
)


def is_airfoil(points: Floats) -> bool:
    """Whether points, of shape (n, 2), have a chord of one, or are slender and in Selig's order."""
    x = points[:, 0]
    chord, thickness = np.ptp(points, axis=0)
    from_tail_to_tail = min(x[0], x[-1]) >= x.max() - _AT_NOSE * chord
    selig = from_tail_to_tail and abs(x.min()) <= _AT_NOSE * chord
    return bool(abs(chord - 1) <= _AT_NOSE or (selig and thickness < _THICKEST * chord))


def from_lednicer(points: Floats) -> Floats | None:
    """The rows of a Lednicer file, shape (n, 2), in Selig's order; None for any other list.

    Its row of counts may be missing, if the nose is at x = 0.
    """
    upper, lower = points[0]
    counted = min(upper, lower) >= 3 and not upper % 1 and not lower % 1
    rest = points[1:] if counted else points
    restarts = np.flatnonzero(np.diff(rest[:, 0]) < 0) + 1
    if len(restarts) != 1:
        return None
    first, second = np.split(rest, restarts)
    chord = np.ptp(rest[:, 0])
    noses_meet = math.dist(first[0], second[0]) <= _AT_NOSE * chord
    if not noses_meet or abs(first[-1, 0] - second[-1, 0]) > _AT_TAIL * chord:
        return None
    if not counted and (min(len(first), len(second)) < _FEWEST or rest[0, 0] != 0):
        return None
    if counted and (len(first), len(second)) != (upper, lower):
        raise InputError(
            f"This Lednicer airfoil announces {upper:g} and {lower:g} points, but its surfaces "
            f"have {len(first)} and {len(second)}."
        )
    return np.vstack([first[::-1], second])


def end_marks(points: Floats) -> Ints:
    """The rows, such as 999.0 999.0, by which MSES and JavaFoil end each element of an airfoil."""
    marks = np.isin(points[:, 0], _END_MARKS) & (points[:, 0] == points[:, 1])
    # Among large coordinates, such a row is an ordinary point.
    small = np.abs(points[~marks]).max(initial=0) < min(_END_MARKS) / 5
    return np.flatnonzero(marks & small & (len(points) > 2 * _FEWEST))


def from_openfast(path: Path, may_refer: bool = True) -> tuple[Floats, str] | None:
    """The outline, shape (n, 2), and a note; None if the file is not one of OpenFAST's.

    A file of polars may hold the coordinates itself, or refer to another as @"name".
    """
    text = read_text(path)
    if (match := _NUM_COORDS.search(text)) is None:
        return None
    if "@" in match[1]:
        other = path.parent / match[1].strip("@\"'").replace("\\", "/")
        if not may_refer or (found := from_openfast(other, may_refer=False)) is None:
            raise InputError(f"NumCoords refers to {other.name}, which gives no coordinates.")
        return found
    count = int(match[1])
    if count == 0:
        raise InputError("This OpenFAST airfoil file gives no shape: its NumCoords is 0.")
    limits.check_count(count, limits.CURVES, "points")
    pairs = []
    for line in text[match.end() :].split("\n"):
        if cells := re.split("[!#%]", line)[0].replace(",", " ").split():
            pair = [numerals.value(cell, ".") for cell in cells[:2]]
            if len(pair) < 2 or None in pair:  # the settings of the polars follow
                break
            pairs.append(pair)
    if len(pairs) != count or count < 4:
        raise InputError(
            f"NumCoords in {path.name} announces {count} points, and {len(pairs)} follow. It must "
            "count the reference point and at least three of the outline."
        )
    note = (
        f"{path.name} is an OpenFAST airfoil. Its first point, {place(pairs[0])}, is the "
        "aerodynamic reference, and was left out of the outline."
    )
    return np.array(pairs[1:]), note
