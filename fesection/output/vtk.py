"""VTK files that keep the curved cells."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.errors import AnalysisError
from fesection.files import check_target, whole_file
from fesection.meshing import Mesh
from fesection.meshing.mesh import material_indices
from fesection.output.kinds import writers_of
from fesection.output.section.fields import NodalFields
from fesection.section import Section, Stress
from fesection.section.stress.values import StressValues

VTK_SUFFIXES = (".vtu", ".vtk")
_CELL_TYPE = {1: 5, 2: 22, 3: 69, 4: 69}  # linear, quadratic and Lagrange triangles


def write_vtk(result: Any, path: str | os.PathLike[str]) -> None:
    """Write a result's fields for ParaView, in the result's own units.

    Args:
        result: A `Section` gives ω and the shear stresses under unit loads, and a `Stress` adds its
            own stresses. What a `Beam` solved gives the member in 3D, and what `buckle` found
            gives its modes.
        path: The .vtu or .vtk file.

    Raises:
        InputError: `result` is none of these, or the file cannot be written.

    Example:
        >>> import pyvista, fesection as fs
        >>> fs.write_vtk(fs.analyze("A45"), "rail.vtu")
        >>> "omega" in pyvista.read("rail.vtu").point_data
        True
    """
    if not isinstance(result, Section | Stress):
        writers_of(result).write_vtk(result, path)
        return

    check_target(path, VTK_SUFFIXES)
    fields = NodalFields.of(result)
    mesh = fields.mesh
    material = material_indices(mesh)
    # A node on an interface is written once for each material, so no jump is averaged away.
    keys = mesh.elements + len(mesh.nodes) * material[:, None]
    unique, point, count = np.unique(keys.ravel(), return_inverse=True, return_counts=True)
    grid = section_grid(mesh, mesh.nodes[unique % len(mesh.nodes)], point.reshape(keys.shape))
    flat = np.zeros((len(unique), 1))
    means = {}
    for name, values in fields.values.items():
        columns = values.reshape(len(point), -1).T
        mean = np.column_stack([np.bincount(point, c) / count for c in columns])
        means[name] = mean[:, 0] if len(columns) == 1 else np.hstack([mean, flat])
    if "sigma" in means:  # from the averaged components, so that the file agrees with itself
        components = np.array([means[name] for name in ("sigma", "tau_xy", "tau_xz")])
        derived = StressValues.of(grid.points[:, :2], components, None)
        means |= {name: getattr(derived, name) for name in ("von_mises", "sigma_1", "sigma_3")}
    grid.point_data.update(means)
    save_grid(grid, path)


def section_grid(mesh: Mesh, points: Floats, cells: Ints) -> Any:
    """The elements of `mesh` in the XY plane, with these `points` (n, 2) and `cells` (m, k)."""
    import pyvista

    counted = np.column_stack([np.full(len(cells), cells.shape[1]), cells])
    types = np.full(len(cells), _CELL_TYPE[mesh.order], dtype=np.uint8)
    grid = pyvista.UnstructuredGrid(counted.ravel(), types, np.pad(points, ((0, 0), (0, 1))))
    grid.cell_data["material"] = material_indices(mesh).astype(np.int32)
    return grid


def wedge_grid(points: Floats, wedges: Ints) -> Any:
    """Wedges (w, 6), each an anticlockwise triangle and then the one above it."""
    import pyvista

    if pyvista.vtk_version_info < (9, 7):  # until then, the first triangle faced outwards
        wedges = wedges[:, [0, 2, 1, 3, 5, 4]]
    return pyvista.UnstructuredGrid({pyvista.CellType.WEDGE: wedges}, points)


def save_grid(grid: Any, path: str | os.PathLike[str]) -> None:
    check_target(path, VTK_SUFFIXES)
    with whole_file(path) as scratch:
        lower = scratch.with_name("grid" + Path(path).suffix.lower())
        grid.save(lower)
        if not lower.is_file():  # VTK reports a failure only on the terminal
            raise AnalysisError(f"VTK could not write {path}.")
        lower.replace(scratch)
