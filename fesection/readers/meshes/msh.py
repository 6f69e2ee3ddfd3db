"""gmsh's own meshes, through meshio. gmsh itself would run a disguised script."""

import io
import re
import tempfile
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

import numpy as np

from fesection.arrays import Ints
from fesection.errors import InputError
from fesection.readers.meshes.clean import ListedCells, in_blocks, solid_error, unread_error
from fesection.readers.meshes.labels import PHYSICAL, labelled

_WIDTHS = {"triangle": (3, 6, 10, 15), "quad": (4, 8, 9)}
_FORMAT = re.compile(rb"\$MeshFormat\s+(\S+)\s+(\d)")  # the version, and 1 if it is binary
_SAVE_AGAIN = "Open it in gmsh and export it again, as version 4.1 or 2.2."
_NO_GROUPS = "Physical groups were not read. For those, save with Mesh.SaveAll = 0."
_BINARY_PARAMETRIC = (
    "A binary mesh with parametric coordinates is not read. Save it as text, or with "
    "Mesh.SaveParametric = 0."
)


def cells_of(path: Path) -> ListedCells:
    """The surface cells of a .msh file. A damaged one can hang this, so run it in a child."""
    source, notes = _parsed(_plain(path.read_bytes()))
    faces = [i for i, block in enumerate(source.cells) if block.dim >= 2]
    rows = [_rows(source.cells[i]) for i in faces]
    if not rows:
        return ListedCells(np.empty((0, 3)), [])
    data = {key: np.concatenate([own[i] for i in faces]) for key, own in source.cell_data.items()}
    groups = {int(tag): name for name, (tag, dim) in source.field_data.items() if dim == 2}
    label, materials = labelled(
        sum(map(len, rows)), data, groups if PHYSICAL in data else {}, notes
    )
    # A surface in several groups is labelled by the first alone.
    for tag, name in groups.items():
        members = source.cell_sets.get(name, [])
        if PHYSICAL in data and any(map(np.size, members)) and tag not in data[PHYSICAL]:
            notes.append(f"The physical group {name} overlaps others, and is no material.")
    if groups and PHYSICAL in data and not data[PHYSICAL].any():  # as version 2 saves "all"
        label, materials = np.zeros_like(label), []
        notes.append(_NO_GROUPS)
    return ListedCells(source.points.astype(float), in_blocks(rows, label), materials, notes)


def _plain(data: bytes) -> bytes:
    """The file in a form that meshio reads; or the reason why there is none."""
    if (header := _FORMAT.search(data)) is None:
        if data.lstrip().startswith(b"$NOD"):
            raise InputError(f"Version 1 of gmsh's format is not read. {_SAVE_AGAIN}")
        fluent = " It looks like a Fluent mesh, which is not read." if data[:1] == b"(" else ""
        raise InputError(f"This is not a gmsh mesh: it has no $MeshFormat.{fluent}")
    version, binary = header[1].decode("latin-1"), header[2] == b"1"
    if not version.startswith(("2", "4")):
        raise InputError(f"Version {version} of gmsh's format is not read. {_SAVE_AGAIN}")
    if b"$PartitionedEntities" in data:
        raise InputError("The mesh is partitioned. Unpartition it in gmsh, and save it again.")
    if version == "4":  # as gmsh writes 4.0, which meshio would take for 4.1
        version, data = "4.0", data[: header.end(1)] + b".0" + data[header.end(1) :]
    if binary and b"$ParametricNodes" in data:
        raise InputError(_BINARY_PARAMETRIC)
    return data if binary else _without_parameters(data.removeprefix(b"\xef\xbb\xbf"), version)


def _without_parameters(data: bytes, version: str) -> bytes:
    """A text file without the parametric coordinates that may follow each node's x, y and z."""
    name = b"ParametricNodes" if b"$ParametricNodes" in data else b"Nodes"
    head, _, rest = data.partition(b"$" + name)
    nodes, end, tail = rest.partition(b"$End" + name)
    if not end or (version.startswith("2") and name == b"Nodes"):
        return data
    lines = [line for line in nodes.splitlines() if line.strip()]

    def keep(first: int, count: int, columns: int) -> None:
        rows = lines[first : first + count]
        lines[first : first + count] = [b" ".join(row.split()[:columns]) for row in rows]

    if version.startswith("2"):
        keep(1, len(lines), 4)  # the node's number, then x, y and z
    else:
        # Blocks of nodes. In 4.1 their numbers come first, on lines of their own.
        start, numbers_apart = 1, version != "4.0"
        while start < len(lines):
            *entity, parametric, size = lines[start].split()
            count = abs(int(size))
            first = start + 1 + (count if numbers_apart else 0)
            if parametric != b"0":
                lines[start] = b" ".join([*entity, b"0", size])
                keep(first, count, 3 if numbers_apart else 4)
            start = first + count
    return b"\n".join([head + b"$Nodes", *lines, b"$EndNodes" + tail])


def _parsed(data: bytes) -> tuple[Any, list[str]]:
    """meshio's mesh, and warnings."""
    try:
        return _by_meshio(data), []
    except ValueError as error:
        if PHYSICAL not in str(error):
            raise
    # meshio fails where only some entities are in physical groups. $Entities is what says so.
    head, _, rest = data.partition(b"$Entities")
    source = _by_meshio(head + rest.partition(b"$EndEntities")[2].lstrip())
    return source, [_NO_GROUPS]


def _by_meshio(data: bytes) -> Any:
    import meshio

    with tempfile.TemporaryDirectory() as folder, redirect_stderr(io.StringIO()) as log:
        (copy := Path(folder) / "mesh.msh").write_bytes(data)
        try:
            source = meshio.gmsh.read(str(copy))
        except meshio.ReadError as error:
            if "parametric" in str(error):
                raise InputError(_BINARY_PARAMETRIC) from error
            raise
    # meshio only prints these, and carries on with part of the mesh.
    said = " ".join(log.getvalue().split()).replace("Warning: ", "")
    if "cannot handle" in said or "not closed" in said:
        raise InputError(f"Only part of the mesh can be read. {said}")
    return source


def _rows(block: Any) -> Ints:
    """The nodes of a block of cells, shape (cells, nodes of a cell)."""
    if block.dim > 2:
        raise solid_error(block.type)
    rows = np.asarray(block.data, dtype=np.int64)
    if rows.shape[1] not in _WIDTHS.get(block.type.rstrip("0123456789"), ()):
        raise unread_error(block.type, rows.shape[1])
    return rows
