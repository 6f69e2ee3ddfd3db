"""Materials from the data that a gmsh or VTK mesh holds for each cell."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fesection.arrays import Ints
from fesection.errors import InputError
from fesection.geometry import Material

PHYSICAL = "gmsh:physical"
# The first of these that is present labels the cells. Case, blanks and underscores mean nothing.
# gmsh writes its physical groups to VTK files as CellEntityIds.
_LABELS = (
    "material",
    "materialids",
    "materialid",
    "matid",
    "propertyid",
    PHYSICAL,
    "cellentityids",
)
_MOST_GROUPS = 32  # data with more distinct values is a result, and not a label


def labelled(
    count: int, data: Mapping[str, NDArray[Any]], groups: Mapping[int, str], notes: list[str]
) -> tuple[Ints, list[Material]]:
    """Each cell's index among the materials, and those; none if the cells are all alike.

    Args:
        count: The number of cells.
        data: Arrays by name, each with a row for every cell.
        groups: The names of gmsh's physical surfaces, by number.
        notes: Warnings are added to this.
    """
    spelling = {re.sub(r"[\s_]", "", name).lower(): name for name in data}
    key = next((spelling[name] for name in _LABELS if name in spelling), None)
    if key is None:
        if others := [name for name, values in data.items() if _could_label(name, values)]:
            notes.append(
                f"The mesh was read as one material, and its cell data {', '.join(others[:8])} "
                "was ignored. Name it material if it tells materials apart."
            )
        return np.zeros(count, dtype=np.int64), []
    values = np.ravel(data[key])
    words = values.dtype.kind == "U"
    if len(values) != count or not (words or np.isfinite(values).all()):
        raise InputError(f"The cell data {key!r} must hold one number for each element.")
    tags, first, label = np.unique(values, return_index=True, return_inverse=True)
    names = [tag if words else f"{tag:.12g}" for tag in tags.tolist()]
    if groups and PHYSICAL in data:
        group = np.ravel(data[PHYSICAL])
        # The groups lend their names only if they part the cells just as the labels do.
        if len(set(group[first])) == len(tags) and (group == group[first][label]).all():
            names = [groups.get(int(k), name) for k, name in zip(group[first], names, strict=True)]
    return label, [Material(name) for name in names] if len(tags) > 1 or groups else []


def _could_label(name: str, values: NDArray[Any]) -> bool:
    if name.startswith(("gmsh:", "vtk")) or values.size != len(values):
        return False
    # In a very small mesh, so few values prove nothing unless some repeat.
    return 1 < len(np.unique(values)) <= min(_MOST_GROUPS, max(len(values) - 1, 2))
