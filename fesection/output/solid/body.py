"""The solid member as a grid of wedges, and its VTK file.

As in a beam's file, the section lies in the XY plane: X, Y and Z are the member's y, z and x.
"""

import os
from typing import Any

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.files import check_target
from fesection.meshing.mesh import material_indices
from fesection.output.vtk import VTK_SUFFIXES, save_grid, wedge_grid
from fesection.prism.solid import SolidResponse
from fesection.prism.solid.results.fields import FIELDS

# A quartic triangle's corners and the middles of its sides, as four flat triangles.
_QUARTERS = np.array([[0, 4, 10], [4, 1, 7], [10, 7, 2], [4, 7, 10]])
VTK_AXES = ("v", "w", "u")  # the displacements along the file's X, Y and Z
# VTK lists a symmetric tensor as XX, YY, ZZ, XY, YZ, XZ.
_TENSOR = ("sigma_y", "sigma_z", "sigma", "tau_yz", "tau_xz", "tau_xy")
# Layers in the whole length at least, so that a long span bends smoothly.
_LAYERS = 60


def layers_of(result: SolidResponse, start: float, end: float) -> Floats:
    """The x of sections from `start` to `end`, as close together as the solver's elements are."""
    x = np.unique(result.stations.x)[::2]  # the ends and the middle of each element
    return np.unique(np.append(x[(start < x) & (x < end)], np.linspace(start, end, _LAYERS + 1)))


def body_grid(result: SolidResponse, x: Floats) -> Any:
    """The body between sections at `x`, with all its fields."""
    mesh = result.cut(x[0]).mesh
    used, triangles = np.unique(mesh.elements[:, _QUARTERS], return_inverse=True)
    values: dict[str, Any] = {name: [] for name in (*FIELDS, "singular")}
    for place in x:
        field = result.cut(place).field
        for name, layers in values.items():
            layers.append(getattr(field, name)[used])
    values = {name: np.concatenate(layers).astype(np.float32) for name, layers in values.items()}

    points = np.column_stack([np.tile(mesh.nodes[used], (len(x), 1)), np.repeat(x, len(used))])
    wedges = _wedges(triangles.reshape(-1, 3), len(used), len(x))
    grid = wedge_grid(points, wedges)
    grid.point_data["displacement"] = np.column_stack([values.pop(name) for name in VTK_AXES])
    grid.point_data["stress"] = np.column_stack([values[name] for name in _TENSOR])
    grid.point_data.update(values)
    material = np.repeat(material_indices(mesh), len(_QUARTERS))
    grid.cell_data["material"] = np.tile(material, len(x) - 1).astype(np.int32)
    return grid


def _wedges(triangles: Ints, count: int, layers: int) -> Ints:
    """(w, 6): the `triangles` (t, 3) drawn out between `layers` of `count` points each."""
    first = triangles + count * np.arange(layers - 1)[:, None, None]
    return np.concatenate([first, first + count], axis=2).reshape(-1, 6)


def write_body(result: SolidResponse, path: str | os.PathLike[str]) -> None:
    check_target(path, VTK_SUFFIXES)
    save_grid(body_grid(result, layers_of(result, 0.0, result.beam.length)), path)
