"""gmsh and VTK meshes, through meshio. gmsh itself would run a disguised script."""

import io
import tempfile
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

import numpy as np

from fesection.arrays import Ints
from fesection.errors import InputError
from fesection.geometry import Material
from fesection.meshing import Mesh
from fesection.readers.child import in_child
from fesection.readers.meshes.clean import Block, ListedCells, cleaned
from fesection.readers.options import Options

_FORMATS = {".msh": "gmsh", ".vtu": "vtu", ".vtk": "vtk"}
_WIDTHS = {"triangle": (3, 6, 10, 15), "quad": (4, 8, 9), "polygon": (3, 4), "pixel": (4,)}
_LABELS = ("material", "materialids", "material_id", "mat_id", "property_id", "gmsh:physical")


def read(path: Path, options: Options) -> Mesh:
    # On a damaged file meshio may loop for ever, or reserve any amount of memory.
    return cleaned(in_child(cells_of, path), options.snap)


def cells_of(path: Path) -> ListedCells:
    with redirect_stderr(io.StringIO()) as log:
        source, notes = _parsed(path)
    # meshio only prints these, and carries on with part of the mesh.
    said = " ".join(log.getvalue().split()).replace("Warning: ", "")
    if "cannot handle" in said or "not closed" in said:
        raise InputError(f"Only part of the mesh can be read. {said}")
    if path.suffix.lower() == ".vtu" and path.read_bytes().count(b"<Piece") > 1:
        raise InputError("The mesh is saved in several pieces. Merge them into one.")

    faces = {i: rows for i, block in enumerate(source.cells) if (rows := _rows(block)) is not None}
    labels, materials = _materials(source, list(faces))
    blocks = [Block(rows, label) for rows, label in zip(faces.values(), labels, strict=True)]
    return ListedCells(np.asarray(source.points, dtype=float), blocks, materials, notes)


def _parsed(path: Path) -> tuple[Any, list[str]]:
    import meshio

    reader = getattr(meshio, _FORMATS[path.suffix.lower()])
    try:
        return reader.read(str(path)), []
    except ValueError as error:
        if "gmsh:physical" not in str(error):
            raise
    # meshio fails where only some entities are in physical groups. $Entities is what says so.
    head, _, rest = path.read_bytes().partition(b"$Entities")
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "a.msh").write_bytes(head + rest.partition(b"$EndEntities")[2].lstrip())
        source = reader.read(str(Path(folder) / "a.msh"))
    return source, ["Physical groups were not read. For those, save with Mesh.SaveAll = 0."]


def _rows(block: Any) -> Ints | None:
    """A block's nodes, or None for the points and lines that mark boundaries."""
    if block.dim < 2:
        return None
    if block.dim > 2:
        raise InputError(
            f"The mesh has solid elements ({block.type}). Mesh the cross-section alone."
        )
    rows = np.asarray(block.data, dtype=np.int64)
    shape = next((name for name in _WIDTHS if name in block.type.lower()), None)
    if shape is None or "BEZIER" in block.type or rows.shape[1] not in _WIDTHS[shape]:
        raise InputError(
            f"Elements of the kind {block.type} with {rows.shape[1]} nodes are not read. Use "
            "triangles of order 1 to 4, or quadrilaterals of order 1 or 2."
        )
    return rows[:, [0, 1, 3, 2]] if shape == "pixel" else rows


def _materials(source: Any, faces: list[int]) -> tuple[list[Ints], list[Material]]:
    """From the first cell data that labels elements; gmsh's physical groups have names."""
    sizes = [len(source.cells[i]) for i in faces]
    data = {key.lower(): values for key, values in source.cell_data.items()}
    key = next((key for key in _LABELS if key in data), None)
    if key is None or not faces:
        return [np.zeros(size, dtype=np.int64) for size in sizes], []
    values = np.concatenate([np.ravel(data[key][i]) for i in faces]).astype(float)
    if len(values) != sum(sizes) or not np.isfinite(values).all():
        raise InputError(f"The cell data {key!r} must hold one number for each element.")
    tags, first, label = np.unique(values, return_index=True, return_inverse=True)
    named = {
        int(entry[0]): name
        for name, entry in source.field_data.items()
        if "gmsh:physical" in data and np.shape(entry) == (2,) and entry[1] == 2
    }
    names = [f"{tag:.12g}" for tag in tags]
    if named:
        group = np.concatenate([np.ravel(data["gmsh:physical"][i]) for i in faces])
        if len(set(group[first])) == len(tags) and (group == group[first][label]).all():
            names = [
                named.get(int(tag), name) for tag, name in zip(group[first], names, strict=True)
            ]
    materials = [Material(name) for name in names] if len(tags) > 1 or named else []
    return np.split(label, np.cumsum(sizes)[:-1]), materials
