"""Writing the mesh alone: its nodes, its triangles, and which material each belongs to."""

import contextlib
import io
import os
from pathlib import Path

import numpy as np

from fesection.arrays import Ints
from fesection.errors import InputError
from fesection.files import check_target, whole_file
from fesection.meshing import Mesh
from fesection.meshing.mesh import material_indices

HIGHEST_ORDER = {".msh": 4, ".vtu": 4, ".vtk": 4, ".inp": 2, ".bdf": 2, ".nas": 2}
_TRIANGLE = {1: "triangle", 2: "triangle6", 3: "triangle10", 4: "triangle15"}
# CalculiX reads 20 characters of a number, which hold 13 digits beside any sign and exponent.
_ABAQUS_NUMBER = "%.13g"
_ALL_NODES, _ALL_ELEMENTS = "Nall", "Eall"  # the names that CalculiX's own tools give these sets


def check_mesh_target(path: str | os.PathLike[str], order: int | None) -> int:
    """The highest order that the file's format holds."""
    check_target(path, tuple(HIGHEST_ORDER))
    highest = HIGHEST_ORDER[suffix := Path(path).suffix.lower()]
    if order is not None and highest < order <= 4:
        raise InputError(f"A {suffix} file holds triangles of order 1 or 2, not {order}.")
    return highest


def write_mesh(mesh: Mesh, path: str | os.PathLike[str]) -> None:
    """Write the mesh in the format that the suffix names."""
    import meshio

    check_mesh_target(path, mesh.order)
    suffix = Path(path).suffix.lower()
    points = np.column_stack([mesh.nodes, np.zeros(len(mesh.nodes))])
    material = material_indices(mesh)
    names = [_set_name(m.name, i) for i, m in enumerate(mesh.materials)]
    kind = _TRIANGLE[mesh.order]
    if suffix in (".vtu", ".vtk") and mesh.order > 2:
        kind = "VTK_LAGRANGE_TRIANGLE"
    data = meshio.Mesh(points, [(kind, mesh.elements)])
    # meshio talks on the terminal as it writes.
    with whole_file(path) as scratch, contextlib.redirect_stderr(io.StringIO()):
        if suffix == ".msh":
            data.cell_data = {f"gmsh:{key}": [material + 1] for key in ("physical", "geometrical")}
            data.field_data = {name: np.array([i + 1, 2]) for i, name in enumerate(names)}
            data.write(scratch, "gmsh22", binary=False)
        elif suffix == ".inp":
            scratch.write_text(_abaqus_deck(mesh, material, names), encoding="ascii")
        elif suffix in (".bdf", ".nas"):
            scratch.write_text(_bulk_data(mesh, material), encoding="ascii")
        else:
            data.cell_data = {"material": [material]}
            data.write(scratch, suffix[1:])


def _set_name(name: str, index: int) -> str:
    """Solvers' files take plain words; the number keeps names apart that differ in other signs."""
    word = "".join(c if c.isascii() and c.isalnum() else "_" for c in name)[:60]
    return word if word == name else f"{word}_{index + 1}"


def _abaqus_deck(mesh: Mesh, material: Ints, names: list[str]) -> str:
    """Plane elements, with a set for each material. CalculiX rejects what meshio writes."""
    text = io.StringIO()
    text.write(f"*HEADING\nCross-section mesh from fesection\n*NODE, NSET={_ALL_NODES}\n")
    nodes = np.column_stack([np.arange(len(mesh.nodes)) + 1, mesh.nodes])
    np.savetxt(text, nodes, f"%d, {_ABAQUS_NUMBER}, {_ABAQUS_NUMBER}, 0")
    text.write(f"*ELEMENT, TYPE=CPE{mesh.elements.shape[1]}, ELSET={_ALL_ELEMENTS}\n")
    np.savetxt(text, np.column_stack([np.arange(len(material)), mesh.elements]) + 1, "%d", ", ")
    taken = {_ALL_ELEMENTS.upper()}
    for index, name in enumerate(names):
        # A name must start with a letter, and differ from the others in more than its case.
        while not name[:1].isalpha() or name.upper() in taken:
            name = f"M{index + 1}_{name}"
        taken.add(name.upper())
        text.write(f"*ELSET, ELSET={name}\n")
        np.savetxt(text, np.flatnonzero(material == index) + 1, "%d,")
    return text.getvalue()


def _bulk_data(mesh: Mesh, material: Ints) -> str:
    """Large-field GRID cards and the triangles. meshio's own writer fails on negative numbers."""
    text = io.StringIO()
    text.write("BEGIN BULK\n")
    grids = np.column_stack([np.arange(len(mesh.nodes)) + 1, mesh.nodes])
    np.savetxt(text, grids, f"GRID*   %-16d{'':16}%16.9E%16.9E\n*       {0.0:16.1f}")
    card = "CTRIA3  " if mesh.order == 1 else "CTRIA6  "
    rows = np.column_stack([np.arange(len(material)), material, mesh.elements]) + 1
    np.savetxt(text, rows, card + "%-8d" * rows.shape[1])
    return text.getvalue() + "ENDDATA\n"
